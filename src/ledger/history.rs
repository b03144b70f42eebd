//! Reads the journal, in constant memory.

use super::camera_name::CameraName;
use super::mark_line::job_marks;
use super::{index, line};
use crate::append_log::Reader;
use crate::clock::Date;
use crate::config::{JOURNAL_FILE, ServerFolder};
use crate::error::{Error, ErrorKind, Result};
use crate::event::Record;
use crate::names::{name_key, unknown_name};
use std::collections::{BTreeMap, VecDeque};
use std::io;
use std::ops::Range;
use std::sync::Arc;

/// Which records are wanted. The default is all of them.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct HistoryFilter {
    /// The local day on which they arrived.
    pub day: Option<Date>,
    /// The user's name, in any letter case.
    pub user: Option<String>,
    /// The camera's name, model or serial number, in any letter case, or its address.
    pub camera: Option<String>,
    /// The job's name, in any letter case. A shot that was given to another job counts to that one.
    pub job: Option<String>,
}

/// A filter, made ready to be put to many records.
#[derive(Debug, Clone, Default)]
pub(crate) struct Sieve {
    day: Option<String>,
    /// The user's and the job's `name_key`.
    user: Option<String>,
    job: Option<String>,
    /// See `job_marks`. Empty unless a job is asked for.
    job_marks: Arc<BTreeMap<String, String>>,
    camera: Option<CameraName>,
}

impl Sieve {
    /// A job or a camera that does not exist is an error, which names the nearest.
    pub fn new(folder: &ServerFolder, filter: &HistoryFilter) -> Result<Self> {
        let sieve = Self {
            user: filter.user.as_deref().map(name_key),
            camera: filter.camera.as_ref().map(|camera| CameraName::new(folder, camera)).transpose()?,
            ..Self::of_time(folder, filter.day, filter.job.as_deref().map(name_key))?
        };
        filter.job.as_ref().map_or(Ok(()), |job| check_job(folder, job))?;
        sieve.camera.as_ref().map_or(Ok(()), |camera| check_camera(folder, camera)).map(|()| sieve)
    }

    fn of_time(folder: &ServerFolder, day: Option<Date>, job: Option<String>) -> Result<Self> {
        let job_marks = job.as_ref().map(|_| job_marks(folder)).transpose()?.unwrap_or_default().into();
        Ok(Self { day: day.map(|day| day.to_string()), job, job_marks, user: None, camera: None })
    }

    /// Whether a shot of another job has been given to the one that is asked for.
    fn has_gained_shots(&self) -> bool {
        self.job_marks.values().any(|job| self.passes_job(Some(job)))
    }

    fn passes_day(&self, time: &str) -> bool {
        self.day.as_ref().is_none_or(|day| time.starts_with(day))
    }

    fn passes_job(&self, job: Option<&str>) -> bool {
        self.job.as_ref().is_none_or(|wanted| job.is_some_and(|job| name_key(job) == *wanted))
    }

    pub fn passes(&self, record: &Record) -> bool {
        let given_to = record.shot.as_ref().and_then(|shot| self.job_marks.get(shot));
        self.passes_day(&record.time)
            && self.passes_job(given_to.or(record.job.as_ref()).map(String::as_str))
            && self.user.as_ref().is_none_or(|user| *user == name_key(&record.user))
            && self.camera.as_ref().is_none_or(|camera| camera.fits_record(record))
    }

    /// The stretches of the journal that can hold records which pass.
    pub(super) fn stretches(&self, folder: &ServerFolder) -> Result<Vec<Range<u64>>> {
        if self.day.is_none() && self.job.is_none() {
            return Ok(Vec::from([Range { start: 0, end: u64::MAX }]));
        }
        match index::stretches(folder, self.day.as_deref(), self.job.as_deref().filter(|_| !self.has_gained_shots())) {
            Err(error) if error.kind() == io::ErrorKind::NotFound => Ok(Vec::new()),
            found => found.map_err(|error| unreadable(folder, &error)),
        }
    }
}

/// The stretches of the journal that can hold records of this day, and of the job with this `name_key`.
pub(crate) fn stretches_of(folder: &ServerFolder, day: Option<Date>, job: &Option<String>) -> Result<Vec<Range<u64>>> {
    Sieve::of_time(folder, day, job.clone())?.stretches(folder)
}

/// The list of jobs may have been lost, so a job that the journal names exists too.
pub(crate) fn check_job(folder: &ServerFolder, name: &str) -> Result<()> {
    let known: Vec<_> = folder.jobs().into_iter().flatten().map(|job| job.name).collect();
    let sieve = Sieve { job: Some(name_key(name)), ..Sieve::default() };
    if known.iter().any(|job| sieve.passes_job(Some(job)))
        || History::within(folder, sieve.stretches(folder)?, sieve)?.next().is_some()
    {
        return Ok(());
    }
    Err(unknown_name("job", name, known))
}

/// The camera that is asked for has most likely sent something lately, so the journal's end is read first.
pub(crate) fn check_camera(folder: &ServerFolder, camera: &CameraName) -> Result<()> {
    const LATELY_BYTES: u64 = 64 << 10;
    if camera.is_of_an_address() {
        return Ok(());
    }
    let (lately, mut known) = (journal_len(folder)?.saturating_sub(LATELY_BYTES), Vec::<String>::new());
    for stretch in [lately..u64::MAX, 0..lately] {
        for record in History::within(folder, Some(stretch), Sieve::default())? {
            let record = record?;
            if camera.fits_record(&record) {
                return Ok(());
            }
            let names = [Some(record.host), record.model, record.serial].into_iter().flatten();
            names.for_each(|name| known.extend((!known.contains(&name)).then_some(name)));
        }
    }
    Err(unknown_name("camera", camera.as_typed(), known))
}

