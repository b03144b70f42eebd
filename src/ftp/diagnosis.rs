//! Tells the operator why a camera fails, since the camera itself shows only an error number.

use super::control::Foreign;
use super::session::Conversation;
use crate::event::{Warning, WarningKind as Kind};
use crate::storage::{Fault, StoreError};
use std::fmt::Display;
use std::net::{IpAddr, SocketAddr};

pub(super) enum Trouble<'a> {
    UnknownUser(&'a str),
    MistypedUser {
        sent: &'a str,
        meant: &'a str,
    },
    WrongPassword {
        user: &'a str,
        has_outer_space: bool,
    },
    Foreign(Foreign),
    TlsRequired,
    TlsUnavailable(&'a dyn Display),
    /// With the cause, if there is one beyond the client hanging up.
    Handshake(Option<&'a str>),
    PassiveUnreached(u16),
    ActiveBehindNat(IpAddr),
    ActiveUnreachable(SocketAddr, &'a dyn Display),
    Storage(&'a StoreError),
    Overload(&'a dyn Display),
}

const USE_PASSIVE: &str = "Switch the camera to passive mode (PASV).";

impl Conversation<'_> {
    pub(super) fn report(&self, trouble: Trouble<'_>) {
        let address = self.handle.remote.ip();
        let camera = self.camera();
        // Repeats from one camera are folded, whatever name or port each one has.
        let mut subject = address.to_string();
        let (kind, message, fix): (Kind, String, String) = match trouble {
            Trouble::UnknownUser(name) => (
                Kind::UnknownUser,
                format!("{camera} tried to log in as \"{name}\", but there is no such user."),
                "Correct the user name in the camera, or add that user.".into(),
            ),
            Trouble::MistypedUser { sent, meant } => {
                let slip = if sent.split('/').next().unwrap_or(sent).to_lowercase() == meant.to_lowercase() {
                    "the letter case differs"
                } else {
                    "a space is stray or missing"
                };
                (
                    Kind::MistypedUser,
                    format!("{camera} tried to log in as \"{sent}\", but the user is \"{meant}\": {slip}."),
                    format!("Enter exactly \"{meant}\" in the camera."),
                )
            }
            Trouble::WrongPassword { user, has_outer_space } => {
                subject = format!("{address} {user}");
                let hint = if has_outer_space { "It begins or ends with a space, and spaces count. " } else { "" };
                (
                    Kind::WrongPassword,
                    format!("{camera} gave the wrong password for \"{user}\"."),
                    format!("{hint}Enter it again in the camera, or set a new password for that user."),
                )
            }
            Trouble::Foreign(foreign) => {
                let (setting, fix) = match foreign {
                    Foreign::Ssh => ("SFTP, which is not FTP", "Set the camera to FTP or FTPS."),
                    Foreign::ImplicitTls => ("implicit TLS", "Set the camera to FTPS with explicit TLS (FTPES), or to FTP."),
                    Foreign::Http => ("HTTP, but this port takes FTP", "Set the camera to FTP or FTPS."),
                };
                subject = format!("{address} {foreign:?}");
                (Kind::WrongProtocol, format!("{camera} is set to {setting}."), fix.into())
            }
            Trouble::TlsRequired => (
                Kind::TlsRequired,
                format!("{camera} did not use TLS, which is required here."),
                "Set the camera to FTPS, or switch require_tls off.".into(),
            ),
            Trouble::TlsUnavailable(cause) => {
                (Kind::Tls, format!("{camera} asked for FTPS, but: {cause}."), "Correct that, or set the camera to plain FTP.".into())
            }
            Trouble::Handshake(Some(cause)) if cause.contains("InvalidContentType") => (
                Kind::Tls,
                format!("{camera} asked for FTPS, and then sent unencrypted bytes."),
                "Switch it to passive mode, update its software, or set it to plain FTP.".into(),
            ),
            Trouble::Handshake(Some(cause)) if !cause.contains("alert") => (
                Kind::Tls,
                format!("{camera} could not agree on encryption: {cause}."),
                "FTPS needs TLS 1.2 or later with ECDHE and AES-GCM. Update the camera's firmware, or set it to plain FTP.".into(),
            ),
            Trouble::Handshake(cause) => (
                Kind::Tls,
                format!("{camera} broke off FTPS ({}); most likely it does not trust this server's certificate.", cause.unwrap_or("it hung up")),
                "Import the root certificate from a memory card (camdrop profile send), and check the camera's date.".into(),
            ),
            Trouble::PassiveUnreached(port) => {
                let ports = self.settings.passive_ports.map_or("the passive ports".to_owned(), |ports| format!("ports {}-{}", ports.first, ports.last));
                (
                    Kind::PassiveUnreached,
                    format!("{camera} logged in, but never reached passive port {port}."),
                    format!("Open {ports} (TCP) in the firewall. Behind a router, forward them and set passive_address."),
                )
            }
            Trouble::ActiveBehindNat(named) => (
                Kind::ActiveUnreachable,
                format!("{camera} is in active mode behind a router (NAT): it asked for a connection to {named}."),
                USE_PASSIVE.into(),
            ),
            Trouble::ActiveUnreachable(target, cause) => {
                (Kind::ActiveUnreachable, format!("{camera} is in active mode, and cannot be reached at {target}: {cause}."), USE_PASSIVE.into())
            }
            Trouble::Storage(error) => {
                let (kind, fix) = match error.fault {
                    Fault::BadOffset => return,
                    Fault::MissingFolder => (Kind::Folder, "Make the folder, correct it in the camera, or switch create_paths on for the user."),
                    Fault::BadPath => (Kind::Folder, "Choose another folder in the camera, or another home for the user."),
                    Fault::Full => (Kind::Storage, "The disk is full. Make room, or set a failover folder on another disk."),
                    Fault::Unavailable => (Kind::Storage, "Check that the disk is plugged in and can be written."),
                    Fault::Exhausted => return self.report(Trouble::Overload(error)),
                };
                (kind, format!("{camera} cannot store its photos: {error}."), fix.into())
            }
            Trouble::Overload(cause) => {
                subject = String::new();
                (
                    Kind::Overload,
                    format!("A request from {camera} was refused: {cause}."),
                    "The server recovers by itself. If this keeps happening, raise that limit.".into(),
                )
            }
        };
        self.services.events.warn(Warning::new(kind, subject, message, fix));
    }

    fn camera(&self) -> String {
        let address = self.handle.remote.ip();
        let name = self.login.as_ref().map(|login| login.host.clone()).or_else(|| {
            let hosts = self.services.config.folder.hosts().ok()?;
            hosts.into_iter().find(|host| host.address == address).map(|host| host.name)
        });
        match name.filter(|name| *name != address.to_string()) {
            Some(name) => format!("{name} ({address})"),
            None => format!("The camera at {address}"),
        }
    }

    pub(super) fn diagnose_ending(&self) {
        if let Some(foreign) = self.control.foreign {
            self.report(Trouble::Foreign(foreign));
        }
        // Some clients check the certificate only after the handshake, and then hang up without a word.
        if let Some(tls) = self.control.link.tls.as_ref().filter(|tls| !tls.has_carried_data() && !self.handle.is_cut())
        {
            self.report(Trouble::Handshake(tls.failure()));
        }
    }

    pub(super) fn resolve_login_trouble(&self, user: &str) {
        let address = self.handle.remote.ip().to_string();
        self.services.events.resolve(&|kind, subject| match kind {
            Kind::UnknownUser | Kind::MistypedUser | Kind::TlsRequired => subject == address,
            Kind::Tls => subject == address && self.control.link.tls.is_some(),
            Kind::WrongProtocol => subject.split(' ').next() == Some(&address),
            Kind::WrongPassword => subject.split_once(' ') == Some((&address, user)),
            _ => false,
        });
    }

    pub(super) fn resolve_upload_trouble(&self) {
        let address = self.handle.remote.ip().to_string();
        self.services.events.resolve(&|kind, subject| {
            matches!(kind, Kind::PassiveUnreached | Kind::ActiveUnreachable | Kind::Folder | Kind::Storage)
                && subject == address
        });
    }
}
