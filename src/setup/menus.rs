//! What each maker's menus call things. It comes from others' accounts of the manuals; no camera was at hand.

pub(super) struct Menus {
    pub name: &'static str,
    pub label: &'static str,
    /// Where the connection is set up.
    pub path: Option<&'static str>,
    /// Each key of a profile that it has an item for, with that item's name.
    pub network_items: &'static [(&'static str, &'static str)],
    pub server_items: &'static [(&'static str, &'static str)],
    /// Items that are the same for everybody.
    pub fixed_items: &'static [(&'static str, &'static str)],
    pub server_notes: &'static [&'static str],
    /// Its words for a switch: off, then on.
    pub switch: [&'static str; 2],
    /// Its words for plain FTP, then FTPS.
    pub protocol: [&'static str; 2],
    /// Its word for the user's home.
    pub home: &'static str,
    /// The port is filled up with zeros to so many digits.
    pub port_digits: usize,
    pub certificate: Option<Certificate>,
    pub sending_path: Option<&'static str>,
    pub sending_items: &'static [(&'static str, &'static str)],
    pub sending_notes: &'static [&'static str],
}

pub(super) struct Certificate {
    pub path: Option<&'static str>,
    /// The name that it looks for, where that is known.
    pub file: Option<&'static str>,
    pub notes: &'static [&'static str],
}

const ONLY_ONE_CERTIFICATE: &str = "The camera holds one root certificate, so this one may displace an agency's. Keep a \
                                    copy of theirs.";
const OVERWRITE_IS_SAFE: &str =
    "Overwriting is safe: camdrop keeps both of two different photos with one name, unless it is set to overwrite too.";
const OVERWRITE_IF_ASKED: &str = "If it asks whether to overwrite a file of the same name, say yes.";

const PLAIN: Menus = Menus {
    name: "",
    label: "",
    path: None,
    network_items: &[
        ("network_name", "SSID"),
        ("encryption", "Security"),
        ("key", "Wi-Fi password"),
        ("camera_address", "IP address"),
        ("mask", "Subnet mask"),
        ("gateway", "Gateway"),
    ],
    server_items: &[],
    fixed_items: &[],
    server_notes: &[],
    switch: ["Off", "On"],
    protocol: ["FTP", "FTPS"],
    home: "/",
    port_digits: 0,
    certificate: None,
    sending_path: None,
    sending_items: &[],
    sending_notes: &[],
};

pub(super) const CANON: Menus = Menus {
    name: "canon",
    label: "Canon EOS",
    path: Some("Communication functions > Transfer images to FTP server"),
    server_items: &[
        ("tls", "FTP mode"),
        ("server_address", "Address setting"),
        ("server_port", "Port number setting"),
        ("passive", "Passive mode"),
        ("login", "Login name"),
        ("password", "Login password"),
        ("folder", "Target folder"),
    ],
    server_notes: &["Error 41 means that the camera did not reach this computer."],
    switch: ["Disable", "Enable"],
    home: "Root folder",
    port_digits: 5,
    certificate: Some(Certificate {
        path: Some("Set root certif > Load root certif from card"),
        file: Some("ROOT.CER"),
        notes: &[
            ONLY_ONE_CERTIFICATE,
            "\"Trusting target servers\" skips the check instead. Error 48 means that the check failed.",
        ],
    }),
    sending_items: &[
        ("Automatic transfer", "Enable"),
        ("Overwrite same file", "Enable"),
        ("Directory structure", "Default"),
    ],
    sending_notes: &[OVERWRITE_IS_SAFE],
    ..PLAIN
};

pub(super) const NIKON: Menus = Menus {
    name: "nikon",
    label: "Nikon Z and D",
    path: Some("Network menu > Connect to FTP server > Network settings > Create profile > Configure manually"),
    network_items: &[
        ("network_name", "SSID"),
        ("encryption", "Authentication/encryption"),
        ("key", "Encryption key"),
        ("camera_address", "IP address"),
        ("mask", "Subnet mask"),
        ("gateway", "Gateway"),
    ],
    server_items: &[
        ("tls", "Server type"),
        ("server_address", "Address"),
        ("server_port", "Port number"),
        ("passive", "PASV mode"),
        ("login", "User ID"),
        ("password", "Password"),
        ("folder", "Destination folder"),
    ],
    fixed_items: &[("Anonymous login", "OFF")],
    switch: ["OFF", "ON"],
    home: "Home folder",
    certificate: Some(Certificate {
        path: Some("Manage root certificate > Import root certificate"),
        file: Some("ROOT.CER"),
        notes: &[ONLY_ONE_CERTIFICATE, "\"Connect if authentication fails\" skips the check instead."],
    }),
    sending_path: Some("Network menu > Connect to FTP server > Options"),
    sending_items: &[("Auto upload", "ON"), ("Overwrite if same name", "ON"), ("Delete after upload", "OFF")],
    sending_notes: &[OVERWRITE_IS_SAFE],
    ..PLAIN
};

