//! `camdrop verify` and `camdrop import`.

use crate::output::{Output, remark, table, takes_escape_codes};
use crate::sys::StopRequest;
use camdrop::{
    CardFile, CardProgress, CardRequest, CardState, CardVerdict, Error, ErrorKind, Result, ServerFolder, printable,
    readable_size,
};
use std::io::{self, IsTerminal, Write};
use std::path::PathBuf;
use std::process::ExitCode;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Duration;

pub const VERIFY_EXAMPLES: &str = "\
It only reads the card. The exit status is 0 only if every file is stored.

Examples:
  camdrop verify /media/jane/NIKON
  camdrop verify /media/jane/NIKON --copies 2
  camdrop verify /media/jane/NIKON --also ~/Pictures/Lightroom";

pub const IMPORT_EXAMPLES: &str = "\
The exit status is 0 if every file that it tried was imported, and none is
unreadable. Whether the card can be formatted is for `camdrop verify` to say.

Example:
  camdrop import /media/jane/NIKON --user jane";

const PROGRESS_EVERY: Duration = Duration::from_millis(100);
/// The housekeeping files that are named; `--json` has all.
const IGNORED_SHOWN: usize = 3;

#[derive(clap::Args)]
pub struct Check {
    /// A mounted card, or any folder
    card: PathBuf,
    /// Look there too, for photos that another program has taken
    #[arg(long, value_name = "FOLDER")]
    also: Vec<PathBuf>,
    /// Accept the history's word for photos that were moved away
    #[arg(long)]
    allow_moved: bool,
    /// Want each file on this many separate disks [default: the setting `copies`]
    #[arg(long, value_name = "N")]
    copies: Option<u32>,
}

#[derive(clap::Args)]
pub struct Import {
    #[command(flatten)]
    check: Check,
    /// File them as this user's uploads
    #[arg(long, value_name = "NAME")]
    user: String,
    /// Take every file that is not stored, not only the missing ones
    #[arg(long)]
    all: bool,
}

impl From<Check> for CardRequest {
    fn from(given: Check) -> Self {
        let mut request = Self::new(given.card);
        (request.also, request.allow_moved, request.copies) = (given.also, given.allow_moved, given.copies);
        request
    }
}

pub fn verify(folder: &ServerFolder, check: Check, out: Output) -> Result<ExitCode> {
    let verdict = run(folder, &check.into(), out)?;
    Ok(if verdict.passed { ExitCode::SUCCESS } else { ExitCode::FAILURE })
}

pub fn import(folder: &ServerFolder, import: Import, out: Output) -> Result<ExitCode> {
    let mut request = CardRequest::from(import.check);
    (request.import_as, request.import_all) = (Some(import.user), import.all);
    let verdict = run(folder, &request, out)?;
    Ok(if verdict.not_imported + verdict.unreadable == 0 { ExitCode::SUCCESS } else { ExitCode::FAILURE })
}

fn run(folder: &ServerFolder, request: &CardRequest, out: Output) -> Result<CardVerdict> {
    let is_interrupted = Arc::new(AtomicBool::new(false));
    let flag = is_interrupted.clone();
    let stop = move |request| {
        // A disk that has stopped answering keeps the check from seeing the first.
        if flag.swap(true, Ordering::Relaxed) && request == StopRequest::Interrupt {
            remark("camdrop: the check was cancelled, so nothing is known about the card");
            std::process::exit(1);
        }
    };
    crate::sys::on_stop_request(stop)
        .map_err(|error| Error::new(ErrorKind::Io, format!("cannot catch Ctrl-C: {error}")))?;
    let check = folder.check_card(request)?;
    let shows_progress = io::stderr().is_terminal() && takes_escape_codes();
    let verdict = loop {
        if is_interrupted.load(Ordering::Relaxed) {
            check.cancel();
        }
        let ended = check.wait(Some(PROGRESS_EVERY));
        if shows_progress {
            // Progress that cannot be shown is no reason to stop the check.
            write!(
                io::stderr(),
                "\r\x1b[K{}",
                if ended.is_none() { describe(&check.progress()) } else { String::new() }
            )
            .ok();
        }
        if let Some(verdict) = ended {
            break verdict?;
        }
    };
    verdict.remarks.iter().for_each(|text| remark(&format!("warning: {text}")));
    if !out.json && (verdict.imported > 0 || verdict.stored < verdict.files.len() as u64) {
        let notable = verdict.files.iter().filter(|file| file.imported || file.state != CardState::Stored);
        out.either(&(), || table(&notable.map(row).collect::<Vec<_>>()) + "\n")?;
    }
    out.prose(&verdict, || conclusion(&verdict))?;
    Ok(verdict)
}

fn describe(CardProgress { stage, files, total_files, bytes, total_bytes, .. }: &CardProgress) -> String {
    let amount = (*total_bytes > 0).then(|| format!(", {} of {}", readable_size(*bytes), readable_size(*total_bytes)));
    format!("{stage}: {files} of {total_files} files{} (Ctrl-C cancels)", amount.unwrap_or_default())
}

fn row(file: &CardFile) -> Vec<String> {
    let state = match file.state {
        CardState::Stored => "imported",
        CardState::Moved if file.imported => "imported, moved",
        CardState::Moved => "moved",
        CardState::Different => "different",
        CardState::Unreadable => "unreadable",
        CardState::TooFewCopies => "too few copies",
        _ => "missing",
    };
    vec![state.to_owned(), file.path.clone(), file.note.clone().unwrap_or_default()]
}

fn conclusion(verdict: &CardVerdict) -> String {
    let mut lines = Vec::new();
    if !verdict.ignored.is_empty() {
        let named = verdict.ignored[..verdict.ignored.len().min(IGNORED_SHOWN)].join(", ");
        let more = verdict.ignored.len().checked_sub(IGNORED_SHOWN + 1).map(|more| format!(" and {} more", more + 1));
        lines.push(format!("Passed over as housekeeping: {named}{}.", more.unwrap_or_default()));
    }
    for (applies, advice) in [
        (
            verdict.missing > 0 && verdict.imported + verdict.not_imported == 0,
            "`camdrop import CARD --user NAME` fetches the missing files.",
        ),
        (verdict.moved > 0 && !verdict.passed, "`--also FOLDER` compares the moved files where they are now."),
        (
            verdict.too_few_copies > 0,
            "A mirror on another disk makes a second copy, and `--also FOLDER` counts one that you have made.",
        ),
        (verdict.different > 0, "`camdrop import --all` stores the card's version of the different ones too."),
    ] {
        lines.extend(applies.then(|| advice.to_owned()));
    }
    lines.push(verdict.summary.clone());
    lines.iter().map(|line| printable(line)).collect::<Vec<_>>().join("\n")
}
