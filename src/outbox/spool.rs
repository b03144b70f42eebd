//! One folder of the queue: `ID.note` for each owed file, and beside it `ID.photo`, which holds its bytes.
//!
//! These files are the queue; whatever is in memory is only an index of them. So any process may add to it.

use super::note::{Hold, Mark, Note};
use crate::config::{JOURNAL_FILE, ServerFolder, files};
use crate::storage::disk::{Call, Disk};
use crate::sys::{self, Dir};
use std::fs::{self, File};
use std::io::{self, ErrorKind, Write};
use std::path::{Path, PathBuf};
use std::time::{Duration, SystemTime};

/// When a file was queued, in microseconds since 1970, or the next number that was free.
pub(super) type Id = u64;
/// Ids stay below this, which leaves room to sort by something else first.
pub(super) const ID_BITS: u32 = 60;

const COPY_BYTES: usize = 128 << 10;
/// A note is claimed and written to a moment after it is made.
const EMPTY_FOR: Duration = Duration::from_secs(5);
/// After this, a note that is still unnamed is taken as abandoned even where locks say nothing.
const ABANDONED_AFTER: Duration = Duration::from_secs(600);

pub(super) fn now() -> Id {
    let since_1970 = SystemTime::UNIX_EPOCH.elapsed().unwrap_or_default();
    since_1970.as_micros() as u64 % (1 << ID_BITS)
}

pub(super) enum Found {
    Note(Box<Note>),
    /// Its upload is still getting its name.
    Busy,
    /// A held photo whose note cannot be understood.
    Damaged,
    Gone,
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub(super) struct Spool {
    pub dir: PathBuf,
    /// The root that it is in, or else the server folder.
    pub base: PathBuf,
}

impl Spool {
    pub fn note_path(&self, id: Id) -> PathBuf {
        self.dir.join(format!("{id:016x}.note"))
    }

    pub fn photo_path(&self, id: Id) -> PathBuf {
        self.dir.join(format!("{id:016x}.photo"))
    }

    /// Oldest first.
    pub fn ids(&self) -> io::Result<Vec<Id>> {
        let mut ids = Vec::new();
        for entry in fs::read_dir(&self.dir)? {
            let name = entry?.file_name();
            let digits = name.to_str().and_then(|name| name.strip_suffix(".note").or(name.strip_suffix(".photo")));
            ids.extend(digits.and_then(|digits| Id::from_str_radix(digits, 16).ok()).filter(|id| id >> ID_BITS == 0));
        }
        ids.sort_unstable();
        ids.dedup();
        Ok(ids)
    }

    /// An empty note, with the first free id from `id` on. It is claimed for as long as it is open.
    pub fn create(&self, disk: &Disk, mut id: Id, sync: bool) -> io::Result<(Id, File)> {
        let mut is_made = false;
        loop {
            match disk
                .run(Call::Create, || File::options().read(true).write(true).create_new(true).open(self.note_path(id)))
            {
                Err(error) if error.kind() == ErrorKind::AlreadyExists => id += 1,
                Err(error) if error.kind() == ErrorKind::NotFound && !is_made => {
                    self.make(disk, sync)?;
                    is_made = true;
                }
                Err(error) => return Err(error),
                Ok(note) => {
                    if let Err(error) = sys::try_claim(&note).and_then(|_| sys::adopt_owner(&note, &self.base)) {
                        log::debug!("cannot claim a note in {}: {error}", self.dir.display());
                    }
                    return Ok((id, note));
                }
            }
        }
    }

    /// Never makes the base: a root that is away must stay missing.
    fn make(&self, disk: &Disk, sync: bool) -> io::Result<()> {
        let mut path = self.base.clone();
        for name in self.dir.strip_prefix(&self.base).map_err(io::Error::other)? {
            let above = Dir::open(&path)?;
            path.push(name);
            match disk.run(Call::CreateFolder, || above.create_dir(&name.to_string_lossy())) {
                Err(error) if error.kind() == ErrorKind::AlreadyExists => {}
                made => made.and_then(|()| adopt_folder(&path, &self.base))?,
            }
            if sync {
                disk.run(Call::SyncFolder, || above.sync())?;
            }
        }
        Ok(())
    }

    pub fn link(&self, disk: &Disk, id: Id, source: &Path) -> io::Result<()> {
        disk.run(Call::Create, || fs::hard_link(source, self.photo_path(id)))
    }

