//! Every fixed limit. `.ci/reference.py` writes each, with its comment, into `docs/reference/limits.md`.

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
/// Letters in the name of a folder that is set for photos, which is the most that volumes take.
pub(crate) const FOLDER_NAME_LETTERS: usize = 255;
/// Destinations. Each costs every upload some work.
pub(crate) const DESTINATIONS: usize = 32;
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
/// How long a command waits for a disk or a share to answer, which is enough for a sleeping disk to spin up.
pub(crate) const FOLDER_PATIENCE: Duration = Duration::from_secs(8);
/// How long a login or a status waits to learn which disk a newly typed folder is on.
pub(crate) const SERVER_FOLDER_PATIENCE: Duration = Duration::from_millis(250);

/// Folders whose numbered files are kept in memory.
pub(crate) const REMEMBERED_FOLDERS: usize = 1024;
/// Names of numbered files kept in memory.
pub(crate) const REMEMBERED_VARIANTS: usize = 200_000;
/// Shots that are kept in memory for their late files and resends; others are looked up in the journal.
pub(crate) const REMEMBERED_SHOTS: usize = 10_000;
/// Bytes from the journal's end that show after a restart how each camera sends: some 20,000 files.
pub(crate) const RECALLED_JOURNAL_BYTES: u64 = 10 << 20;
/// Days for which a file without a time of capture joins, by its name alone, a shot from before those.
pub(crate) const LATE_PARTNER_DAYS: i64 = 31;
/// The latest records of one frame's name among which a late file looks for its shot.
pub(crate) const RECORDS_OF_ONE_FRAME: usize = 256;
/// Steps that the owner, and each link, can undo.
pub(crate) const UNDO_STEPS: usize = 1000;
/// Seconds that a destination may hold a shot after its mark.
pub(crate) const LONGEST_WAIT_SECONDS: u32 = 3600;
/// How long `listing=own` shows a file to the user's other sessions.
pub(crate) const OWN_LISTING_TIME: Duration = Duration::from_secs(600);
/// How long a file that its sender deleted is kept.
pub(crate) const SET_ASIDE_TIME: Duration = Duration::from_secs(7 * 24 * 3600);
/// How far a camera's clock may be from this machine's; time zones make up to 26 hours.
pub(crate) const CLOCK_DISAGREEMENT: Duration = Duration::from_secs(2 * 24 * 3600);
/// The pause between looks for a disk or an address that is not there yet.
pub(crate) const LATE_RETRY_TIME: Duration = Duration::from_secs(1);
/// A session that has been silent this long makes way when its address has no room for another.
pub(crate) const IDLE_ENOUGH_TO_YIELD: Duration = Duration::from_secs(2);
/// How long the rest of a JPEG is waited for once its sender has hung up.
pub(crate) const HANG_UP_PATIENCE: Duration = Duration::from_secs(2);
/// Records after a day or job that are read to see whether its missing files arrived later.
pub(crate) const LATER_RECORDS: usize = 20_000;
/// Bytes of the journal before a day or job that are read to find the frame before its first.
pub(crate) const EARLIER_JOURNAL_BYTES: u64 = 4 << 20;
/// How long an import beside a running server waits for a mirror whose queue does not get shorter.
pub(crate) const IMPORT_MIRROR_PATIENCE: Duration = Duration::from_secs(60);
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

/// How long a connection may be silent before the system asks whether the peer is still there.
pub(crate) const KEEPALIVE_IDLE: Duration = Duration::from_secs(120);
/// The pause between those questions, which a camera whose radio dozes may miss several of.
pub(crate) const KEEPALIVE_INTERVAL: Duration = Duration::from_secs(18);
/// How many go unanswered before the connection fails, five minutes after its last sign of life. Windows always asks ten times.
#[cfg(unix)]
pub(crate) const KEEPALIVE_PROBES: u32 = 10;

/// How many lines may wait for a slow log callback.
pub(crate) const QUEUED_LOG_LINES: usize = 4096;

/// Folders that the folder picker lists in one folder.
pub(crate) const LISTED_FOLDERS: usize = 2000;

