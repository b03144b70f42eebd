//! The gate that each file-system call of an upload passes, so that tests can watch it or make it fail.

use crate::sys;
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

    pub(super) fn run<T>(&self, call: Call, work: impl FnOnce() -> io::Result<T>) -> io::Result<T> {
        self.observe(call)?;
        work()
    }

    /// Writes some of `len` bytes, at least one.
    pub(super) fn write(
        &self,
        call: Call,
        len: usize,
        write: impl Fn(usize) -> io::Result<usize>,
    ) -> io::Result<usize> {
        loop {
            match self.observe(call).and_then(|cap| write(cap.map_or(len, |cap| cap.min(len)))) {
                Ok(0) => return Err(io::ErrorKind::WriteZero.into()),
                Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
                result => return result,
            }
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
            match self.run(Call::Read, || sys::read_at(file, &mut buffer[done..], offset + done as u64)) {
                Ok(0) => return Err(io::ErrorKind::UnexpectedEof.into()),
                Ok(len) => done += len,
                Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
                Err(error) => return Err(error),
            }
        }
        Ok(())
    }
}
