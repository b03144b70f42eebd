//! Turns what a crash left in a staging folder into fragments. The archive itself is never walked.

use super::disk::Disk;
use super::error::{Context, StoreResult};
use super::folder::{CREATE_ALL, Folders, split_relative};
use super::fragments::{Fragments, parse_resume_note_name};
use super::set_aside::SetAside;
use super::staging::{Intent, Staged, copy_name, parse_name, path_note_name};
use super::target::{Rule, Target};
use super::volumes::Anchor;
use crate::event::{EventBus, Subject, Warning, WarningKind};
use crate::naming::STAGING_FOLDER;
use crate::sys::{self, Dir};
use parking_lot::Mutex;
use std::collections::BTreeSet;
use std::fs::File;
use std::io::ErrorKind;
use std::path::PathBuf;
use std::sync::Arc;
use std::time::Duration;

/// On a volume without locks, a temporary file that has not grown for this long belongs to no running upload.
const ABANDONED_AFTER: Duration = Duration::from_secs(600);

pub(super) struct Recovery {
    disk: Arc<Disk>,
    folders: Arc<Folders>,
    fragments: Arc<Fragments>,
    set_aside: Arc<SetAside>,
    events: Arc<EventBus>,
    /// The roots whose staging folder has been gone through.
    done: Mutex<BTreeSet<PathBuf>>,
}

impl Recovery {
    pub fn new(
        disk: Arc<Disk>,
        folders: Arc<Folders>,
        fragments: Arc<Fragments>,
        set_aside: Arc<SetAside>,
        events: Arc<EventBus>,
    ) -> Self {
        Self { disk, folders, fragments, set_aside, events, done: Mutex::default() }
    }

    /// Does its work the first time that a root is met in this run.
    pub fn recover(&self, anchor: &Anchor, sync: bool) {
        if self.done.lock().contains(&anchor.path) || !self.done.lock().insert(anchor.path.clone()) {
            return;
        }
        let staging_path = anchor.path.join(STAGING_FOLDER);
        let failures = match self.disk.open_folder_in(&anchor.dir, STAGING_FOLDER) {
            Err(error) if error.kind() == ErrorKind::NotFound => return,
            opened => match opened
                .and_then(|dir| Ok((self.disk.list(&dir)?, Arc::new(dir))))
                .cannot("look into", &anchor.path)
            {
                Ok((names, dir)) => {
                    names.iter().filter_map(|name| self.take_up(anchor, &dir, name, sync).err()).collect()
                }
                Err(error) => vec![error],
            },
        };
        for error in failures {
            let message = format!("An upload that was cut short earlier could not be made a .part file: {error}.");
            let fix = format!("It stays in {}.", staging_path.display());
            self.events.warn(Warning::new(WarningKind::Storage, Subject::Path(staging_path.clone()), message, fix));
        }
    }

    fn take_up(&self, anchor: &Anchor, staging: &Arc<Dir>, name: &str, sync: bool) -> StoreResult<()> {
        if let Some(retry_key) = parse_resume_note_name(name) {
            return self.fragments.review_note(anchor, retry_key);
        }
        let parsed = parse_name(name);
        if parsed.is_none() && !name.ends_with(".copy") {
            return self.set_aside.take_up(anchor, staging, name);
        }
        let (folder, serial) = (anchor.path.join(STAGING_FOLDER), parsed.as_ref().map_or(0, |(serial, _)| *serial));
        let shown = folder.join(name);
        let found = match Staged::borrow(&self.disk, staging.clone(), folder, name.to_owned(), serial) {
            Err(error) if error.kind() == ErrorKind::NotFound => return Ok(()),
            found => found.cannot("open", &shown)?,
        };
        if !is_abandoned(&found.file).cannot("inspect", &shown)? {
            return Ok(());
        }
        let has_note = parsed.as_ref().is_some_and(|(_, intent)| intent.path.is_empty());
        let mut staged = Staged { has_note, is_borrowed: false, ..found };
        if let Some((_, intent)) = parsed.filter(|_| staged.len > 0) {
            self.make_fragment(anchor, &mut staged, intent, sync)?;
        }
        staged.discard(&self.disk);
        Ok(())
    }

    fn make_fragment(&self, anchor: &Anchor, staged: &mut Staged, intent: Intent, sync: bool) -> StoreResult<()> {
        let noted = self
            .disk
            .read_note(&staged.dir, &path_note_name(staged.serial))
            .cannot("read a note in", &staged.folder)?;
        let path = noted.unwrap_or(intent.path);
        // A power cut can take the note and spare the bytes.
        let unnamed = format!("unnamed-{:016x}", staged.serial);
        let (folders, name) = split_relative(&path).unwrap_or((vec!["recovered"], &unnamed));
        let folder = self.folders.walk(anchor, &folders, CREATE_ALL)?;
        self.disk.remove_quietly(&folder.dir, &copy_name(staged.serial));
        let target = Target::plain(&folder, name, Rule::Fragment, sync);
        if let Some(kept) = self.fragments.keep(anchor, staged, &target, intent.retry_key)? {
            log::info!("an upload that was cut short is kept as {}", kept.display());
        }
        Ok(())
    }
}

/// False while another server is still receiving it.
fn is_abandoned(file: &File) -> std::io::Result<bool> {
    sys::try_claim(file).or_else(|error| {
        log::debug!("cannot lock a temporary file, so its age decides: {error}");
        Ok(file.metadata()?.modified()?.elapsed().is_ok_and(|age| age > ABANDONED_AFTER))
    })
}
