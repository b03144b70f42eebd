//! The hidden file that holds an upload until it is complete.
//!
//! Its name says where it was going, so the next start can make a fragment of it without any other record:
//! `.SERIAL.RETRYKEY.PATH.tmp`. A path too long for a name stands in `.SERIAL.to`. `.SERIAL.copy` holds bytes that
//! exist elsewhere too, so a crash leaves nothing in it worth keeping.

use super::compare::Member;
use super::disk::{Call, Disk};
use super::error::{Context, StoreResult};
use super::handles::Handles;
use super::volumes::Anchor;
use crate::naming::STAGING_FOLDER;
use crate::sys::{self, Dir};
use crate::text::random_bytes;
use std::fs::File;
use std::io::{self, ErrorKind};
use std::path::PathBuf;
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};

const COPY_BYTES: u64 = 128 << 10;
/// Leaves room for the rest of the name on volumes that allow only 143 bytes, such as eCryptfs.
const PATH_IN_NAME_BYTES: usize = 100;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum State {
    Unsynced,
    Synced,
    /// A sync failed. The OS may have dropped the bytes, so nothing read back from the file can be trusted.
    Suspect,
    /// It has its final name.
    Published,
}

/// A file on its way to a name.
pub(super) struct Staged {
    pub dir: Arc<Dir>,
    /// The path of `dir`.
    pub folder: PathBuf,
    pub name: String,
    pub file: File,
    pub len: u64,
    pub state: State,
    pub serial: u64,
    /// Whether there is a `.to` file to remove.
    pub has_note: bool,
    /// A stored file that is being renamed or restored. Discarding it leaves it where it is.
    pub is_borrowed: bool,
}

impl Staged {
    /// A new, empty file.
    pub fn create(disk: &Disk, dir: Arc<Dir>, folder: PathBuf, name: String, serial: u64) -> StoreResult<Self> {
        let file = disk.run(Call::Create, || dir.create_file(&name)).cannot("write to", &folder)?;
        // Tells another server's recovery that the file is alive. Should that take it all the same, the open
        // file is still ours, and publishing copies it.
        if let Err(error) = sys::try_claim(&file) {
            log::debug!("cannot lock a temporary file in {}: {error}", folder.display());
        }
        let state = State::Unsynced;
        Ok(Self { dir, folder, name, file, len: 0, state, serial, has_note: false, is_borrowed: false })
    }

    /// A file that exists already.
    pub fn borrow(disk: &Disk, dir: Arc<Dir>, folder: PathBuf, name: String, serial: u64) -> io::Result<Self> {
        let file = disk.open_in(&dir, &name)?;
        let (len, state) = (sys::file_info(&file)?.len, State::Unsynced);
        Ok(Self { dir, folder, name, file, len, state, serial, has_note: false, is_borrowed: true })
    }

    /// Whether it still waits for a name, and its bytes can be trusted.
    pub fn is_usable(&self) -> bool {
        matches!(self.state, State::Unsynced | State::Synced)
    }

    /// Whether a member is this very entry. Letter case is checked by name too, since FUSE volumes that ignore it
    /// give each spelling an identity of its own.
    pub fn is(&self, member: &Member<'_>) -> bool {
        let is_spelling = || member.name.to_lowercase() == self.name.to_lowercase() && member.info.len == self.len;
        let same_id = || sys::file_info(&self.file).is_ok_and(|own| own.id == member.info.id);
        member.folder.path == self.folder
            && (member.name == self.name || same_id() || (is_spelling() && !self.has_twin(member)))
    }

    /// Whether the folder lists both spellings, and so holds two files.
    fn has_twin(&self, member: &Member<'_>) -> bool {
        let mut spellings = 0;
        let listed =
            self.dir.for_each_name(&mut |name| spellings += usize::from(name == self.name || name == member.name));
        listed.is_ok() && spellings == 2
    }

    /// Brings it up to the first `len` bytes of another file; on an error it is discarded.
    pub fn fill(mut self, disk: &Disk, source: &File, len: u64) -> StoreResult<Self> {
        let mut buffer = vec![0; len.min(COPY_BYTES) as usize];
        while self.len < len {
            let chunk = &mut buffer[..(len - self.len).min(COPY_BYTES) as usize];
            let copied =
                disk.read_exact(source, chunk, self.len).and_then(|()| disk.write_all(&self.file, chunk, self.len));
            if let Err(error) = copied.cannot("copy the file to", &self.folder) {
                self.discard(disk);
                return Err(error);
            }
            self.len += chunk.len() as u64;
        }
        Ok(self)
    }

    /// Some network volumes refuse to set times; the bytes matter more, so only an unreadable source is an error.
    pub fn take_time_of(&self, source: &File) -> StoreResult<()> {
        let modified = source.metadata().and_then(|metadata| metadata.modified());
        if let Err(error) = self.file.set_modified(modified.cannot("inspect the original for", &self.folder)?) {
            log::warn!("a copy in {} cannot be given its original's time: {error}", self.folder.display());
        }
        Ok(())
    }

