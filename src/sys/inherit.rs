//! The group and access rules that a new file takes from its folder.
//!
//! A file gets them where it is created, and an upload is created in the staging folder. So they are set again for the
//! folder that it moves to.

use super::Dir;
use std::fs::File;
use std::io;

#[cfg(unix)]
pub(crate) fn take_access_from(folder: &Dir, file: &File) -> io::Result<()> {
    use rustix::fs::{Gid, Mode, fchown, fstat};
    let status = fstat(folder)?;
    // macOS and the BSDs hand a folder's group down always, and Linux if the folder is setgid.
    let hands_down = !cfg!(target_os = "linux") || Mode::from_raw_mode(status.st_mode).contains(Mode::SGID);
    let grouped = match hands_down && fstat(file)?.st_gid != status.st_gid {
        true => fchown(file, None, Some(Gid::from_raw(status.st_gid))),
        false => Ok(()),
    };
    #[cfg(target_os = "linux")]
    take_default_acl(folder, file)?;
    Ok(grouped?)
}

/// On Windows a file keeps the rights that it inherited from the root.
#[cfg(not(unix))]
pub(crate) fn take_access_from(_: &Dir, _: &File) -> io::Result<()> {
    Ok(())
}

#[cfg(target_os = "linux")]
fn take_default_acl(folder: &Dir, file: &File) -> io::Result<()> {
    use rustix::fs::{XattrFlags, fgetxattr, fsetxattr};
    use rustix::io::Errno;
    const HEADER_BYTES: usize = 4;
    const ENTRY_BYTES: usize = 8;
    const EXECUTE: u8 = 1;
    let (owner, group, mask, others) = (0x01, 0x04, 0x10, 0x20);

    let mut acl = [0; HEADER_BYTES + 127 * ENTRY_BYTES];
    let acl = match fgetxattr(folder, "system.posix_acl_default", &mut acl[..]) {
        Err(Errno::NODATA | Errno::OPNOTSUPP | Errno::NOSYS) => return Ok(()),
        len => &mut acl[..len?],
    };
    // Each entry is a tag, the rights and an id. A plain file gets the entries without the right to execute in those
    // three that make up its mode (acl(5), "Object creation and default ACLs").
    let entries = acl.get_mut(HEADER_BYTES..).unwrap_or_default();
    let group_class = if entries.chunks_exact(ENTRY_BYTES).any(|entry| entry[0] == mask) { mask } else { group };
    for entry in entries.chunks_exact_mut(ENTRY_BYTES).filter(|entry| [owner, group_class, others].contains(&entry[0]))
    {
        entry[2] &= !EXECUTE;
    }
    Ok(fsetxattr(file, "system.posix_acl_access", acl, XattrFlags::empty())?)
}
