//! A lock on a folder. Windows cannot lock a folder itself, so a mutex named after it stands in.

use super::security::Descriptor;
use super::{check, owned, wide};
use crate::sys::FileId;
use std::io;
use std::marker::PhantomData;
use std::os::windows::io::{AsRawHandle, OwnedHandle};
use windows_sys::Win32::Foundation::{WAIT_ABANDONED, WAIT_OBJECT_0};
use windows_sys::Win32::Storage::FileSystem::SYNCHRONIZE;
use windows_sys::Win32::System::Threading::{
    CreateMutexExW, INFINITE, MUTEX_MODIFY_STATE, ReleaseMutex, WaitForSingleObject,
};

/// Held by one thread of one process at a time; released on drop.
pub(crate) struct DirLock {
    mutex: OwnedHandle,
    /// Only the thread that took a mutex can release it.
    _not_send: PhantomData<*const ()>,
}

impl DirLock {
    pub(super) fn acquire(folder: FileId) -> io::Result<Self> {
        let name = wide(format!(r"Global\camdrop-folder-{:x}-{:x}", folder.device, folder.inode));
        let access = SYNCHRONIZE | MUTEX_MODIFY_STATE;
        // A service and a user's command line must be able to wait for each other.
        let descriptor = Descriptor::parse(&format!("D:(A;;{access:#x};;;WD)"))?;
        // SAFETY: the descriptor and the name outlive the call, which opens a handle.
        let mutex = unsafe { owned(CreateMutexExW(&descriptor.attributes(), name.as_ptr(), 0, access)) }?;
        // SAFETY: the handle is open.
        match unsafe { WaitForSingleObject(mutex.as_raw_handle(), INFINITE) } {
            // Abandoned means that the last holder died, and that the mutex is ours.
            WAIT_OBJECT_0 | WAIT_ABANDONED => Ok(Self { mutex, _not_send: PhantomData }),
            _ => Err(io::Error::last_os_error()),
        }
    }
}

impl Drop for DirLock {
    fn drop(&mut self) {
        // SAFETY: the handle is open.
        if let Err(error) = check(unsafe { ReleaseMutex(self.mutex.as_raw_handle()) }) {
            log::debug!("cannot unlock a folder: {error}");
        }
    }
}
