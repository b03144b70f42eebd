//! The upload's part: the photo is held before it has its name, and owed before the camera hears that it is safe.

use super::dispatch::{Dispatch, called, kind_for};
use super::draft::{Draft, Source};
use super::earlier::Earlier;
use super::note::{Head, Hold, Note, last_part};
use super::route::Route;
use super::spool::{Id, Spool};
use super::spools::{self, Spools};
use crate::config::Settings;
use crate::event::{Outcome, Record, Subject, Warning};
use crate::fingerprint::Fingerprint;
use crate::ledger::Ratings;
use crate::limits::{HELD_COPY_BYTES, RENAMABLE_FILES, RENAME_TIME};
use crate::naming::Login;
use crate::storage::Unnamed;
use crate::sys;
use parking_lot::Mutex;
use std::collections::{BTreeMap, VecDeque};
use std::fs::File;
use std::path::{Path, PathBuf};
use std::sync::Arc;

/// What desktop clients put after a name until its upload is complete.
const TEMPORARY_ENDINGS: [&str; 7] = ["tmp", "temp", "part", "partial", "filepart", "upload", "uploading"];

/// A photo that is held, and not yet owed. Dropping it lets go.
pub(crate) struct Held {
    /// None if no note could be made in its root.
    draft: Option<Draft>,
    head: Head,
    root: PathBuf,
}

pub(super) fn nanoseconds(file: &File) -> i64 {
    sys::file_info(file).ok().and_then(|info| info.modified.try_into().ok()).unwrap_or(0)
}

/// A rating given since the upload counts before the camera's.
pub(super) fn stars(ratings: &Ratings, record: &Record) -> u8 {
    let given =
        record.shot.as_ref().and_then(|shot| ratings.of(shot).inspect_err(|error| log::warn!("{error}")).ok()?);
    given.or(record.rating).unwrap_or(0)
}

struct Recent {
    path: PathBuf,
    fingerprint: Option<Fingerprint>,
    spool: Spool,
    id: Id,
}

pub(super) struct Holder {
    dispatch: Arc<Dispatch>,
    ratings: Ratings,
    recent: Mutex<VecDeque<Recent>>,
}

impl Holder {
    pub fn new(dispatch: Arc<Dispatch>) -> Self {
        Self { ratings: Ratings::new(dispatch.folder()), dispatch, recent: Mutex::default() }
    }

    fn wanting(&self, name: &str, record: &Record, settings: &Settings) -> Vec<Route> {
        let mut routes = self.dispatch.routes.get(settings);
        let is_good_enough = |least| least == 0 || stars(&self.ratings, record) >= least;
        routes.retain(|route| route.takes(name) && is_good_enough(route.destination.min_rating));
        routes
    }

    pub fn hold(&self, file: &Unnamed<'_>, record: &Record, login: &Login, settings: &Settings) -> Option<Held> {
        let routes = self.wanting(last_part(file.relative), record, settings);
        let owed_to: BTreeMap<_, _> = routes.iter().map(|route| (route.key(), route.own_folders(login))).collect();
        if owed_to.is_empty() {
            return None;
        }
        let mut head =
            Head { owed_to, relative: file.relative.to_owned(), modified: nanoseconds(file.file), ..Head::default() };
        // Copies leave at least as much room as they take, so that they never fill the disk for new photos.
        let room = || sys::free_space(file.root).unwrap_or(0).saturating_sub(self.dispatch.backlog.held_bytes()) / 2;
        let draft = Draft::new(self.dispatch.spool_in(file.root), file.disk, self.dispatch.next_id(), file.sync);
        let draft = draft.and_then(|mut draft| {
            let may_copy = &|| file.len <= room().min(HELD_COPY_BYTES);
            let source = Source { path: &file.folder.join(file.name), file: file.file, may_copy };
            let fingerprint = record.fingerprint.or_else(|| Fingerprint::of(file.file).ok());
            let note = Note::new(
                head.clone(),
                Record { outcome: Outcome::New, size: file.len, fingerprint, ..record.clone() },
            );
            head.hold = draft.hold(file.disk, self.dispatch.folder(), &note, source, file.sync)?;
            Ok(draft)
        });
        let draft =
            draft.inspect_err(|error| log::info!("cannot hold a photo in {}: {error}", file.root.display())).ok();
        Some(Held { draft, head, root: file.root.to_owned() })
    }

