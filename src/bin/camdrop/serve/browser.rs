//! `serve --open`

use crate::output::remark;
use crate::sys;
use std::process::{Command, Stdio};
use std::thread::JoinHandle;

/// Never waits, and never fails: photos are received whether or not a browser opens.
pub(super) fn open(url: &str) -> Option<JoinHandle<()>> {
    let chosen = std::env::var_os("BROWSER").filter(|program| !program.is_empty());
    let mut command = chosen.map_or_else(sys::opener, Command::new);
    command.arg(url).stdin(Stdio::null()).stdout(Stdio::null()).stderr(Stdio::null());
    let program = command.get_program().to_string_lossy().into_owned();
    let complain = |cause: &dyn std::fmt::Display| {
        remark(&format!("warning: no browser was opened ({cause}). Open the console's link yourself."));
    };
    let run = move || match command.status() {
        Ok(status) if status.success() => {}
        Ok(status) => complain(&format_args!("{program}: {status}")),
        Err(error) => complain(&format_args!("{program}: {error}")),
    };
    std::thread::Builder::new().name("camdrop-browser".to_owned()).spawn(run).inspect_err(|error| complain(error)).ok()
}
