//! What a camera must be told at one venue.

mod fields;

pub use fields::NotNeeded;

use super::field::{Field, check_label, check_one_line};
use super::password::Credential;
use super::{User, parse_address};
use crate::error::{Error, Result};
use serde_json::Value;
use std::fmt;
use std::net::{IpAddr, Ipv4Addr};

/// A network profile. Begin one with [`ServerFolder::draft_profile`](crate::ServerFolder::draft_profile).
///
/// Its values are read and set as text, by the keys of [`FIELDS`](Self::FIELDS).
/// Its `Debug` and serialised forms leave out `key` and `password`, and say only `has_key` and `has_password`.
#[derive(Clone, PartialEq, Eq)]
pub struct Profile {
    name: String,
    /// In the order of `FIELDS`.
    values: Vec<String>,
}

const SECRETS: [&str; 2] = ["key", "password"];
const DEFAULTS: [(&str, &str); 9] = [
    ("mode", "infrastructure"),
    ("channel", "auto"),
    ("encryption", "none"),
    ("camera_address", "dhcp"),
    ("mask", "255.255.255.0"),
    ("server_port", "21"),
    ("passive", "true"),
    ("tls", "false"),
    ("device", "any"),
];

impl Profile {
    /// The keys of [`get`](Self::get) and [`set`](Self::set), apart from `name`.
    pub const FIELDS: &'static [Field] = fields::FIELDS;

    /// The rules behind [`needs`](Self::needs), for a form that applies them while it is being filled in.
    pub const NOT_NEEDED: &'static [NotNeeded] = fields::NOT_NEEDED;

    pub(crate) fn new(name: &str) -> Result<Self> {
        check_label(name)?;
        let default = |field: &Field| {
            DEFAULTS.iter().find(|(key, _)| *key == field.key).map_or("", |(_, value)| value).to_owned()
        };
        Ok(Self { name: name.to_owned(), values: Self::FIELDS.iter().map(default).collect() })
    }

    /// What it is saved under.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The value of `name` or one of [`FIELDS`](Self::FIELDS), secrets included.
    pub fn get(&self, key: &str) -> Result<String> {
        if key == "name" {
            Ok(self.name.clone())
        } else {
            Ok(self.text(Field::find(Self::FIELDS, key)?.key).to_owned())
        }
    }

    /// Sets `name` or one of [`FIELDS`](Self::FIELDS). How the values fit together is checked when it is saved.
    pub fn set(&mut self, key: &str, value: &str) -> Result<()> {
        if key == "name" {
            return check_label(value).map(|()| self.name = value.to_owned());
        }
        let field = Field::find(Self::FIELDS, key)?;
        check_one_line(key, value)?;
        let word = value.trim().to_ascii_lowercase();
        let choice = |choices: &[&str]| {
            choices
                .iter()
                .find(|choice| choice.replace('-', "") == word.replace(['-', ' '], ""))
                .map(|choice| (*choice).to_owned())
        };
        let number = |most: u16| {
            word.parse().ok().filter(|number| (1..=most).contains(number)).map(|number: u16| number.to_string())
        };
        let address = || ipv4(&word).map(|address| address.to_string());
        let spelled = match key {
            "network_name" => (value.len() <= 32).then(|| value.to_owned()),
            "mode" | "encryption" | "device" => choice(&field.choices.iter().map(|one| one.value).collect::<Vec<_>>()),
            "channel" => choice(&["auto"]).or_else(|| number(233)),
            "camera_address" => choice(&["dhcp"]).or_else(address),
            "mask" => parse_mask(&word).map(|mask| mask.to_string()),
            "gateway" | "server_address" if word.is_empty() => Some(String::new()),
            "gateway" | "server_address" => address(),
            "server_port" => number(u16::MAX),
            "passive" | "tls" => Some(field.switch(value)?.to_string()),
            _ => Some(value.to_owned()),
        };
        let spelled = spelled.ok_or_else(|| field.refuse(value))?;
        self.values
            .iter_mut()
            .zip(Self::FIELDS)
            .filter(|(_, field)| field.key == key)
            .for_each(|(slot, _)| slot.clone_from(&spelled));
        Ok(())
    }

    pub(crate) fn text(&self, key: &str) -> &str {
        self.entries().find(|(other, _)| *other == key).map_or("", |(_, value)| value)
    }

    pub(crate) fn entries(&self) -> impl Iterator<Item = (&'static str, &str)> {
        [("name", self.name.as_str())]
            .into_iter()
            .chain(Self::FIELDS.iter().zip(&self.values).map(|(field, value)| (field.key, value.as_str())))
    }

    /// Whether its other choices leave that field any meaning: an open network needs no `key`, DHCP no `mask`.
    pub fn needs(&self, key: &str) -> bool {
        !Self::NOT_NEEDED.iter().any(|rule| rule.key == key && rule.is.contains(&self.text(rule.when)))
    }

    /// The camera's fixed address; None with DHCP.
    pub fn camera_address(&self) -> Option<IpAddr> {
        ipv4(self.text("camera_address")).map(IpAddr::V4)
    }

