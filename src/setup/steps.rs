//! A profile's values as steps through one maker's menus. The console, `camdrop setup` and the card's sheet show these.

use super::Maker;
use super::menus::Menus;
use crate::config::Profile;

pub(super) const CAVEAT: &str =
    "Menu names differ between models and firmware versions, and none was checked on a camera.";

/// One thing to do on the camera.
#[derive(Debug, Clone, PartialEq, Eq, serde::Serialize)]
#[non_exhaustive]
pub struct GuideStep {
    /// What it achieves.
    pub title: &'static str,
    /// The way there, with ` > ` between the menus; None where it is not known, or is where the step before was.
    pub menu: Option<&'static str>,
    /// What to enter.
    pub values: Vec<GuideValue>,
    /// Whole sentences.
    pub notes: Vec<&'static str>,
}

/// One item of a camera's menu. Its `Debug` form leaves the value out, since that may be a password.
#[derive(Clone, PartialEq, Eq, serde::Serialize)]
#[non_exhaustive]
pub struct GuideValue {
    /// One of [`Profile::FIELDS`], such as `password`, or `certificate` for that file's name; empty for an item that is the same for everybody.
    pub key: &'static str,
    /// What the menu calls it.
    pub label: &'static str,
    /// In the menu's words; in brackets where it is an instruction.
    pub value: String,
}

impl std::fmt::Debug for GuideValue {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("GuideValue").field("label", &self.label).finish_non_exhaustive()
    }
}

/// None for an item that need not be touched.
fn spell(menus: &Menus, profile: &Profile, key: &str) -> Option<String> {
    let text = profile.text(key);
    Some(match (key, text) {
        _ if !profile.needs(key) => return None,
        ("camera_address", "dhcp") if profile.text("network_name").is_empty() => return None,
        ("camera_address", "dhcp") => "automatic (DHCP)".to_owned(),
        ("passive", _) => menus.switch[usize::from(text == "true")].to_owned(),
        ("tls", _) => menus.protocol[usize::from(text == "true")].to_owned(),
        ("encryption", "wep" | "wpa" | "wpa2" | "wpa3") => text.to_ascii_uppercase(),
        ("server_address", "") => "(this computer has no IPv4 address)".to_owned(),
        ("server_port", _) => format!("{text:0>digits$}", digits = menus.port_digits),
        ("login", "") => "(a user's name)".to_owned(),
        ("password", "") => "(this user's password)".to_owned(),
        ("folder", "" | "/") => menus.home.to_owned(),
        (_, "") => return None,
        _ if text.trim() != text => format!("\"{text}\" (without the quotes)"),
        _ => text.to_owned(),
    })
}

pub(super) fn steps(maker: Maker, profile: &Profile) -> Vec<GuideStep> {
    let menus = maker.menus();
    let filled = |items: &[(&'static str, &'static str)]| -> Vec<GuideValue> {
        let fill = |&(key, label)| Some(GuideValue { key, label, value: spell(menus, profile, key)? });
        items.iter().filter_map(fill).collect()
    };
    let fixed = |items: &[(&'static str, &'static str)]| -> Vec<GuideValue> {
        items.iter().map(|&(label, value)| GuideValue { key: "", label, value: value.to_owned() }).collect()
    };
    let mut steps = Vec::new();
    if let Some(certificate) = menus.certificate.as_ref().filter(|_| profile.text("tls") == "true") {
        let source = "Put camdrop's root certificate into the card's top folder.";
        let source = Some(source).filter(|_| maker != Maker::Desktop);
        steps.push(GuideStep {
            title: "Import the root certificate",
            menu: certificate.path,
            values: certificate
                .file
                .map(|file| GuideValue { key: "certificate", label: "File", value: file.to_owned() })
                .into_iter()
                .collect(),
            notes: source.into_iter().chain(certificate.notes.iter().copied()).collect(),
        });
    }
    let (network, mut menu) = (filled(menus.network_items), menus.path);
    if !network.is_empty() {
        steps.push(GuideStep { title: "Join the network", menu: menu.take(), values: network, notes: Vec::new() });
    }
    let same_network = menu.map(|_| "When it asks for a network, join the one that this computer is on.");
    steps.push(GuideStep {
        title: "Enter the server",
        menu,
        values: [filled(menus.server_items), fixed(menus.fixed_items)].concat(),
        notes: same_network.into_iter().chain(menus.server_notes.iter().copied()).collect(),
    });
    steps.push(GuideStep {
        title: if maker == Maker::Desktop { "Send a photo" } else { "Turn sending on, and take a photo" },
        menu: menus.sending_path,
        values: fixed(menus.sending_items),
        notes: menus.sending_notes.to_vec(),
    });
    steps
}