/// Bytes in a JPEG that is shown.
pub(crate) const PICTURE_BYTES: u64 = 128 << 20;
/// Pixels in a JPEG that is scaled down.
#[cfg(feature = "preview")]
pub(crate) const PICTURE_PIXELS: u64 = 250_000_000;
/// Pixels in a progressive JPEG that is scaled down, which takes up to six bytes of memory for each.
#[cfg(feature = "preview")]
pub(crate) const PROGRESSIVE_PICTURE_PIXELS: u64 = 50_000_000;
/// Bytes in one field of a caption, as it is typed and as it is filled in.
pub(crate) const CAPTION_FIELD_BYTES: usize = 16_000;
/// Codes and variables inside each other.
pub(crate) const CAPTION_NESTING: usize = 16;
/// Codes and fields that are filled into one field.
pub(crate) const CAPTION_REPLACEMENTS: usize = 1000;
/// Bytes in a roster's file.
pub(crate) const ROSTER_BYTES: usize = 512 << 10;
/// Waiting shots whose own fields are kept in memory.
pub(crate) const CAPTIONS_REMEMBERED: usize = 5000;
/// Elements inside each other in an XMP packet.
#[cfg(feature = "prepare")]
pub(crate) const XMP_DEPTH: usize = 64;
/// The long edge that the JPEG inside a RAW file must have, unless a destination asks for less.
#[cfg(feature = "prepare")]
pub(crate) const LEAST_EDGE_FROM_RAW: u32 = 2000;
/// How long a RAW file waits for its shot's JPEG, before the one inside it is sent.
pub(crate) const JPEG_BEHIND_RAW_TIME: Duration = Duration::from_secs(10);
/// Passes over the image in a JPEG that is shown.
pub(crate) const PICTURE_SCANS: usize = 64;

/// Pictures that are made at once.
pub(crate) const PICTURE_WORKERS: usize = 2;
/// New photos that are held open until their pictures are in the cache.
pub(crate) const PREPARED_PICTURES: usize = 32;
/// Bytes of screen-size pictures in the cache.
pub(crate) const CACHED_SCREEN_BYTES: u64 = 750_000_000;
/// Bytes of tiles and exposure data in the cache.
pub(crate) const CACHED_TILE_BYTES: u64 = 500_000_000;
/// Free bytes below which nothing is added to the cache, since photos may need that disk.
pub(crate) const CACHE_FREE_BYTES: u64 = 1_000_000_000;
/// Shots that one list keeps in memory, or fewer where memory is short; earlier ones are found by their job or day.
pub(crate) const LISTED_SHOTS: usize = 100_000;
/// Frames that are folded into one burst, whose ids must fit in an address.
pub(crate) const FRAMES_OF_ONE_BURST: usize = 200;
/// Years by which a camera's clock can be shifted; one that was never set is decades out.
pub(crate) const CLOCK_SHIFT_YEARS: u64 = 200;
/// Bytes from the journal's end that are read for the list of all shots.
pub(crate) const LISTED_JOURNAL_BYTES: u64 = 100_000_000;
/// Files that are listed for one shot.
pub(crate) const FILES_OF_ONE_SHOT: usize = 32;
/// Shots in one page.
pub(crate) const SHOTS_IN_A_PAGE: usize = 1000;
/// Links for clients and editors.
pub(crate) const VIEWER_LINKS: usize = 256;

/// How long a new photo waits, so that a rename or a file time that follows at once goes with it.
pub(crate) const SETTLING_TIME: Duration = Duration::from_millis(100);
/// How long a file with a client's temporary name waits for its real one.
pub(crate) const RENAME_TIME: Duration = Duration::from_secs(3);
/// The latest owed files whose earlier name a rename takes back.
pub(crate) const RENAMABLE_FILES: usize = 1024;
/// How long a photo that another program has written to must rest before it is sent.
pub(crate) const EDIT_QUIET_TIME: Duration = Duration::from_secs(2);
/// Bytes in the largest photo that is held as a copy, on a volume without hard links.
pub(crate) const HELD_COPY_BYTES: u64 = 256 << 20;
/// Folders that are remembered as holding photos that wait.
pub(crate) const REMEMBERED_SPOOLS: usize = 256;
/// Receipts kept in memory for each destination while the server folder's disk is full.
pub(crate) const UNWRITTEN_RECEIPTS: usize = 10_000;

/// The wait after a first failure; it doubles with each further one.
pub(crate) const FIRST_RETRY: Duration = Duration::from_millis(250);
/// The longest wait for a folder that is away.
pub(crate) const LONGEST_FOLDER_RETRY: Duration = Duration::from_secs(5);
/// The longest wait for a server that cannot be reached.
pub(crate) const LONGEST_SERVER_RETRY: Duration = Duration::from_secs(30);
/// The longest wait for one photo that failed, beyond four times what the try took.
pub(crate) const LONGEST_PHOTO_RETRY: Duration = Duration::from_secs(60);
/// How often a destination with waiting photos looks for changes that another process made.
pub(crate) const LOOK_INTERVAL: Duration = Duration::from_secs(1);
/// How long a delivery may go on once the server is being closed.
pub(crate) const CLOSING_GRACE: Duration = Duration::from_secs(1);

