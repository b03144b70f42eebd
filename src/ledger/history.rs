//! Reads the journal, in constant memory.

use super::jobs::is_same_job;
use super::{index, line};
use crate::clock::Date;
use crate::config::{JOURNAL_FILE, ServerFolder, parse_address};
use crate::error::{Error, ErrorKind, Result};
use crate::event::Record;
use crate::limits::JOURNAL_LINE_BYTES;
use std::collections::VecDeque;
use std::fs::File;
use std::io::{self, BufRead, BufReader, Read, Seek, SeekFrom};
use std::net::IpAddr;
use std::ops::Range;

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
    /// The job's name, in any letter case.
    pub job: Option<String>,
}

/// A filter, made ready to be put to many records.
#[derive(Debug, Clone, Default)]
pub(crate) struct Sieve {
    day: Option<String>,
    /// The texts are in lower case.
    user: Option<String>,
    job: Option<String>,
    /// What was asked for, and the addresses that have that name now.
    camera: Option<(String, Vec<IpAddr>)>,
}

impl Sieve {
    pub fn new(folder: &ServerFolder, filter: &HistoryFilter) -> Result<Self> {
        let with_addresses = |camera: String| {
            let named = folder.hosts()?.into_iter().filter(|host| host.name.to_lowercase() == camera);
            let addresses = named.map(|host| host.address).chain(parse_address(&camera).ok()).collect();
            Result::Ok((camera, addresses))
        };
        Ok(Self {
            day: filter.day.map(|day| day.to_string()),
            user: filter.user.as_ref().map(|user| user.to_lowercase()),
            job: filter.job.as_ref().map(|job| job.trim().to_lowercase()),
            camera: filter.camera.as_ref().map(|camera| with_addresses(camera.to_lowercase())).transpose()?,
        })
    }

    fn passes_time(&self, time: &str, job: Option<&str>) -> bool {
        self.day.as_ref().is_none_or(|day| time.starts_with(day))
            && self.job.as_ref().is_none_or(|wanted| job.is_some_and(|job| is_same_job(job, wanted)))
    }

    pub fn passes(&self, record: &Record) -> bool {
        let names = [Some(&record.host), record.serial.as_ref(), record.model.as_ref()];
        self.passes_time(&record.time, record.job.as_deref())
            && self.user.as_ref().is_none_or(|user| *user == record.user.to_lowercase())
            && self.camera.as_ref().is_none_or(|(camera, addresses)| {
                addresses.contains(&record.address) || names.iter().flatten().any(|name| name.to_lowercase() == *camera)
            })
    }

    /// The stretches of the journal that can hold records which pass.
    pub(super) fn stretches(&self, folder: &ServerFolder) -> Result<Vec<Range<u64>>> {
        if self.day.is_none() && self.job.is_none() {
            return Ok(Vec::from([Range { start: 0, end: u64::MAX }]));
        }
        match index::stretches(folder, self.day.as_deref(), self.job.as_deref()) {
            Err(error) if error.kind() == io::ErrorKind::NotFound => Ok(Vec::new()),
            found => found.map_err(|error| unreadable(folder, &error)),
        }
    }
}

/// The records of the journal, oldest first. From [`ServerFolder::history`].
#[derive(Debug)]
pub struct History {
    folder: ServerFolder,
    /// None when there is no journal, and after an error.
    reader: Option<BufReader<File>>,
    /// Where the next line begins.
    pub(crate) offset: u64,
    /// Only lines that begin within these are read.
    stretches: VecDeque<Range<u64>>,
    sieve: Sieve,
    skipped: u64,
}

