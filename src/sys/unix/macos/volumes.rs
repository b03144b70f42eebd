//! Mounted memory cards and USB sticks.

use std::ffi::OsString;
use std::io;
use std::os::unix::ffi::OsStringExt;
use std::path::PathBuf;

/// From `<sys/mount.h>`.
const MNT_REMOVABLE: u32 = 0x200;

pub(crate) fn removable_volumes() -> io::Result<Vec<PathBuf>> {
    let list = |buffer: *mut libc::statfs, room: usize| {
        // SAFETY: both calls below pass null, or a buffer with room for that many entries.
        let count = unsafe { libc::getfsstat(buffer, (room * size_of::<libc::statfs>()) as _, libc::MNT_NOWAIT) };
        usize::try_from(count).map_err(|_| io::Error::last_os_error())
    };
    let room = list(std::ptr::null_mut(), 0)? + 8;
    // SAFETY: the structure holds only integers.
    let mut volumes = vec![unsafe { std::mem::zeroed::<libc::statfs>() }; room];
    let count = list(volumes.as_mut_ptr(), room)?;
    // Leaves out the system's own volumes on an external disk, and mounted installers.
    let unwanted = (libc::MNT_ROOTFS | libc::MNT_DONTBROWSE | libc::MNT_RDONLY) as u32;
    let cards =
        volumes.iter().take(count).filter(|volume| volume.f_flags & (MNT_REMOVABLE | unwanted) == MNT_REMOVABLE);
    Ok(cards.map(mount_point_of).collect())
}

fn mount_point_of(volume: &libc::statfs) -> PathBuf {
    OsString::from_vec(volume.f_mntonname.iter().take_while(|&&byte| byte != 0).map(|&byte| byte as u8).collect())
        .into()
}
