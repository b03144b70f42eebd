//! Every call that differs between operating systems.
#![allow(unsafe_code)]

#[cfg(unix)]
mod unix;
#[cfg(unix)]
pub(crate) use unix::*;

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
}

/// What to wait for on a socket.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Interest {
    Read,
    Write,
}
