//! The stars given at the desk, kept in `state/ratings.jsonl`: one line for each, of which a shot's last one counts.

use crate::config::ServerFolder;
use crate::config::files::{self, Access};
use crate::error::{Error, Result};
use crate::limits::JOURNAL_LINE_BYTES;
use crate::sys;
use parking_lot::Mutex;
use std::collections::HashMap;
use std::fs::{File, OpenOptions};
use std::io::{self, BufRead, BufReader, Read, Seek, SeekFrom, Write};
use std::path::PathBuf;

const RATINGS_FILE: &str = "ratings.jsonl";
const VERSION: u64 = 1;
pub(crate) const MOST_STARS: u8 = 5;

pub(crate) type Stars = HashMap<String, u8>;

#[derive(serde::Serialize, serde::Deserialize)]
struct Line {
    v: u64,
    shot: String,
    rating: u8,
}

#[derive(Default)]
struct Known {
    stars: Stars,
    /// Where the first line begins that has not been read.
    offset: u64,
    /// The line in front of `offset`, by which a file that has been replaced is noticed.
    last_line: Vec<u8>,
}

/// It follows the file, so it sees what other processes add.
pub(crate) struct Ratings {
    folder: ServerFolder,
    path: PathBuf,
    known: Mutex<Known>,
}

pub(crate) fn check_stars(stars: u8) -> Result<()> {
    match stars {
        0..=MOST_STARS => Ok(()),
        _ => Err(Error::invalid("rating", format!("a rating is 0 to {MOST_STARS} stars, not {stars}"))),
    }
}

impl Ratings {
    pub fn new(folder: &ServerFolder) -> Self {
        Self { folder: folder.clone(), path: folder.state_file(RATINGS_FILE), known: Mutex::default() }
    }

    /// None for a shot that has only the camera's stars.
    pub fn of(&self, shot: &str) -> Result<Option<u8>> {
        self.with(|stars| stars.get(shot).copied())
    }

    pub(crate) fn with<T>(&self, read: impl FnOnce(&Stars) -> T) -> Result<T> {
        let mut known = self.known.lock();
        match std::fs::metadata(&self.path) {
            Err(error) if error.kind() == io::ErrorKind::NotFound => *known = Known::default(),
            Ok(metadata) if metadata.len() == known.offset => {}
            _ => File::open(&self.path)
                .and_then(|file| known.follow(file))
                .map_err(|error| Error::io(format_args!("read {}", self.path.display()), &error))?,
        }
        Ok(read(&known.stars))
    }

    /// Synced, since an afternoon's picking is not done twice.
    pub(crate) fn set(&self, shot: &str, rating: u8) -> Result<()> {
        check_stars(rating)?;
        if !self.path.exists() {
            let _lock = self.folder.lock()?;
            if !self.path.exists() {
                files::write(&self.path, b"", Access::Ordinary)?;
            }
        }
        let append = || {
            let mut file = OpenOptions::new().read(true).append(true).open(&self.path)?;
            let mut last = [b'\n'];
            sys::read_at(&file, &mut last, file.metadata()?.len().saturating_sub(1))?;
            // A torn line is closed, so that it spoils no other.
            let closing = if last == [b'\n'] { "" } else { "\n" };
            let line = serde_json::to_string(&Line { v: VERSION, shot: shot.to_owned(), rating })?;
            file.write_all(format!("{closing}{line}\n").as_bytes())?;
            sys::sync_file(&file)
        };
        append().map_err(|error| Error::io(format_args!("save the rating in {}", self.path.display()), &error))
    }
}

impl Known {
    fn follow(&mut self, mut file: File) -> io::Result<()> {
        let mut line = Vec::new();
        file.seek(SeekFrom::Start(self.offset - self.last_line.len() as u64))?;
        (&file).take(self.last_line.len() as u64).read_to_end(&mut line)?;
        if line != self.last_line {
            *self = Self::default();
            file.rewind()?;
        }
        let mut reader = BufReader::new(file);
        loop {
            line.clear();
            let len = (&mut reader).take(JOURNAL_LINE_BYTES as u64).read_until(b'\n', &mut line)?;
            let is_ended = line.ends_with(b"\n") || len == JOURNAL_LINE_BYTES;
            match serde_json::from_slice(line.strip_prefix("\u{feff}".as_bytes()).unwrap_or(&line)) {
                Ok(Line { v: VERSION, shot, rating: rating @ 0..=MOST_STARS }) => _ = self.stars.insert(shot, rating),
                _ if !is_ended || line.trim_ascii().is_empty() => {}
                _ => log::warn!("a line of {RATINGS_FILE} is torn or from a later release, and is left out"),
            }
            // Another process may still be writing it, so it is read again next time.
            if !is_ended {
                return Ok(());
            }
            self.offset += len as u64;
            std::mem::swap(&mut self.last_line, &mut line);
        }
    }
}
