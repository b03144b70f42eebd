//! How each destination stands.

use super::backlog::{Backlog, Figures};
use super::dispatch::Dispatch;
use super::manage::{NOT_SET_UP, each_note};
use super::route::Route;
use super::spool::Found;
use super::tally::Tally;
use crate::config::{DestinationKind, ServerFolder};
use crate::error::Result;
use std::collections::BTreeMap;
use std::path::PathBuf;
use std::sync::Arc;

/// The outbox at a glance.
#[derive(Debug, Clone, PartialEq, Eq, serde::Serialize)]
#[non_exhaustive]
pub struct OutboxStatus {
    /// The mirror first, if there is one; last, any that is no longer set up while photos still wait for it.
    pub destinations: Vec<DestinationStatus>,
    /// The space that waiting photos keep in use, even once another program has moved them off the disk.
    pub held_bytes: u64,
    /// Whether the queue is still being read, so that more may wait than the numbers say.
    pub counting: bool,
    /// Photo folders that are not there now. Whatever waits in them is not counted.
    pub away: Vec<PathBuf>,
}

/// One line of [`OutboxStatus`].
#[derive(Debug, Clone, PartialEq, Eq, serde::Serialize)]
#[non_exhaustive]
pub struct DestinationStatus {
    /// `mirror` for the mirror.
    pub name: String,
    /// How photos reach it.
    pub kind: DestinationKind,
    /// Its folder, or its address without the password. None for a command.
    pub to: Option<String>,
    /// Whether the operator keeps its photos waiting.
    pub paused: bool,
    /// Files delivered to this place.
    pub sent: u64,
    /// Files that it is owed.
    pub waiting: u64,
    /// Their size.
    pub waiting_bytes: u64,
    /// Files that can never reach it, until they are dismissed.
    pub undeliverable: u64,
    /// Over the latest deliveries; None before the first.
    pub bytes_per_second: Option<u64>,
    /// The file on its way now. Only a running server knows.
    pub sending: Option<String>,
    /// Why photos are held up; None once it works again.
    pub last_error: Option<String>,
}

fn lines(folder: &ServerFolder, routes: &[Route], mut figures: BTreeMap<String, Figures>) -> Vec<DestinationStatus> {
    let line = |name: &str, figures: Figures, tally: Tally| DestinationStatus {
        name: name.to_owned(),
        kind: DestinationKind::Folder,
        to: None,
        paused: false,
        sent: tally.sent,
        waiting: figures.waiting,
        waiting_bytes: figures.waiting_bytes,
        undeliverable: figures.lost,
        bytes_per_second: tally.bytes_per_second(),
        sending: figures.sending,
        last_error: figures.error.or(tally.error.filter(|_| figures.waiting > 0)),
    };
    let mut lines = Vec::new();
    for route @ Route { destination, fault } in routes {
        let mut own = figures.remove(&route.key()).unwrap_or_default();
        own.error = fault.clone().or(own.error.filter(|error| error != NOT_SET_UP));
        let line = line(destination.name(), own, Tally::read(&route.state_folder(folder)));
        lines.push(DestinationStatus {
            kind: destination.kind(),
            to: route.place(),
            paused: destination.paused,
            ..line
        });
    }
    for (key, left) in figures.into_iter().filter(|(_, left)| left.waiting + left.lost > 0) {
        let left = Figures { lost: left.waiting + left.lost, error: Some(NOT_SET_UP.to_owned()), ..Figures::default() };
        lines.push(line(&key, left, Tally::default()));
    }
    lines
}

pub(super) fn of_running(dispatch: &Arc<Dispatch>) -> OutboxStatus {
    let counting = dispatch.catch_up();
    let routes = dispatch.routes.get(&dispatch.config.settings());
    let destinations = lines(dispatch.folder(), &routes, dispatch.backlog.figures());
    OutboxStatus { destinations, held_bytes: dispatch.backlog.held_bytes(), counting, away: dispatch.roots_away() }
}

impl ServerFolder {
    /// Reads the whole queue. With a server at hand, [`Server::outbox`](crate::Server::outbox) is quicker.
    pub fn outbox(&self) -> Result<OutboxStatus> {
        let (routes, backlog) = (Route::read_all(self)?, Backlog::default());
        let away = each_note(self, &mut |spool, id, found| {
            if let Found::Note(note) = found {
                backlog.enter(spool, id, &note, None);
            }
            Ok(())
        })?;
        Ok(OutboxStatus {
            destinations: lines(self, &routes, backlog.figures()),
            held_bytes: backlog.held_bytes(),
            counting: false,
            away,
        })
    }
}
