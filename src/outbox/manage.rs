//! What the operator does to the queue. It all goes through the disk, so it works with or without a running server.

use super::Outbox;
use super::courier::{self, Cancel, Failure, Order};
use super::note::{Head, Mark, Note};
use super::parcel::Parcel;
use super::route::Route;
use super::spool::{self, Found, Id, Spool};
use super::spools::Spools;
use super::tally::Turn;
use crate::clock;
use crate::config::{LiveConfig, ServerFolder};
use crate::error::{Error, ErrorKind, Result};
use crate::event::{EventBus, Outcome, Record};
use crate::ledger::Journal;
use crate::storage::Store;
use std::fs::{self, File};
use std::io;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::atomic::AtomicBool;

pub(super) const NOT_SET_UP: &str = "it is no longer set up";

/// One file that one destination does not have yet.
#[derive(Debug, Clone, PartialEq, Eq, serde::Serialize)]
#[non_exhaustive]
pub struct Owed {
    /// For [`ServerFolder::dismiss`]. A file has the same one for every destination.
    pub id: String,
    /// The destination's name; empty if the file's note in the queue is damaged.
    pub destination: String,
    /// The file's name.
    pub name: String,
    /// Where it was stored.
    pub path: Option<PathBuf>,
    /// Its length in bytes.
    pub size: u64,
    /// When it arrived: local time in RFC 3339 form.
    pub time: String,
    /// Whether it will not be tried again.
    pub undeliverable: bool,
    /// Why this file failed. When the whole destination is held up, its status says why.
    pub cause: Option<String>,
}

/// Visits everything in the queue, and gives the roots that are away.
pub(super) fn each_note(
    folder: &ServerFolder,
    visit: &mut dyn FnMut(&Spool, Id, Found) -> io::Result<()>,
) -> Result<Vec<PathBuf>> {
    let (present, away) = Spools::load(folder).find(&folder.settings()?);
    for spool in &present {
        let visited =
            spool.ids().and_then(|ids| ids.into_iter().try_for_each(|id| visit(spool, id, spool.read(folder, id)?)));
        visited.map_err(|error| Error::io(format_args!("use the queue in {}", spool.dir.display()), &error))?;
    }
    Ok(away)
}

fn listed(spool: &Spool, id: Id, found: &Found, routes: &[Route]) -> Vec<Owed> {
    let id_text = format!("{id:x}");
    match found {
        Found::Note(note) => {
            let entry = |(key, debt): (&String, &super::note::Debt)| {
                let route = routes.iter().find(|route| route.key() == *key);
                Owed {
                    id: id_text.clone(),
                    destination: route.map_or(key.as_str(), |route| route.destination.name()).to_owned(),
                    name: note.name().to_owned(),
                    path: note.record.path.clone(),
                    size: note.record.size,
                    time: note.record.time.clone(),
                    undeliverable: debt.is_lost || route.is_none(),
                    cause: if route.is_none() {
                        Some(format!("{key} is no longer set up"))
                    } else {
                        debt.cause.clone()
                    },
                }
            };
            note.debts.iter().map(entry).collect()
        }
        Found::Damaged => {
            let path = spool.photo_path(id);
            vec![Owed {
                id: id_text,
                destination: String::new(),
                name: path.file_name().unwrap_or_default().to_string_lossy().into_owned(),
                size: path.metadata().map_or(0, |photo| photo.len()),
                time: String::new(),
                undeliverable: true,
                cause: Some(format!("its note in {} is damaged, or from a later release", spool.dir.display())),
                path: Some(path),
            }]
        }
        Found::Busy | Found::Gone => Vec::new(),
    }
}

fn is_for(owed: &Owed, destination: Option<&str>) -> bool {
    destination.is_none_or(|name| name.to_lowercase() == owed.destination.to_lowercase())
}

impl ServerFolder {
    /// At most `limit` of the files that are owed to one destination or to any: first those that can never be
    /// delivered, then the oldest.
    pub fn owed(&self, destination: Option<&str>, limit: usize) -> Result<Vec<Owed>> {
        let (routes, mut lost, mut waiting) = (Route::read_all(self)?, Vec::new(), Vec::new());
        each_note(self, &mut |spool, id, found| {
            for owed in listed(spool, id, &found, &routes).into_iter().filter(|owed| is_for(owed, destination)) {
                let list = if owed.undeliverable { &mut lost } else { &mut waiting };
                list.extend((list.len() < limit).then_some(owed));
            }
            Ok(())
        })?;
        if let Some(name) = destination.filter(|_| lost.is_empty() && waiting.is_empty() && limit > 0) {
            Route::read(self, name)?;
        }
        Ok(lost.into_iter().chain(waiting).take(limit).collect())
    }

    /// Gives up the file with this [`id`](Owed::id), even if it only waits; without one, every file that can never be
    /// delivered. Gives how many. The photos in the root stay.
    ///
    /// With neither a destination nor an id, it also forgets the folders in [`OutboxStatus::away`](super::OutboxStatus::away).
    pub fn dismiss(&self, destination: Option<&str>, id: Option<&str>) -> Result<u64> {
        let is_meant = |owed: &Owed| is_for(owed, destination) && id.map_or(owed.undeliverable, |id| id == owed.id);
        let (count, away) = self.give_up(&is_meant)?;
        match (destination, id) {
            (_, Some(id)) if count == 0 => {
                Err(Error::new(ErrorKind::NotFound, format!("nothing with the id {id:?} is owed")).in_field("id"))
            }
            (Some(name), None) if count == 0 => Route::read(self, name).map(|_| 0),
            (None, None) if !away.is_empty() => Spools::forget(self, &away).map(|_| count),
            _ => Ok(count),
        }
    }

