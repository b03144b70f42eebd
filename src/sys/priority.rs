//! Work that gives way to uploads.

use std::io;

/// Lets ordinary threads go before the calling one, for as long as it lives. It is never starved outright.
#[cfg(any(target_os = "linux", target_os = "android"))]
pub(crate) fn lower_own() -> io::Result<()> {
    // On Linux each thread has its own niceness, and hands it to those that it starts.
    rustix::process::nice(10).map(drop).map_err(io::Error::from)
}

#[cfg(target_vendor = "apple")]
pub(crate) fn lower_own() -> io::Result<()> {
    // SAFETY: it takes plain numbers, and changes only the calling thread.
    match unsafe { libc::pthread_set_qos_class_self_np(libc::qos_class_t::QOS_CLASS_UTILITY, 0) } {
        0 => Ok(()),
        code => Err(io::Error::from_raw_os_error(code)),
    }
}

#[cfg(windows)]
pub(crate) fn lower_own() -> io::Result<()> {
    use windows_sys::Win32::System::Threading::{GetCurrentThread, SetThreadPriority, THREAD_PRIORITY_LOWEST};
    // SAFETY: the handle stands for the calling thread, and is always valid.
    match unsafe { SetThreadPriority(GetCurrentThread(), THREAD_PRIORITY_LOWEST) } {
        0 => Err(io::Error::last_os_error()),
        _ => Ok(()),
    }
}

/// Elsewhere niceness belongs to the whole process, and would slow the uploads too.
#[cfg(not(any(target_os = "linux", target_os = "android", target_vendor = "apple", windows)))]
pub(crate) fn lower_own() -> io::Result<()> {
    Ok(())
}