    /// The copy gets the source's modification time.
    pub fn copy(&self, disk: &Disk, id: Id, source: &File, len: u64, sync: bool) -> io::Result<()> {
        let copy = || {
            let held = disk.run(Call::Create, || File::create(self.photo_path(id)))?;
            let mut buffer = vec![0; COPY_BYTES];
            for offset in (0..len).step_by(COPY_BYTES) {
                let chunk = &mut buffer[..(len - offset).min(COPY_BYTES as u64) as usize];
                disk.read_exact(source, chunk, offset)?;
                disk.write_all(&held, chunk, offset)?;
            }
            held.set_modified(source.metadata()?.modified()?)?;
            if sync { disk.run(Call::SyncFile, || sys::sync_file(&held)) } else { Ok(()) }
        };
        copy().inspect_err(|_| drop(remove_if_there(&self.photo_path(id))))
    }

    /// Puts a note, and the names of it and its photo, on the medium.
    pub fn sync(&self, disk: &Disk, note: &File) -> io::Result<()> {
        disk.run(Call::SyncFile, || sys::sync_file(note))?;
        disk.run(Call::SyncFolder, || Dir::open(&self.dir)?.sync())
    }

    /// An error when it cannot be read now, as when its disk is away.
    pub fn read(&self, folder: &ServerFolder, id: Id) -> io::Result<Found> {
        let read = || Ok::<_, io::Error>(files::read(&self.note_path(id))?.map(|bytes| Note::parse(folder, &bytes)));
        let note = match read()? {
            Some(Some(note)) if note.head.is_named => Some(note),
            Some(_) if self.is_being_written(id) => return Ok(Found::Busy),
            // Its writer may have finished in between.
            Some(_) => read()?.flatten(),
            None => None,
        };
        Ok(match note {
            Some(note) if note.head.is_named || (note.head.hold != Hold::Path && self.photo_path(id).exists()) => {
                Found::Note(Box::new(note))
            }
            None if self.photo_path(id).exists() => Found::Damaged,
            None if fs::metadata(self.note_path(id)).is_ok_and(|note| note.len() > 0) => Found::Damaged,
            _ => fs::metadata(&self.dir).map(|_| Found::Gone)?,
        })
    }

    fn is_being_written(&self, id: Id) -> bool {
        let age = Duration::from_micros(now().abs_diff(id));
        let Ok(note) = File::open(self.note_path(id)) else { return false };
        (age < EMPTY_FOR && note.metadata().is_ok_and(|note| note.len() == 0))
            || sys::try_claim(&note).map_or(age < ABANDONED_AFTER, |is_ours| !is_ours)
    }

    /// Does nothing if the note is gone.
    pub fn mark(&self, id: Id, mark: &Mark, sync: bool) -> io::Result<()> {
        let mut note = match File::options().append(true).open(self.note_path(id)) {
            Err(error) if error.kind() == ErrorKind::NotFound && self.dir.exists() => return Ok(()),
            note => note?,
        };
        note.write_all(mark.to_line().as_bytes())?;
        if sync { sys::sync_file(&note) } else { Ok(()) }
    }

    /// Ends one destination's claim, and lets go of the photo if that was the last.
    pub fn settle(&self, folder: &ServerFolder, id: Id, key: &str, sync: bool) -> io::Result<()> {
        let done = Mark::Done { to: key.to_owned() };
        // On a full disk the mark may fail, and removing the photo is then what makes room.
        let marked = self.mark(id, &done, false);
        let Found::Note(mut note) = self.read(folder, id)? else { return marked };
        note.apply(&done);
        if note.debts.is_empty() { self.tidy(folder, id, &note, sync) } else { marked }
    }

    /// For a note that nobody is owed. It stays until the history has its line for good.
    pub fn tidy(&self, folder: &ServerFolder, id: Id, note: &Note, sync: bool) -> io::Result<()> {
        remove_if_there(&self.photo_path(id))?;
        match note.head.journal {
            Some(0) => return Ok(()),
            Some(_) if sync => {
                match File::open(folder.path().join(JOURNAL_FILE)).and_then(|file| sys::sync_file(&file)) {
                    Err(error) if error.kind() != ErrorKind::NotFound => return Err(error),
                    _ => {}
                }
            }
            _ => {}
        }
        self.remove(id)
    }

    pub fn remove(&self, id: Id) -> io::Result<()> {
        remove_if_there(&self.photo_path(id))?;
        remove_if_there(&self.note_path(id))
    }
}

/// So that what `sudo camdrop …` makes does not lock the service out.
pub(super) fn adopt_folder(path: &Path, model: &Path) -> io::Result<()> {
    if cfg!(unix) { sys::adopt_owner(&File::open(path)?, model) } else { Ok(()) }
}

pub(super) fn remove_if_there(path: &Path) -> io::Result<()> {
    match fs::remove_file(path) {
        Err(error) if error.kind() == ErrorKind::NotFound => Ok(()),
        removed => removed,
    }
}
