//! Owes a destination photos that were stored earlier. It works with or without a running server.

use super::draft::Draft;
use super::earlier::{Earlier, Survivors};
use super::folder::has_copy;
use super::holding::stars;
use super::manage::each_note;
use super::note::{Head, Note};
use super::receipts::{Receipt, Receipts};
use super::route::Route;
use super::spool::{self, Found};
use super::spools::{self, Spools};
use crate::config::{ServerFolder, Settings, template};
use crate::error::{Error, ErrorKind, Result};
use crate::event::{Outcome, Part, Record};
use crate::ledger::HistoryFilter;
use crate::ledger::Ratings;
use crate::storage::disk::Disk;
use crate::text::fingerprint;
use std::collections::BTreeSet;
use std::path::Path;

/// What [`ServerFolder::fill_destination`] found.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Default, serde::Serialize)]
#[non_exhaustive]
pub struct Filled {
    /// Files that now wait for the destination.
    pub queued: u64,
    /// Files that were waiting for it, or that it was given earlier.
    pub already: u64,
    /// Files that cannot be sent, since they have been moved, changed or deleted.
    pub gone: u64,
}

/// Tells one file from the others that wait.
fn key_of(record: &Record) -> u64 {
    let path = record.path.as_ref().map(|path| path.to_string_lossy()).unwrap_or_default();
    fingerprint([&*path, &record.fingerprint.map(|content| content.to_text()).unwrap_or_default()])
}

#[derive(Clone, Copy, Default)]
struct Terms {
    /// Whether a file goes even if the destination has had it.
    again: bool,
    /// Whether a file that has left its place is owed all the same, so that it comes to be listed as undeliverable.
    owes_gone: bool,
}

const OWING_GONE: Terms = Terms { again: false, owes_gone: true };

struct Filler<'a> {
    folder: &'a ServerFolder,
    route: &'a Route,
    settings: Settings,
    terms: Terms,
    spools: Spools,
    waiting: BTreeSet<u64>,
    undeliverable: BTreeSet<u64>,
    receipts: Receipts,
    filled: Filled,
}

impl<'a> Filler<'a> {
    fn new(folder: &'a ServerFolder, route: &'a Route, terms: Terms) -> Result<Self> {
        let (settings, key) = (folder.settings()?, route.key());
        let (mut waiting, mut undeliverable) = (BTreeSet::new(), BTreeSet::new());
        each_note(folder, &mut |_, _, found| {
            if let Found::Note(note) = found
                && let Some(debt) = note.debts.get(&key)
            {
                if debt.is_lost { &mut undeliverable } else { &mut waiting }.insert(key_of(&note.record));
            }
            Ok(())
        })?;
        let (spools, receipts) = (Spools::load(folder), Receipts::new(route.state_folder(folder)));
        Ok(Self { folder, route, settings, terms, spools, waiting, undeliverable, receipts, filled: Filled::default() })
    }

    fn offer(&mut self, record: &Record) -> Result<()> {
        let named = record.path.as_deref().and_then(|path| Some((path, path.file_name()?.to_str()?)));
        let Some((path, name)) = named.filter(|(_, name)| record.outcome.is_stored() && self.route.takes(name)) else {
            return Ok(());
        };
        match Earlier::find(self.folder, &self.settings, record) {
            _ if self.waiting.contains(&key_of(record)) || self.has_had(name, record)? => self.filled.already += 1,
            None => {
                self.filled.gone += 1;
                if self.terms.owes_gone && self.undeliverable.insert(key_of(record)) {
                    self.queue_gone(record, path)?;
                }
            }
            Some(earlier)
                if self.has_had(earlier.name(), &earlier.record)? || !self.waiting.insert(key_of(&earlier.record)) =>
            {
                self.filled.already += 1;
            }
            Some(earlier) => {
                self.queue(&earlier)?;
                self.filled.queued += 1;
            }
        }
        Ok(())
    }

    /// The mirror is looked at; any other destination may have passed its photos on.
    fn has_had(&self, name: &str, record: &Record) -> Result<bool> {
        let receipts =
            self.receipts.like(name).map_err(|error| Error::io("read what the destination has had", &error))?;
        let mirror = self.settings.mirror.as_ref().filter(|_| self.route.is_mirror());
        let mirror = mirror.map(|mirror| template::split_fixed(self.folder.path(), mirror).0);
        let is_it = |receipt: &Receipt| {
            receipt.fingerprint() == record.fingerprint
                && receipt.path.as_deref() == record.path.as_ref().map(|path| self.folder.portable(path))
                && mirror.as_ref().is_none_or(|mirror| has_copy(mirror, receipt))
        };
        Ok(!self.terms.again && receipts.iter().any(is_it))
    }

