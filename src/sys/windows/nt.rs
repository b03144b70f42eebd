//! The native file calls, which alone take a name relative to an open folder. They know no `MAX_PATH`.

use super::is_any;
use std::fs::File;
use std::io::{self, ErrorKind};
use std::os::windows::io::{AsRawHandle, FromRawHandle};
use std::ptr::{null, null_mut};
use std::time::Duration;
use windows_sys::Wdk::Foundation::OBJECT_ATTRIBUTES;
use windows_sys::Wdk::Storage::FileSystem::*;
use windows_sys::Win32::Foundation::*;
use windows_sys::Win32::Storage::FileSystem::{
    FILE_READ_ATTRIBUTES, FILE_SHARE_DELETE, FILE_SHARE_READ, FILE_SHARE_WRITE, SYNCHRONIZE,
};
use windows_sys::Win32::System::IO::IO_STATUS_BLOCK;

const SHARE_ALL: u32 = FILE_SHARE_READ | FILE_SHARE_WRITE | FILE_SHARE_DELETE;
/// In UTF-16 units, on NTFS, FAT and exFAT alike.
const LONGEST_NAME: usize = 255;

pub(super) fn check_status(status: NTSTATUS) -> io::Result<()> {
    if status >= 0 {
        return Ok(());
    }
    // SAFETY: the call only translates a number.
    Err(io::Error::from_raw_os_error(unsafe { RtlNtStatusToDosError(status) } as i32))
}

/// FAT, exFAT and many network volumes lack the calls with POSIX semantics.
pub(super) fn is_unsupported(status: NTSTATUS) -> bool {
    [
        STATUS_INVALID_PARAMETER,
        STATUS_INVALID_INFO_CLASS,
        STATUS_INVALID_DEVICE_REQUEST,
        STATUS_NOT_SUPPORTED,
        STATUS_NOT_IMPLEMENTED,
    ]
    .contains(&status)
}

/// Stops a name from reaching another folder or an alternate data stream.
pub(super) fn component(name: &str) -> io::Result<Vec<u16>> {
    let units: Vec<u16> = name.encode_utf16().collect();
    if matches!(name, "" | "." | "..") || name.contains(['\\', '/', ':', '\0']) || units.len() > LONGEST_NAME {
        return Err(ErrorKind::InvalidFilename.into());
    }
    Ok(units)
}

/// Virus scanners and indexers hold each new file for a moment.
pub(super) fn patiently<T>(attempt: impl FnMut() -> io::Result<T>) -> io::Result<T> {
    retry(&[ERROR_SHARING_VIOLATION], &[1, 4, 15, 60, 120, 300], attempt)
}

pub(super) fn retry<T>(
    passing: &[u32],
    pauses_ms: &[u64],
    mut attempt: impl FnMut() -> io::Result<T>,
) -> io::Result<T> {
    for pause in pauses_ms {
        match attempt() {
            Err(error) if is_any(&error, passing) => std::thread::sleep(Duration::from_millis(*pause)),
            result => return result,
        }
    }
    attempt()
}

/// Opens a link itself, never its target.
pub(super) fn open(folder: &File, name: &str, access: u32, options: u32) -> io::Result<File> {
    let name = component(name)?;
    patiently(|| create_file(folder, &name, access, FILE_OPEN, options | FILE_OPEN_REPARSE_POINT, 0))
}

/// Fails if the name is taken, even by a link that leads nowhere.
pub(super) fn create(folder: &File, name: &str, access: u32, options: u32, attributes: u32) -> io::Result<File> {
    create_file(folder, &component(name)?, access, FILE_CREATE, options | FILE_OPEN_REPARSE_POINT, attributes)
}

/// A separate opening of the very same file or folder, whatever its name is by now.
pub(super) fn reopen(file: &File, access: u32, options: u32) -> io::Result<File> {
    create_file(file, &[], access, FILE_OPEN, options, 0)
}

