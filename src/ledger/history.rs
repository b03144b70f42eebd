//! Reads the journal, in constant memory.

use super::line;
use crate::clock::Date;
use crate::config::{JOURNAL_FILE, ServerFolder, parse_address};
use crate::error::{Error, ErrorKind, Result};
use crate::event::Record;
use crate::limits::JOURNAL_LINE_BYTES;
use std::collections::VecDeque;
use std::fs::File;
use std::io::{self, BufRead, BufReader, Read, Seek, SeekFrom};
use std::net::IpAddr;

/// Which records are wanted. The default is all of them.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct HistoryFilter {
    /// The local day on which they arrived.
    pub day: Option<Date>,
    /// The user's name, in any letter case.
    pub user: Option<String>,
    /// The camera's name, in any letter case, or its address.
    pub camera: Option<String>,
    /// The job's name, in any letter case.
    pub job: Option<String>,
}

/// The records of the journal, oldest first. From [`ServerFolder::history`].
#[derive(Debug)]
pub struct History {
    folder: ServerFolder,
    /// None when there is no journal, and after an error.
    reader: Option<BufReader<File>>,
    /// Where the next line begins.
    pub(crate) offset: u64,
    day: String,
    user: Option<String>,
    /// The name, and the addresses that have it now.
    camera: Option<(String, Vec<IpAddr>)>,
    skipped: u64,
}

fn unreadable(folder: &ServerFolder, error: &io::Error) -> Error {
    Error::io(format_args!("read {}", folder.path().join(JOURNAL_FILE).display()), error)
}

impl History {
    /// From the first line that begins at or after `offset`.
    pub(crate) fn from_offset(folder: &ServerFolder, offset: u64) -> Result<Self> {
        let open = || {
            let mut reader = BufReader::new(File::open(folder.path().join(JOURNAL_FILE))?);
            let Some(before) = offset.checked_sub(1) else { return Ok((Some(reader), 0)) };
            reader.seek(SeekFrom::Start(before))?;
            let skipped = reader.skip_until(b'\n')? as u64;
            io::Result::Ok((Some(reader), before + skipped))
        };
        let (reader, offset) = match open() {
            Err(error) if error.kind() == io::ErrorKind::NotFound => (None, 0),
            opened => opened.map_err(|error| unreadable(folder, &error))?,
        };
        Ok(Self { folder: folder.clone(), reader, offset, day: String::new(), user: None, camera: None, skipped: 0 })
    }

    /// How many lines so far were torn, or written by a later release.
    pub fn skipped(&self) -> u64 {
        self.skipped
    }

    fn read_next(&mut self) -> io::Result<Option<Record>> {
        let mut bytes = Vec::new();
        while let Some(reader) = &mut self.reader {
            bytes.clear();
            let mut len = reader.take(JOURNAL_LINE_BYTES as u64).read_until(b'\n', &mut bytes)?;
            if bytes.last() != Some(&b'\n') {
                if len < JOURNAL_LINE_BYTES {
                    self.reader = None;
                    // Torn, or still being written: it is not passed over, so a later reader sees it whole.
                    if line::read(&self.folder, &bytes, 0).is_none() {
                        self.skipped += u64::from(len > 0);
                        break;
                    }
                } else {
                    len += reader.skip_until(b'\n')?;
                }
            }
            let record = line::read(&self.folder, &bytes, self.offset);
            self.offset += len as u64;
            match record {
                Some(record) if self.wants(&record) => return Ok(Some(record)),
                Some(_) => {}
                None => self.skipped += u64::from(!bytes.trim_ascii().is_empty()),
            }
        }
        Ok(None)
    }

    fn wants(&self, record: &Record) -> bool {
        record.time.starts_with(&self.day)
            && self.user.as_ref().is_none_or(|user| *user == record.user.to_lowercase())
            && self.camera.as_ref().is_none_or(|(name, addresses)| {
                *name == record.host.to_lowercase() || addresses.contains(&record.address)
            })
    }
}

impl Iterator for History {
    type Item = Result<Record>;

    fn next(&mut self) -> Option<Self::Item> {
        let next = self.read_next().map_err(|error| unreadable(&self.folder, &error)).transpose();
        if matches!(next, Some(Err(_))) {
            self.reader = None;
        }
        next
    }
}

pub(crate) fn journal_len(folder: &ServerFolder) -> Result<u64> {
    match std::fs::metadata(folder.path().join(JOURNAL_FILE)) {
        Err(error) if error.kind() == io::ErrorKind::NotFound => Ok(0),
        metadata => Ok(metadata.map_err(|error| unreadable(folder, &error))?.len()),
    }
}

/// Visits the last `count` records, newest first, reading only the journal's end.
pub(crate) fn read_backwards(folder: &ServerFolder, mut count: usize, visit: &mut dyn FnMut(Record)) -> Result<()> {
    const STEP_BYTES: u64 = 32 << 10;
    let mut end = journal_len(folder)?;
    while end > 0 && count > 0 {
        let start = end.saturating_sub(STEP_BYTES);
        let mut step = VecDeque::new();
        for record in History::from_offset(folder, start)? {
            match record? {
                record if record.id <= end => step.push_front(record),
                _ => break,
            }
        }
        step.truncate(count);
        count -= step.len();
        step.into_iter().for_each(&mut *visit);
        end = start;
    }
    Ok(())
}

impl ServerFolder {
    /// Every upload, rename and deletion that passes the filter.
    pub fn history(&self, filter: &HistoryFilter) -> Result<History> {
        let mut history = History::from_offset(self, 0)?;
        history.day = filter.day.map(|day| day.to_string()).unwrap_or_default();
        history.user = filter.user.as_ref().map(|user| user.to_lowercase());
        if let Some(camera) = filter.camera.as_ref().map(|camera| camera.to_lowercase()) {
            let named =
                self.hosts()?.into_iter().filter(|host| host.name.to_lowercase() == camera).map(|host| host.address);
            let addresses = named.chain(parse_address(&camera).ok()).collect();
            history.camera = Some((camera, addresses));
        }
        Ok(history)
    }

    /// The last `count` records, newest first. Its cost does not depend on the journal's size.
    pub fn recent(&self, count: usize) -> Result<Vec<Record>> {
        let mut records = Vec::new();
        read_backwards(self, count, &mut |record| records.push(record))?;
        Ok(records)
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
