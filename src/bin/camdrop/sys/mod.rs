//! What only the program asks of the operating system: the library never handles signals or starts a browser.
#![allow(unsafe_code)]

#[cfg_attr(unix, path = "unix.rs")]
#[cfg_attr(windows, path = "windows.rs")]
mod system;

pub use system::{CLOSING_TIME, on_stop_request, opener};

/// Has large blocks go back to the system when they are freed. Left to itself, glibc keeps up to 64 MB for each thread
/// that has decoded a picture. The setting is the whole process's, so the library leaves it to its host.
pub fn return_freed_memory() {
    // SAFETY: the calls take numbers or fill in a structure of ours, and change only where later blocks come from.
    #[cfg(all(target_os = "linux", target_env = "gnu"))]
    unsafe {
        libc::mallopt(libc::M_MMAP_THRESHOLD, 512 << 10);
        libc::mallopt(libc::M_TRIM_THRESHOLD, 256 << 10);
        libc::mallopt(libc::M_TOP_PAD, 32 << 10);
        // To a limit, each arena counts with the most that it has ever held.
        let is_limited = |resource| {
            let mut limit = libc::rlimit { rlim_cur: libc::RLIM_INFINITY, rlim_max: 0 };
            libc::getrlimit(resource, &mut limit) == 0 && limit.rlim_cur != libc::RLIM_INFINITY
        };
        libc::mallopt(
            libc::M_ARENA_MAX,
            if is_limited(libc::RLIMIT_DATA) || is_limited(libc::RLIMIT_AS) { 1 } else { 8 },
        );
    }
}

/// Tells systemd, if that started the program, so that `systemctl start` returns only once the server answers.
pub fn announce_ready() -> std::io::Result<()> {
    #[cfg(target_os = "linux")]
    if let Some(name) = std::env::var_os("NOTIFY_SOCKET") {
        use std::os::linux::net::SocketAddrExt;
        use std::os::unix::net::{SocketAddr, UnixDatagram};
        let address = match name.as_encoded_bytes() {
            [b'@', unlisted @ ..] => SocketAddr::from_abstract_name(unlisted),
            _ => SocketAddr::from_pathname(&name),
        };
        UnixDatagram::unbound()?.send_to_addr(b"READY=1", &address?)?;
    }
    Ok(())
}

/// Why the program should end.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum StopRequest {
    /// Ctrl-C, or the service manager.
    Interrupt,
    /// Its terminal or window is gone. That may be said twice, by the shell and by the system.
    Closed,
}
