//! Renames an open file into an open folder.

use super::nt::{check_status, component, is_unsupported, retry, set_information};
use std::fs::File;
use std::io;
use std::mem::offset_of;
use std::os::windows::io::AsRawHandle;
use windows_sys::Wdk::Storage::FileSystem::*;
use windows_sys::Win32::Foundation::*;
use windows_sys::Win32::Storage::FileSystem::{FILE_NAME_OPENED, GetFinalPathNameByHandleW};
use windows_sys::Win32::System::IO::IO_STATUS_BLOCK;

/// Where an open file cannot be replaced, access is denied for as long as another upload compares itself with it.
pub(super) fn replace(file: &File, folder: &File, name: &str) -> io::Result<()> {
    let pauses = [1, 4, 15, 60, 120, 300, 500, 1000, 1000];
    retry(&[ERROR_SHARING_VIOLATION, ERROR_ACCESS_DENIED], &pauses, || rename(file, folder, name, true))
}

/// `file` was opened with the right to delete.
pub(super) fn rename(file: &File, folder: &File, name: &str, replace: bool) -> io::Result<()> {
    NewName::of(folder, name, is_remote(folder))?.give_to(file, replace)
}

/// Whether it is on a network share.
fn is_remote(folder: &File) -> bool {
    const REMOTE_DEVICE: u32 = 0x10;
    // `FILE_FS_DEVICE_INFORMATION`: the device's type and its characteristics.
    let (mut device, mut outcome) = ([0_u32; 2], IO_STATUS_BLOCK::default());
    let (place, size) = (device.as_mut_ptr().cast(), size_of_val(&device) as u32);
    // SAFETY: the array has the layout for this class, and the handle is synchronous.
    let status = unsafe {
        NtQueryVolumeInformationFile(folder.as_raw_handle(), &mut outcome, place, size, FileFsDeviceInformation)
    };
    status >= 0 && device[1] & REMOTE_DEVICE != 0
}

/// A name within `root`, or without one a whole path.
struct NewName<'a> {
    root: Option<&'a File>,
    name: Vec<u16>,
}

impl<'a> NewName<'a> {
    /// MS-FSCC, on FileRenameInformation, demands that a rename over the network names no root folder.
    /// So there the folder is named by the path that it has now.
    fn of(folder: &'a File, name: &str, is_remote: bool) -> io::Result<Self> {
        let name = component(name)?;
        if !is_remote {
            return Ok(Self { root: Some(folder), name });
        }
        let mut path = native_path(folder)?;
        path.extend((path.last() != Some(&b'\\'.into())).then_some(u16::from(b'\\')));
        path.extend(name);
        Ok(Self { root: None, name: path })
    }

    fn give_to(&self, file: &File, replace: bool) -> io::Result<()> {
        if replace {
            let flags =
                FILE_RENAME_REPLACE_IF_EXISTS | FILE_RENAME_POSIX_SEMANTICS | FILE_RENAME_IGNORE_READONLY_ATTRIBUTE;
            // SAFETY: the request has the layout for this class.
            let status = unsafe { set_information(file, FileRenameInformationEx, &self.request(flags)[..]) };
            if !is_unsupported(status) {
                return check_status(status);
            }
        }
        // SAFETY: as above. The older class reads the first byte as "replace", which is the lowest flag.
        check_status(unsafe { set_information(file, FileRenameInformation, &self.request(replace.into())[..]) })
    }

    /// A `FILE_RENAME_INFORMATION` with the name behind it, in words that give it its alignment.
    fn request(&self, flags: u32) -> Vec<u64> {
        let name_size = size_of_val(&self.name[..]);
        let mut words = vec![0_u64; (size_of::<FILE_RENAME_INFORMATION>() + name_size).div_ceil(8)];
        let request = words.as_mut_ptr().cast::<FILE_RENAME_INFORMATION>();
        // SAFETY: the words have room for the structure and the name, and zeros are valid in each member.
        unsafe {
            (*request).Anonymous.Flags = flags;
            (*request).RootDirectory = self.root.map_or(std::ptr::null_mut(), AsRawHandle::as_raw_handle);
            (*request).FileNameLength = name_size as u32;
            let name = request.byte_add(offset_of!(FILE_RENAME_INFORMATION, FileName)).cast::<u16>();
            name.copy_from_nonoverlapping(self.name.as_ptr(), self.name.len());
        }
        words
    }
}

/// As the native calls take it: `\??\UNC\server\share\folder`.
fn native_path(folder: &File) -> io::Result<Vec<u16>> {
    let mut path = vec![0; 512];
    loop {
        // The name as it was opened: to normalise it, a share would have to let us list each folder above.
        // SAFETY: the handle is open, and the buffer is as long as stated.
        let len = unsafe {
            GetFinalPathNameByHandleW(folder.as_raw_handle(), path.as_mut_ptr(), path.len() as u32, FILE_NAME_OPENED)
        } as usize;
        let fits = len < path.len();
        match len {
            0..4 => return Err(io::Error::last_os_error()),
            _ => path.resize(len + usize::from(!fits), 0),
        }
        if fits {
            // It begins with `\\?\`.
            path[1] = b'?'.into();
            return Ok(path);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use std::fs::{self, OpenOptions};
    use std::os::windows::fs::OpenOptionsExt;
    use windows_sys::Win32::Storage::FileSystem::{DELETE, FILE_FLAG_BACKUP_SEMANTICS};

    #[test]
    fn on_a_share_a_rename_names_no_root_folder_and_still_protects_a_taken_name() {
        let temp = tempfile::tempdir().unwrap();
        let home = temp.path().join("Zürich");
        fs::create_dir(&home).unwrap();
        fs::write(temp.path().join("staged"), "new").unwrap();
        fs::write(home.join("taken"), "old").unwrap();
        let folder = OpenOptions::new().read(true).custom_flags(FILE_FLAG_BACKUP_SEMANTICS).open(&home).unwrap();
        let file = OpenOptions::new().access_mode(DELETE).open(temp.path().join("staged")).unwrap();
        let as_on_a_share = |name| NewName::of(&folder, name, true).unwrap();

        assert!(!is_remote(&folder) && as_on_a_share("free").root.is_none());
        assert_eq!(as_on_a_share("taken").give_to(&file, false).unwrap_err().kind(), io::ErrorKind::AlreadyExists);
        as_on_a_share("free").give_to(&file, false).unwrap();
        assert!(home.join("free").exists());
        as_on_a_share("taken").give_to(&file, true).unwrap();
        drop(file);
        assert_eq!(fs::read(home.join("taken")).unwrap(), b"new");
    }
}