    pub fn sync(&mut self, disk: &Disk) -> StoreResult<()> {
        let synced = match self.is_borrowed {
            true => disk.sync_earlier(&self.file),
            false => disk.run(Call::SyncFile, || sys::sync_file(&self.file)),
        };
        self.state = if synced.is_ok() { State::Synced } else { State::Suspect };
        synced.cannot("sync the upload in", &self.folder)
    }

    /// Removes whatever is left of it. What cannot be removed is met again at the next start.
    pub fn discard(self, disk: &Disk) {
        let Self { dir, name, file, state, serial, has_note, is_borrowed, .. } = self;
        // FUSE volumes would keep a removed file that is still open, under another name.
        drop(file);
        let is_gone = state == State::Published || is_borrowed || disk.remove_quietly(&dir, &name);
        if is_gone && has_note {
            disk.remove_quietly(&dir, &path_note_name(serial));
        }
    }
}

/// Where a staged file was going.
#[derive(Debug, Clone, PartialEq, Eq)]
pub(super) struct Intent {
    pub retry_key: u64,
    /// From the anchor, with `/` between the parts.
    pub path: String,
}

pub(super) fn path_note_name(serial: u64) -> String {
    format!(".{serial:016x}.to")
}

pub(super) fn copy_name(serial: u64) -> String {
    format!(".{serial:016x}.copy")
}

/// The serial and intent in a temporary file's name. The path is empty if it stands in the note.
pub(super) fn parse_name(name: &str) -> Option<(u64, Intent)> {
    let (serial, rest) = name.strip_prefix('.')?.strip_suffix(".tmp")?.split_once('.')?;
    let (retry_key, path) = rest.split_once('.')?;
    let path = path.replace("%2F", "/").replace("%25", "%");
    Some((u64::from_str_radix(serial, 16).ok()?, Intent { retry_key: u64::from_str_radix(retry_key, 16).ok()?, path }))
}

/// Makes staged files, each under a name of its own.
pub(super) struct Staging {
    disk: Arc<Disk>,
    handles: Arc<Handles>,
    /// Starts at random, so that two servers never pick one temporary name.
    next_serial: AtomicU64,
}

impl Staging {
    pub fn new(disk: Arc<Disk>, handles: Arc<Handles>) -> io::Result<Self> {
        Ok(Self { disk, handles, next_serial: AtomicU64::new(u64::from_ne_bytes(random_bytes()?)) })
    }

    pub fn next_serial(&self) -> u64 {
        self.next_serial.fetch_add(1, Ordering::Relaxed)
    }

    /// The root's staging folder, which is made if need be.
    pub fn folder(&self, anchor: &Anchor) -> StoreResult<Arc<Dir>> {
        let open = || {
            let path = anchor.path.join(STAGING_FOLDER);
            if let Some((kept, _)) = self.handles.still_at(&self.disk, &anchor.dir, STAGING_FOLDER, &path)? {
                return Ok(kept);
            }
            let dir = Arc::new(self.disk.open_or_create_folder_in(&anchor.dir, STAGING_FOLDER)?);
            if self.handles.is_keeping() {
                self.handles.offer(&path, &dir, self.disk.run(Call::Inspect, || dir.info())?.id);
            }
            Ok(dir)
        };
        open().cannot("write to", &anchor.path)
    }

    /// None when the root has no staging folder.
    pub fn existing_folder(&self, anchor: &Anchor) -> StoreResult<Option<Arc<Dir>>> {
        match self.disk.open_folder_in(&anchor.dir, STAGING_FOLDER) {
            Err(error) if error.kind() == ErrorKind::NotFound => Ok(None),
            dir => dir.map(|dir| Some(Arc::new(dir))).cannot("look into", &anchor.path),
        }
    }

    /// A new, empty file. Without an intent, a crash leaves nothing worth keeping.
    pub fn stage(&self, anchor: &Anchor, intent: Option<&Intent>) -> StoreResult<Staged> {
        let (dir, serial, folder) = (self.folder(anchor)?, self.next_serial(), anchor.path.join(STAGING_FOLDER));
        let Some(Intent { retry_key, path }) = intent else {
            return Staged::create(&self.disk, dir, folder, copy_name(serial), serial);
        };
        let escaped = path.replace('%', "%25").replace('/', "%2F");
        let has_note = escaped.len() > PATH_IN_NAME_BYTES;
        let name = format!(".{serial:016x}.{retry_key:016x}.{}.tmp", if has_note { "" } else { &escaped });
        let staged = Staged { has_note, ..Staged::create(&self.disk, dir, folder, name, serial)? };
        if has_note && let Err(error) = self.disk.write_note(&staged.dir, &path_note_name(serial), path) {
            staged.discard(&self.disk);
            return Err(error).cannot("write to", &anchor.path);
        }
        Ok(staged)
    }
}
