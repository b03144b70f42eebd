//! A user's dated record of logins, commands and replies.

use super::Services;
use crate::clock;
use crate::config::User;
use crate::event::{Warning, WarningKind};
use crate::limits::TRANSCRIPT_BYTES;
use crate::sys;
use crate::text::printable;
use std::fs::{self, OpenOptions};
use std::io::{self, Write};
use std::path::{Path, PathBuf};

pub(super) struct Transcript<'a> {
    services: &'a Services,
    session: u64,
    path: Option<PathBuf>,
}

impl<'a> Transcript<'a> {
    pub fn new(services: &'a Services, session: u64) -> Self {
        Self { services, session, path: None }
    }

    /// Writes to this user's transcript from now on, if there is to be one.
    pub fn follow(&mut self, user: Option<&User>) {
        self.path = user.filter(|user| user.log).map(|user| self.services.config.folder.transcript_path(&user.name));
    }

    pub fn write(&self, text: &dyn Fn() -> String) {
        let Some(path) = &self.path else { return };
        let line = format!("{} [{}] {}\n", clock::timestamp(), self.session, printable(&text()));
        if let Err(error) = self.append(path, &line) {
            let message = format!("The transcript {} cannot be written: {error}.", path.display());
            self.services.events.warn(Warning::new(
                WarningKind::Journal,
                path.display(),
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
            let _rotation = self.services.rotation.lock();
            if fs::metadata(path).is_ok_and(|now| now.len() > TRANSCRIPT_BYTES) {
                fs::rename(path, path.with_extension("log.1"))?;
            }
        }
        Ok(())
    }
}
