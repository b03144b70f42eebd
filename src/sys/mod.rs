//! Every call that differs between operating systems.
#![allow(unsafe_code)]

mod direct;
mod fork;
pub(crate) mod fstab;
mod gateway;
pub(crate) mod hold;
pub(crate) mod inherit;
mod medium;
pub(crate) mod memory;
pub(crate) mod priority;
#[cfg(any(windows, test))]
mod standby;
#[cfg(test)]
mod tests;
#[cfg(unix)]
mod unix;
pub(crate) mod uptime;
#[cfg(windows)]
mod windows;

pub(crate) use direct::{AlignedBuffer, DirectReader, read_full};
pub(crate) use fork::Process;
pub(crate) use medium::Medium;
#[cfg(unix)]
pub(crate) use unix::*;
#[cfg(windows)]
pub(crate) use windows::*;

use std::net::IpAddr;

/// Tells one file from another while both exist.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct FileId {
    pub device: u64,
    pub inode: u64,
}

/// One state of one file: two that are equal mean that nobody replaced or wrote to it in between.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct FileInfo {
    pub id: FileId,
    pub len: u64,
    /// False for folders, links and devices.
    pub is_file: bool,
    /// Nanoseconds since 1970.
    pub modified: i128,
    /// When the content or the attributes last changed, in nanoseconds since 1970.
    pub changed: i128,
    /// How many names it has.
    pub links: u64,
}

/// Whether a sync failed only because the file is read-only or open in a viewer, which on Windows forbids it.
pub(crate) fn is_held_read_only(error: &std::io::Error) -> bool {
    const ACCESS_DENIED: i32 = 5;
    const SHARING_VIOLATION: i32 = 32;
    cfg!(windows) && matches!(error.raw_os_error(), Some(ACCESS_DENIED | SHARING_VIOLATION))
}

/// Whether another program, such as a viewer, holds this one file. That says nothing against its volume.
pub(crate) fn is_sharing_violation(error: &std::io::Error) -> bool {
    error.raw_os_error().is_some_and(|code| FILE_IN_USE.contains(&code))
}

/// Whether `accept` failed only because that one client has gone again, so that the next can be waited for.
pub(crate) fn is_lost_client(error: &std::io::Error) -> bool {
    use std::io::ErrorKind::{ConnectionAborted, ConnectionReset, InvalidInput};
    // macOS accepts a connection that was reset, but gives no address, for which `std` makes up an error of its own.
    let has_no_address = error.kind() == InvalidInput && error.raw_os_error().is_none();
    has_no_address || matches!(error.kind(), ConnectionAborted | ConnectionReset)
}

/// Makes the terminal obey escape codes for colour and the cursor, and says whether it does.
///
/// Windows consoles have to be asked, for standard output and standard error. False when neither is a terminal, when
/// `TERM` is `dumb`, and in a console too old for it. The library never calls this itself.
pub fn enable_escape_codes() -> bool {
    use std::io::{IsTerminal, stderr, stdout};
    let has_terminal = stdout().is_terminal() || stderr().is_terminal();
    has_terminal && std::env::var_os("TERM").is_none_or(|name| name != "dumb") && ask_for_escape_codes()
}

/// Whether a call on a non-blocking socket should be made again after a wait.
pub(crate) fn is_transient(error: &std::io::Error) -> bool {
    matches!(error.kind(), std::io::ErrorKind::WouldBlock | std::io::ErrorKind::Interrupted)
}

/// What to wait for on a socket.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Interest {
    Read,
    Write,
}

/// One address of a network interface that is up.
#[derive(Debug, Clone, PartialEq, Eq, serde::Serialize)]
#[non_exhaustive]
pub struct Adapter {
    /// What the operating system calls the interface: `wlan0`, `en0`, `Wi-Fi`.
    pub name: String,
    /// This machine's address on it.
    pub address: IpAddr,
    /// The length of the subnet mask in bits: 24 for 255.255.255.0.
    pub prefix_len: u8,
    /// The default router for this address, if there is one.
    pub gateway: Option<IpAddr>,
}

/// The state of the machine's own battery.
#[derive(Debug, Clone, Copy, PartialEq, Eq, serde::Serialize)]
#[non_exhaustive]
pub struct Battery {
    /// The charge left, 0 to 100.
    pub percent: u8,
    /// On outside power: charging, or full and not draining.
    pub charging: bool,
}
