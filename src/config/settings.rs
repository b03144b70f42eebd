//! The server's settings.

use super::field::{Field, FieldType, check_one_line};
use super::json::{as_text, parse_list};
use super::{Locale, parse_address, template, typed};
use crate::error::{Error, Result};
use serde_json::Value;
use std::net::{IpAddr, SocketAddr};
use std::path::Path;

/// The passive ports, both ends included.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct PortRange {
    /// The lowest port.
    pub first: u16,
    /// The highest port.
    pub last: u16,
}

/// The settings, with defaults filled in. Change them with [`ServerFolder::change_settings`](crate::ServerFolder::change_settings).
///
/// [`FIELDS`](Self::FIELDS) says what each one does.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Settings {
    /// None is every address, on port 21 or else 2121.
    pub listen: Option<SocketAddr>,
    /// Relative to the server folder, or absolute; may hold variables.
    pub root: String,
    /// The root to use when the first is full or gone.
    pub failover: Option<String>,
    /// The root that gets a second copy of each photo.
    pub mirror: Option<String>,
    /// Whether the engine listens as soon as it is opened.
    pub auto_start: bool,
    /// None compares whole files.
    pub equivalence_threshold: Option<u64>,
    /// Whether a photo is on the medium before it is acknowledged.
    pub sync: bool,
    /// None lets the OS choose.
    pub passive_ports: Option<PortRange>,
    /// None is the control connection's local address.
    pub passive_address: Option<IpAddr>,
    /// The language of dates in names.
    pub locale: String,
    /// Connections at once.
    pub max_sessions: u32,
    /// Connections at once from one address.
    pub max_sessions_per_address: u32,
    /// Seconds.
    pub idle_timeout: u32,
    /// Seconds.
    pub data_timeout: u32,
    /// Seconds.
    pub login_timeout: u32,
    /// Whether plain FTP is refused for every user.
    pub require_tls: bool,
    /// A PEM file with one's own certificate chain.
    pub tls_certificate: Option<String>,
    /// A PEM file with that certificate's key.
    pub tls_key: Option<String>,
    /// The program to run for each stored photo, then its arguments. Empty for none.
    pub on_stored: Vec<String>,
    /// Seconds.
    pub hook_timeout: u32,
    /// The user that `anonymous` and `ftp` log in as, with any password or none.
    pub anonymous: Option<String>,
    /// On how many separate disks the card check wants each file.
    pub copies: u32,
    /// Where the web console listens. None is loopback, on port 8021 or any other.
    pub console: Option<SocketAddr>,
}

impl Default for Settings {
    fn default() -> Self {
        Self {
            listen: None,
            root: "Images".to_owned(),
            failover: None,
            mirror: None,
            auto_start: true,
            equivalence_threshold: None,
            sync: true,
            passive_ports: Some(PortRange { first: 50000, last: 50999 }),
            passive_address: None,
            locale: Locale::default().tag().to_owned(),
            max_sessions: 512,
            max_sessions_per_address: 64,
            idle_timeout: 900,
            data_timeout: 60,
            login_timeout: 30,
            require_tls: false,
            tls_certificate: None,
            tls_key: None,
            on_stored: Vec::new(),
            hook_timeout: 60,
            anonymous: None,
            copies: 1,
            console: None,
        }
    }
}

impl Settings {
    /// Whether the operator has put the console on this address, which makes it the likeliest for cameras and guests.
    pub(crate) fn is_chosen_address(&self, address: std::net::IpAddr) -> bool {
        !address.is_loopback() && self.console.is_some_and(|console| console.ip() == address)
    }

    /// Every key of `settings.json`.
    pub const FIELDS: &'static [Field] = super::settings_fields::FIELDS;

    /// The folders that are set, each with its key.
    pub(super) fn roots(&self) -> impl Iterator<Item = (&'static str, &str)> {
        let all = [("root", Some(&self.root)), ("failover", self.failover.as_ref()), ("mirror", self.mirror.as_ref())];
        all.into_iter().filter_map(|(key, root)| Some((key, root?.as_str())))
    }

    /// One value as text; empty when it is unset.
    pub fn get(&self, key: &str) -> Result<String> {
        Ok(as_text(&self.value(Field::find(Self::FIELDS, key)?.key)))
    }

