//! A folder held by handle, so that a link swapped in later cannot redirect what is done inside it.

use super::{DirLock, file_info, is_any, nt, rename};
use crate::sys::FileInfo;
use std::fs::{File, OpenOptions};
use std::io::{self, ErrorKind};
use std::os::windows::fs::{MetadataExt, OpenOptionsExt};
use std::path::Path;
use windows_sys::Wdk::Storage::FileSystem::{FILE_DIRECTORY_FILE, FILE_NON_DIRECTORY_FILE, FILE_WRITE_THROUGH};
use windows_sys::Win32::Foundation::{ERROR_INVALID_FUNCTION, ERROR_INVALID_PARAMETER, ERROR_NOT_SUPPORTED};
use windows_sys::Win32::Storage::FileSystem::*;

const AS_FOLDER: u32 = FILE_LIST_DIRECTORY | FILE_TRAVERSE | FILE_READ_ATTRIBUTES;

/// Every `name` is a single component.
#[derive(Debug)]
pub(crate) struct Dir(File);

impl Dir {
    /// Follows links: the path comes from the operator.
    pub fn open(path: &Path) -> io::Result<Self> {
        Self::checked(OpenOptions::new().access_mode(AS_FOLDER).custom_flags(FILE_FLAG_BACKUP_SEMANTICS).open(path)?)
    }

    /// Fails with `NotADirectory` for a link, a junction or a file.
    pub fn open_dir(&self, name: &str) -> io::Result<Self> {
        Self::checked(nt::open(&self.0, name, AS_FOLDER, FILE_DIRECTORY_FILE)?)
    }

    /// `is_dir` is false for each reparse point that leads elsewhere, and true for a cloud drive's placeholder.
    fn checked(handle: File) -> io::Result<Self> {
        if handle.metadata()?.is_dir() { Ok(Self(handle)) } else { Err(ErrorKind::NotADirectory.into()) }
    }

    /// A name that begins with a dot makes a hidden folder.
    pub fn create_dir(&self, name: &str) -> io::Result<()> {
        let attributes = if name.starts_with('.') { FILE_ATTRIBUTE_HIDDEN } else { FILE_ATTRIBUTE_NORMAL };
        nt::create(&self.0, name, FILE_LIST_DIRECTORY, FILE_DIRECTORY_FILE, attributes).map(drop)
    }

    /// A new file, for reading and writing. It can be renamed and removed while open.
    pub fn create_file(&self, name: &str) -> io::Result<File> {
        nt::create(
            &self.0,
            name,
            FILE_GENERIC_READ | FILE_GENERIC_WRITE,
            FILE_NON_DIRECTORY_FILE,
            FILE_ATTRIBUTE_NORMAL,
        )
    }

    /// For reading, syncing, locking and setting times. Follows no link.
    pub fn open_file(&self, name: &str) -> io::Result<File> {
        let open = |access| {
            let file = nt::open(&self.0, name, access, 0)?;
            let metadata = file.metadata()?;
            if metadata.is_symlink() {
                return Err(io::Error::new(ErrorKind::InvalidInput, "it is a link"));
            }
            // The content of a deduplicated or cloud file comes from a driver that the first opening went around.
            let is_filtered = metadata.file_attributes() & FILE_ATTRIBUTE_REPARSE_POINT != 0;
            if is_filtered { nt::reopen(&file, access, 0) } else { Ok(file) }
        };
        match open(FILE_GENERIC_READ | FILE_WRITE_ATTRIBUTES) {
            Err(error) if is_write_refusal(&error) => open(FILE_GENERIC_READ),
            result => result,
        }
    }

    pub fn info(&self) -> io::Result<FileInfo> {
        file_info(&self.0)
    }

    /// Describes a link itself, not its target.
    pub fn entry_info(&self, name: &str) -> io::Result<Option<FileInfo>> {
        match nt::open(&self.0, name, FILE_READ_ATTRIBUTES, 0) {
            Ok(entry) => file_info(&entry).map(Some),
            Err(error) if error.kind() == ErrorKind::NotFound => Ok(None),
            Err(error) => Err(error),
        }
    }

    /// Replaces `to` in one step. Fails with `CrossesDevices` between volumes.
    ///
    /// `from` may be open. Only NTFS can replace a `to` that is open, so close that first.
    pub fn rename(&self, from: &str, target: &Self, to: &str) -> io::Result<()> {
        rename::replace(&nt::open(&self.0, from, DELETE, FILE_WRITE_THROUGH)?, &target.0, to)
    }

    /// Fails with `AlreadyExists` rather than replace, on every kind of volume.
    pub fn rename_new(&self, from: &str, target: &Self, to: &str) -> io::Result<()> {
        rename::rename(&nt::open(&self.0, from, DELETE, FILE_WRITE_THROUGH)?, &target.0, to, false)
    }

    /// Except on NTFS, the name stays taken until the file's last handle is closed.
    pub fn remove_file(&self, name: &str) -> io::Result<()> {
        nt::delete(&nt::open(&self.0, name, DELETE, FILE_NON_DIRECTORY_FILE)?)
    }

    /// Puts the folder's entries on disk.
    pub fn sync(&self) -> io::Result<()> {
        // A flush takes one of these rights. Who has neither has added no entry, and so has nothing to flush.
        for access in [FILE_ADD_FILE, FILE_ADD_SUBDIRECTORY] {
            let folder = match nt::reopen(&self.0, access, FILE_DIRECTORY_FILE) {
                Err(error) if error.kind() == ErrorKind::PermissionDenied => continue,
                folder => folder?,
            };
            return match folder.sync_all() {
                // Some network volumes have no folder sync; there is nothing more to ask of them.
                Err(error)
                    if is_any(&error, &[ERROR_INVALID_FUNCTION, ERROR_INVALID_PARAMETER, ERROR_NOT_SUPPORTED]) =>
                {
                    Ok(())
                }
                result => result,
            };
        }
        Ok(())
    }

    /// Waits for every other holder, in this process or another on this machine.
    pub fn lock(&self) -> io::Result<DirLock> {
        DirLock::acquire(self.info()?.id)
    }

    /// Visits every name that is Unicode, in constant memory.
    pub fn for_each_name(&self, visit: &mut dyn FnMut(&str)) -> io::Result<()> {
        // The position in a listing belongs to one opening of the folder.
        let folder = nt::reopen(&self.0, FILE_LIST_DIRECTORY, FILE_DIRECTORY_FILE)?;
        nt::list(&folder, &mut |name| match String::from_utf16(name).as_deref() {
            Ok("." | "..") | Err(_) => {}
            Ok(name) => visit(name),
        })
    }
}

fn is_write_refusal(error: &io::Error) -> bool {
    matches!(error.kind(), ErrorKind::PermissionDenied | ErrorKind::ReadOnlyFilesystem)
}
