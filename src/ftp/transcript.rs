//! A user's dated record of logins, commands and replies.

use crate::clock;
use crate::config::{ServerFolder, User};
use crate::event::{EventBus, Subject, Warning, WarningKind};
use crate::limits::TRANSCRIPT_BYTES;
use crate::sys;
use crate::text::printable;
use parking_lot::Mutex;
use std::fs::{self, OpenOptions};
use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::sync::Arc;

pub(super) struct Transcripts {
    folder: ServerFolder,
    events: Arc<EventBus>,
    /// Held while a transcript is rotated.
    rotation: Mutex<()>,
}

impl Transcripts {
    pub fn new(folder: ServerFolder, events: Arc<EventBus>) -> Self {
        Self { folder, events, rotation: Mutex::default() }
    }

    pub fn of_session(&self, session: u64) -> Transcript<'_> {
        Transcript { all: self, session, path: None }
    }
}

/// One session's part of a transcript.
pub(super) struct Transcript<'a> {
    all: &'a Transcripts,
    session: u64,
    path: Option<PathBuf>,
}

impl Transcript<'_> {
    /// Writes to this user's transcript from now on, if there is to be one.
    pub fn follow(&mut self, user: Option<&User>) {
        self.path = user.filter(|user| user.log).map(|user| self.all.folder.transcript_path(&user.name));
    }

    pub fn write(&self, text: &dyn Fn() -> String) {
        let Some(path) = &self.path else { return };
        let line = format!("{} [{}] {}\n", clock::timestamp(), self.session, printable(&text()));
        if let Err(error) = self.append(path, &line) {
            let message = format!("The transcript {} cannot be written: {error}.", path.display());
            self.all.events.warn(Warning::new(
                WarningKind::Journal,
                Subject::Path(path.clone()),
                message,
                "Uploads go on. Make room there.",
            ));
        }
    }

    fn append(&self, path: &Path, line: &str) -> io::Result<()> {
        let mut file = sys::open_private(OpenOptions::new().append(true).create(true), path)?;
        file.write_all(line.as_bytes())?;
        if file.metadata()?.len() > TRANSCRIPT_BYTES {
            drop(file);
            let _rotation = self.all.rotation.lock();
            if fs::metadata(path).is_ok_and(|now| now.len() > TRANSCRIPT_BYTES) {
                fs::rename(path, path.with_extension("log.1"))?;
            }
        }
        Ok(())
    }
}
