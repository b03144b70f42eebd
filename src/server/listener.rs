//! The listening socket and its thread.

use super::sessions::Sessions;
use crate::accept::Accepting;
use crate::config::files::{self, Access};
use crate::config::{ServerFolder, Settings};
use crate::error::{Error, ErrorKind, Result};
use crate::event::{EventBus, Warning, WarningKind};
use crate::sys::{self, KeepAwake};
use std::io;
use std::net::{Ipv4Addr, Ipv6Addr, SocketAddr, TcpListener};
use std::sync::Arc;

const STANDARD_PORT: u16 = 21;
const UNPRIVILEGED_PORT: u16 = 2121;
const BACKLOG: i32 = 1024;
/// A session's control and data connection, passive port, staged file and folders.
const DESCRIPTORS_PER_SESSION: u64 = 8;

const PORT_FILE: &str = "port";

/// Where the server will listen, as well as another process can tell: a service may have rights that we lack.
pub(crate) fn expected_address(folder: &ServerFolder, settings: &Settings) -> SocketAddr {
    let last = || String::from_utf8(files::read(&folder.state_file(PORT_FILE)).ok()??).ok()?.parse().ok();
    let allowed = || match sys::listen((Ipv4Addr::LOCALHOST, STANDARD_PORT).into(), 1) {
        Err(error) if error.kind() == io::ErrorKind::PermissionDenied => UNPRIVILEGED_PORT,
        _ => STANDARD_PORT,
    };
    match settings.listen {
        Some(listen) if listen.port() != 0 => listen,
        Some(listen) => SocketAddr::new(listen.ip(), last().unwrap_or(STANDARD_PORT)),
        None => {
            let port = last().filter(|port| [STANDARD_PORT, UNPRIVILEGED_PORT].contains(port));
            (Ipv6Addr::UNSPECIFIED, port.unwrap_or_else(allowed)).into()
        }
    }
}

pub(super) fn remember_port(folder: &ServerFolder, port: u16) {
    let (path, text) = (folder.state_file(PORT_FILE), port.to_string());
    if !files::read(&path).is_ok_and(|saved| saved.as_deref() == Some(text.as_bytes())) {
        files::write(&path, text.as_bytes(), Access::Ordinary).unwrap_or_else(|error| log::debug!("{error}"));
    }
}

pub(crate) fn bind(settings: &Settings, events: &EventBus) -> Result<TcpListener> {
    let wanted = u64::from(settings.max_sessions) * DESCRIPTORS_PER_SESSION + 256;
    sys::allow_descriptors(wanted).unwrap_or_else(|error| log::warn!("cannot raise the limit on open files: {error}"));
    if let Some(address) = settings.listen {
        return sys::listen(address, BACKLOG).map_err(|error| explain(address, &error));
    }
    let everywhere = |port| match sys::listen((Ipv6Addr::UNSPECIFIED, port).into(), BACKLOG) {
        // The machine has no IPv6.
        Err(error) if !matches!(error.kind(), io::ErrorKind::AddrInUse | io::ErrorKind::PermissionDenied) => {
            sys::listen((Ipv4Addr::UNSPECIFIED, port).into(), BACKLOG)
        }
        result => result,
    };
    let (port, bound) = match everywhere(STANDARD_PORT) {
        Err(error) if error.kind() == io::ErrorKind::PermissionDenied => {
            let message =
                format!("This account may not use port {STANDARD_PORT}, so port {UNPRIVILEGED_PORT} is used.");
            events.warn(Warning::new(
                WarningKind::PortFallback,
                "",
                message,
                format!("Enter port {UNPRIVILEGED_PORT} in the camera."),
            ));
            (UNPRIVILEGED_PORT, everywhere(UNPRIVILEGED_PORT))
        }
        bound => (STANDARD_PORT, bound),
    };
    bound.map_err(|error| explain((Ipv4Addr::UNSPECIFIED, port).into(), &error))
}

fn explain(address: SocketAddr, error: &io::Error) -> Error {
    let port = address.port();
    let other = SocketAddr::new(address.ip(), if port == UNPRIVILEGED_PORT { port + 1 } else { UNPRIVILEGED_PORT });
    let (kind, message) = match error.kind() {
        io::ErrorKind::AddrInUse => (
            ErrorKind::AddressInUse,
            format!(
                "port {port} is in use by another program, perhaps another camdrop. Stop that, or set \"listen\" to another port, like {other}"
            ),
        ),
        io::ErrorKind::PermissionDenied => (
            ErrorKind::Io,
            format!("this account may not listen on port {port}. Set \"listen\" to a higher port, like {other}"),
        ),
        io::ErrorKind::AddrNotAvailable => (
            ErrorKind::Io,
            format!("this machine has no address {}. Set \"listen\" to 0.0.0.0:{port}, or unset it", address.ip()),
        ),
        _ => (ErrorKind::Io, format!("cannot listen on {address}: {error}")),
    };
    Error::new(kind, message).in_field("listen")
}

/// Listens until it is dropped.
pub(super) struct Listener {
    pub address: SocketAddr,
    _accepting: Accepting,
    _awake: Option<KeepAwake>,
}

impl Listener {
    pub fn start(socket: TcpListener, sessions: Arc<Sessions>) -> Result<Self> {
        let accepting = Accepting::start("camdrop-listen", socket, sessions)
            .map_err(|error| Error::io("start listening", &error))?;
        Ok(Self { address: accepting.address, _accepting: accepting, _awake: KeepAwake::acquire() })
    }
}
