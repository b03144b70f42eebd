//! A card check, with or without an import, on a thread of its own.

use super::import::Import;
use super::services::Services;
use crate::config::ServerFolder;
use crate::error::{Error, ErrorKind, Result};
use crate::event::Part;
use crate::ledger::card::{Meter, Stage, erased_with, verify};
use crate::ledger::{CardProgress, CardRequest, CardVerdict};
use crate::threads::Threads;
use parking_lot::{Condvar, Mutex};
use std::fmt;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Arc;
use std::sync::atomic::Ordering;
use std::time::Duration;

#[derive(Default)]
struct Shared {
    meter: Meter,
    result: Mutex<Option<Result<CardVerdict>>>,
    ended: Condvar,
}

/// A card check that is under way. From [`ServerFolder::check_card`] or [`Server::check_card`](crate::Server::check_card).
///
/// Dropping it cancels the check, and waits for its thread.
pub struct CardCheck {
    shared: Arc<Shared>,
    thread: Threads,
}

impl CardCheck {
    /// `services` are a running server's; without them an import makes its own.
    pub(crate) fn start(folder: ServerFolder, services: Option<Arc<Services>>, request: &CardRequest) -> Result<Self> {
        let (shared, thread, request) = (Arc::<Shared>::default(), Threads::default(), request.clone());
        shared.meter.begin(Stage::Reading, &mut std::iter::empty());
        let working = shared.clone();
        let work = move || {
            let result = catch_unwind(AssertUnwindSafe(|| run(&folder, services, &request, &working.meter)));
            let result =
                result.unwrap_or_else(|_| Err(Error::new(ErrorKind::Io, "a fault in camdrop ended the check")));
            *working.result.lock() = Some(result);
            working.ended.notify_all();
        };
        thread.spawn("camdrop-card", Box::new(work)).map_err(|error| Error::io("start the check", &error))?;
        Ok(Self { shared, thread })
    }

    /// How far it has come.
    pub fn progress(&self) -> CardProgress {
        self.shared.meter.read()
    }

    /// Ends it soon, with an error of the kind [`ErrorKind::Cancelled`]. What has been imported stays.
    pub fn cancel(&self) {
        self.shared.meter.cancelled.store(true, Ordering::Relaxed);
    }

    /// Its result, or None if it is still running when the time is over. `None` waits for ever, and zero not at all.
    pub fn wait(&self, timeout: Option<Duration>) -> Option<Result<CardVerdict>> {
        let mut result = self.shared.result.lock();
        match timeout {
            Some(timeout) => drop(self.shared.ended.wait_while_for(&mut result, |result| result.is_none(), timeout)),
            None => self.shared.ended.wait_while(&mut result, |result| result.is_none()),
        }
        result.clone()
    }
}

impl Drop for CardCheck {
    fn drop(&mut self) {
        self.cancel();
        self.thread.join_all();
    }
}

impl fmt::Debug for CardCheck {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("CardCheck").field("progress", &self.progress()).finish_non_exhaustive()
    }
}

fn run(
    folder: &ServerFolder,
    running: Option<Arc<Services>>,
    request: &CardRequest,
    meter: &Meter,
) -> Result<CardVerdict> {
    let Some(login) = &request.import_as else { return verify(folder, request, meter) };
    let is_alone = running.is_none();
    let services = running.map_or_else(|| Services::new(folder.clone()).map(Arc::new), Ok)?;
    let import = || {
        let mut import = Import::new(&services, login)?;
        let mut verdict = verify(folder, request, meter)?;
        check_card_is_only_read(&services, &verdict)?;
        import.run(&mut verdict, request.import_all, meter)?;
        verdict.conclude(request.allow_moved);
        Ok(verdict)
    };
    let verdict = import();
    if is_alone {
        services.outbox.drain(&meter.cancelled);
        services.close();
        folder.announce_change(Part::History);
    }
    verdict
}

fn check_card_is_only_read(services: &Services, verdict: &CardVerdict) -> Result<()> {
    let is_on_card = |root: &std::path::PathBuf| {
        root.ancestors()
            .find_map(|folder| folder.canonicalize().ok())
            .is_some_and(|real| real.starts_with(erased_with(&verdict.card)))
    };
    services.store.roots.both(&services.config.settings()).into_iter().find(is_on_card).map_or(Ok(()), |root| {
        Err(Error::invalid("card", format!("photos are stored in {}, which is on the card itself", root.display())))
    })
}

impl ServerFolder {
    /// Begins to compare each photo, clip and sidecar on a card with what is stored, and to import what is missing if
    /// the request says so. It works whether or not a server runs on this folder, and never writes to the card.
    pub fn check_card(&self, request: &CardRequest) -> Result<CardCheck> {
        CardCheck::start(self.clone(), None, request)
    }
}
