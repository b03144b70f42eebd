//! The hidden file that holds an upload until it is complete.
//!
//! Its name says where it was going, so the next start can make a fragment of it without any other record:
//! `.SERIAL.RETRYKEY.PATH.tmp`. A path too long for a name stands in `.SERIAL.to`. `.SERIAL.copy` is a spare copy.

use super::Store;
use super::disk::Call;
use super::error::{Context, StoreResult};
use super::family::Member;
use super::volumes::Anchor;
use crate::naming::STAGING_FOLDER;
use crate::sys::{self, Dir};
use std::fs::File;
use std::io::{self, ErrorKind};
use std::path::{Path, PathBuf};
use std::sync::atomic::Ordering;

const COPY_BYTES: usize = 128 << 10;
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
    pub dir: Dir,
    /// The path of `dir`.
    pub folder: PathBuf,
    pub name: String,
    pub file: File,
    pub len: u64,
    pub state: State,
    pub serial: u64,
    /// Whether there is a `.to` file to remove.
    pub has_note: bool,
}

impl Staged {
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
}

/// Where a staged file was going.
#[derive(Debug, Clone, PartialEq, Eq)]
pub(super) struct Intent {
    pub retry_key: u64,
    /// From the anchor, with `/` between the parts.
    pub path: String,
}

pub(super) fn note_name(serial: u64) -> String {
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

impl Store {
    pub(super) fn staging_folder(&self, anchor: &Anchor) -> io::Result<Dir> {
        let open = || self.disk.open_folder_in(&anchor.dir, STAGING_FOLDER);
        match open() {
            Err(error) if error.kind() == ErrorKind::NotFound => {}
            result => return result,
        }
        match self.disk.run(Call::CreateFolder, || anchor.dir.create_dir(STAGING_FOLDER)) {
            Err(error) if error.kind() != ErrorKind::AlreadyExists => Err(error),
            _ => open(),
        }
    }

    /// A new, empty file. Without an intent, a crash leaves nothing worth keeping.
    pub(super) fn stage(&self, anchor: &Anchor, intent: Option<&Intent>) -> StoreResult<Staged> {
        let dir = self.staging_folder(anchor).cannot("write to", &anchor.path)?;
        let (serial, folder) = (self.next_serial(), anchor.path.join(STAGING_FOLDER));
        let Some(Intent { retry_key, path }) = intent else {
            return self.create_staged(dir, &folder, copy_name(serial), serial);
        };
        let escaped = path.replace('%', "%25").replace('/', "%2F");
        let has_note = escaped.len() > PATH_IN_NAME_BYTES;
        let name = format!(".{serial:016x}.{retry_key:016x}.{}.tmp", if has_note { "" } else { &escaped });
        let staged = Staged { has_note, ..self.create_staged(dir, &folder, name, serial)? };
        if has_note && let Err(error) = self.write_note(&staged.dir, &note_name(serial), path) {
            self.discard(staged);
            return Err(error).cannot("write to", &anchor.path);
        }
        Ok(staged)
    }

    pub(super) fn next_serial(&self) -> u64 {
        self.next_temporary.fetch_add(1, Ordering::Relaxed)
    }

    pub(super) fn create_staged(&self, dir: Dir, folder: &Path, name: String, serial: u64) -> StoreResult<Staged> {
        let file = self.disk.run(Call::Create, || dir.create_file(&name)).cannot("write to", folder)?;
        // Tells another server's recovery that the file is alive. Should that take it all the same, the open
        // file is still ours, and publishing copies it.
        if let Err(error) = sys::try_claim(&file) {
            log::debug!("cannot lock a temporary file in {}: {error}", folder.display());
        }
        Ok(Staged {
            dir,
            folder: folder.to_owned(),
            name,
            file,
            len: 0,
            state: State::Unsynced,
            serial,
            has_note: false,
        })
    }

    pub(super) fn write_note(&self, dir: &Dir, name: &str, text: &str) -> io::Result<()> {
        self.disk.write_all(&self.disk.run(Call::Create, || dir.create_file(name))?, text.as_bytes(), 0)
    }

    /// None when there is no such note.
    pub(super) fn read_note(&self, dir: &Dir, name: &str) -> io::Result<Option<String>> {
        let file = match self.disk.open_in(dir, name) {
            Err(error) if error.kind() == ErrorKind::NotFound => return Ok(None),
            file => file?,
        };
        let mut bytes = vec![0; sys::file_info(&file)?.len.min(COPY_BYTES as u64) as usize];
        self.disk.read_exact(&file, &mut bytes, 0)?;
        Ok(Some(String::from_utf8_lossy(&bytes).into_owned()))
    }

    /// Brings a staged file up to the first `len` bytes of another file; on an error it is discarded.
    pub(super) fn fill(&self, mut staged: Staged, source: &File, len: u64) -> StoreResult<Staged> {
        let mut buffer = vec![0; len.min(COPY_BYTES as u64) as usize];
        while staged.len < len {
            let chunk = &mut buffer[..(len - staged.len).min(COPY_BYTES as u64) as usize];
            let copied = self
                .disk
                .read_exact(source, chunk, staged.len)
                .and_then(|()| self.disk.write_all(&staged.file, chunk, staged.len));
            if let Err(error) = copied.cannot("copy the file to", &staged.folder) {
                self.discard(staged);
                return Err(error);
            }
            staged.len += chunk.len() as u64;
        }
        Ok(staged)
    }

    pub(super) fn sync_staged(&self, staged: &mut Staged) -> StoreResult<()> {
        let synced = self.disk.run(Call::SyncFile, || sys::sync_file(&staged.file));
        staged.state = if synced.is_ok() { State::Synced } else { State::Suspect };
        synced.cannot("sync the upload in", &staged.folder)
    }

    /// Removes whatever is left of a staged file. What cannot be removed is met again at the next start.
    pub(super) fn discard(&self, staged: Staged) {
        let Staged { dir, name, file, state, serial, has_note, .. } = staged;
        // FUSE volumes would keep a removed file that is still open, under another name.
        drop(file);
        let gone = state == State::Published || self.remove_quietly(&dir, &name);
        if gone && has_note {
            self.remove_quietly(&dir, &note_name(serial));
        }
    }

    pub(super) fn remove_quietly(&self, dir: &Dir, name: &str) -> bool {
        match self.disk.run(Call::Remove, || dir.remove_file(name)) {
            Err(error) if error.kind() != ErrorKind::NotFound => {
                log::warn!("cannot remove the temporary file {name}: {error}");
                false
            }
            _ => true,
        }
    }
}
