//! What only the program asks of the operating system: the library never handles signals or starts a browser.
#![allow(unsafe_code)]

#[cfg_attr(unix, path = "unix.rs")]
#[cfg_attr(windows, path = "windows.rs")]
mod system;

pub use system::{CLOSING_TIME, on_stop_request, opener};

/// Why the program should end.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum StopRequest {
    /// Ctrl-C, or the service manager.
    Interrupt,
    /// Its terminal or window is gone. That may be said twice, by the shell and by the system.
    Closed,
}