fn unreadable(folder: &ServerFolder, error: &io::Error) -> Error {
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
        let reader = match File::open(folder.path().join(JOURNAL_FILE)) {
            Err(error) if error.kind() == io::ErrorKind::NotFound => None,
            file => Some(BufReader::with_capacity(32 << 10, file.map_err(|error| unreadable(folder, &error))?)),
        };
        Ok(Self {
            folder: folder.clone(),
            reader,
            offset: 0,
            stretches: stretches.into_iter().collect(),
            sieve,
            skipped: 0,
        })
    }

    /// How many lines so far were torn, or written by a later release.
    pub fn skipped(&self) -> u64 {
        self.skipped
    }

    /// Reads the next line of the stretches into `bytes`, and gives where it begins.
    fn read_line(&mut self, bytes: &mut Vec<u8>) -> io::Result<Option<u64>> {
        while let Some((reader, stretch)) = self.reader.as_mut().zip(self.stretches.front()) {
            if self.offset < stretch.start {
                reader.seek(SeekFrom::Start(stretch.start - 1))?;
                self.offset = stretch.start - 1 + reader.skip_until(b'\n')? as u64;
            }
            if self.offset >= stretch.end {
                self.stretches.pop_front();
                continue;
            }
            bytes.clear();
            let mut len = reader.take(JOURNAL_LINE_BYTES as u64).read_until(b'\n', bytes)?;
            if len == JOURNAL_LINE_BYTES && !bytes.ends_with(b"\n") {
                len += reader.skip_until(b'\n')?;
            } else if !bytes.ends_with(b"\n") {
                self.reader = None;
                // Torn, or still being written: it is not passed over, so a later reader sees it whole.
                if line::read(&self.folder, bytes, 0).is_none() {
                    self.skipped += u64::from(len > 0);
                    break;
                }
            }
            self.offset += len as u64;
            return Ok(Some(self.offset - len as u64));
        }
        Ok(None)
    }

    /// The next record that passes. Lines that `is_worth_parsing` turns down cost next to nothing.
    pub(super) fn next_among(&mut self, is_worth_parsing: &dyn Fn(&[u8]) -> bool) -> Result<Option<Record>> {
        let mut bytes = Vec::new();
        loop {
            let start = match self.read_line(&mut bytes) {
                Ok(Some(start)) => start,
                Ok(None) => return Ok(None),
                Err(error) => {
                    self.reader = None;
                    return Err(unreadable(&self.folder, &error));
                }
            };
            let is_in_time =
                || line::peek_day_and_job(&bytes).is_none_or(|(day, job)| self.sieve.passes_time(day, job));
            if is_worth_parsing(&bytes) && is_in_time() {
                match line::read(&self.folder, &bytes, start) {
                    Some(record) if self.sieve.passes(&record) => return Ok(Some(record)),
                    Some(_) => {}
                    None => self.skipped += u64::from(!bytes.trim_ascii().is_empty()),
                }
            }
        }
    }
}

impl Iterator for History {
    type Item = Result<Record>;

    fn next(&mut self) -> Option<Self::Item> {
        self.next_among(&|_| true).transpose()
    }
}

pub(crate) fn journal_len(folder: &ServerFolder) -> Result<u64> {
    match std::fs::metadata(folder.path().join(JOURNAL_FILE)) {
        Err(error) if error.kind() == io::ErrorKind::NotFound => Ok(0),
        metadata => Ok(metadata.map_err(|error| unreadable(folder, &error))?.len()),
    }
}

impl ServerFolder {
    /// Every upload, rename and deletion that passes the filter.
    pub fn history(&self, filter: &HistoryFilter) -> Result<History> {
        let sieve = Sieve::new(self, filter)?;
        History::within(self, sieve.stretches(self)?, sieve)
    }

    /// The records that came after the one with this [`id`](Record::id); all of them for 0.
    pub fn history_after(&self, id: u64) -> Result<History> {
        History::from_offset(self, id.min(i64::MAX as u64))
    }

    /// The record with this [`id`](Record::id).
    pub fn record(&self, id: u64) -> Result<Record> {
        let found = match id {
            id if id == 0 || id > journal_len(self)? => None,
            id => History::from_offset(self, id - 1)?.next().transpose()?,
        };
        found
            .filter(|record| record.id == id)
            .ok_or_else(|| Error::new(ErrorKind::NotFound, format!("there is no record {id}")))
    }
}