    pub fn owe(&self, held: Option<Held>, record: &Record, settings: &Settings) {
        // After a shorter retry, the file that stays is owed already.
        let Some(path) =
            record.path.as_ref().filter(|_| record.outcome.is_stored() && record.outcome != Outcome::Shorter)
        else {
            return;
        };
        let Some(Held { draft, mut head, root }) = held.or_else(|| self.hold_late(path, record, settings)) else {
            return;
        };
        head.is_named = true;
        head.in_root = path.strip_prefix(&root).ok().map(Path::to_owned);
        head.journal = Some(record.id);
        head.replaced = record.replaced.map(|replaced| (replaced.to_text(), replaced.len));
        let mut note = Note::new(head, record.clone());
        let (folder, disk) = (self.dispatch.folder(), &self.dispatch.store.disk);
        let in_root = draft.map(|mut draft| draft.finish(disk, &note.to_lines(folder), settings.sync));
        let written = in_root.and_then(Result::ok).map(Ok).unwrap_or_else(|| {
            (note.head.hold, note.head.root) = (Hold::Path, Some(root));
            let spool = Spools::load(folder).in_server_folder();
            Draft::new(spool, disk, self.dispatch.next_id(), settings.sync)?.finish(
                disk,
                &note.to_lines(folder),
                settings.sync,
            )
        });
        match written {
            Ok((spool, id)) => self.enter(spool, id, &note, path),
            Err(error) => note.debts.keys().for_each(|key| {
                let message =
                    format!("{} is stored, but could not be queued for {}: {error}.", path.display(), called(key));
                let fix = format!("Make room on the disk, and then run \"camdrop destination fill {key}\".");
                self.dispatch.events.warn(Warning::new(kind_for(key), Subject::Path(path.clone()), message, fix));
            }),
        }
    }

    /// For a file that got its name without being held, or that a destination has come to want since.
    fn hold_late(&self, path: &Path, record: &Record, settings: &Settings) -> Option<Held> {
        let routes = self.wanting(&path.file_name()?.to_string_lossy(), record, settings);
        let earlier = (!routes.is_empty()).then(|| Earlier::at(self.dispatch.folder(), settings, record, path))?;
        let mut head = earlier.head(&routes);
        let disk = &self.dispatch.store.disk;
        let draft = Draft::new(self.dispatch.spool_in(&earlier.root), disk, self.dispatch.next_id(), settings.sync);
        let draft = draft
            .and_then(|mut draft| earlier.hold(&mut draft, disk, self.dispatch.folder(), &mut head).map(|()| draft));
        let draft = draft.inspect_err(|error| log::info!("cannot hold {}: {error}", path.display())).ok();
        Some(Held { draft, head, root: earlier.root })
    }

    fn enter(&self, spool: Spool, id: Id, note: &Note, path: &Path) {
        let (dispatch, fingerprint) = (&self.dispatch, note.record.fingerprint);
        let ending = note.name().rsplit('.').next().unwrap_or_default();
        let is_temporary = TEMPORARY_ENDINGS.iter().any(|known| known.eq_ignore_ascii_case(ending));
        let mut recent = self.recent.lock();
        let is_old_name =
            |old: &Recent| Some(&old.path) == note.record.renamed_from.as_ref() && old.fingerprint == fingerprint;
        let mut renamed = Vec::new();
        while let Some(index) = note.record.renamed_from.as_ref().and_then(|_| recent.iter().position(is_old_name)) {
            renamed.extend(recent.remove(index));
        }
        if recent.len() >= RENAMABLE_FILES {
            recent.pop_front();
        }
        recent.push_back(Recent { path: path.to_owned(), fingerprint, spool: spool.clone(), id });
        drop(recent);
        // A file is owed under its last name only.
        for (old, key) in renamed.iter().flat_map(|old| note.debts.keys().map(move |key| (old, key))) {
            match old.spool.settle(dispatch.folder(), old.id, key, false) {
                Ok(()) => dispatch.backlog.settle(key, old.id, false),
                Err(error) => log::info!("{} stays owed under its earlier name too: {error}", path.display()),
            }
        }
        dispatch.backlog.enter(&spool, id, note, is_temporary.then_some(RENAME_TIME));
        dispatch.start_workers();
        if !dispatch.is_server() {
            spools::mark_changed(dispatch.folder()).unwrap_or_else(|error| log::warn!("{error}"));
        }
    }
}
