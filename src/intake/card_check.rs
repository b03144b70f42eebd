//! A card check, with or without an import, on a thread of its own.

use super::import::Import;
use super::services::Services;
use crate::config::destination::{MIRROR, Way};
use crate::config::{ServerFolder, User, template};
use crate::error::{Error, ErrorKind, Result};
use crate::event::Part;
use crate::ledger::card::{Check, Meter, MirrorLack, Stage};
use crate::ledger::{CardProgress, CardRequest, CardVerdict};
use crate::limits::IMPORT_MIRROR_PATIENCE;
use crate::outbox::{DestinationStatus, OutboxStatus};
use crate::threads::Threads;
use parking_lot::{Condvar, Mutex};
use std::fmt;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Arc;
use std::sync::atomic::Ordering;
use std::time::{Duration, Instant};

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
    let Some(login) = &request.import_as else {
        let check = Check::run(folder, request, meter)?;
        return check.into_verdict(owed_to_mirror(folder)?, 0);
    };
    let is_alone = running.is_none();
    let services = running.map_or_else(|| Services::new(folder.clone()).map(Arc::new), Ok)?;
    let import = || {
        let mut import = Import::new(&services, login)?;
        let mut check = Check::run(folder, request, meter)?;
        check_card_is_only_read(&services, import.user(), &check)?;
        let not_imported = import.run(&mut check, request.import_all, meter)?;
        Result::Ok((check, not_imported))
    };
    let imported = import();
    if is_alone {
        services.outbox.drain(&meter.cancelled);
        services.close();
        folder.announce_change(Part::History);
    }
    let (mut check, not_imported) = imported?;
    if not_imported > 0 || check.files().any(|(file, _)| file.imported) {
        if !is_alone {
            wait_for_mirror(&services, meter)?;
        }
        check.look_again()?;
    }
    check.into_verdict(owed_to_mirror(folder)?, not_imported)
}

fn mirror_in(outbox: &OutboxStatus) -> Option<&DestinationStatus> {
    outbox.destinations.iter().find(|destination| destination.name == MIRROR)
}

/// None if there is no mirror.
fn owed_to_mirror(folder: &ServerFolder) -> Result<Option<MirrorLack>> {
    if folder.settings()?.mirror.is_none() {
        return Ok(None);
    }
    // A queue that cannot be read says nothing against the copies that were compared.
    let outbox = crate::outbox::read_status(folder).inspect_err(|error| log::warn!("{error}")).ok();
    let photos = outbox.as_ref().and_then(mirror_in).map_or(0, |mirror| mirror.waiting + mirror.undeliverable);
    Ok(Some(MirrorLack { photos, may_be_more: outbox.is_none_or(|outbox| !outbox.away.is_empty()) }))
}

/// Lets a running server's mirror take what was imported, as long as it gets on with that.
fn wait_for_mirror(services: &Services, meter: &Meter) -> Result<()> {
    let is_busy = |mirror: &DestinationStatus| mirror.waiting > 0 && !mirror.paused && mirror.last_error.is_none();
    let (mut least_waiting, mut since) = (u64::MAX, Instant::now());
    while let Some(mirror) = mirror_in(&services.outbox.status()).filter(|mirror| is_busy(mirror)) {
        if mirror.waiting < least_waiting {
            (least_waiting, since) = (mirror.waiting, Instant::now());
        } else if services.is_closed() || since.elapsed() > IMPORT_MIRROR_PATIENCE {
            break;
        }
        meter.check()?;
        std::thread::sleep(Duration::from_millis(20));
    }
    Ok(())
}

fn check_card_is_only_read(services: &Services, user: &User, check: &Check<'_>) -> Result<()> {
    let (settings, folder) = (services.config.settings(), &services.config.folder);
    let destinations = folder.load_destinations(&mut Vec::new()).unwrap_or_default().all;
    let folder_destinations = destinations.iter().filter_map(|(destination, _)| match &destination.way {
        Some(Way::Folder(path)) => Some(path),
        _ => None,
    });
    let copies = settings.mirror.iter().chain(folder_destinations);
    let roots = services.store.roots.both(&settings).into_iter().chain(user.own_root(folder.path()));
    let mut written = roots.chain(copies.map(|path| template::split_fixed(folder.path(), path).0));
    if check.is_on_card(folder.path()) {
        let message = format!("the server folder {} is on the card itself", folder.path().display());
        return Err(Error::invalid("card", message));
    }
    written.find(|root| check.is_on_card(root)).map_or(Ok(()), |root| {
        Err(Error::invalid("card", format!("photos are stored in {}, which is on the card itself", root.display())))
    })
}

impl ServerFolder {
    /// Begins to compare each file on a card with what is stored, and to import what is missing if
    /// the request says so. It works whether or not a server runs on this folder, and never writes to the card.
    pub fn check_card(&self, request: &CardRequest) -> Result<CardCheck> {
        CardCheck::start(self.clone(), None, request)
    }
}
