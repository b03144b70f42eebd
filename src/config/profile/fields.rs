//! The fields of a profile, and when each is needed.

use crate::config::field::{Choice, Field, FieldType, SWITCH};

const ADDRESS: &str = "an IPv4 address";

const MODES: &[Choice] =
    &[Choice::new("infrastructure", "Through an access point"), Choice::new("ad-hoc", "Straight to this computer")];
const ENCRYPTIONS: &[Choice] = &[
    Choice::new("none", "None"),
    Choice::new("wep", "WEP"),
    Choice::new("wpa", "WPA"),
    Choice::new("wpa2", "WPA2"),
    Choice::new("wpa3", "WPA3"),
];
const DEVICES: &[Choice] = &[
    Choice::new("any", "Any camera"),
    Choice::new("canon", "Canon EOS"),
    Choice::new("nikon", "Nikon Z and D"),
    Choice::new("sony", "Sony Alpha"),
    Choice::new("fujifilm", "Fujifilm GFX and X"),
    Choice::new("wt-1", "Nikon WT-1"),
    Choice::new("wft-e1", "Canon WFT-E1"),
];

pub(super) const FIELDS: &[Field] = &[
    Field::new("network_name", "up to 32 bytes of text", "Its SSID; empty for a cable.").labelled("Wi-Fi network"),
    Field::new("mode", "infrastructure or ad-hoc", "Only the old transmitters ask for it.")
        .labelled("Connection")
        .one_of(MODES),
    Field::new("channel", "auto, or a number from 1 to 233", "Both ends of an ad-hoc network must have the same.")
        .labelled("Channel"),
    Field::new("encryption", "none, wep, wpa, wpa2 or wpa3", "As the Wi-Fi network has it.")
        .labelled("Encryption")
        .one_of(ENCRYPTIONS),
    Field::new("key", "text", "Kept readable, to be written to the card.")
        .labelled("Wi-Fi password")
        .of_type(FieldType::Secret),
    Field::new("camera_address", "dhcp, or an IPv4 address", "With dhcp the router chooses; a fixed one can be named.")
        .labelled("Camera's address"),
    Field::new(
        "mask",
        "a subnet mask like 255.255.255.0, or its length",
        "The same as this computer has on that network.",
    )
    .labelled("Subnet mask"),
    Field::new("gateway", ADDRESS, "The router; empty if there is none.").labelled("Gateway"),
    Field::new("server_address", ADDRESS, "The one that it has on the camera's network.")
        .labelled("This computer's address"),
    Field::new("server_port", "a number from 1 to 65535", "The one that camdrop listens on.")
        .labelled("Port")
        .of_type(FieldType::Number),
    Field::new("passive", SWITCH, "Also called PASV. It gets through routers, so leave it on.")
        .labelled("Passive mode"),
    Field::new("tls", SWITCH, "Encrypts photos and password. The camera must import a certificate.").labelled("FTPS"),
    Field::new("login", "a user's name", "With a prefix if wanted: jim/D2H1_.").labelled("User"),
    Field::new("password", "text", "Optional. It must be the user's, and is kept readable, to be written to the card.")
        .labelled("Password")
        .of_type(FieldType::Secret),
    Field::new("folder", "a path", "Where the camera sends to; empty for the user's home.").labelled("Folder"),
    Field::new("device", "any, canon, nikon, sony, fujifilm, wt-1 or wft-e1", "Whose menus the set-up sheet shows.")
        .labelled("Camera")
        .one_of(DEVICES),
];

/// A case in which a form should leave one of a profile's fields out.
#[derive(Debug, Clone, Copy, PartialEq, Eq, serde::Serialize)]
#[non_exhaustive]
pub struct NotNeeded {
    /// The field to leave out.
    pub key: &'static str,
    /// The field that decides.
    pub when: &'static str,
    /// The values of that field which make it so.
    pub is: &'static [&'static str],
}

const fn not_needed(key: &'static str, when: &'static str, is: &'static [&'static str]) -> NotNeeded {
    NotNeeded { key, when, is }
}

const CURRENT_BODIES: &[&str] = &["canon", "nikon", "sony", "fujifilm"];

pub(super) const NOT_NEEDED: &[NotNeeded] = &[
    not_needed("mode", "network_name", &[""]),
    not_needed("mode", "device", CURRENT_BODIES),
    not_needed("channel", "network_name", &[""]),
    not_needed("channel", "device", CURRENT_BODIES),
    not_needed("channel", "mode", &["infrastructure"]),
    not_needed("encryption", "network_name", &[""]),
    not_needed("key", "network_name", &[""]),
    not_needed("key", "encryption", &["none"]),
    not_needed("mask", "camera_address", &["dhcp"]),
    not_needed("gateway", "camera_address", &["dhcp"]),
];
