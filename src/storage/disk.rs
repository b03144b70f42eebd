//! The gate that each file-system call of an upload passes, so that tests can watch it or make it fail.

use crate::sys::{self, Dir, DirLock, FileInfo};
use std::fs::File;
use std::io;

/// Notes are a path or a line of the journal.
const LONGEST_NOTE_BYTES: u64 = 128 << 10;

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Call {
    OpenFolder,
    CreateFolder,
    List,
    Inspect,
    Create,
    Open,
    Read,
    Write,
    Splice,
    WriteBack,
    SyncFile,
    Lock,
    RenameNew,
    Rename,
    SyncFolder,
    Remove,
}

/// Sees each call before it is made. An error takes the call's place; a number caps the bytes of a write.
#[cfg(test)]
pub(crate) type Observer = std::sync::Arc<dyn Fn(Call) -> io::Result<Option<usize>> + Send + Sync>;

#[derive(Default)]
pub(crate) struct Disk {
    #[cfg(test)]
    pub observer: parking_lot::Mutex<Option<Observer>>,
}

impl Disk {
    #[cfg_attr(not(test), expect(unused_variables))]
    fn observe(&self, call: Call) -> io::Result<Option<usize>> {
        #[cfg(test)]
        if let Some(observer) = { self.observer.lock().clone() } {
            return observer(call);
        }
        Ok(None)
    }

    /// On network and FUSE volumes a signal can interrupt any call, which says nothing about the volume.
    fn until_done<T>(&self, call: Call, mut work: impl FnMut(Option<usize>) -> io::Result<T>) -> io::Result<T> {
        loop {
            match self.observe(call).and_then(&mut work) {
                Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
                result => return result,
            }
        }
    }

    pub fn run<T>(&self, call: Call, mut work: impl FnMut() -> io::Result<T>) -> io::Result<T> {
        self.until_done(call, |_| work())
    }

    /// Writes some of `len` bytes, at least one.
    pub(super) fn write(
        &self,
        call: Call,
        len: usize,
        write: impl Fn(usize) -> io::Result<usize>,
    ) -> io::Result<usize> {
        match self.until_done(call, |cap| write(cap.map_or(len, |cap| cap.min(len))))? {
            0 => Err(io::ErrorKind::WriteZero.into()),
            written => Ok(written),
        }
    }

    pub fn write_all(&self, file: &File, bytes: &[u8], offset: u64) -> io::Result<()> {
        let mut done = 0;
        while done < bytes.len() {
            let rest = &bytes[done..];
            done +=
                self.write(Call::Write, rest.len(), |len| sys::write_at(file, &rest[..len], offset + done as u64))?;
        }
        Ok(())
    }

    pub fn read_exact(&self, file: &File, buffer: &mut [u8], offset: u64) -> io::Result<()> {
        let mut done = 0;
        while done < buffer.len() {
            match self.run(Call::Read, || sys::read_at(file, &mut buffer[done..], offset + done as u64))? {
                0 => return Err(io::ErrorKind::UnexpectedEof.into()),
                len => done += len,
            }
        }
        Ok(())
    }

    pub(super) fn look_up(&self, dir: &Dir, name: &str) -> io::Result<Option<FileInfo>> {
        self.run(Call::Inspect, || dir.entry_info(name))
    }

    pub(super) fn open_folder_in(&self, dir: &Dir, name: &str) -> io::Result<Dir> {
        self.run(Call::OpenFolder, || dir.open_dir(name))
    }

    /// Somebody else may be making it at the same moment.
    pub(super) fn create_folder_in(&self, dir: &Dir, name: &str) -> io::Result<Dir> {
        match self.run(Call::CreateFolder, || dir.create_dir(name)) {
            Err(error) if error.kind() != io::ErrorKind::AlreadyExists => Err(error),
            _ => self.open_folder_in(dir, name),
        }
    }

    pub(super) fn open_or_create_folder_in(&self, dir: &Dir, name: &str) -> io::Result<Dir> {
        match self.open_folder_in(dir, name) {
            Err(error) if error.kind() == io::ErrorKind::NotFound => self.create_folder_in(dir, name),
            opened => opened,
        }
    }

    pub(super) fn list(&self, dir: &Dir) -> io::Result<Vec<String>> {
        self.run(Call::List, || {
            let mut names = Vec::new();
            dir.for_each_name(&mut |name| names.push(name.to_owned())).map(|()| names)
        })
    }

    /// Keeps other sessions and servers from changing the folder's files.
    pub(super) fn lock(&self, dir: &Dir) -> io::Result<DirLock> {
        let locked = self.run(Call::Lock, || dir.lock());
        // `lock` falls back by itself; this lets a test refuse the call as a network volume does.
        #[cfg(all(test, unix))]
        let locked = locked.or_else(|error| dir.lock_by_file_after(error));
        locked
    }

    /// Syncs a file that was stored before. Windows cannot sync one that is read-only or open in a viewer, and
    /// such a file is not a fresh one.
    pub(super) fn sync_earlier(&self, file: &File) -> io::Result<()> {
        match self.run(Call::SyncFile, || sys::sync_file(file)) {
            Err(error) if sys::is_held_read_only(&error) => Ok(()),
            synced => synced,
        }
    }

    pub(super) fn write_note(&self, dir: &Dir, name: &str, text: &str) -> io::Result<File> {
        let note = self.run(Call::Create, || dir.create_file(name))?;
        self.write_all(&note, text.as_bytes(), 0).map(|()| note)
    }

    /// None when there is no such note.
    pub(super) fn read_note(&self, dir: &Dir, name: &str) -> io::Result<Option<String>> {
        let file = match self.open_in(dir, name) {
            Err(error) if error.kind() == io::ErrorKind::NotFound => return Ok(None),
            file => file?,
        };
        let mut bytes = vec![0; sys::file_info(&file)?.len.min(LONGEST_NOTE_BYTES) as usize];
        self.read_exact(&file, &mut bytes, 0)?;
        Ok(Some(String::from_utf8_lossy(&bytes).into_owned()))
    }

    /// For camdrop's own temporary files. False if it is still there.
    pub(super) fn remove_quietly(&self, dir: &Dir, name: &str) -> bool {
        match self.run(Call::Remove, || dir.remove_file(name)) {
            Err(error) if error.kind() != io::ErrorKind::NotFound => {
                log::warn!("cannot remove the temporary file {name}: {error}");
                false
            }
            _ => true,
        }
    }

    pub(super) fn open_in(&self, dir: &Dir, name: &str) -> io::Result<File> {
        self.run(Call::Open, || dir.open_file(name))
    }
}
