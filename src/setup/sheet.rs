//! The set-up sheet: each value under the name that a maker's menu gives it.

use crate::config::Profile;

/// Marks a sheet as ours, so that the next one may replace it.
pub(super) const HEADING: &str = "camdrop set-up sheet";

const KEYS: [&str; 15] = [
    "network_name",
    "mode",
    "channel",
    "encryption",
    "key",
    "camera_address",
    "mask",
    "gateway",
    "tls",
    "server_address",
    "server_port",
    "passive",
    "login",
    "password",
    "folder",
];

struct Menu {
    device: &'static str,
    /// For `KEYS`, between `|`. Empty where the device has no such item.
    labels: &'static str,
    /// Its words for a switch, off then on.
    switch: [&'static str; 2],
    /// Its words for plain FTP, then FTPS.
    protocol: [&'static str; 2],
    certificate: Option<&'static str>,
}

const MENUS: [Menu; 5] = [
    Menu {
        device: "Nikon WT-1 (Wireless LAN > Network settings)",
        labels: "SSID|Communication mode|Channel|Encryption|Encryption key|IP address|Subnet mask|Gateway||Server address|FTP port|PASV mode|User ID|Password|Folder",
        switch: ["Off", "On"],
        protocol: ["", ""],
        certificate: None,
    },
    Menu {
        device: "Canon WFT-E1 (LAN settings)",
        labels: "SSID|Conn. method|Channel|Encryption|Encryption key|IP address|Subnet mask|Gateway||Target server address|Port No.|Passive mode|Login name|Password|Target folder",
        switch: ["Disable", "Enable"],
        protocol: ["", ""],
        certificate: None,
    },
    Menu {
        device: "Canon EOS (Transfer images to FTP server)",
        labels: "SSID|||Security|Password (Wi-Fi)|IP address|Subnet mask|Gateway|FTP mode|Address setting|Port number setting|Passive mode|Login name|Login password|Target folder",
        switch: ["Disable", "Enable"],
        protocol: ["FTP", "FTPS"],
        certificate: Some("Set root certif > Load root certif from card (ROOT.CER, ROOT.CRT or ROOT.PEM)"),
    },
    Menu {
        device: "Nikon Z and D (Connect to FTP server)",
        labels: "SSID|||Authentication/encryption|Encryption key|IP address|Subnet mask|Gateway|Server type|Address|Port number|PASV mode|User ID|Password|Folder",
        switch: ["OFF", "ON"],
        protocol: ["FTP", "FTPS"],
        certificate: Some("Manage root certificate > Import root certificate (ROOT.CER)"),
    },
    Menu {
        device: "Sony Alpha (FTP Transfer Func. > Server Setting)",
        labels: "SSID|||Security|Password (Wi-Fi)|IP Address Setting|Subnet Mask|Default Gateway|Secure Protocol|Host Name|Port|Passive Mode|User|Password|Specify Directory",
        switch: ["Off", "On"],
        protocol: ["Off", "On (FTPES)"],
        certificate: Some("Import Root Certificate (cacert.pem)"),
    },
];

impl Menu {
    /// None for an item that need not be touched.
    fn value(&self, profile: &Profile, key: &str) -> Option<String> {
        let text = profile.text(key);
        Some(match (key, text) {
            ("network_name" | "mode" | "channel" | "encryption", _) if profile.text("network_name").is_empty() => {
                return None;
            }
            ("mask" | "gateway", _) if profile.camera_address().is_none() => return None,
            ("camera_address", "dhcp") => "automatic (DHCP)".to_owned(),
            ("passive", _) => self.switch[usize::from(text == "true")].to_owned(),
            ("tls", _) => self.protocol[usize::from(text == "true")].to_owned(),
            ("encryption", "wep" | "wpa" | "wpa2" | "wpa3") => text.to_ascii_uppercase(),
            ("password", "") => "(this user's password)".to_owned(),
            ("folder", "") => "/".to_owned(),
            (_, "") => return None,
            _ if text.trim() != text => format!("\"{text}\" (without the quotes)"),
            _ => text.to_owned(),
        })
    }
}

/// With CRLF, so that any phone or laptop shows it.
pub(super) fn write(profile: &Profile) -> String {
    let mut lines = vec![format!("{HEADING}: {}", profile.name()), String::new()];
    lines.push("Menu names differ between models and firmware versions, and none was checked on a camera.".to_owned());
    lines.extend(profile.cautions());
    for menu in &MENUS {
        lines.extend([String::new(), menu.device.to_owned()]);
        for (key, label) in KEYS.into_iter().zip(menu.labels.split('|')).filter(|(_, label)| !label.is_empty()) {
            lines.extend(menu.value(profile, key).map(|value| format!("  {label:<27}{value}")));
        }
        lines.extend(menu.certificate.filter(|_| profile.text("tls") == "true").map(|step| format!("  Then: {step}")));
    }
    lines.join("\r\n") + "\r\n"
}
