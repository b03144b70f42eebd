//! `camdrop history` and `camdrop gaps`. The history is printed as it is read, so its size does not matter.

use crate::output::{Output, line, remark, unprintable};
use camdrop::{Date, Error, ErrorKind, Gaps, HistoryFilter, Record, Result, ServerFolder, printable, readable_size};

#[derive(clap::Args)]
pub struct Filter {
    /// Only this day: 2003-12-13, today or yesterday
    #[arg(long)]
    day: Option<Date>,
    /// Only this user
    #[arg(long)]
    user: Option<String>,
    /// Only this camera, by name or address
    #[arg(long)]
    camera: Option<String>,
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
        (filter.day, filter.user, filter.camera) = (given.day, given.user, given.camera);
        filter
    }
}

pub fn history(folder: &ServerFolder, query: Query, out: Output) -> Result<()> {
    let filter = query.filter.into();
    match (query.csv, out.json) {
        (true, true) => Err(Error::new(ErrorKind::Invalid, "choose --csv or --json, not both")),
        (true, false) => print_csv(folder, &filter),
        (false, true) => print_json(folder, &filter),
        (false, false) => print_table(folder, &filter),
    }
}

fn for_each(folder: &ServerFolder, filter: &HistoryFilter, mut print: impl FnMut(Record) -> Result<()>) -> Result<()> {
    let mut history = folder.history(filter)?;
    history.by_ref().try_for_each(|record| print(record?))?;
    if history.skipped() > 0 {
        remark(&format!(
            "warning: lines of journal.jsonl that are torn or from a later release were left out: {}",
            history.skipped()
        ));
    }
    Ok(())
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
        [&time, &record.user, &record.host, record.original_name(), &readable_size(record.size), &outcome, &last]
            .map(|cell| printable(cell).into_owned())
    };
    let mut headings = Some(["TIME", "USER", "CAMERA", "ORIGINAL", "SIZE", "OUTCOME", "STORED AS"].map(str::to_owned));
    let mut widths = [4, 4, 6, 8, 4, 7, 0];
    for record in folder.history(filter)? {
        widths
            .iter_mut()
            .zip(cells(&record?))
            .take(6)
            .for_each(|(width, cell)| *width = cell.chars().count().clamp(*width, 32));
    }
    let print = |row: [String; 7]| {
        line(row.iter().zip(widths).map(|(cell, width)| format!("{cell:width$}  ")).collect::<String>().trim_end())
    };
    for_each(folder, filter, |record| headings.take().into_iter().chain([cells(&record)]).try_for_each(print))?;
    headings.map_or(Ok(()), |_| line("No uploads."))
}

fn print_csv(folder: &ServerFolder, filter: &HistoryFilter) -> Result<()> {
    let row = |record: &Record| {
        let path = record.path.as_ref().map(|path| path.display().to_string()).unwrap_or_default();
        let texts = [&record.time, &record.user, &record.host, &record.address.to_string(), &record.original, &path]
            .map(|cell| csv_text(cell));
        let cause = csv_text(record.cause.as_deref().unwrap_or_default());
        format!("{},{},{},{},{cause}\r", texts.join(","), record.size, record.outcome.name(), record.cut_off)
    };
    // Excel needs the mark to read UTF-8, and other programs are better off without it.
    let needs_mark = folder.history(filter)?.flatten().any(|record| !row(&record).is_ascii());
    line(&format!(
        "{}time,user,host,address,original,path,size,outcome,cut_off,cause\r",
        if needs_mark { "\u{feff}" } else { "" }
    ))?;
    for_each(folder, filter, |record| line(&row(&record)))
}

/// A leading apostrophe stops a spreadsheet from running a name as a formula, or reading `007` as 7.
fn csv_text(text: &str) -> String {
    let text = printable(text);
    let is_numeric = text.starts_with(|first: char| first.is_ascii_digit()) && text.parse::<f64>().is_ok();
    let guard = if is_numeric || text.trim_start().starts_with(['=', '+', '-', '@']) { "'" } else { "" };
    if text.contains([',', '"', ';']) {
        format!("\"{guard}{}\"", text.replace('"', "\"\""))
    } else {
        format!("{guard}{text}")
    }
}

pub fn gaps(folder: &ServerFolder, filter: Filter, out: Output) -> Result<()> {
    let cameras = folder.gaps(&filter.into())?;
    out.either(&cameras, || match cameras.is_empty() {
        true => "No numbered frames have arrived.".to_owned(),
        false => cameras.iter().map(describe).collect::<Vec<_>>().join("\n"),
    })
}

fn describe(gaps: &Gaps) -> String {
    let login =
        if gaps.login_prefix.is_empty() { gaps.user.clone() } else { format!("{}/{}", gaps.user, gaps.login_prefix) };
    let heading = format!(
        "{} ({login}): {}{:04} to {:04}, {} received",
        gaps.host, gaps.lead, gaps.first, gaps.last, gaps.received
    );
    let list =
        |label: &str, items: Vec<String>| (!items.is_empty()).then(|| format!("\n  {label}: {}", items.join(", ")));
    let missing = list("missing", gaps.missing.iter().map(ToString::to_string).collect());
    let cut_off = list("cut off", gaps.cut_off.iter().map(|frame| format!("{frame:04}")).collect());
    format!("{}{}{}", printable(&heading), missing.unwrap_or(", none missing".to_owned()), cut_off.unwrap_or_default())
}
