//! Reads the whole queue into the backlog: at the start, and when another process or a disk has changed it.

use super::alerts::{Alerts, called, photos};
use super::backlog::Backlog;
use super::census::Census;
use super::earlier::Earlier;
use super::note::Amendment;
use super::queue::Queue;
use super::restore::UnwrittenLines;
use super::route::LiveRoutes;
use super::spool::{Found, Id, Spool};
use super::spools::Spools;
use super::takeover;
use crate::config::Settings;
use crate::ledger::Journal;
use parking_lot::Mutex;
use std::io;
use std::sync::Arc;

pub(super) struct Survey {
    queue: Arc<Queue>,
    routes: Arc<LiveRoutes>,
    journal: Arc<Journal>,
    backlog: Arc<Backlog>,
    alerts: Alerts,
    /// The spools whose notes have been compared with the history. That is done once in a run.
    restored: Mutex<Vec<Spool>>,
}

impl Survey {
    pub fn new(
        queue: Arc<Queue>,
        routes: Arc<LiveRoutes>,
        journal: Arc<Journal>,
        backlog: Arc<Backlog>,
        alerts: Alerts,
    ) -> Self {
        Self { queue, routes, journal, backlog, alerts, restored: Mutex::default() }
    }

    /// Only the server takes over what release 1.0 left, and mends the history.
    pub fn run(&self, settings: &Settings, is_server: bool, must_end: &dyn Fn() -> bool) {
        let (Self { queue, backlog, alerts, .. }, folder) = (self, &self.queue.folder);
        let took_over = if is_server { takeover::run(queue, settings, must_end) } else { Ok(()) };
        let (restored, mut unwritten) = (self.restored.lock().clone(), UnwrittenLines::default());
        backlog.begin_survey();
        let census = Census::take(folder, settings, true, &mut |spool, id, mut found| {
            if must_end() {
                return Err(io::ErrorKind::Interrupted.into());
            }
            let checked = match &mut found {
                Found::Note(note) if is_server && !restored.contains(spool) => unwritten.check(queue, spool, id, note),
                _ => Ok(()),
            };
            checked
                .and_then(|()| self.take_back(spool, id, &mut found))
                .and_then(|()| self.enter(spool, id, &found, settings.sync))
        });
        if must_end() {
            return;
        }
        alerts.queue_read(folder.path(), took_over.as_ref().err().or(census.as_ref().err()));
        let Ok(Census { spools, mut away }) = census else { return };
        spools.iter().for_each(|(spool, failure)| alerts.queue_read(&spool.dir, failure.as_ref()));
        let unread: Vec<_> =
            spools.iter().filter(|(_, failure)| failure.is_some()).map(|(spool, _)| spool.clone()).collect();
        let found: Vec<_> = spools.into_iter().map(|(spool, _)| spool).collect();
        away.retain(|queue| unread.iter().all(|spool| spool.base != queue.root));
        alerts.away(&away.iter().map(|queue| queue.summary.clone()).collect::<Vec<_>>());
        backlog.end_survey(&unread, away);
        found.iter().for_each(Spool::identify);
        Spools::update(folder, settings, &found).map(drop).unwrap_or_else(|error| log::info!("{error}"));
        queue.reload_spools();
        *self.restored.lock() = found;
        let mended = unwritten.restore(folder, &self.journal, settings.sync);
        mended.unwrap_or_else(|error| log::warn!("the history is not restored: {error}"));
        self.report(settings);
    }

    /// Makes the backlog agree with one note that has changed.
    pub fn read_again(&self, spool: &Spool, id: Id) -> io::Result<()> {
        match spool.read(&self.queue.folder, id)? {
            Found::Note(note) => self.backlog.enter(spool, id, &note, None),
            Found::Gone => self.backlog.forget(id),
            Found::Busy | Found::Damaged => {}
        }
        Ok(())
    }

    /// A photo that was missing waits again as soon as it is back.
    fn take_back(&self, spool: &Spool, id: Id, found: &mut Found) -> io::Result<()> {
        let (Found::Note(note), folder) = (found, &self.queue.folder) else { return Ok(()) };
        let missed: Vec<_> =
            note.debts.iter().filter(|(_, debt)| debt.is_missing).map(|(key, _)| key.clone()).collect();
        if missed.is_empty() || Earlier::follow(folder, note).is_none() {
            return Ok(());
        }
        missed.into_iter().try_for_each(|key| {
            let retry = Amendment::Retry { to: key.clone() };
            spool.amend_debt(folder, id, &key, &retry).map(|()| note.apply(&retry))
        })
    }

    fn enter(&self, spool: &Spool, id: Id, found: &Found, sync: bool) -> io::Result<()> {
        match found {
            Found::Note(note) => {
                self.backlog.enter(spool, id, note, None);
                if note.debts.is_empty() { spool.tidy(&self.queue.folder, id, note, sync) } else { Ok(()) }
            }
            Found::Busy => Ok(()),
            Found::Damaged => Err(io::Error::other(format!(
                "the note of {id:016x}.photo is damaged, from a later release, or not UTF-8"
            ))),
            Found::Gone => spool.remove(id),
        }
    }

    /// Brings the warnings about each destination up to date with the backlog.
    fn report(&self, settings: &Settings) {
        for (key, figures) in self.backlog.figures() {
            match figures.lost {
                0 => self.alerts.none_lost(&key),
                lost => self.alerts.lost(&key, &format!("{} cannot reach {}.", photos(lost), called(&key))),
            }
            if figures.waiting == 0 && self.routes.find(&key, settings).is_none() {
                self.backlog.set_error(&key, None);
                self.alerts.no_longer_held_up(&key);
            }
        }
    }
}
