//! Turns what a crash left in a staging folder into fragments. The archive itself is never walked.

use super::Store;
use super::error::{Context, StoreError, StoreResult};
use super::folder::CREATE_ALL;
use super::fragments::{NOTE_ENDING, split_relative};
use super::publish::{Rule, Target};
use super::staging::{Staged, State, copy_name, note_name, parse_name};
use super::volumes::{Anchor, IfMissing};
use crate::config::Settings;
use crate::event::{Warning, WarningKind};
use crate::naming::STAGING_FOLDER;
use crate::sys::{self, Dir};
use std::io::ErrorKind;

impl Store {
    /// Does its work the first time that a root is met in this run.
    pub(super) fn recover(&self, anchor: &Anchor, settings: &Settings) {
        if self.recovered.lock().contains(&anchor.path) || !self.recovered.lock().insert(anchor.path.clone()) {
            return;
        }
        let mut names = Vec::new();
        let listed = self.disk.open_folder_in(&anchor.dir, STAGING_FOLDER).and_then(|staging| {
            staging.for_each_name(&mut |name| names.push(name.to_owned()))?;
            Ok(staging)
        });
        let failures: Vec<_> = match listed {
            Err(error) if error.kind() == ErrorKind::NotFound => return,
            Err(error) => vec![StoreError::io("look into", &anchor.path, &error)],
            Ok(staging) => {
                names.iter().filter_map(|name| self.recover_one(anchor, &staging, name, settings).err()).collect()
            }
        };
        for error in failures {
            let message = format!("An upload that was cut short earlier could not be made a .part file: {error}.");
            let fix = format!("It stays in {}.", anchor.path.join(STAGING_FOLDER).display());
            self.events.warn(Warning::new(WarningKind::Storage, "recovery", message, fix));
        }
    }

    fn recover_one(&self, anchor: &Anchor, staging: &Dir, name: &str, settings: &Settings) -> StoreResult<()> {
        let shown = anchor.path.join(STAGING_FOLDER).join(name);
        if name.ends_with(NOTE_ENDING) {
            let path = self.read_note(staging, name).cannot("read", &shown)?.unwrap_or_default();
            if self.noted_fragment(&anchor.path, &path)?.is_none() {
                self.remove_quietly(staging, name);
            }
            return Ok(());
        }
        let parsed = parse_name(name);
        if parsed.is_none() && !name.ends_with(".copy") {
            return Ok(());
        }
        let file = match self.disk.open_in(staging, name) {
            Err(error) if error.kind() == ErrorKind::NotFound => return Ok(()),
            file => file.cannot("open", &shown)?,
        };
        // Another server is still receiving it.
        if !sys::try_claim(&file).cannot("lock", &shown)? {
            return Ok(());
        }
        let mut staged = Staged {
            dir: staging.try_clone().cannot("open", &shown)?,
            folder: anchor.path.join(STAGING_FOLDER),
            name: name.to_owned(),
            len: sys::file_info(&file).cannot("inspect", &shown)?.len,
            file,
            state: State::Unsynced,
            serial: parsed.as_ref().map_or(0, |(serial, _)| *serial),
            has_note: parsed.as_ref().is_some_and(|(_, intent)| intent.path.is_empty()),
        };
        if let Some((serial, intent)) = parsed.filter(|_| staged.len > 0) {
            let path =
                self.read_note(staging, &note_name(serial)).cannot("read the note of", &shown)?.unwrap_or(intent.path);
            // A power cut can take the note and spare the bytes.
            let unnamed = format!("unnamed-{serial:016x}");
            let (folders, name) = split_relative(&path).unwrap_or((vec!["recovered"], &unnamed));
            let folder =
                self.walk(self.open_anchor(&anchor.path, IfMissing::Fail, settings.sync)?, &folders, CREATE_ALL)?;
            self.remove_quietly(&folder.dir, &copy_name(serial));
            if let Some(kept) = self.keep_fragment(
                &mut staged,
                &Target::plain(&folder, name, Rule::Fragment, settings.sync),
                intent.retry_key,
            )? {
                log::info!("an upload that was cut short is kept as {}", kept.display());
            }
        }
        self.discard(staged);
        Ok(())
    }
}
