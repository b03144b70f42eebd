//! Appends to the journal. It is never synced: the photo is what must survive, and the camera is waiting.

use super::line;
use crate::config::{JOURNAL_FILE, ServerFolder};
use crate::event::{EventBus, Record, Warning, WarningKind};
use crate::limits::UNWRITTEN_JOURNAL_ENTRIES;
use crate::sys;
use parking_lot::Mutex;
use std::collections::VecDeque;
use std::fs::{File, OpenOptions};
use std::io::{self, Seek, Write};
use std::sync::Arc;

#[derive(Default)]
struct Writer {
    /// Where our last whole line ended.
    known_end: u64,
    /// Lines that a full disk would not take; they go first next time.
    unwritten: VecDeque<String>,
}

pub(super) struct Journal {
    folder: ServerFolder,
    events: Arc<EventBus>,
    writer: Mutex<Writer>,
}

impl Journal {
    pub fn new(folder: ServerFolder, events: Arc<EventBus>) -> Self {
        Self { folder, events, writer: Mutex::default() }
    }

    /// The record's id, or 0 if it has to wait.
    pub fn append(&self, record: &Record) -> u64 {
        let line = line::write(&self.folder, record);
        let mut writer = self.writer.lock();
        if writer.unwritten.len() >= UNWRITTEN_JOURNAL_ENTRIES {
            writer.unwritten.pop_front();
        }
        writer.unwritten.push_back(line);
        self.write_out(&mut writer)
    }

    pub fn flush(&self) {
        let mut writer = self.writer.lock();
        if !writer.unwritten.is_empty() {
            self.write_out(&mut writer);
        }
    }

    fn write_out(&self, writer: &mut Writer) -> u64 {
        // Opened each time, so that the operator can move the file away to begin a new one.
        let path = self.folder.path().join(JOURNAL_FILE);
        let was_held_up = writer.unwritten.len() > 1;
        match OpenOptions::new().read(true).append(true).create(true).open(&path).and_then(|file| writer.write_to(file))
        {
            Ok(id) => {
                if was_held_up {
                    self.events.resolve(&|kind, subject| kind == WarningKind::Journal && subject == JOURNAL_FILE);
                }
                id
            }
            Err(error) => {
                let message = format!("The history cannot be written to {}: {error}.", path.display());
                let fix = "Photos are still stored. Make room there: the history and the mirror catch up with the next photo.";
                self.events.warn(Warning::new(WarningKind::Journal, JOURNAL_FILE, message, fix));
                0
            }
        }
    }
}

impl Writer {
    fn write_to(&mut self, mut file: File) -> io::Result<u64> {
        let len = sys::file_info(&file)?.len;
        let mut last = [b'\n'];
        if len != self.known_end && len > 0 {
            sys::read_at(&file, &mut last, len - 1)?;
        }
        // A torn line is closed, so that it spoils no other.
        if last != [b'\n'] {
            file.write_all(b"\n")?;
        }
        let mut id = 0;
        while let Some(line) = self.unwritten.front() {
            file.write_all(line.as_bytes())?;
            self.known_end = file.stream_position()?;
            id = self.known_end.saturating_sub(line.len() as u64) + 1;
            self.unwritten.pop_front();
        }
        Ok(id)
    }
}
