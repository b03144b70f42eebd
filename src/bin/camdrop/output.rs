//! Results go to standard output, as text or JSON; complaints to standard error.

use crate::wrap::{self, COLUMNS};
use camdrop::{Error, ErrorKind, Report, Result, enable_escape_codes, printable};
use serde::Serialize;
use std::fmt::Display;
use std::io::{self, IsTerminal, Write};

#[derive(Clone, Copy)]
pub struct Output {
    pub json: bool,
}

impl Output {
    /// `text` must be safe to print. It is wrapped only on a terminal, so that a script gets one line for each thing.
    pub fn either(self, value: &impl Serialize, text: impl FnOnce() -> String) -> Result<()> {
        line(&if self.json {
            serde_json::to_string_pretty(value).map_err(|error| unprintable(&error))?
        } else {
            for_stream(&text(), &io::stdout())
        })
    }

    /// The same for text that is read by people alone, and so is wrapped wherever it goes.
    pub fn prose(self, value: &impl Serialize, text: impl FnOnce() -> String) -> Result<()> {
        self.either(value, || wrapped(&text()))
    }

    /// Confirms a change in words, or with the changed thing as JSON.
    pub fn done(self, value: &impl Serialize, words: &str) -> Result<()> {
        self.either(value, || printable(words).into_owned())
    }
}

pub fn terminal_columns() -> Option<usize> {
    terminal_size::terminal_size().map(|(width, _)| usize::from(width.0))
}

/// Sentences are easier to read in short lines, also on a wide terminal.
pub fn wrapped(text: &str) -> String {
    wrap::lines(text, terminal_columns().map_or(COLUMNS, |columns| columns.min(COLUMNS)))
}

pub fn for_stream(text: &str, stream: &impl IsTerminal) -> String {
    if stream.is_terminal() { wrap::lines(text, terminal_columns().unwrap_or(COLUMNS)) } else { text.to_owned() }
}

/// Whether standard output understands colours and cursor movements.
pub fn takes_escape_codes() -> bool {
    io::stdout().is_terminal() && enable_escape_codes()
}

pub fn unprintable(cause: &dyn Display) -> Error {
    Error::new(ErrorKind::Io, format!("cannot print the result: {cause}"))
}

pub fn line(text: &str) -> Result<()> {
    match writeln!(io::stdout().lock(), "{text}") {
        // The reader, like `head`, has had enough.
        Err(error) if error.kind() == io::ErrorKind::BrokenPipe => Ok(()),
        written => written.map_err(|error| unprintable(&error)),
    }
}

/// If standard error is closed too, there is nowhere left to say so.
pub fn remark(text: &str) {
    writeln!(io::stderr().lock(), "{}", for_stream(&printable(text), &io::stderr())).ok();
}

/// None when nobody is there to answer, or the answer is empty.
pub fn ask(question: &str) -> Result<Option<String>> {
    if !io::stdin().is_terminal() || !io::stderr().is_terminal() {
        return Ok(None);
    }
    let mut answer = String::new();
    let asked = write!(io::stderr(), "{} ", printable(question)).and_then(|()| io::stdin().read_line(&mut answer));
    asked.map_err(|error| Error::new(ErrorKind::Io, format!("cannot read the answer: {error}")))?;
    Ok(Some(answer.trim().to_owned()).filter(|answer| !answer.is_empty()))
}

pub fn complain(error: &Error) {
    error.to_string().lines().for_each(|line| remark(&format!("camdrop: {line}")));
}

/// Quotes text whose outer spaces, or emptiness, would not show.
pub fn exact(text: &str) -> String {
    if text.is_empty() || text.trim() != text { format!("\"{text}\"") } else { text.to_owned() }
}

/// Columns as wide as their widest cell, safe to print.
pub fn table(rows: &[Vec<String>]) -> String {
    let width =
        |column: usize| rows.iter().filter_map(|row| row.get(column)).map(|cell| printable(cell).chars().count()).max();
    let widths: Vec<usize> = (0..).map_while(width).collect();
    let render = |row: &Vec<String>| {
        let cells = row.iter().zip(&widths).map(|(cell, width)| format!("{:width$}", printable(cell)));
        cells.collect::<Vec<_>>().join("  ").trim_end().to_owned()
    };
    rows.iter().map(render).collect::<Vec<_>>().join("\n")
}

/// A table under its headings, or `if_empty`.
pub fn listing(headings: &[&str], rows: impl Iterator<Item = Vec<String>>, if_empty: &str) -> String {
    let rows: Vec<_> =
        [headings.iter().map(|heading| (*heading).to_owned()).collect()].into_iter().chain(rows).collect();
    if rows.len() == 1 { if_empty.to_owned() } else { table(&rows) }
}

/// Says what is wrong with some of the files, which are chosen by their names in lower case.
pub fn remark_on(report: &Report, is_chosen: fn(&str) -> bool) {
    let problems = report.problems.iter().filter(|problem| is_chosen(&problem.file.to_lowercase()));
    problems.for_each(|problem| remark(&problem.to_string()));
}
