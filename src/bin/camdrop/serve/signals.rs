//! Ctrl-C and SIGTERM, as notices to the main thread.

use super::Notice;
use std::io;
use std::sync::mpsc::Sender;

#[cfg(unix)]
pub(super) fn forward(notices: Sender<Notice>) -> io::Result<()> {
    use signal_hook::consts::{SIGINT, SIGTERM, SIGXFSZ};
    // Catching SIGXFSZ turns a limit on file size into an error for that upload, rather than the end of the server.
    let mut signals = signal_hook::iterator::Signals::new([SIGINT, SIGTERM, SIGXFSZ])?;
    let relay =
        move || signals.forever().filter(|signal| *signal != SIGXFSZ).try_for_each(|_| notices.send(Notice::Signal));
    std::thread::Builder::new().name("camdrop-signals".to_owned()).spawn(relay).map(drop)
}

#[cfg(windows)]
pub(super) fn forward(notices: Sender<Notice>) -> io::Result<()> {
    // Nobody listens any more once the server has shut down.
    ctrlc::set_handler(move || drop(notices.send(Notice::Signal))).map_err(io::Error::other)
}
