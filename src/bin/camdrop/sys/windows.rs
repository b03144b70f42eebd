//! The console's control events, and the program that opens a link.

use super::StopRequest;
use std::io;
use std::process::Command;
use std::sync::OnceLock;
use std::time::Duration;
use windows_sys::Win32::System::Console::{CTRL_BREAK_EVENT, CTRL_C_EVENT, SetConsoleCtrlHandler};

/// Windows ends a program five seconds after its window is closed. The rest is for making fragments of broken uploads.
pub const CLOSING_TIME: Option<Duration> = Some(Duration::from_secs(3));

static TELL: OnceLock<Box<dyn Fn(StopRequest) + Send + Sync>> = OnceLock::new();

pub fn on_stop_request(tell: impl Fn(StopRequest) + Send + Sync + 'static) -> io::Result<()> {
    TELL.set(Box::new(tell)).map_err(|_| io::Error::other("Ctrl-C is handled already"))?;
    // SAFETY: the handler is a function of the right type, and lives as long as the process.
    match unsafe { SetConsoleCtrlHandler(Some(handle), 1) } {
        0 => Err(io::Error::last_os_error()),
        _ => Ok(()),
    }
}

/// Runs on a thread that Windows starts for it.
extern "system" fn handle(event: u32) -> i32 {
    let Some(tell) = TELL.get() else { return 0 };
    if matches!(event, CTRL_C_EVENT | CTRL_BREAK_EVENT) {
        tell(StopRequest::Interrupt);
        return 1;
    }
    tell(StopRequest::Closed);
    // Windows ends the process as soon as this returns, so it waits for the main thread to do that.
    loop {
        std::thread::park();
    }
}

pub fn opener() -> Command {
    let mut command = Command::new("rundll32");
    command.arg("url.dll,FileProtocolHandler");
    command
}
