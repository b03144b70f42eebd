//! A folder held by handle, so that a link swapped in later cannot redirect what is done inside it.

use super::file::{info_of, sync_file};
use crate::sys::FileInfo;
use rustix::fs::{self, AtFlags, FlockOperation, Mode, OFlags};
use rustix::io::{Errno, retry_on_intr};
use std::fs::File;
use std::io;
use std::path::Path;

const AS_FOLDER: OFlags = OFlags::RDONLY.union(OFlags::DIRECTORY).union(OFlags::CLOEXEC);

/// Every `name` is a single component.
#[derive(Debug)]
pub(crate) struct Dir(File);

/// Held by one thread of one process at a time; released on drop.
pub(crate) struct DirLock(File);

impl Drop for DirLock {
    fn drop(&mut self) {
        // A child that is being spawned shares the descriptor for a moment, so closing alone could be late.
        if let Err(error) = fs::flock(&self.0, FlockOperation::Unlock) {
            log::debug!("cannot unlock a folder: {error}");
        }
    }
}

impl Dir {
    /// Follows links: the path comes from the operator.
    pub fn open(path: &Path) -> io::Result<Self> {
        Ok(Self(fs::open(path, AS_FOLDER, Mode::empty())?.into()))
    }

    pub fn try_clone(&self) -> io::Result<Self> {
        self.0.try_clone().map(Self)
    }

    /// Fails with `NotADirectory` for a link or a file.
    pub fn open_dir(&self, name: &str) -> io::Result<Self> {
        match fs::openat(&self.0, name, AS_FOLDER | OFlags::NOFOLLOW, Mode::empty()) {
            Ok(handle) => Ok(Self(handle.into())),
            Err(Errno::LOOP | Errno::MLINK) => Err(Errno::NOTDIR.into()),
            Err(error) => Err(error.into()),
        }
    }

    /// A name that begins with a dot makes a hidden folder.
    pub fn create_dir(&self, name: &str) -> io::Result<()> {
        Ok(fs::mkdirat(&self.0, name, Mode::from_raw_mode(0o777))?)
    }

    /// A new file, for reading and writing. It can be renamed and removed while open.
    pub fn create_file(&self, name: &str) -> io::Result<File> {
        let flags = OFlags::RDWR | OFlags::CREATE | OFlags::EXCL | OFlags::CLOEXEC;
        Ok(fs::openat(&self.0, name, flags, Mode::from_raw_mode(0o666))?.into())
    }

    /// For reading, syncing, locking and setting times. Follows no link, and does not wait on a FIFO.
    pub fn open_file(&self, name: &str) -> io::Result<File> {
        let flags = OFlags::RDONLY | OFlags::NOFOLLOW | OFlags::NONBLOCK | OFlags::CLOEXEC;
        Ok(fs::openat(&self.0, name, flags, Mode::empty())?.into())
    }

    pub fn info(&self) -> io::Result<FileInfo> {
        super::file_info(&self.0)
    }

    /// Describes a link itself, not its target.
    pub fn entry_info(&self, name: &str) -> io::Result<Option<FileInfo>> {
        match fs::statat(&self.0, name, AtFlags::SYMLINK_NOFOLLOW) {
            Ok(stat) => Ok(Some(info_of(&stat))),
            Err(Errno::NOENT) => Ok(None),
            Err(error) => Err(error.into()),
        }
    }

    /// Replaces `to` in one step. Fails with `CrossesDevices` between volumes.
    pub fn rename(&self, from: &str, target: &Self, to: &str) -> io::Result<()> {
        Ok(fs::renameat(&self.0, from, &target.0, to)?)
    }

    /// Fails with `AlreadyExists` rather than replace, and with `Unsupported` where the volume cannot promise that.
    pub fn rename_new(&self, from: &str, target: &Self, to: &str) -> io::Result<()> {
        let unsupported = |error| [Errno::INVAL, Errno::NOSYS, Errno::NOTSUP, Errno::OPNOTSUPP].contains(&error);
        #[cfg(any(target_os = "linux", target_vendor = "apple"))]
        match fs::renameat_with(&self.0, from, &target.0, to, fs::RenameFlags::NOREPLACE) {
            Err(error) if unsupported(error) => {}
            result => return Ok(result?),
        }
        match fs::linkat(&self.0, from, &target.0, to, AtFlags::empty()) {
            Ok(()) => self.remove_file(from),
            Err(error) if unsupported(error) || error == Errno::PERM => Err(io::ErrorKind::Unsupported.into()),
            Err(error) => Err(error.into()),
        }
    }

    pub fn remove_file(&self, name: &str) -> io::Result<()> {
        Ok(fs::unlinkat(&self.0, name, AtFlags::empty())?)
    }

    /// Puts the folder's entries on disk.
    pub fn sync(&self) -> io::Result<()> {
        match sync_file(&self.0) {
            // Some network and FUSE volumes have no folder sync; there is nothing more to ask of them.
            Err(error) if error.raw_os_error() == Some(libc::EINVAL) => Ok(()),
            result => result,
        }
    }

    /// Waits for every other holder, in this process or another.
    pub fn lock(&self) -> io::Result<DirLock> {
        // A lock belongs to one opening of the folder, so threads that share `self` each need their own.
        let handle = File::from(fs::openat(&self.0, ".", AS_FOLDER, Mode::empty())?);
        retry_on_intr(|| fs::flock(&handle, FlockOperation::LockExclusive))?;
        Ok(DirLock(handle))
    }

    /// Visits every name that is UTF-8, in constant memory.
    pub fn for_each_name(&self, visit: &mut dyn FnMut(&str)) -> io::Result<()> {
        for entry in fs::Dir::read_from(&self.0)? {
            match entry?.file_name().to_str() {
                Ok("." | "..") | Err(_) => {}
                Ok(name) => visit(name),
            }
        }
        Ok(())
    }
}
