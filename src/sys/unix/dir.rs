//! A folder held by handle, so that a link swapped in later cannot redirect what is done inside it.

use super::file::{info_of, sync_file};
use crate::sys::FileInfo;
use rustix::fs::{self, AtFlags, FlockOperation, Mode, OFlags};
use rustix::io::{Errno, retry_on_intr};
use std::fs::File;
use std::io;
use std::os::fd::{AsFd, BorrowedFd};
use std::path::Path;
use std::time::{Duration, Instant};

const AS_FOLDER: OFlags = OFlags::RDONLY.union(OFlags::DIRECTORY).union(OFlags::CLOEXEC);

/// Every `name` is a single component.
#[derive(Debug)]
pub(crate) struct Dir(File);

/// Stands in for the folder's own lock on volumes that have none. `naming` keeps uploads from having this name.
const LOCK_FILE: &str = ".camdrop-lock";
/// A lock is held for a few calls, so a lock file that stays this long was left by a crash.
const STALE_LOCK_TIME: Duration = Duration::from_secs(10);
const LOCK_FILE_PAUSE: Duration = Duration::from_millis(2);

/// Held by one thread of one process at a time; released on drop.
pub(crate) struct DirLock {
    folder: Dir,
    is_file: bool,
}

impl Drop for DirLock {
    fn drop(&mut self) {
        let released = match self.is_file {
            true => self.folder.remove_file(LOCK_FILE),
            // A child that is being spawned shares the descriptor for a moment, so closing alone could be late.
            false => fs::flock(&self.folder.0, FlockOperation::Unlock).map_err(io::Error::from),
        };
        released.unwrap_or_else(|error| log::debug!("cannot unlock a folder: {error}"));
    }
}

impl AsFd for Dir {
    fn as_fd(&self) -> BorrowedFd<'_> {
        self.0.as_fd()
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
        match retry_on_intr(|| fs::flock(&handle, FlockOperation::LockExclusive)) {
            Ok(()) => Ok(DirLock { folder: Self(handle), is_file: false }),
            Err(error) => self.lock_by_file_after(error.into()),
        }
    }

    /// Takes the lock by making a file, if `refusal` says that the volume locks no folders. Apple's SMB client
    /// answers EISDIR, and NFS answers EBADF or ENOLCK.
    pub fn lock_by_file_after(&self, refusal: io::Error) -> io::Result<DirLock> {
        let lacks_locks =
            [libc::EISDIR, libc::EBADF, libc::ENOLCK, libc::EINVAL, libc::ENOSYS, libc::ENOTSUP, libc::EOPNOTSUPP];
        if !refusal.raw_os_error().is_some_and(|code| lacks_locks.contains(&code)) {
            return Err(refusal);
        }
        let folder = self.try_clone()?;
        // The volume's clock may be wrong, so a lock file's age is how long we have watched it.
        let mut watched: Option<(FileInfo, Instant)> = None;
        loop {
            match self.create_file(LOCK_FILE) {
                Ok(_) => return Ok(DirLock { folder, is_file: true }),
                Err(error) if error.kind() != io::ErrorKind::AlreadyExists => return Err(error),
                Err(_) => {}
            }
            match (self.entry_info(LOCK_FILE)?, watched) {
                (Some(now), Some((before, since))) if now == before && since.elapsed() < STALE_LOCK_TIME => {}
                (Some(now), Some((before, _))) if now == before => match self.remove_file(LOCK_FILE) {
                    Err(error) if error.kind() != io::ErrorKind::NotFound => return Err(error),
                    _ => watched = None,
                },
                (now, _) => watched = now.map(|now| (now, Instant::now())),
            }
            std::thread::sleep(LOCK_FILE_PAUSE);
        }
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
