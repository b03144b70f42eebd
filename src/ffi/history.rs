//! The journal of uploads.

use super::boundary::*;
use super::result::{CAMDROP_END, CAMDROP_ERROR_INVALID, Code, Failure, Result};
use super::value::{list, to_value, with};
use crate::sys::Process;
use crate::{History, HistoryFilter, Record, ServerFolder};
use parking_lot::Mutex;
use serde_json::Value;

/// A reader of the journal, which gives its records or its shots one at a time.
pub struct HistoryHandle {
    reader: Mutex<Box<dyn JournalReader>>,
    process: Process,
}

pub(super) trait JournalReader: Send {
    fn next_value(&mut self) -> Option<Result<Value>>;

    fn skipped_lines(&self) -> u64 {
        0
    }
}

impl JournalReader for History {
    fn next_value(&mut self) -> Option<Result<Value>> {
        self.next().map(|record| describe(&record?))
    }

    fn skipped_lines(&self) -> u64 {
        self.skipped()
    }
}

impl HistoryHandle {
    pub(super) fn new(reader: Box<dyn JournalReader>) -> Self {
        Self { reader: reader.into(), process: Process::current() }
    }
}

impl Owned for HistoryHandle {
    fn owner(&self) -> Process {
        self.process
    }
}

pub type HistoryOut = Out<HistoryHandle>;

pub(super) fn unknown_key(key: &str) -> Failure {
    Failure::about(CAMDROP_ERROR_INVALID, key, "is not a key of this call")
}

pub(super) fn history_filter(pairs: Pairs) -> Result<HistoryFilter> {
    let mut filter = HistoryFilter::default();
    for (key, value) in pairs.get()? {
        match key {
            "day" => filter.day = Some(value.parse()?),
            "user" => filter.user = Some(value.to_owned()),
            "job" => filter.job = Some(value.to_owned()),
            "camera" => filter.camera = Some(value.to_owned()),
            _ => return Err(unknown_key(key)),
        }
    }
    Ok(filter)
}

pub(super) fn with_record_facts(object: Value, record: &Record) -> Value {
    let object = with(object, "original_name", record.original_name().into());
    let object = with(object, "camera_label", record.camera_label().into());
    let object = with(object, "is_stored", record.outcome.is_stored().into());
    with(object, "is_new_content", record.outcome.is_new_content().into())
}

fn describe(record: &Record) -> Result<Value> {
    Ok(with_record_facts(to_value(record)?, record))
}

/// Begins to read every upload, rename and deletion that passes the filter, oldest first, in constant memory.
///
/// `filter` has any of "day" (2003-12-20, today or yesterday), "job", "user" and "camera" (its name, address or
/// serial number).
#[unsafe(no_mangle)]
pub extern "C" fn camdrop_history_open(folder: Option<&ServerFolder>, filter: Pairs, history: HistoryOut) -> Code {
    history.give("history", &|| {
        Ok(HistoryHandle::new(Box::new(handle(folder, "folder")?.history(&history_filter(filter)?)?)))
    })
}

/// Begins to read every record after the one with this "id", to catch up after CAMDROP_EVENT_MISSED or a restart.
#[unsafe(no_mangle)]
pub extern "C" fn camdrop_history_open_after(folder: Option<&ServerFolder>, id: u64, history: HistoryOut) -> Code {
    history.give("history", &|| Ok(HistoryHandle::new(Box::new(handle(folder, "folder")?.history_after(id)?))))
}

/// Gives the next record, or CAMDROP_END.
///
/// A record has "id", "time", "session", "user", "host", "address", "login_prefix", "original", "original_name",
/// "path", "size", "duration_ms", "outcome", "is_stored", "is_new_content", "cut_off", "renamed_from", "cause", "job",
/// "shot", "make", "model", "serial", "camera_label", "captured" and "announced". "rating", "rejected" and "label" are
/// those that the file itself holds.
#[unsafe(no_mangle)]
pub extern "C" fn camdrop_history_next(history: Option<&HistoryHandle>, record: ValueOut) -> Code {
    record.give("record", &|| own(history, "history")?.reader.lock().next_value().ok_or(Failure::bare(CAMDROP_END))?)
}

/// Gives how many lines so far were left out because they are torn, or from a later release.
#[unsafe(no_mangle)]
pub extern "C" fn camdrop_history_skipped(history: Option<&HistoryHandle>, count: *mut u64) -> Code {
    call(&|| put(count, "count", own(history, "history")?.reader.lock().skipped_lines()))
}

/// Frees the reader.
#[unsafe(no_mangle)]
pub extern "C" fn camdrop_history_free(history: *mut HistoryHandle) -> Code {
    free_own(history, |_| Ok(()))
}

/// Lists the last `count` records, newest first. Its cost does not depend on the journal's size.
#[unsafe(no_mangle)]
pub extern "C" fn camdrop_history_recent(folder: Option<&ServerFolder>, count: u32, records: ValueOut) -> Code {
    records.give("records", &|| list(&handle(folder, "folder")?.recent(count as usize)?, describe))
}

/// Gives the record with this "id".
#[unsafe(no_mangle)]
pub extern "C" fn camdrop_history_record(folder: Option<&ServerFolder>, id: u64, record: ValueOut) -> Code {
    record.give("record", &|| describe(&handle(folder, "folder")?.record(id)?))
}

/// Lists for each camera the frame numbers that never arrived. `filter` is as for camdrop_history_open.
///
/// Each has "user", "host", "login_prefix", "lead", "first", "last", "received", "cut_off" (a list of frames),
/// "missing" (a list of "first" and "last"), "missing_names", "make", "model", "serial", "camera" (a label), "run",
/// "summary" (the sentence to show) and "incomplete": the files that never arrived whole, each with "original", "flaw",
/// "description", "size", "time" and "record".
#[unsafe(no_mangle)]
pub extern "C" fn camdrop_history_gaps(folder: Option<&ServerFolder>, filter: Pairs, gaps: ValueOut) -> Code {
    gaps.give("gaps", &|| list(&handle(folder, "folder")?.gaps(&history_filter(filter)?)?, to_value))
}

/// Lists at most `count` records that pass the filter, newest first. For the next page, pass the last one's "id" as
/// `before`; 0 begins with the newest.
#[unsafe(no_mangle)]
pub extern "C" fn camdrop_history_page(
    folder: Option<&ServerFolder>,
    filter: Pairs,
    before: u64,
    count: u32,
    records: ValueOut,
) -> Code {
    records.give("records", &|| {
        list(
            &handle(folder, "folder")?.history_page(
                &history_filter(filter)?,
                (before > 0).then_some(before),
                count as usize,
            )?,
            describe,
        )
    })
}

/// Lists the cameras of the records that pass the filter: "label", "host", "make", "model", "serial", and "filter",
/// which picks that camera as a filter's "camera".
#[unsafe(no_mangle)]
pub extern "C" fn camdrop_history_cameras(folder: Option<&ServerFolder>, filter: Pairs, cameras: ValueOut) -> Code {
    cameras.give("cameras", &|| to_value(&handle(folder, "folder")?.cameras(&history_filter(filter)?)?))
}

/// Gives the records that pass the filter as the text of a CSV file.
#[unsafe(no_mangle)]
pub extern "C" fn camdrop_history_csv(folder: Option<&ServerFolder>, filter: Pairs, csv: ValueOut) -> Code {
    csv.give("csv", &|| {
        let mut text = Vec::new();
        crate::write_csv(handle(folder, "folder")?, &history_filter(filter)?, &mut text)?;
        Ok(String::from_utf8_lossy(&text).into())
    })
}