/// The records of the journal, oldest first. From [`ServerFolder::history`].
#[derive(Debug)]
pub struct History {
    folder: ServerFolder,
    /// None when there is no journal, and after an error.
    reader: Option<Reader>,
    /// Only lines that begin within these are read.
    stretches: VecDeque<Range<u64>>,
    sieve: Sieve,
    skipped: u64,
}

pub(crate) fn unreadable(folder: &ServerFolder, error: &io::Error) -> Error {
    Error::io(format_args!("read {}", folder.path().join(JOURNAL_FILE).display()), error)
}

impl History {
    /// From the first line that begins at or after `offset`.
    pub(crate) fn from_offset(folder: &ServerFolder, offset: u64) -> Result<Self> {
        Self::within(folder, Some(offset..u64::MAX), Sieve::default())
    }

    pub(crate) fn within(
        folder: &ServerFolder,
        stretches: impl IntoIterator<Item = Range<u64>>,
        sieve: Sieve,
    ) -> Result<Self> {
        let reader = Reader::open(&folder.path().join(JOURNAL_FILE)).map_err(|error| unreadable(folder, &error))?;
        Ok(Self { folder: folder.clone(), reader, stretches: stretches.into_iter().collect(), sieve, skipped: 0 })
    }

    /// How many lines so far were torn, or written by a later release.
    pub fn skipped(&self) -> u64 {
        self.skipped
    }

    /// The next record that passes. Lines that `is_worth_parsing` turns down cost next to nothing.
    pub(super) fn next_among(&mut self, is_worth_parsing: &dyn Fn(&[u8]) -> bool) -> Result<Option<Record>> {
        let found = self.read_on(is_worth_parsing).map_err(|error| unreadable(&self.folder, &error));
        if !matches!(found, Ok(Some(_))) {
            self.reader = None;
        }
        found
    }

    fn read_on(&mut self, is_worth_parsing: &dyn Fn(&[u8]) -> bool) -> io::Result<Option<Record>> {
        while let Some((reader, stretch)) = self.reader.as_mut().zip(self.stretches.front()) {
            if reader.offset() < stretch.start {
                reader.go_to_line_from(stretch.start)?;
            }
            let Some(next) = reader.next_line()? else {
                self.skipped += u64::from(reader.ends_torn());
                break;
            };
            if next.start >= stretch.end {
                let start = next.start;
                reader.go_to(start)?;
                self.stretches.pop_front();
                continue;
            }
            let may_pass = |(day, job)| {
                self.sieve.passes_day(day) && (!self.sieve.job_marks.is_empty() || self.sieve.passes_job(job))
            };
            let is_in_time = || line::peek_day_and_job(next.text).is_none_or(may_pass);
            if is_worth_parsing(next.text) && is_in_time() {
                match line::read(&self.folder, next.text, next.start) {
                    Some(record) if self.sieve.passes(&record) => return Ok(Some(record)),
                    Some(_) => {}
                    None => self.skipped += 1,
                }
            }
        }
        Ok(None)
    }
}

impl Iterator for History {
    type Item = Result<Record>;

    fn next(&mut self) -> Option<Self::Item> {
        self.next_among(&|_| true).transpose()
    }
}

/// How many lines are torn, or of a later release. Only those that look so are parsed.
pub(crate) fn count_unreadable(folder: &ServerFolder) -> Result<u64> {
    let mut history = History::from_offset(folder, 0)?;
    let looks_whole = |line: &str| line.ends_with('}');
    let is_odd = |line: &[u8]| line::peek_day_and_job(line).is_none() || !str::from_utf8(line).is_ok_and(looks_whole);
    while history.next_among(&is_odd)?.is_some() {}
    Ok(history.skipped())
}

pub(crate) fn journal_len(folder: &ServerFolder) -> Result<u64> {
    match std::fs::metadata(folder.path().join(JOURNAL_FILE)) {
        Err(error) if error.kind() == io::ErrorKind::NotFound => Ok(0),
        metadata => Ok(metadata.map_err(|error| unreadable(folder, &error))?.len()),
    }
}

/// The records with these ids, in that order, but for those that are not there.
pub(crate) fn records(folder: &ServerFolder, ids: &[u64]) -> Result<Vec<Record>> {
    let read = || {
        let mut found = Vec::new();
        let Some(mut reader) = Reader::open_to_jump(&folder.path().join(JOURNAL_FILE))? else { return Ok(found) };
        for start in ids.iter().filter_map(|id| id.checked_sub(1)).filter(|start| *start < i64::MAX as u64) {
            reader.go_to_line_from(start)?;
            found.extend(
                reader
                    .next_line()?
                    .filter(|next| next.start == start)
                    .and_then(|next| line::read(folder, next.text, start)),
            );
        }
        Ok(found)
    };
    let is_any_there = ids.iter().min().is_some_and(|id| journal_len(folder).is_ok_and(|len| *id <= len));
    if is_any_there {
        read().map_err(|error| unreadable(folder, &error))
    } else {
        journal_len(folder).map(|_| Vec::new())
    }
}

pub(super) fn matching(folder: &ServerFolder, filter: &HistoryFilter) -> Result<History> {
    let sieve = Sieve::new(folder, filter)?;
    History::within(folder, sieve.stretches(folder)?, sieve)
}

pub(super) fn after(folder: &ServerFolder, id: u64) -> Result<History> {
    History::from_offset(folder, id.min(i64::MAX as u64))
}

pub(super) fn record(folder: &ServerFolder, id: u64) -> Result<Record> {
    records(folder, &[id])?.pop().ok_or_else(|| Error::new(ErrorKind::NotFound, format!("there is no record {id}")))
}
