//! Open files and volumes.

use crate::sys::{FileId, FileInfo};
use rustix::fs::{self, FileType, FlockOperation};
use rustix::io::Errno;
use std::fs::{File, OpenOptions};
use std::io;
use std::os::unix::fs::{FileExt, MetadataExt, OpenOptionsExt};
use std::path::{Path, PathBuf};

#[allow(clippy::unnecessary_cast, reason = "the field types differ between platforms")]
pub(super) fn info_of(stat: &fs::Stat) -> FileInfo {
    FileInfo {
        id: FileId { device: stat.st_dev as u64, inode: stat.st_ino as u64 },
        len: stat.st_size as u64,
        is_file: FileType::from_raw_mode(stat.st_mode) == FileType::RegularFile,
        modified: stat.st_mtime as i128 * 1_000_000_000 + stat.st_mtime_nsec as i128,
        changed: stat.st_ctime as i128 * 1_000_000_000 + stat.st_ctime_nsec as i128,
        links: stat.st_nlink as u64,
    }
}

pub(crate) fn file_info(file: &File) -> io::Result<FileInfo> {
    Ok(info_of(&fs::fstat(file)?))
}

/// The file's own position is undefined afterwards.
pub(crate) fn read_at(file: &File, buffer: &mut [u8], offset: u64) -> io::Result<usize> {
    file.read_at(buffer, offset)
}

/// The file's own position is undefined afterwards.
pub(crate) fn write_at(file: &File, bytes: &[u8], offset: u64) -> io::Result<usize> {
    file.write_at(bytes, offset)
}

/// Puts the file on the medium, past the drive's own cache.
pub(crate) fn sync_file(file: &File) -> io::Result<()> {
    match file.sync_all() {
        // On macOS `sync_all` is F_FULLFSYNC, which network volumes lack.
        #[cfg(target_vendor = "apple")]
        Err(error) if matches!(error.raw_os_error(), Some(libc::ENOTSUP | libc::ENOTTY)) => Ok(fs::fsync(file)?),
        result => result,
    }
}

/// Marks the file as in use until it is closed, without hindering readers. False if somebody else has marked it.
pub(crate) fn try_claim(file: &File) -> io::Result<bool> {
    match fs::flock(file, FlockOperation::NonBlockingLockExclusive) {
        Ok(()) => Ok(true),
        Err(Errno::WOULDBLOCK) => Ok(false),
        Err(error) => Err(error.into()),
    }
}

/// A hint to begin writing a range to disk, so that the final sync has little left to do.
///
/// It waits for nothing, so a failure to write still comes back from that sync.
#[cfg_attr(not(target_os = "linux"), allow(unused_variables))]
pub(crate) fn start_write_back(file: &File, offset: u64, len: u64) -> io::Result<()> {
    #[cfg(target_os = "linux")]
    {
        let descriptor = std::os::fd::AsRawFd::as_raw_fd(file);
        // SAFETY: the call takes only a descriptor, which `file` keeps open, and integers.
        if unsafe { libc::sync_file_range(descriptor, offset as _, len as _, libc::SYNC_FILE_RANGE_WRITE) } != 0 {
            return Err(io::Error::last_os_error());
        }
    }
    Ok(())
}

/// A hint to drop a synced file from memory, so that the next read comes from the medium.
#[cfg_attr(not(target_os = "linux"), allow(unused_variables))]
pub(crate) fn forget_cached(file: &File) {
    #[cfg(target_os = "linux")]
    if let Err(error) = fs::fadvise(file, 0, None, fs::Advice::DontNeed) {
        log::debug!("cannot drop a file from the cache: {error}");
    }
}

/// Opens a path so that, if the file is new, only its owner can read it.
pub(crate) fn open_private(options: &mut OpenOptions, path: &Path) -> io::Result<File> {
    options.mode(0o600).open(path)
}

/// Gives a new file the owner of `model`, so that an edit made with `sudo` does not lock the service out.
pub(crate) fn adopt_owner(file: &File, model: &Path) -> io::Result<()> {
    if !rustix::process::geteuid().is_root() {
        return Ok(());
    }
    let model = std::fs::metadata(model)?;
    if file.metadata()?.uid() == model.uid() {
        return Ok(());
    }
    std::os::unix::fs::fchown(file, Some(model.uid()), Some(model.gid()))
}

/// Bytes that an ordinary user can still write on the volume of `path`.
pub(crate) fn free_space(path: &Path) -> io::Result<u64> {
    // Not `statvfs`, whose block counts have 32 bits on macOS and wrap on a share of 16 TiB.
    Ok(free_bytes(&fs::statfs(path)?))
}

#[allow(clippy::unnecessary_cast, reason = "the field types differ between platforms")]
pub(in crate::sys) fn free_bytes(volume: &fs::StatFs) -> u64 {
    #[cfg(target_os = "linux")]
    let block = volume.f_frsize as u64;
    #[cfg(not(target_os = "linux"))]
    let block = volume.f_bsize as u64;
    (volume.f_bavail as u64).saturating_mul(block)
}

/// Where the volume that holds the existing `path` is mounted, free of links.
pub(crate) fn mount_point(path: &Path) -> io::Result<PathBuf> {
    let mut path = path.canonicalize()?;
    let device = path.metadata()?.dev();
    while let Some(parent) = path.parent() {
        if is_mount_root(&path) || parent.metadata()?.dev() != device {
            break;
        }
        path.pop();
    }
    Ok(path)
}

/// Sees bind mounts too, which keep their parent's device number.
#[cfg(target_os = "linux")]
fn is_mount_root(path: &Path) -> bool {
    fs::statx(fs::CWD, path, fs::AtFlags::empty(), fs::StatxFlags::empty())
        .is_ok_and(|status| status.stx_attributes.contains(fs::StatxAttributes::MOUNT_ROOT))
}

#[cfg(not(target_os = "linux"))]
fn is_mount_root(_: &Path) -> bool {
    false
}

/// The process or the machine is out of descriptors or memory: no fault of any volume.
pub(crate) fn is_exhaustion(error: &io::Error) -> bool {
    matches!(error.raw_os_error(), Some(libc::EMFILE | libc::ENFILE | libc::ENOMEM | libc::ENOBUFS))
}

/// What an SMB share answers for a file that a program on another machine holds.
pub(crate) const FILE_IN_USE: [i32; 2] = [libc::EBUSY, libc::ETXTBSY];
