//! What the operator does to the queue. It all goes through the disk, so it works with or without a running server.

use super::census::{AwayQueue, Census};
use super::changes;
use super::note::Amendment;
use super::route::Route;
use super::spool::{Found, Id, Spool};
use super::spools::Spools;
use super::state_folders::StateFolders;
use super::tickets::{TicketName, Tickets};

use crate::config::{Look, ServerFolder, answers, template};
use crate::error::{Error, ErrorKind, Result};
use crate::limits::FOLDER_PATIENCE;
use crate::storage::{IfMissing, Mounts};
use std::collections::BTreeSet;
use std::path::PathBuf;
use std::time::Duration;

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
                cause: Some(format!(
                    "its note in {} is damaged, from a later release, or not UTF-8",
                    spool.dir.display()
                )),
                path: Some(path),
            }]
        }
        Found::Busy | Found::Gone => Vec::new(),
    }
}

fn is_for(owed: &Owed, destination: Option<&str>) -> bool {
    destination.is_none_or(|name| crate::config::destinations::is_same_name(name, &owed.destination))
}

pub(super) fn owed(folder: &ServerFolder, destination: Option<&str>, limit: usize) -> Result<Vec<Owed>> {
    let (routes, mut lost, mut waiting) = (Route::read_all(folder)?, Vec::new(), Vec::new());
    // A root that was copied has each note twice.
    let mut shown = BTreeSet::new();
    Census::of_all(folder, &mut |spool, id, found| {
        for owed in listed(spool, id, &found, &routes).into_iter().filter(|owed| is_for(owed, destination)) {
            let list = if owed.undeliverable { &mut lost } else { &mut waiting };
            list.extend((list.len() < limit && shown.insert((id, owed.destination.clone()))).then_some(owed));
        }
        Ok(())
    })?;
    if let Some(name) = destination.filter(|_| lost.is_empty() && waiting.is_empty() && limit > 0) {
        Route::read(folder, name)?;
    }
    Ok(lost.into_iter().chain(waiting).take(limit).collect())
}

pub(super) fn dismiss(folder: &ServerFolder, destination: Option<&str>, id: Option<&str>) -> Result<u64> {
    let is_meant = |owed: &Owed| is_for(owed, destination) && id.map_or(owed.undeliverable, |id| id == owed.id);
    let (count, away) = give_up(folder, &is_meant)?;
    match (destination, id) {
        (_, Some(id)) if count == 0 => {
            Err(Error::new(ErrorKind::NotFound, format!("nothing with the id {id:?} is owed")).in_field("id"))
        }
        (Some(name), None) if count == 0 => Route::read(folder, name).map(|_| 0),
        (None, None) if !away.is_empty() => {
            Spools::forget(
                folder,
                &away.iter().filter(|queue| queue.photos.is_none()).map(|queue| queue.root.clone()).collect::<Vec<_>>(),
            )?;
            forget_away(folder, &away, |_| true).map(|forgotten| count + forgotten)
        }
        _ => Ok(count),
    }
}

/// Should the queue come back, its photos are owed again.
fn forget_away(folder: &ServerFolder, away: &[AwayQueue], is_meant: impl Fn(&TicketName) -> bool) -> Result<u64> {
    let meant: Vec<_> = away.iter().flat_map(|queue| &queue.tickets).filter(|name| is_meant(name)).collect();
    let removed = Tickets::open(folder).and_then(|tickets| meant.iter().try_for_each(|name| tickets.remove(**name)));
    changes::announce_all(folder)?;
    removed.map(|()| meant.len() as u64).map_err(|error| Error::io("forget the photos that are away", &error))
}

pub(super) fn remove_destination(folder: &ServerFolder, name: &str) -> Result<()> {
    let states = Route::read(folder, name).map(|route| StateFolders::of(folder, &route));
    folder.forget_destination(name)?;
    let (_, away) = give_up(folder, &|owed| is_for(owed, Some(name)))?;
    let own = TicketName::new(&name.to_lowercase(), 0).destination;
    if !away.is_empty() {
        forget_away(folder, &away, |ticket| ticket.destination == own)?;
    }
    states?.remove().map_err(|error| Error::io(format_args!("forget what {name} has been sent"), &error))
}

fn give_up(folder: &ServerFolder, is_meant: &dyn Fn(&Owed) -> bool) -> Result<(u64, Vec<AwayQueue>)> {
    let (routes, mut count) = (Route::read_all(folder)?, 0);
    let away = Census::of_all(folder, &mut |spool, id, found| {
        for owed in listed(spool, id, &found, &routes).iter().filter(|owed| is_meant(owed)) {
            match found {
                Found::Damaged => spool.remove(id)?,
                _ => spool.settle(folder, id, &owed.destination.to_lowercase(), false)?,
            }
            count += 1;
        }
        Ok(())
    });
    if count > 0 {
        changes::announce_all(folder)?;
    }
    Ok((count, away?))
}

pub(super) fn retry(folder: &ServerFolder, name: &str) -> Result<()> {
    let key = Route::read(folder, name)?.key();
    Census::of_all(folder, &mut |spool, id, found| match found {
        Found::Note(note) if note.debts.get(&key).is_some_and(|debt| debt.is_lost) => {
            spool.amend_debt(folder, id, &key, &Amendment::Retry { to: key.clone() })
        }
        _ => Ok(()),
    })?;
    changes::announce_all(folder)
}

/// Notes the disk of every folder that is set: the roots, the mirror, absolute homes and destinations. False if one
/// did not answer in time, and was passed over.
pub(super) fn note_disks(folder: &ServerFolder, patience: Duration) -> Result<bool> {
    let (settings, mounts) = (folder.load_settings(&mut Vec::new()), Mounts::new(folder));
    let routes = Route::all(&folder.load_destinations(&mut Vec::new()).unwrap_or_default(), &settings);
    let roots = [Some(&settings.root), settings.failover.as_ref()]
        .into_iter()
        .flatten()
        .map(|root| template::split_fixed(folder.path(), root).0);
    let homes = folder.load_users(&mut Vec::new())?.into_iter().filter_map(|user| user.own_root(folder.path()));
    let paths: Vec<_> = roots.chain(homes).chain(routes.iter().filter_map(|route| route.folder_path(folder))).collect();
    let looks: Vec<_> = paths.iter().map(|path| Look::at(path)).collect();
    let answered: Vec<_> =
        paths.iter().zip(looks).filter_map(|(path, look)| look.ends_within(patience).then_some(path)).collect();
    answered.iter().try_for_each(|path| mounts.note_set(path)).map(|()| answered.len() == paths.len())
}

/// For a command that only asks, and may not be allowed to write: a folder may have been typed into a file.
pub(crate) fn note_disks_if_possible(folder: &ServerFolder) {
    if folder.path().exists() {
        note_disks(folder, FOLDER_PATIENCE).map(drop).unwrap_or_else(|error| log::info!("{error}"));
    }
}

/// For a folder that has just been set as a destination: what the one before it was sent no longer counts.
pub(super) fn note_place(folder: &ServerFolder, name: &str) {
    let Ok(route) = Route::read(folder, name) else { return };
    let is_there = |path: PathBuf| {
        answers(&path) && Mounts::new(folder).check(&path, IfMissing::CreateUnlessEverSeen, false).is_ok()
    };
    if route.folder_path(folder).is_some_and(is_there) {
        StateFolders::of(folder, &route).meet();
    }
}
