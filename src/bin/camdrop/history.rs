//! `camdrop history` and `camdrop gaps`. The history is printed as it is read, so its size does not matter.

use crate::output::{Output, line, remark, unprintable};
use camdrop::{Date, Error, ErrorKind, Gaps, HistoryFilter, Record, Result, ServerFolder, printable, readable_size};
use std::io::{self, Write};

#[derive(clap::Args)]
pub struct Filter {
    /// Only this day: 2003-12-13, today or yesterday
    #[arg(long)]
    day: Option<Date>,
    /// Only this user
    #[arg(long)]
    user: Option<String>,
    /// Only this camera, by name, address, model or serial number
    #[arg(long)]
    camera: Option<String>,
    /// Only this job
    #[arg(long)]
    job: Option<String>,
}

#[derive(clap::Args)]
pub struct Query {
    #[command(flatten)]
    filter: Filter,
    /// Print CSV, for a spreadsheet
    #[arg(long)]
    csv: bool,
}

impl From<Filter> for HistoryFilter {
    fn from(given: Filter) -> Self {
        let mut filter = Self::default();
        (filter.day, filter.user, filter.camera, filter.job) = (given.day, given.user, given.camera, given.job);
        filter
    }
}

pub fn history(folder: &ServerFolder, query: Query, out: Output) -> Result<()> {
    let filter = query.filter.into();
    match (query.csv, out.json) {
        (true, true) => Err(Error::new(ErrorKind::Invalid, "choose --csv or --json, not both")),
        (true, false) => camdrop::write_csv(folder, &filter, &mut UntilClosed).map(warn_of_skipped),
        (false, true) => print_json(folder, &filter),
        (false, false) => print_table(folder, &filter),
    }
}

fn for_each(folder: &ServerFolder, filter: &HistoryFilter, mut print: impl FnMut(Record) -> Result<()>) -> Result<()> {
    let mut history = folder.history(filter)?;
    history.by_ref().try_for_each(|record| print(record?))?;
    warn_of_skipped(history.skipped());
    Ok(())
}

fn warn_of_skipped(count: u64) {
    if count > 0 {
        remark(&format!(
            "warning: lines of journal.jsonl that are torn, from a later release or not UTF-8 were left out: {count}"
        ));
    }
}

fn print_json(folder: &ServerFolder, filter: &HistoryFilter) -> Result<()> {
    line("[")?;
    let mut previous = None;
    for_each(folder, filter, |record| {
        let json = serde_json::to_string(&record).map_err(|error| unprintable(&error))?;
        previous.replace(json).map_or(Ok(()), |previous| line(&format!("  {previous},")))
    })?;
    previous.map_or(Ok(()), |last| line(&format!("  {last}")))?;
    line("]")
}

fn print_table(folder: &ServerFolder, filter: &HistoryFilter) -> Result<()> {
    let cells = |record: &Record| {
        let path =
            record.path.as_deref().map(|path| path.strip_prefix(folder.path()).unwrap_or(path).display().to_string());
        let outcome = format!("{}{}", record.outcome.name(), if record.cut_off { ", cut off" } else { "" });
        let time = record.time.chars().take(19).collect::<String>().replace('T', " ");
        let last = path.or(record.cause.clone()).unwrap_or_default();
        [
            &time,
            &record.user,
            &record.camera_label(),
            record.original_name(),
            &readable_size(record.size),
            &outcome,
            &last,
        ]
        .map(|cell| printable(cell).into_owned())
    };
    let mut headings = Some(["TIME", "USER", "CAMERA", "ORIGINAL", "SIZE", "OUTCOME", "STORED AS"].map(str::to_owned));
    let mut widths = [4, 4, 6, 8, 4, 7, 0];
    for record in folder.history(filter)? {
        widths
            .iter_mut()
            .zip(cells(&record?))
            .take(6)
            .for_each(|(width, cell)| *width = cell.chars().count().clamp(*width, 48));
    }
    let print = |row: [String; 7]| {
        line(row.iter().zip(widths).map(|(cell, width)| format!("{cell:width$}  ")).collect::<String>().trim_end())
    };
    for_each(folder, filter, |record| headings.take().into_iter().chain([cells(&record)]).try_for_each(print))?;
    headings.map_or(Ok(()), |_| line("No uploads."))
}

/// Standard output, for a reader that may have had enough, like `head`.
struct UntilClosed;

impl Write for UntilClosed {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        match io::stdout().write(bytes) {
            Err(error) if error.kind() == io::ErrorKind::BrokenPipe => Ok(bytes.len()),
            written => written,
        }
    }

    fn flush(&mut self) -> io::Result<()> {
        io::stdout().flush()
    }
}

pub fn gaps(folder: &ServerFolder, filter: Filter, out: Output) -> Result<()> {
    let runs = folder.gaps(&filter.into())?;
    out.prose(&runs, || match runs.is_empty() {
        true => "No numbered frames have arrived.".to_owned(),
        false => runs.iter().map(describe).collect::<String>() + BEYOND_THE_ENDS,
    })
}

const BEYOND_THE_ENDS: &str =
    "\nOnly the card knows of frames before the first or after the last.\nBefore you format it: camdrop verify CARD";

fn describe(gaps: &Gaps) -> String {
    let login =
        if gaps.login_prefix.is_empty() { gaps.user.clone() } else { format!("{}/{}", gaps.user, gaps.login_prefix) };
    let run = if gaps.run > 1 { format!(", run {}", gaps.run) } else { String::new() };
    let received = if gaps.first == 0 { String::new() } else { format!(": {} received", gaps.received) };
    let mut lines = vec![format!("{}, user {login}{run}{received}", gaps.camera), format!("  {}", gaps.summary)];
    lines.extend((!gaps.missing.is_empty()).then(|| format!("  missing: {}", gaps.missing_names.join(", "))));
    lines.extend(
        gaps.incomplete.iter().map(|file| format!("  {} {}", file.original.trim_start_matches('/'), file.description)),
    );
    lines.iter().map(|line| printable(line) + "\n").collect()
}
