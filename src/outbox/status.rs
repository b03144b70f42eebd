//! How each destination stands.

use super::backlog::{Backlog, Figures};
use super::census::{AwayQueue, Census};
use super::route::{NOT_SET_UP, Route};
use super::spool::Found;
use super::state_folders::StateFolders;
use super::totals::Totals;
use crate::config::{DestinationKind, ServerFolder};
use crate::error::Result;
use std::path::PathBuf;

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
    /// The photo folder of each of the `away_queues`.
    pub away: Vec<PathBuf>,
    /// The queues that cannot be found now, with how many photos each held.
    pub away_queues: Vec<AwayQueue>,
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
    /// Those of them whose queue is away.
    pub away: u64,
    /// The size of the others.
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

fn line(name: &str, figures: Figures, totals: Totals) -> DestinationStatus {
    DestinationStatus {
        name: name.to_owned(),
        kind: DestinationKind::Folder,
        to: None,
        paused: false,
        sent: totals.sent,
        waiting: figures.waiting,
        away: 0,
        waiting_bytes: figures.waiting_bytes,
        undeliverable: figures.lost,
        bytes_per_second: totals.bytes_per_second(),
        sending: figures.sending,
        last_error: figures.error.or(totals.error.filter(|_| figures.waiting > 0)),
    }
}

/// `states` has the folder of each route's totals.
fn status(routes: &[Route], states: &[PathBuf], backlog: &Backlog, counting: bool) -> OutboxStatus {
    let (mut figures, mut destinations) = (backlog.figures(), Vec::new());
    for (route @ Route { destination, fault }, state) in routes.iter().zip(states) {
        let (mut own, away) = (figures.remove(&route.key()).unwrap_or_default(), backlog.away_for(&route.key()));
        own.error = fault.clone().or(own.error.filter(|error| error != NOT_SET_UP));
        let mut line = line(destination.name(), own, Totals::read(state));
        line.waiting += away;
        line.last_error = line
            .last_error
            .or_else(|| (away > 0).then(|| "photos wait on a disk or in a folder that is away".to_owned()));
        destinations.push(DestinationStatus {
            kind: destination.kind(),
            to: route.place(),
            paused: destination.paused,
            away,
            ..line
        });
    }
    for (key, left) in figures.into_iter().filter(|(_, left)| left.waiting + left.lost > 0) {
        let left = Figures { lost: left.waiting + left.lost, error: Some(NOT_SET_UP.to_owned()), ..Figures::default() };
        destinations.push(line(&key, left, Totals::default()));
    }
    let away_queues = backlog.away();
    let away = away_queues.iter().map(|queue| queue.root.clone()).collect();
    OutboxStatus { destinations, held_bytes: backlog.held_bytes(), counting, away, away_queues }
}

pub(super) fn of_running(folder: &ServerFolder, routes: &[Route], backlog: &Backlog, counting: bool) -> OutboxStatus {
    let states: Vec<_> = routes.iter().map(|route| StateFolders::of(folder, route).last_met()).collect();
    status(routes, &states, backlog, counting)
}

pub(crate) fn from_disk(folder: &ServerFolder) -> Result<OutboxStatus> {
    let (routes, backlog) = (Route::read_all(folder)?, Backlog::default());
    let away = Census::of_all(folder, &mut |spool, id, found| {
        if let Found::Note(note) = found {
            backlog.enter(spool, id, &note, None);
        }
        Ok(())
    })?;
    backlog.end_survey(&[], away);
    let states: Vec<_> = routes.iter().map(|route| shown_state(folder, route, &backlog)).collect();
    Ok(status(&routes, &states, &backlog, false))
}

fn shown_state(folder: &ServerFolder, route: &Route, backlog: &Backlog) -> PathBuf {
    let states = StateFolders::of(folder, route);
    if route.silence(folder).is_none() {
        return states.shown();
    }
    backlog.set_error(&route.key(), Some("its folder does not answer"));
    states.last_met()
}
