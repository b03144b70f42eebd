//! What the outbox needs to hand on only whole photos.

use std::fs::File;
use std::io;
use std::net::TcpStream;
use std::path::Path;

/// Whether any program has the file open for writing. False where the system does not tell.
#[cfg(target_os = "linux")]
pub(crate) fn is_open_for_writing(path: &Path) -> bool {
    const F_SETSIG: libc::c_int = 10;
    let Ok(file) = File::open(path) else { return false };
    let descriptor = std::os::fd::AsRawFd::as_raw_fd(&file);
    // A read lease is refused while there is a writer. Should one come before the lease is given back, the signal for
    // that is one that does nothing by default.
    // SAFETY: the calls take only a descriptor, which `file` keeps open, and integers.
    unsafe {
        if libc::fcntl(descriptor, F_SETSIG, libc::SIGURG) != 0 {
            return false;
        }
        if libc::fcntl(descriptor, libc::F_SETLEASE, libc::F_RDLCK) == 0 {
            libc::fcntl(descriptor, libc::F_SETLEASE, libc::F_UNLCK);
            return false;
        }
    }
    // Network volumes refuse leases for reasons of their own.
    const LOCAL: [u32; 6] = [0xEF53, 0x5846_5342, 0x9123_683E, 0xF2F5_2010, 0x0102_1994, 0x2FC1_2FC1]; // ext4, XFS, Btrfs, F2FS, tmpfs, ZFS
    io::Error::last_os_error().kind() == io::ErrorKind::WouldBlock
        && rustix::fs::fstatfs(&file).is_ok_and(|volume| LOCAL.contains(&(volume.f_type as u32)))
}

#[cfg(windows)]
pub(crate) fn is_open_for_writing(path: &Path) -> bool {
    use std::os::windows::fs::OpenOptionsExt;
    use windows_sys::Win32::Foundation::ERROR_SHARING_VIOLATION;
    use windows_sys::Win32::Storage::FileSystem::{FILE_SHARE_DELETE, FILE_SHARE_READ};
    let opened = File::options().read(true).share_mode(FILE_SHARE_READ | FILE_SHARE_DELETE).open(path);
    opened.is_err_and(|error| error.raw_os_error() == Some(ERROR_SHARING_VIOLATION as i32))
}

#[cfg(not(any(target_os = "linux", windows)))]
pub(crate) fn is_open_for_writing(_: &Path) -> bool {
    false
}

/// Ends a claim now. Closing the file would not while a forked child shares its descriptor.
#[cfg_attr(windows, allow(unused_variables))]
pub(crate) fn release_claim(file: &File) {
    #[cfg(unix)]
    if let Err(error) = file.unlock() {
        log::debug!("cannot unlock a file: {error}");
    }
}

/// While on, a socket that is closed, by a crash too, is reset; so its peer never takes half a file for a whole one.
#[cfg_attr(not(feature = "deliver"), allow(dead_code))]
pub(crate) fn reset_on_close(socket: &TcpStream, on: bool) -> io::Result<()> {
    #[cfg(unix)]
    return Ok(rustix::net::sockopt::set_socket_linger(socket, on.then_some(std::time::Duration::ZERO))?);
    #[cfg(windows)]
    {
        use std::os::windows::io::AsRawSocket;
        use windows_sys::Win32::Networking::WinSock::{LINGER, SO_LINGER, SOCKET, SOL_SOCKET, setsockopt};
        let linger = LINGER { l_onoff: on.into(), l_linger: 0 };
        let (handle, size) = (socket.as_raw_socket() as SOCKET, size_of_val(&linger) as i32);
        // SAFETY: the socket is open, and the value has the size stated.
        match unsafe { setsockopt(handle, SOL_SOCKET, SO_LINGER, (&raw const linger).cast(), size) } {
            0 => Ok(()),
            _ => Err(io::Error::last_os_error()),
        }
    }
}