pub(super) const SONY: Menus = Menus {
    name: "sony",
    label: "Sony Alpha",
    path: Some("Network > FTP Transfer > FTP Transfer Func. > Server Setting > Server 1"),
    server_items: &[
        ("server_address", "Host Name"),
        ("tls", "Secure Protocol"),
        ("server_port", "Port"),
        ("passive", "Passive Mode"),
        ("folder", "Specify Directory"),
        ("login", "User"),
        ("password", "Password"),
    ],
    server_notes: &[
        "The items are in three groups: Destination, Directory and User Info. Many bodies have no Passive Mode.",
    ],
    protocol: ["Off", "On, or On: FTPES"],
    home: "(leave it blank)",
    certificate: Some(Certificate {
        path: Some("Network > Network Option > Import Root Certificate > FTP Function"),
        file: Some("cacert.pem"),
        notes: &[
            ONLY_ONE_CERTIFICATE,
            "The card must be in slot 1. The item \"Root Certificate Error\" can skip the check instead.",
        ],
    }),
    sending_path: Some("Network > FTP Transfer > FTP Transfer Func."),
    sending_items: &[("FTP Function", "On"), ("Auto FTP Transfer", "On")],
    sending_notes: &[OVERWRITE_IF_ASKED, OVERWRITE_IS_SAFE],
    ..PLAIN
};

pub(super) const FUJIFILM: Menus = Menus {
    name: "fujifilm",
    label: "Fujifilm GFX and X",
    path: Some("Network/USB Setting > Create/Edit Connection Setting > Create Using Wizard > FTP Transfer"),
    server_items: &[
        ("tls", "Server type"),
        ("server_address", "Address"),
        ("server_port", "Port"),
        ("passive", "PASV"),
        ("login", "User name"),
        ("password", "Password"),
        ("folder", "Destination"),
    ],
    fixed_items: &[("Proxy", "Disable")],
    server_notes: &["These are the menus of the GFX100 II, and of the X-H2S with the FT-XH grip."],
    switch: ["Disable", "Enable"],
    home: "Root Folder",
    certificate: Some(Certificate {
        path: None,
        file: None,
        notes: &[
            "The camera's manual says which name the file must have.",
            "Importing it may displace an agency's certificate. Keep a copy of theirs.",
        ],
    }),
    sending_path: Some("Network/USB Setting > FTP Optional Setting"),
    sending_items: &[("Auto Image Transfer Order", "On")],
    sending_notes: &[OVERWRITE_IF_ASKED, OVERWRITE_IS_SAFE],
    ..PLAIN
};

pub(super) const NIKON_WT_1: Menus = Menus {
    name: "wt-1",
    label: "Nikon WT-1",
    path: Some("Wireless LAN > Network settings"),
    network_items: &[
        ("network_name", "SSID"),
        ("mode", "Communication mode"),
        ("channel", "Channel"),
        ("encryption", "Encryption"),
        ("key", "Encryption key"),
        ("camera_address", "IP address"),
        ("mask", "Subnet mask"),
        ("gateway", "Gateway"),
    ],
    server_items: &[
        ("server_address", "Server address"),
        ("server_port", "FTP port"),
        ("passive", "PASV mode"),
        ("login", "User ID"),
        ("password", "Password"),
        ("folder", "Folder"),
    ],
    server_notes: &["It can join only an open or a WEP network, and has no FTPS."],
    sending_notes: &["Turn automatic sending on, and deleting after sending off."],
    ..PLAIN
};

pub(super) const CANON_WFT_E1: Menus = Menus {
    name: "wft-e1",
    label: "Canon WFT-E1",
    path: Some("LAN settings"),
    network_items: &[
        ("network_name", "SSID"),
        ("mode", "Conn. method"),
        ("channel", "Channel"),
        ("encryption", "Encryption"),
        ("key", "Encryption key"),
        ("camera_address", "IP address"),
        ("mask", "Subnet mask"),
        ("gateway", "Gateway"),
    ],
    server_items: &[
        ("server_address", "Target server address"),
        ("server_port", "Port No."),
        ("passive", "Passive mode"),
        ("login", "Login name"),
        ("password", "Password"),
        ("folder", "Target folder"),
    ],
    server_notes: &["It has no FTPS."],
    switch: ["Disable", "Enable"],
    sending_notes: &["Turn automatic sending on.", OVERWRITE_IF_ASKED, OVERWRITE_IS_SAFE],
    ..PLAIN
};

pub(super) const DESKTOP: Menus = Menus {
    name: "desktop",
    label: "A desktop program",
    network_items: &[],
    server_items: &[
        ("tls", "Protocol"),
        ("server_address", "Server"),
        ("server_port", "Port"),
        ("passive", "Passive mode"),
        ("login", "User"),
        ("password", "Password"),
        ("folder", "Folder"),
    ],
    server_notes: &[
        "Never choose SFTP. The server's folder will look empty: camdrop takes uploads, and lists nothing.",
    ],
    protocol: ["FTP", "FTP with explicit TLS"],
    certificate: Some(Certificate {
        path: None,
        file: Some("ROOT.PEM"),
        notes: &["Most programs instead ask, the first time, whether to trust the server."],
    }),
    sending_notes: &[OVERWRITE_IF_ASKED, OVERWRITE_IS_SAFE],
    ..PLAIN
};