    /// What is allowed, but may not work with some cameras.
    pub fn cautions(&self) -> Vec<String> {
        let (encryption, device) = (self.text("encryption"), self.text("device"));
        let (has_wpa, has_tls) = (encryption.starts_with("wpa"), self.text("tls") == "true");
        let cautions = [
            (has_wpa && device == "wt-1", "The Nikon WT-1 has no WPA: it can join only an open or a WEP network."),
            (encryption == "wep", "WEP is easily broken: anyone nearby can read the photos and the password."),
            (has_tls && device == "wt-1", "The Nikon WT-1 has no FTPS."),
            (has_tls && device == "wft-e1", "The Canon WFT-E1 has no FTPS."),
            (
                (has_wpa || has_tls) && device == "any",
                "No device is chosen, so the sheet covers them all, and it is not checked that yours has this encryption.",
            ),
            (
                encryption == "none" && !self.text("network_name").is_empty(),
                "The network is set as open; set encryption and key if it is not.",
            ),
        ];
        cautions.into_iter().filter(|(applies, _)| *applies).map(|(_, text)| text.to_owned()).collect()
    }

    pub(super) fn check(&self) -> Result<()> {
        self.check_key()?;
        let mask = ipv4(self.text("mask")).unwrap_or(Ipv4Addr::BROADCAST);
        let server = ipv4(self.text("server_address"))
            .ok_or_else(|| Error::invalid("server_address", "the profile needs the server's address"))?;
        let (camera, gateway) = (ipv4(self.text("camera_address")), ipv4(self.text("gateway")));
        // The camera's network is the gateway's; without one, the server must be on it.
        let network = gateway.unwrap_or(server) & mask;
        let Some(camera) = camera else { return Ok(()) };
        let cause = match camera {
            _ if camera & mask != network => format!(
                "is outside the subnet {network}/{mask} of the {}",
                if gateway.is_some() { "gateway" } else { "server" }
            ),
            _ if camera == server || Some(camera) == gateway => "belongs to the server or the gateway".to_owned(),
            _ if camera == network || camera == network | !mask => {
                "is the subnet's own or its broadcast address".to_owned()
            }
            _ => return Ok(()),
        };
        Err(Error::invalid("camera_address", format!("the camera's address {camera} {cause}")))
    }

    /// A wrong one would be found out only on the camera, after it had been entered with a dial.
    pub(crate) fn check_password(&self, user: &User) -> Result<()> {
        match self.text("password") {
            password if password.is_empty() || Credential::verify(user.credential.as_ref(), password) => Ok(()),
            _ => Err(Error::invalid(
                "password",
                format!("that is not the password of {:?}; give theirs, or none", user.name),
            )),
        }
    }

    /// The error never quotes the key.
    fn check_key(&self) -> Result<()> {
        let key = self.text("key");
        if key.is_empty() && !self.needs("key") {
            return Ok(());
        }
        let (len, is_hex) =
            (if key.is_ascii() { key.len() } else { 0 }, key.bytes().all(|byte| byte.is_ascii_hexdigit()));
        let (fits, rule) = match self.text("encryption") {
            "none" => (key.is_empty(), "an open network has no key; set the encryption too, or an empty key"),
            "wep" => (
                matches!(len, 5 | 13) || (is_hex && matches!(len, 10 | 26)),
                "a WEP key has 5 or 13 characters, or 10 or 26 hexadecimal digits",
            ),
            _ => (
                matches!(len, 8..=63) || (is_hex && len == 64),
                "a WPA key has 8 to 63 ASCII characters, or 64 hexadecimal digits",
            ),
        };
        if fits { Ok(()) } else { Err(Error::invalid("key", rule)) }
    }

    fn shown(&self) -> impl Iterator<Item = (String, Value)> {
        self.entries().map(|(key, text)| match key {
            _ if SECRETS.contains(&key) => (format!("has_{key}"), (!text.is_empty()).into()),
            "passive" | "tls" => (key.to_owned(), (text == "true").into()),
            "server_port" => (key.to_owned(), text.parse::<u16>().ok().into()),
            _ => (key.to_owned(), text.into()),
        })
    }
}

fn ipv4(text: &str) -> Option<Ipv4Addr> {
    match parse_address(text) {
        Ok(IpAddr::V4(address)) => Some(address),
        _ => None,
    }
}

fn parse_mask(text: &str) -> Option<Ipv4Addr> {
    let length = text.trim_start_matches('/').parse::<u32>().ok().filter(|length| (1..=32).contains(length));
    let bits = length.map(|length| u32::MAX << (32 - length)).or_else(|| ipv4(text).map(u32::from))?;
    (bits != 0 && bits.leading_ones() == bits.count_ones()).then(|| bits.into())
}

impl serde::Serialize for Profile {
    fn serialize<S: serde::Serializer>(&self, serializer: S) -> std::result::Result<S::Ok, S::Error> {
        serializer.collect_map(self.shown())
    }
}

impl fmt::Debug for Profile {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_map().entries(self.shown().map(|(key, value)| (key, value.to_string()))).finish()
    }
}
