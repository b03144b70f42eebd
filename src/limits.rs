//! Every fixed limit. `docs/security.md` lists them, and a test keeps that list complete.

use std::time::Duration;

/// Bytes in one command line, and so the only bound on a password.
pub(crate) const COMMAND_LINE_BYTES: usize = 8192;
/// Commands that may wait for a transfer to end.
pub(crate) const WAITING_COMMANDS: usize = 16;
/// Folders in a client's path.
pub(crate) const PATH_DEPTH: usize = 32;
/// Bytes in a client's path.
pub(crate) const PATH_BYTES: usize = 2048;
/// Bytes in a stored name, which leaves room for `-99999.part` within the usual 255.
pub(crate) const NAME_BYTES: usize = 240;
/// Bytes in a user's or a host's name, or a prefix given at login.
pub(crate) const LABEL_BYTES: usize = 200;
/// Different files of one name in one folder.
pub(crate) const FILES_OF_ONE_NAME: u32 = 99_999;
/// Bytes in a configuration file.
pub(crate) const CONFIG_FILE_BYTES: u64 = 1 << 20;

/// Wrong passwords on one connection.
pub(crate) const FAILED_LOGINS_PER_SESSION: u32 = 5;
/// The wait after an address's first wrong password; it doubles with each further one.
pub(crate) const FIRST_LOGIN_DELAY: Duration = Duration::from_millis(250);
/// The longest wait after a wrong password.
pub(crate) const LONGEST_LOGIN_DELAY: Duration = Duration::from_secs(4);
/// How long an address's wrong passwords count against it.
pub(crate) const FAILED_LOGIN_MEMORY: Duration = Duration::from_secs(300);
/// Addresses whose wrong passwords are remembered, and logins that are remembered as right.
pub(crate) const REMEMBERED_LOGINS: usize = 4096;
/// On a full server, so many addresses that have not logged in are a flood, even with one connection each.
pub(crate) const SILENT_ADDRESSES: usize = 16;
/// PBKDF2 rounds for a new password. Fewer than on a web server, since small devices pay for them too.
pub(crate) const PASSWORD_ROUNDS: u32 = 100_000;
/// PBKDF2 rounds accepted from a file.
pub(crate) const MOST_PASSWORD_ROUNDS: u32 = 10_000_000;

/// Its latest files that a session can still rename, delete or ask about.
pub(crate) const OWN_FILES_PER_SESSION: usize = 10_000;
/// Bytes in a transcript before it is rotated; one older file is kept.
pub(crate) const TRANSCRIPT_BYTES: u64 = 2 << 20;
/// Events that wait for one subscriber.
pub(crate) const QUEUED_EVENTS: usize = 4096;
/// Warnings that are listed as current.
pub(crate) const CURRENT_WARNINGS: usize = 100;
/// A warning repeated within this time is counted, not announced.
pub(crate) const WARNING_FOLD_TIME: Duration = Duration::from_secs(60);
/// Free bytes below which the disk counts as nearly full.
pub(crate) const LOW_SPACE_BYTES: u64 = 500 << 20;

/// Folders whose numbered files are kept in memory.
pub(crate) const REMEMBERED_FOLDERS: usize = 1024;
/// Names of numbered files kept in memory.
pub(crate) const REMEMBERED_VARIANTS: usize = 200_000;
/// Latest shots whose folder, job and number are remembered for their late files and resends.
pub(crate) const REMEMBERED_SHOTS: usize = 10_000;
/// Bytes from the journal's end in which they are found again after a restart: some 20,000 files.
pub(crate) const RECALLED_JOURNAL_BYTES: u64 = 10 << 20;
/// How long `listing=own` shows a file to the user's other sessions.
pub(crate) const OWN_LISTING_TIME: Duration = Duration::from_secs(600);
/// How long a file that its sender deleted is kept.
pub(crate) const SET_ASIDE_TIME: Duration = Duration::from_secs(7 * 24 * 3600);
/// A session that has been silent this long makes way when its address has no room for another.
pub(crate) const IDLE_ENOUGH_TO_YIELD: Duration = Duration::from_secs(2);
/// How long the rest of a JPEG is waited for once its sender has hung up.
pub(crate) const HANG_UP_PATIENCE: Duration = Duration::from_secs(2);
/// Records after a day or job that are read to see whether its missing files arrived later.
pub(crate) const LATER_RECORDS: usize = 20_000;
/// Bytes in one line of the journal.
pub(crate) const JOURNAL_LINE_BYTES: usize = 64 << 10;
/// Journal entries held in memory while its disk is full.
pub(crate) const UNWRITTEN_JOURNAL_ENTRIES: usize = 10_000;
/// Hook programs that run at once.
pub(crate) const RUNNING_HOOKS: usize = 4;
/// Photos that wait for the hook.
pub(crate) const QUEUED_HOOKS: usize = 10_000;
/// How long hooks may go on once the server is being closed.
pub(crate) const HOOK_GRACE: Duration = Duration::from_secs(5);

#[cfg(feature = "console")]
pub(crate) use console::*;

#[cfg(feature = "console")]
mod console {
    use std::time::Duration;

    /// Connections to the console at once.
    pub(crate) const CONSOLE_CONNECTIONS: usize = 64;
    /// Those of them that follow the events.
    pub(crate) const CONSOLE_EVENT_STREAMS: usize = 16;
    /// Bytes in a request's first line and headers.
    pub(crate) const CONSOLE_HEAD_BYTES: usize = 16 << 10;
    /// Headers in a request.
    pub(crate) const CONSOLE_HEADERS: usize = 64;
    /// Bytes in a request's body.
    pub(crate) const CONSOLE_BODY_BYTES: u64 = 64 << 10;
    /// How long a whole request may take to arrive.
    pub(crate) const CONSOLE_REQUEST_TIME: Duration = Duration::from_secs(10);
    /// How long a browser may take nothing of a reply.
    pub(crate) const CONSOLE_STALL_TIME: Duration = Duration::from_secs(10);
    /// How long a browser has to close after the reply.
    pub(crate) const CONSOLE_LINGER_TIME: Duration = Duration::from_secs(1);
    /// The longest silence in a stream of events.
    pub(crate) const CONSOLE_HEARTBEAT_TIME: Duration = Duration::from_secs(5);
    /// How long a command waits for the running server.
    pub(crate) const CONSOLE_CALL_TIME: Duration = Duration::from_secs(60);
    /// Records in one reply.
    pub(crate) const CONSOLE_RECORDS: usize = 1000;
    /// Bytes from the end of a transcript in one reply.
    pub(crate) const CONSOLE_TRANSCRIPT_BYTES: u64 = 256 << 10;
}