    pub(super) fn value(&self, key: &str) -> Value {
        match key {
            "listen" => self.listen.map(|address| address.to_string()).into(),
            "root" => self.root.clone().into(),
            "failover" => self.failover.clone().into(),
            "mirror" => self.mirror.clone().into(),
            "auto_start" => self.auto_start.into(),
            "equivalence_threshold" => self.equivalence_threshold.into(),
            "sync" => self.sync.into(),
            "passive_ports" => {
                self.passive_ports.map_or("0".to_owned(), |ports| format!("{}-{}", ports.first, ports.last)).into()
            }
            "passive_address" => self.passive_address.map(|address| address.to_string()).into(),
            "locale" => self.locale.clone().into(),
            "max_sessions" => self.max_sessions.into(),
            "max_sessions_per_address" => self.max_sessions_per_address.into(),
            "idle_timeout" => self.idle_timeout.into(),
            "data_timeout" => self.data_timeout.into(),
            "login_timeout" => self.login_timeout.into(),
            "require_tls" => self.require_tls.into(),
            "tls_certificate" => self.tls_certificate.clone().into(),
            "tls_key" => self.tls_key.clone().into(),
            "on_stored" => match &self.on_stored[..] {
                [] => Value::Null,
                [program] if !program.starts_with('[') => program.clone().into(),
                all => all.into(),
            },
            "hook_timeout" => self.hook_timeout.into(),
            "anonymous" => self.anonymous.clone().into(),
            "copies" => self.copies.into(),
            "console" => self.console.map(|address| address.to_string()).into(),
            _ => Value::Null,
        }
    }

    /// Empty text unsets a key that can be unset.
    pub(super) fn set(&mut self, field: &Field, text: &str) -> Result<()> {
        let is_path = matches!(field.kind, FieldType::Folder | FieldType::File)
            || (field.kind == FieldType::Command && !text.starts_with('['));
        let text = &if is_path { typed::path(field.key, text)? } else { text.to_owned() }[..];
        check_one_line(field.key, text)?;
        let given = Some(text).filter(|text| !text.is_empty());
        let refuse = || field.refuse(text);
        let positive = |text: &str| text.trim().parse::<u64>().ok().filter(|number| *number > 0).ok_or_else(refuse);
        let count = || u32::try_from(positive(text)?).map_err(|_| refuse());
        let root = |text: &str| check_root(field.key, text).map(|()| text.to_owned());
        match field.key {
            "listen" => self.listen = given.map(|text| parse_listen(text).ok_or_else(refuse)).transpose()?,
            "root" => self.root = root(text)?,
            "failover" => self.failover = given.map(root).transpose()?,
            "mirror" => self.mirror = given.map(root).transpose()?,
            "auto_start" => self.auto_start = field.switch(text)?,
            "equivalence_threshold" => self.equivalence_threshold = given.map(positive).transpose()?,
            "sync" => self.sync = field.switch(text)?,
            "passive_ports" if text.trim() == "0" => self.passive_ports = None,
            "passive_ports" => self.passive_ports = Some(parse_ports(text).ok_or_else(refuse)?),
            "passive_address" => {
                let ipv4 = |text| parse_address(text).ok().filter(IpAddr::is_ipv4).ok_or_else(refuse);
                self.passive_address = given.map(ipv4).transpose()?;
            }
            "locale" => self.locale = Locale::parse(text).ok_or_else(refuse)?.tag().to_owned(),
            "max_sessions" => self.max_sessions = count()?,
            "max_sessions_per_address" => self.max_sessions_per_address = count()?,
            "idle_timeout" => self.idle_timeout = count()?,
            "data_timeout" => self.data_timeout = count()?,
            "login_timeout" => self.login_timeout = count()?,
            "require_tls" => self.require_tls = field.switch(text)?,
            "tls_certificate" => self.tls_certificate = given.map(str::to_owned),
            "tls_key" => self.tls_key = given.map(str::to_owned),
            "on_stored" if text.starts_with('[') => self.on_stored = parse_list(text).ok_or_else(refuse)?,
            "on_stored" => self.on_stored = given.map(str::to_owned).into_iter().collect(),
            "hook_timeout" => self.hook_timeout = count()?,
            "anonymous" => self.anonymous = given.map(str::to_owned),
            "copies" => self.copies = count()?,
            "console" => self.console = given.map(|text| parse_listen(text).ok_or_else(refuse)).transpose()?,
            _ => return Err(refuse()),
        }
        Ok(())
    }
}

/// An object with every key of `settings.json`.
impl serde::Serialize for Settings {
    fn serialize<S: serde::Serializer>(&self, serializer: S) -> std::result::Result<S::Ok, S::Error> {
        serializer.collect_map(Self::FIELDS.iter().map(|field| (field.key, self.value(field.key))))
    }
}

pub(crate) fn check_root(key: &str, root: &str) -> Result<()> {
    template::check(key, root)?;
    if template::variables(root).any(template::Variable::depends_on_file) {
        return Err(Error::invalid(
            key,
            format!("{key} cannot hold a variable that depends on the photo; put it in the home"),
        ));
    }
    template::check_stays_below(key, template::split_fixed(Path::new(""), root).1)
}

fn parse_listen(text: &str) -> Option<SocketAddr> {
    let (address, port) =
        text.trim().rsplit_once(':').filter(|(address, _)| !address.contains(':') || address.ends_with(']'))?;
    Some(SocketAddr::new(parse_address(address).ok()?, port.parse().ok()?))
}

fn parse_ports(text: &str) -> Option<PortRange> {
    let (first, last) = text.split_once(['-', '–']).unwrap_or((text, text));
    let range = PortRange { first: first.trim().parse().ok()?, last: last.trim().parse().ok()? };
    (0 < range.first && range.first <= range.last).then_some(range)
}