fn create_file(
    root: &File,
    name: &[u16],
    access: u32,
    disposition: u32,
    options: u32,
    attributes: u32,
) -> io::Result<File> {
    let size = size_of_val(name) as u16;
    let name = UNICODE_STRING { Length: size, MaximumLength: size, Buffer: name.as_ptr().cast_mut() };
    let object = OBJECT_ATTRIBUTES {
        Length: size_of::<OBJECT_ATTRIBUTES>() as u32,
        RootDirectory: root.as_raw_handle(),
        ObjectName: &name,
        Attributes: OBJ_CASE_INSENSITIVE,
        ..Default::default()
    };
    let mut handle = null_mut();
    // SAFETY: all that is pointed to outlives the call, which is synchronous and does not write to the name.
    let status = unsafe {
        NtCreateFile(
            &mut handle,
            access | SYNCHRONIZE | FILE_READ_ATTRIBUTES,
            &object,
            &mut IO_STATUS_BLOCK::default(),
            null(),
            attributes,
            SHARE_ALL,
            disposition,
            options | FILE_SYNCHRONOUS_IO_NONALERT,
            null(),
            0,
        )
    };
    match status {
        // Each of these would be translated to "access denied".
        STATUS_DELETE_PENDING if disposition == FILE_OPEN => Err(ErrorKind::NotFound.into()),
        STATUS_DELETE_PENDING | STATUS_FILE_IS_A_DIRECTORY if disposition == FILE_CREATE => {
            Err(ErrorKind::AlreadyExists.into())
        }
        STATUS_FILE_IS_A_DIRECTORY => Err(ErrorKind::IsADirectory.into()),
        // SAFETY: after a success the handle is open, and has no other owner.
        status => check_status(status).map(|()| unsafe { File::from_raw_handle(handle) }),
    }
}

/// # Safety
/// `T` has the layout that `class` calls for.
pub(super) unsafe fn set_information<T: ?Sized>(file: &File, class: FILE_INFORMATION_CLASS, value: &T) -> NTSTATUS {
    let (value, size) = (std::ptr::from_ref(value).cast(), size_of_val(value) as u32);
    // SAFETY: the value is as long as stated, and the handle is synchronous.
    unsafe { NtSetInformationFile(file.as_raw_handle(), &mut IO_STATUS_BLOCK::default(), value, size, class) }
}

/// `file` was opened with the right to delete.
pub(super) fn delete(file: &File) -> io::Result<()> {
    let flags = FILE_DISPOSITION_DELETE | FILE_DISPOSITION_POSIX_SEMANTICS | FILE_DISPOSITION_IGNORE_READONLY_ATTRIBUTE;
    // SAFETY: each structure is the one for its class.
    check_status(unsafe {
        match set_information(file, FileDispositionInformationEx, &FILE_DISPOSITION_INFORMATION_EX { Flags: flags }) {
            status if is_unsupported(status) => {
                set_information(file, FileDispositionInformation, &FILE_DISPOSITION_INFORMATION { DeleteFile: true })
            }
            status => status,
        }
    })
}

/// `FILE_FS_SIZE_INFORMATION`.
#[repr(C)]
#[derive(Default)]
struct VolumeSize {
    clusters: u64,
    /// Within the user's quota.
    free_clusters: u64,
    sectors_per_cluster: u32,
    bytes_per_sector: u32,
}

/// On the volume that holds `file`.
pub(super) fn free_space(file: &File) -> io::Result<u64> {
    let (mut volume, mut outcome) = (VolumeSize::default(), IO_STATUS_BLOCK::default());
    let (place, size) = ((&raw mut volume).cast(), size_of::<VolumeSize>() as u32);
    // SAFETY: `VolumeSize` has the layout for this class, and the handle is synchronous.
    check_status(unsafe {
        NtQueryVolumeInformationFile(file.as_raw_handle(), &mut outcome, place, size, FileFsSizeInformation)
    })?;
    Ok(volume.free_clusters.saturating_mul(u64::from(volume.sectors_per_cluster) * u64::from(volume.bytes_per_sector)))
}

/// Visits the names that this opening of a folder has not yet given.
pub(super) fn list(folder: &File, visit: &mut dyn FnMut(&[u16])) -> io::Result<()> {
    #[repr(align(8))]
    struct Batch([u16; 8192]);

    let mut batch = Batch([0; 8192]);
    loop {
        // SAFETY: the buffer is aligned and as long as stated, and the handle is synchronous.
        let status = unsafe {
            NtQueryDirectoryFile(
                folder.as_raw_handle(),
                null_mut(),
                None,
                null(),
                &mut IO_STATUS_BLOCK::default(),
                batch.0.as_mut_ptr().cast(),
                size_of::<Batch>() as u32,
                FileNamesInformation,
                false,
                null(),
                false,
            )
        };
        if matches!(status, STATUS_NO_MORE_FILES | STATUS_NO_SUCH_FILE) {
            return Ok(());
        }
        check_status(status)?;
        // `FILE_NAMES_INFORMATION`: the distance to the next entry, an index and the name's size, each of 32 bits.
        let mut rest = &batch.0[..];
        while let [next, _, _, _, size, _, name @ ..] = rest {
            visit(name.get(..usize::from(size / 2)).ok_or(ErrorKind::InvalidData)?);
            rest = rest.get(usize::from(next / 2)..).filter(|_| *next != 0).unwrap_or_default();
        }
    }
}
