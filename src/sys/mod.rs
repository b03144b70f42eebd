//! Every call that differs between operating systems.
#![allow(unsafe_code)]

mod gateway;
pub(crate) mod hold;
pub(crate) mod inherit;
pub(crate) mod priority;
#[cfg(test)]
mod tests;
#[cfg(unix)]
mod unix;
#[cfg(windows)]
mod windows;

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
