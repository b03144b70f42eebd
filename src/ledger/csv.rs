//! The history as CSV that spreadsheets open without changing a name.

use super::history::HistoryFilter;
use super::mark_line::job_marks;
use crate::config::ServerFolder;
use crate::error::{Error, Result};
use crate::event::Record;
use crate::text::printable;
use std::io::Write;

const HEADINGS: &str =
    "time,user,host,address,original,path,size,outcome,cut_off,cause,job,model,serial,arrived,captured";
/// The first three letters of the months and weekdays that spreadsheets know, in the languages of `locale`.
const DATE_WORDS: &str = "jan feb mar apr may jun jul aug sep oct nov dec mär mrz mai okt dez fév avr jui aoû déc ene abr \
                          ago dic gen mag giu lug set ott maa mrt mei fev out";

/// Whether a spreadsheet would run the text as a formula, or read it as a number, a date, a time or a truth value.
fn would_be_changed(text: &str) -> bool {
    let text = text.trim().to_lowercase();
    let is_date_word = |word: &str| {
        let start: String = word.chars().take(3).collect();
        word.chars().count() <= 10 && DATE_WORDS.split_whitespace().any(|known| known == start)
    };
    let mut words = text.split(|character: char| !character.is_alphabetic()).filter(|word| !word.is_empty());
    let is_plain = |character: char| character.is_alphanumeric() || " .,:/-%$€()+".contains(character);
    let is_figure = text.contains(|character: char| character.is_ascii_digit())
        && text.chars().all(is_plain)
        && words.all(|word| is_date_word(word) || ["e", "a", "p", "am", "pm"].contains(&word));
    let is_address = text.parse::<std::net::Ipv4Addr>().is_ok();
    text.starts_with(['=', '+', '-', '@']) || ["true", "false"].contains(&text.as_str()) || (is_figure && !is_address)
}

/// A leading apostrophe marks a cell as text.
fn cell(text: &str) -> String {
    let text = printable(text);
    let guard = if would_be_changed(&text) { "'" } else { "" };
    if text.contains([',', '"', ';']) {
        format!("\"{guard}{}\"", text.replace('"', "\"\""))
    } else {
        format!("{guard}{text}")
    }
}

/// `2003-12-20 09:52:01`, which spreadsheets take for a time and so can sort.
fn sortable(time: &str) -> String {
    crate::clock::read_moment(time).map(crate::clock::write_moment).unwrap_or_default().replace('T', " ")
}

/// `given_job` is the one that its shot has been moved to since.
fn row(record: &Record, given_job: Option<&String>) -> String {
    let given = |text: &Option<String>| cell(text.as_deref().unwrap_or_default());
    let cells = [
        cell(&record.time),
        cell(&record.user),
        cell(&record.host),
        record.address.to_string(),
        cell(&record.original),
        given(&record.path.as_ref().map(|path| path.display().to_string())),
        record.size.to_string(),
        record.outcome.name().to_owned(),
        record.cut_off.to_string(),
        given(&record.cause),
        given(&given_job.or(record.job.as_ref()).cloned()),
        given(&record.model),
        given(&record.serial),
        sortable(&record.time),
        sortable(record.captured.as_deref().unwrap_or_default()),
    ];
    cells.join(",") + "\r\n"
}

/// Writes the records that pass the filter as CSV. Gives how many lines of the journal could not be read.
pub fn write_csv(folder: &ServerFolder, filter: &HistoryFilter, out: &mut dyn Write) -> Result<u64> {
    let mut write = |text: &str| out.write_all(text.as_bytes()).map_err(|error| Error::io("write the history", &error));
    let given_jobs = job_marks(folder)?;
    let row = |record: &Record| row(record, record.shot.as_ref().and_then(|shot| given_jobs.get(shot)));
    // Excel needs the mark to read UTF-8, and other programs are better off without it.
    let needs_mark = folder.history(filter)?.flatten().any(|record| !row(&record).is_ascii());
    write(&format!("{}{HEADINGS}\r\n", if needs_mark { "\u{feff}" } else { "" }))?;
    let mut history = folder.history(filter)?;
    history.by_ref().try_for_each(|record| write(&row(&record?)))?;
    Ok(history.skipped())
}

#[cfg(test)]
mod tests {
    use super::cell;

    #[test]
    fn only_what_a_spreadsheet_would_change_is_marked_as_text() {
        for changed in
            ["1-2", "MAR1", "Sept 2", "2-Dec", "1/2", "12:30", "007", "1E5", "5%", "=A1", "TRUE", "1.2.3", "3 pm"]
        {
            assert_eq!(cell(changed), format!("'{changed}"));
        }
        for kept in ["Left", "Cam1", "May", "Z 9", "192.168.1.20", "/DSC_0001.JPG", "2003-12-20T09:52:01+01:00", ""] {
            assert_eq!(cell(kept), kept);
        }
    }
}
