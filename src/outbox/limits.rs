//! The outbox's fixed limits.

use std::time::Duration;

/// How long a new photo waits, so that a rename or a file time that follows at once goes with it.
pub(super) const SETTLING_TIME: Duration = Duration::from_millis(100);
/// How long a file with a client's temporary name waits for its real one.
pub(super) const RENAME_TIME: Duration = Duration::from_secs(3);
/// The latest owed files whose earlier name a rename takes back.
pub(super) const RENAMABLE_FILES: usize = 1024;
/// How long a photo that another program has written to must rest before it is sent.
pub(super) const EDIT_QUIET_TIME: Duration = Duration::from_secs(2);
/// Bytes in the largest photo that is held as a copy, on a volume without links.
pub(super) const HELD_COPY_BYTES: u64 = 256 << 20;
/// Folders that are remembered as holding photos that wait.
pub(super) const REMEMBERED_SPOOLS: usize = 256;
/// Receipts kept in memory for each destination while the server folder's disk is full.
pub(super) const UNWRITTEN_RECEIPTS: usize = 10_000;

/// The wait after a first failure; it doubles with each further one.
pub(super) const FIRST_RETRY: Duration = Duration::from_millis(250);
/// The longest wait for a folder that is away.
pub(super) const LONGEST_FOLDER_RETRY: Duration = Duration::from_secs(5);
/// The longest wait for a server that cannot be reached.
pub(super) const LONGEST_SERVER_RETRY: Duration = Duration::from_secs(30);
/// The longest wait for one photo that failed, beyond four times what the try took.
pub(super) const LONGEST_PHOTO_RETRY: Duration = Duration::from_secs(60);
/// How often a destination with waiting photos looks for changes that another process made.
pub(super) const LOOK_INTERVAL: Duration = Duration::from_secs(1);
/// How long a delivery may go on once the server is being closed.
pub(super) const CLOSING_GRACE: Duration = Duration::from_secs(1);

/// How long a destination's command may run, unless its `timeout` says otherwise.
pub(super) const COMMAND_TIME: Duration = Duration::from_secs(3600);
/// Bytes from the end of a program's error output that a warning shows.
pub(super) const SHOWN_ERROR_BYTES: u64 = 400;
/// Bytes of a program's error output that are kept while it runs.
pub(super) const KEPT_ERROR_BYTES: u64 = 1 << 20;

#[cfg(feature = "deliver")]
pub(super) use ftp::*;

#[cfg(feature = "deliver")]
mod ftp {
    use std::time::Duration;

    /// How long an FTP destination may take to accept a connection.
    pub(crate) const FTP_CONNECT_TIME: Duration = Duration::from_secs(8);
    /// How long it may be silent, unless its `timeout` says otherwise.
    pub(crate) const FTP_SILENCE_TIME: Duration = Duration::from_secs(60);
    /// How long its connection is kept for the next photo.
    pub(crate) const FTP_LINGER_TIME: Duration = Duration::from_secs(60);
    /// Names that it is asked about for one photo.
    pub(crate) const FTP_NAMES_TRIED: usize = 200;
    /// Names that it may refuse for one photo in one try.
    pub(crate) const FTP_NAMES_REFUSED: usize = 3;
    /// Bytes of its listing that are read.
    pub(crate) const FTP_LISTING_BYTES: u64 = 4 << 20;
}
