//! Signals, and the program that opens a link.

use super::StopRequest;
use signal_hook::consts::{SIGHUP, SIGINT, SIGTERM, SIGXFSZ};
use std::io;
use std::process::Command;
use std::time::Duration;

/// How long the program may go on after its terminal is closed: here, as long as it likes.
pub const CLOSING_TIME: Option<Duration> = None;

pub fn on_stop_request(tell: impl Fn(StopRequest) + Send + Sync + 'static) -> io::Result<()> {
    // Catching SIGXFSZ turns a limit on file size into an error for that upload, rather than the end of the server.
    let caught = [SIGINT, SIGTERM, SIGXFSZ].into_iter().chain((!is_hang_up_ignored()?).then_some(SIGHUP));
    let mut signals = signal_hook::iterator::Signals::new(caught)?;
    let relay = move || {
        for signal in signals.forever().filter(|signal| *signal != SIGXFSZ) {
            tell(if signal == SIGHUP { StopRequest::Closed } else { StopRequest::Interrupt });
        }
    };
    std::thread::Builder::new().name("camdrop-signals".to_owned()).spawn(relay).map(drop)
}

/// That is how `nohup` says that the program should outlive its terminal.
fn is_hang_up_ignored() -> io::Result<bool> {
    // SAFETY: all zeros is a valid `sigaction`, and with no new action the call only fills it in.
    unsafe {
        let mut action: libc::sigaction = std::mem::zeroed();
        match libc::sigaction(SIGHUP, std::ptr::null(), &mut action) {
            0 => Ok(action.sa_sigaction == libc::SIG_IGN),
            _ => Err(io::Error::last_os_error()),
        }
    }
}

/// In a process group of its own, so that Ctrl-C for the server does not end the browser.
pub fn opener() -> Command {
    let mut command = Command::new(if cfg!(target_vendor = "apple") { "open" } else { "xdg-open" });
    std::os::unix::process::CommandExt::process_group(&mut command, 0);
    command
}
