//! The gate that each file-system call of an upload passes, so that tests can watch it or make it fail.

use crate::sys::{self, Dir, FileInfo};
use std::fs::File;
use std::io;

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

    pub(super) fn run<T>(&self, call: Call, mut work: impl FnMut() -> io::Result<T>) -> io::Result<T> {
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

    pub(super) fn write_all(&self, file: &File, bytes: &[u8], offset: u64) -> io::Result<()> {
        let mut done = 0;
        while done < bytes.len() {
            let rest = &bytes[done..];
            done +=
                self.write(Call::Write, rest.len(), |len| sys::write_at(file, &rest[..len], offset + done as u64))?;
        }
        Ok(())
    }

    pub(super) fn read_exact(&self, file: &File, buffer: &mut [u8], offset: u64) -> io::Result<()> {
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

    pub(super) fn open_in(&self, dir: &Dir, name: &str) -> io::Result<File> {
        self.run(Call::Open, || dir.open_file(name))
    }
}