    fn queue(&mut self, earlier: &Earlier) -> Result<()> {
        if !self.spools.knows(&earlier.root) {
            self.spools = Spools::remember(self.folder, &earlier.root)?;
        }
        let (disk, sync) = (Disk::default(), self.settings.sync);
        let mut head = earlier.head(std::slice::from_ref(self.route));
        head.again = self.terms.again;
        let draft = Draft::new(self.spools.in_root(&earlier.root), &disk, spool::now(), sync);
        let queued = draft.and_then(|mut draft| {
            earlier.hold(&mut draft, &disk, self.folder, &mut head)?;
            draft.finish(&disk, &self.lines_for(head, &earlier.record), sync)
        });
        queued
            .map(drop)
            .map_err(|error| Error::io(format_args!("queue {} in {}", earlier.name(), earlier.root.display()), &error))
    }

    /// Its disk may only be away, so the note goes into the server folder, and the worker finds out which it is.
    fn queue_gone(&self, record: &Record, path: &Path) -> Result<()> {
        let (earlier, disk) = (Earlier::at(self.folder, &self.settings, record, path), Disk::default());
        let head = Head { root: Some(earlier.root.clone()), ..earlier.head(std::slice::from_ref(self.route)) };
        let draft = Draft::new(self.spools.in_server_folder(), &disk, spool::now(), self.settings.sync);
        let queued = draft.and_then(|mut draft| draft.finish(&disk, &self.lines_for(head, record), self.settings.sync));
        queued.map(drop).map_err(|error| Error::io(format_args!("queue {}", earlier.name()), &error))
    }

    /// The file takes the place of nothing at the destination.
    fn lines_for(&self, head: Head, record: &Record) -> String {
        Note::new(head, Record { outcome: Outcome::New, renamed_from: None, ..record.clone() }).to_lines(self.folder)
    }
}

impl ServerFolder {
    /// Owes a destination, or `mirror`, the earlier photos that pass the filter and its own types and rating.
    ///
    /// What it has been given before is left out, unless `again`. The photos then wait like any others.
    pub fn fill_destination(&self, name: &str, filter: &HistoryFilter, again: bool) -> Result<Filled> {
        let (route, ratings) = (Route::read(self, name)?, Ratings::new(self));
        let survivors = Survivors::of(self.history(filter)?, |_| true)?;
        let records = survivors.displaced.iter().chain(&survivors.standing).map(|id| self.record(*id));
        let is_wanted = |record: &Record| stars(&ratings, record) >= route.destination.min_rating;
        self.offer(
            &route,
            records.filter(|record| record.as_ref().map_or(true, is_wanted)),
            Terms { again, owes_gone: false },
        )
    }

    /// Owes a shot's files to each destination that asks for stars and whose least rating it meets. Nothing is sent
    /// twice, so rating it again makes up for a release that failed.
    pub(crate) fn release_rated(&self, files: &[Record], rating: u8) -> Result<()> {
        let routes = Route::read_all(self)?;
        let mut reached = routes.iter().filter(|route| (1..=rating).contains(&route.destination.min_rating));
        reached.try_for_each(|route| self.offer(route, files.iter().cloned().map(Ok), OWING_GONE).map(drop))
    }

    /// Owes a shot's files to one destination whatever its rating, and gives how many are newly queued.
    pub(crate) fn send_records(&self, destination: &str, files: &[Record]) -> Result<usize> {
        let route = Route::read(self, destination)?;
        match self.offer(&route, files.iter().cloned().map(Ok), Terms::default())? {
            Filled { queued: 0, already: 0, gone: 0 } => {
                let (name, types) = (route.destination.name(), route.destination.types.join(" and "));
                Err(Error::new(
                    ErrorKind::Invalid,
                    format!("{name} takes only {types}, and this shot has no such file"),
                ))
            }
            Filled { queued: 0, already: 0, .. } => {
                Err(Error::new(ErrorKind::NotFound, "the shot is no longer in the photo folder, so it cannot be sent"))
            }
            Filled { queued, gone: 0, .. } => Ok(queued as usize),
            // Only a part of the shot is on its way, which must not pass in silence.
            Filled { queued, .. } => {
                self.offer(&route, files.iter().cloned().map(Ok), OWING_GONE).map(|_| queued as usize)
            }
        }
    }

    fn offer(&self, route: &Route, mut records: impl Iterator<Item = Result<Record>>, terms: Terms) -> Result<Filled> {
        let mut filler = Filler::new(self, route, terms)?;
        let offered = records.try_for_each(|record| filler.offer(&record?));
        if filler.filled.queued > 0 || (terms.owes_gone && filler.filled.gone > 0) {
            self.announce_queue_change()?;
        }
        offered.map(|()| filler.filled)
    }

    pub(super) fn announce_queue_change(&self) -> Result<()> {
        spools::mark_changed(self)?;
        self.announce_change(Part::Destinations);
        Ok(())
    }
}