/// How long a destination's command may run, unless its `timeout` says otherwise.
pub(crate) const COMMAND_TIME: Duration = Duration::from_secs(3600);
/// Bytes from the end of a program's error output that a warning shows.
pub(crate) const SHOWN_ERROR_BYTES: u64 = 400;
/// Bytes of a program's error output that are kept while it runs.
pub(crate) const KEPT_ERROR_BYTES: u64 = 1 << 20;

#[cfg(feature = "deliver")]
pub(crate) use delivery_by_ftp::*;

#[cfg(feature = "deliver")]
mod delivery_by_ftp {
    use std::time::Duration;

    /// How long an FTP destination may take to accept a connection.
    pub(crate) const FTP_CONNECT_TIME: Duration = Duration::from_secs(8);
    /// How long it may be silent, unless its `timeout` says otherwise.
    pub(crate) const FTP_SILENCE_TIME: Duration = Duration::from_secs(60);
    /// How long its connection is kept for the next photo.
    pub(crate) const FTP_LINGER_TIME: Duration = Duration::from_secs(60);
    /// How long that connection may be silent before the system shows a NAT on the way that it is still in use.
    pub(crate) const FTP_KEEPALIVE_TIME: Duration = Duration::from_secs(30);
    /// How long an FTPS destination may take to greet before implicit TLS is tried as well.
    pub(crate) const FTP_GREETING_TIME: Duration = Duration::from_secs(3);
    /// How long it may stall before it is taken to have dropped a command that was sent ahead, or to await a handshake.
    pub(crate) const FTP_AHEAD_TIME: Duration = Duration::from_secs(1);
    /// How long its last words on a connection are waited for.
    pub(crate) const FTP_CLOSING_TIME: Duration = Duration::from_millis(500);
    /// Connections to it at once.
    pub(crate) const FTP_CONNECTIONS: usize = 3;
    /// Photos that go one at a time after overlapping has failed; twice as many after each further failure.
    pub(crate) const FTP_PHOTOS_ALONE: u32 = 8;
    /// Photos overlap only if each one's bytes take no longer than this.
    pub(crate) const FTP_QUICK_TIME: Duration = Duration::from_secs(1);
    /// How long one's bytes wait for another's.
    pub(crate) const FTP_TURN_TIME: Duration = Duration::from_secs(10);
    /// Uploads that are sent again for ending in a reset, where none has ever ended otherwise.
    pub(crate) const FTP_RESETS_DOUBTED: u8 = 2;
    /// Bytes of one reply.
    pub(crate) const FTP_REPLY_BYTES: u64 = 64 << 10;
    /// Names that it is asked about for one photo.
    pub(crate) const FTP_NAMES_TRIED: usize = 200;
    /// Names that it may refuse for one photo in one try.
    pub(crate) const FTP_NAMES_REFUSED: usize = 3;
    /// The same in later tries, where it hides its files.
    pub(crate) const FTP_NAMES_REFUSED_BLIND: usize = 50;
    /// Unfinished files of one photo that it may keep for want of room.
    pub(crate) const FTP_STUBS: usize = 3;
    /// How long it is left alone after keeping one; twice as long after each further one.
    pub(crate) const FTP_FULL_REST: Duration = Duration::from_secs(30);
    /// The longest of those pauses.
    pub(crate) const FTP_LONGEST_FULL_REST: Duration = Duration::from_secs(900);
    /// Bytes of its listing that are read.
    pub(crate) const FTP_LISTING_BYTES: u64 = 4 << 20;
}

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
    /// How long a ticket lets a browser begin a download, or play a clip.
    pub(crate) const CONSOLE_TICKET_TIME: Duration = Duration::from_secs(3600);
    /// Records in one reply.
    pub(crate) const CONSOLE_RECORDS: usize = 1000;
    /// Bytes from the end of a transcript in one reply.
    pub(crate) const CONSOLE_TRANSCRIPT_BYTES: u64 = 256 << 10;
    /// How long after the last page has closed the console's memory is given back.
    pub(crate) const CONSOLE_REST_TIME: Duration = Duration::from_secs(4);

    /// Requests to the viewers' listener that are worked on at once; one link gets half of those that others leave.
    pub(crate) const VIEWER_THREADS: usize = 64;
    /// Connections to it that wait for their turn.
    pub(crate) const VIEWER_CONNECTIONS: usize = 2048;
    /// Open pages, of all links together.
    pub(crate) const VIEWER_EVENT_STREAMS: usize = 1000;
    /// How long a viewer's open page outlives a link that another process has removed.
    pub(crate) const VIEWER_RECHECK_TIME: Duration = Duration::from_secs(1);
    /// Files of a card that are named in one reply.
    pub(crate) const CONSOLE_CARD_FILES: usize = 2000;
}
