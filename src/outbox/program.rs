//! Runs the operator's program for one photo: the hook, or a destination's command.

use crate::config::ServerFolder;
use crate::event::Record;
use crate::limits::{KEPT_ERROR_BYTES, SHOWN_ERROR_BYTES};
use crate::photo::PhotoType;
use crate::sys;
use crate::text::{hex, random_bytes};
use std::fs::{self, File};
use std::path::Path;
use std::process::{Command, Stdio};
use std::time::{Duration, Instant};

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Ending {
    NotStarted,
    Failed,
    TimedOut,
    /// The host program took its exit status, so it may have worked.
    Unknown,
}

pub(super) struct Mishap {
    pub ending: Ending,
    /// Completes "the program …".
    pub what: String,
    /// The end of its error output; may be empty.
    pub said: String,
}

/// `program` is not empty.
pub(super) fn command(folder: &ServerFolder, program: &[String], record: &Record, path: &Path) -> Command {
    let beside_settings = folder.resolve(&program[0]);
    let mut command = if beside_settings.is_file() { Command::new(beside_settings) } else { Command::new(&program[0]) };
    // Facts go in the environment, never in arguments, so that no file name can become an option or a command.
    command.args(&program[1..]).current_dir(folder.path()).stdin(Stdio::null()).stdout(Stdio::null());
    command.env("CAMDROP_PATH", path);
    for (name, value) in [
        ("CAMDROP_ORIGINAL", record.original.as_str()),
        ("CAMDROP_USER", &record.user),
        ("CAMDROP_HOST", &record.host),
        ("CAMDROP_ADDRESS", &record.address.to_string()),
        ("CAMDROP_SIZE", &record.size.to_string()),
        ("CAMDROP_TIME", &record.time),
        ("CAMDROP_OUTCOME", record.outcome.name()),
        ("CAMDROP_TYPE", PhotoType::of_name(record.original_name()).label()),
        ("CAMDROP_CUT_OFF", &record.cut_off.to_string()),
        ("CAMDROP_JOB", record.job.as_deref().unwrap_or_default()),
    ] {
        command.env(name, value.replace('\0', "_"));
    }
    command
}

pub(super) fn run(mut command: Command, timeout: Duration, must_end: &dyn Fn() -> bool) -> Result<(), Mishap> {
    let errors = nameless_file();
    command.stderr(errors.as_ref().and_then(|file| file.try_clone().ok()).map_or_else(Stdio::null, Stdio::from));
    let mishap = |ending, what| Mishap { ending, what, said: errors.as_ref().map(last_words).unwrap_or_default() };
    let mut child = sys::spawn_apart(&mut command).map_err(|error| {
        mishap(Ending::NotStarted, format!("{:?} cannot be started ({error})", command.get_program()))
    })?;
    let started = Instant::now();
    loop {
        match child.try_wait() {
            Err(error) if sys::was_reaped_elsewhere(&error) => {
                return Err(mishap(
                    Ending::Unknown,
                    "ended, but the program that hosts camdrop took its exit status".to_owned(),
                ));
            }
            Err(error) => return Err(mishap(Ending::Failed, format!("cannot be waited for ({error})"))),
            Ok(Some(status)) if status.success() => return Ok(()),
            Ok(Some(status)) => return Err(mishap(Ending::Failed, format!("failed ({status})"))),
            Ok(None) if started.elapsed() >= timeout || must_end() => break,
            // The standard library has no wait with a timeout.
            Ok(None) => {
                std::thread::sleep((started.elapsed() / 4).clamp(Duration::from_millis(1), Duration::from_millis(200)))
            }
        }
        let overlong = errors.as_ref().filter(|file| file.metadata().is_ok_and(|now| now.len() > KEPT_ERROR_BYTES));
        if let Some(Err(error)) = overlong.map(|file| file.set_len(0)) {
            log::debug!("cannot shorten a program's error output: {error}");
        }
    }
    let what = match sys::kill_tree(&mut child).and_then(|()| child.wait()) {
        Err(error) if !sys::was_reaped_elsewhere(&error) => format!("took too long and cannot be ended ({error})"),
        _ => format!("took too long, and was ended after {} seconds", started.elapsed().as_secs()),
    };
    Err(mishap(Ending::TimedOut, what))
}

/// A file and not a pipe, so that whatever the program leaves running neither blocks nor holds a thread here.
fn nameless_file() -> Option<File> {
    let path = std::env::temp_dir().join(format!("camdrop-{}.err", hex(&random_bytes::<8>().ok()?)));
    let file = sys::open_private(File::options().read(true).append(true).create_new(true), &path);
    let file = file.and_then(|file| fs::remove_file(&path).map(|()| file));
    file.inspect_err(|error| log::info!("a program's error output cannot be kept in {}: {error}", path.display())).ok()
}

fn last_words(errors: &File) -> String {
    let start = errors.metadata().map_or(0, |metadata| metadata.len().saturating_sub(SHOWN_ERROR_BYTES));
    let mut bytes = vec![0; SHOWN_ERROR_BYTES as usize];
    let len = sys::read_at(errors, &mut bytes, start).unwrap_or(0);
    let words = String::from_utf8_lossy(&bytes[..len]).split_whitespace().collect::<Vec<_>>().join(" ");
    if start > 0 { format!("…{words}") } else { words }
}