    /// Removes a destination, and gives up what waits for it. What it has been given stays there.
    pub fn remove_destination(&self, name: &str) -> Result<()> {
        self.forget_destination(name)?;
        self.give_up(&|owed| is_for(owed, Some(name))).map(drop)
    }

    fn give_up(&self, is_meant: &dyn Fn(&Owed) -> bool) -> Result<(u64, Vec<PathBuf>)> {
        let (routes, mut count) = (Route::read_all(self)?, 0);
        let away = each_note(self, &mut |spool, id, found| {
            for owed in listed(spool, id, &found, &routes).iter().filter(|owed| is_meant(owed)) {
                match found {
                    Found::Damaged => spool.remove(id)?,
                    _ => spool.settle(self, id, &owed.destination.to_lowercase(), false)?,
                }
                count += 1;
            }
            Ok(())
        });
        if count > 0 {
            self.announce_queue_change()?;
        }
        Ok((count, away?))
    }

    /// Has everything that failed for a destination, or for `mirror`, tried again now: the undeliverable files too.
    pub fn retry_destination(&self, name: &str) -> Result<()> {
        let key = Route::read(self, name)?.key();
        each_note(self, &mut |spool, id, found| match found {
            Found::Note(note) if note.debts.get(&key).is_some_and(|debt| debt.is_lost) => {
                spool.mark(id, &Mark::Retry { to: key.clone() }, false)
            }
            _ => Ok(()),
        })?;
        self.announce_queue_change()
    }

    /// Delivers what can be delivered now, and returns when every waiting file has had its try or `cancelled` is set.
    ///
    /// It is for when no server runs, but is safe beside one. [`outbox`](Self::outbox) then tells what is left.
    pub fn deliver_waiting(&self, cancelled: &AtomicBool) -> Result<()> {
        let events = Arc::new(EventBus::default());
        let config = Arc::new(LiveConfig::new(self.clone(), events.clone())?);
        let store = Arc::new(Store::new(self.clone(), events.clone())?);
        let outbox = Outbox::new(config, store, Arc::new(Journal::new(self.clone(), events.clone())), events);
        outbox.dispatch.follow_queue(true);
        outbox.drain(cancelled);
        outbox.close();
        self.announce_queue_change()
    }

    /// Delivers a small text file to a destination, or to `mirror`, and takes it back where it can.
    ///
    /// It gives a sentence on what that has shown, or an error that names the cause.
    pub fn test_destination(&self, name: &str) -> Result<String> {
        let route = Route::read(self, name)?;
        let state = route.state_folder(self);
        let (cancel, sync) = (Arc::new(Cancel::default()), self.settings()?.sync);
        let store = Arc::new(Store::new(self.clone(), Arc::default())?);
        let failed = |cause: String| {
            Error::new(ErrorKind::Io, format!("{} cannot take photos: {cause}", route.destination.name()))
        };
        let mut courier = courier::for_route(&route, self, &store, &cancel).map_err(failed)?;
        courier.connect(sync).map_err(failed)?;
        // What a test learns of a server is kept, unless a delivery is learning it right now.
        let mut turn = Turn::take(&state);
        let (id, mut renames) = (spool::now(), None);
        let scratch = state.join(format!("test-{id:x}"));
        let tried = trial_file(&scratch, id)
            .map_err(|error| Failure::Photo(format!("cannot write {}: {error}", scratch.display())))
            .and_then(|(note, file, path)| {
                let parcel = Parcel::of(file, path, &cancel.flag)?;
                let order = Order {
                    note: &note,
                    parcel: &parcel,
                    folders: &[],
                    earlier: None,
                    receipts: &[],
                    trying: None,
                    note_trying: &|_| {},
                    scratch: &scratch.join("run"),
                    sync,
                };
                courier.try_out(&order, &mut renames)
            });
        fs::remove_dir_all(&scratch).unwrap_or_else(|error| log::info!("cannot remove {}: {error}", scratch.display()));
        if let Some(turn) = &mut turn {
            turn.tally.renames = turn.tally.renames.or(renames);
        }
        tried.map_err(|failure| match failure {
            Failure::Photo(cause) | Failure::Never(cause) => failed(cause),
            Failure::BeingEdited | Failure::Cancelled => failed("the test was disturbed; try again".to_owned()),
        })
    }
}

fn trial_file(scratch: &Path, id: Id) -> io::Result<(Note, File, PathBuf)> {
    const TEXT: &str = "camdrop sent this file to test a destination. It can be deleted.\n";
    let name = format!("camdrop-test-{:06x}.txt", id % (1 << 24));
    let path = scratch.join(&name);
    fs::create_dir_all(scratch)?;
    fs::write(&path, TEXT)?;
    let record = Record {
        time: clock::timestamp(),
        original: format!("/{name}"),
        size: TEXT.len() as u64,
        ..Record::new(Outcome::New)
    };
    Ok((Note::new(Head { relative: name, ..Head::default() }, record), File::open(&path)?, path))
}
