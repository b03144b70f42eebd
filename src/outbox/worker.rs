//! Delivers one destination's photos for as long as any wait.

use super::alerts::Alerts;
use super::backlog::Backlog;
use super::courier::{Cancel, Courier};
use super::delivery::Delivery;
use super::kinds::courier_for;
#[cfg(feature = "deliver")]
use super::overlap::{Overlap, Waiting};
use super::receipts::Receipts;
use super::route::{LiveRoutes, NOT_SET_UP, Route};
use super::spool::{Id, Spool};
use super::state_folders::StateFolders;
use super::totals::{DeliveryLock, Totals};
use crate::catalogue::Catalogue;
use crate::config::destination::MIRROR;
use crate::config::{DestinationKind, LiveConfig};
use crate::limits::{FIRST_RETRY, LONGEST_FOLDER_RETRY, LONGEST_SERVER_RETRY, LOOK_INTERVAL};
use crate::storage::Store;
use parking_lot::Mutex;
use std::sync::Arc;
use std::time::{Duration, Instant};

/// After so many photos in a row have failed, the fault is most likely the destination's, and tries slow down.
const SUSPICIOUS_STREAK: u32 = 3;
/// After so many, a process that only wants to finish gives up.
const HOPELESS_STREAK: u32 = 12;
/// How often the lock is asked for while another process has it.
const LOCK_INTERVAL: Duration = Duration::from_millis(50);

/// Tries one photo, which may overlap others. The error is why it still waits.
type Deliver<'a> = &'a (dyn Fn(&mut dyn Courier, &Spool, Id, bool) -> Result<(), String> + Sync);

/// What a worker works with.
pub(super) struct Tools {
    pub config: Arc<LiveConfig>,
    pub routes: Arc<LiveRoutes>,
    pub store: Arc<Store>,
    pub catalogue: Arc<Catalogue>,
    pub backlog: Arc<Backlog>,
    pub alerts: Alerts,
    pub cancel: Arc<Cancel>,
}

pub(super) fn run(tools: &Tools, key: &str) {
    struct Retire<'a>(&'a Backlog, &'a str);
    impl Drop for Retire<'_> {
        fn drop(&mut self) {
            self.0.retire(self.1);
        }
    }
    let even_after_a_panic = Retire(&tools.backlog, key);
    let mut worker = Worker::new(tools, key);
    worker.work();
    worker.courier = None;
    drop(even_after_a_panic);
}

pub(super) fn try_mirror(tools: &Tools) {
    let (settings, mut worker) = (tools.config.settings(), Worker::new(tools, MIRROR));
    if let Some(mirror) = tools.routes.find(MIRROR, &settings)
        && let Some(cause) =
            mirror.silence(&tools.config.folder).or_else(|| worker.connect(&mirror, settings.sync).err())
    {
        worker.complain(&mirror, cause, &mut Totals::default());
    }
}

struct Worker<'a> {
    tools: &'a Tools,
    key: &'a str,
    /// With the route that it was made for.
    courier: Option<(Route, Box<dyn Courier>)>,
    receipts: Option<Receipts>,
    /// Failures in a row to reach the destination.
    outages: u32,
    /// Photos in a row that failed.
    streak: u32,
    #[cfg(feature = "deliver")]
    overlap: Overlap,
}

impl<'a> Worker<'a> {
    fn new(tools: &'a Tools, key: &'a str) -> Self {
        Self {
            tools,
            key,
            courier: None,
            receipts: None,
            outages: 0,
            streak: 0,
            #[cfg(feature = "deliver")]
            overlap: Overlap::default(),
        }
    }

    fn work(&mut self) {
        let Tools { backlog, cancel, .. } = self.tools;
        let mut last_busy = Instant::now();
        while !cancel.is_set() {
            let wakes = backlog.wakes();
            if backlog.is_empty(self.key) {
                let linger = self.courier.as_ref().map_or(Duration::ZERO, |(_, courier)| courier.linger());
                // Receipts that a full disk would not take must not be forgotten.
                self.receipts.iter_mut().for_each(|receipts| receipts.flush(false));
                if last_busy.elapsed() >= linger && !self.receipts.as_ref().is_some_and(Receipts::has_unwritten) {
                    return;
                }
            }
            // Every other try takes the newest photo, so that a run of bad ones does not hold up a good one.
            let newest = self.streak >= SUSPICIOUS_STREAK && self.streak % 2 == 1;
            let Some((spool, id)) = backlog.next(self.key, newest, LOOK_INTERVAL) else { continue };
            let pause = self.attempt(&spool, id);
            backlog.set_sending(self.key, None);
            last_busy = Instant::now();
            if !pause.is_zero() && !cancel.is_set() {
                backlog.sleep(wakes, pause);
            }
        }
    }

    /// Gives how long to wait before the next one.
    fn attempt(&mut self, spool: &Spool, id: Id) -> Duration {
        let (Tools { config, routes, catalogue, backlog, alerts, cancel, .. }, key) = (self.tools, self.key);
        let (settings, folder) = (config.settings(), &config.folder);
        let route = routes.find(key, &settings);
        let Some(route) = route.clone().filter(|route| !route.destination.paused) else {
            self.courier = None;
            if route.is_none()
                && backlog.figures().get(key).is_some_and(|lane| lane.error.as_deref() != Some(NOT_SET_UP))
            {
                backlog.set_error(key, Some(NOT_SET_UP));
                alerts.not_set_up(key);
            }
            backlog.set_stalled(key, true);
            return LOOK_INTERVAL;
        };
        if let Some(cause) = route.silence(folder) {
            self.complain(&route, cause, &mut Totals::default());
            backlog.set_stalled(key, true);
            return FIRST_RETRY;
        }
        let (connected, states) = (self.connect(&route, settings.sync), StateFolders::of(folder, &route));
        let state = if connected.is_ok() { states.present() } else { states.shown() };
        let Some(mut lock) = DeliveryLock::take(&state) else {
            self.courier = connected.ok().map(|courier| (route, courier));
            return LOCK_INTERVAL;
        };
        match connected {
            Ok(courier) => {
                self.outages = 0;
                self.receipts.take_if(|receipts| !receipts.is_in(&state));
                let receipts = Mutex::new(self.receipts.take().unwrap_or_else(|| Receipts::new(state)));
                let (lock, sync) = (Mutex::new(lock), settings.sync);
                let deliver = |courier: &mut dyn Courier, spool: &Spool, id, is_overlapping| {
                    let (route, receipts, lock) = (&route, &receipts, &lock);
                    Delivery {
                        folder,
                        catalogue,
                        backlog,
                        alerts,
                        cancel,
                        route,
                        courier,
                        receipts,
                        lock,
                        spool,
                        id,
                        sync,
                        is_overlapping,
                    }
                    .run()
                };
                let result = self.send(&route, courier, (spool, id), &deliver);
                self.receipts = Some(receipts.into_inner());
                let totals = &mut lock.lock().totals;
                let pause = result.map_or(Duration::ZERO, |result| self.after_photo(&route, result, totals));
                let Some((rest, cause)) = self.courier.as_mut().and_then(|(_, courier)| courier.take_rest()) else {
                    return pause;
                };
                self.complain(&route, cause, totals);
                backlog.set_stalled(key, true);
                rest
            }
            Err(_) if cancel.is_set() => Duration::ZERO,
            Err(cause) => {
                self.complain(&route, cause, &mut lock.totals);
                backlog.set_stalled(key, true);
                self.outages += 1;
                let is_folder = route.destination.kind() == DestinationKind::Folder;
                let longest = if is_folder { LONGEST_FOLDER_RETRY } else { LONGEST_SERVER_RETRY };
                (FIRST_RETRY * (1 << (self.outages - 1).min(16))).min(longest)
            }
        }
    }

    /// Delivers this photo, and perhaps more that overlap it. None if overlapping has failed, which is nobody's fault.
    fn send(
        &mut self,
        route: &Route,
        mut courier: Box<dyn Courier>,
        (spool, id): (&Spool, Id),
        deliver: Deliver<'_>,
    ) -> Option<Result<(), String>> {
        #[cfg(feature = "deliver")]
        if self.streak == 0 && self.overlap.is_worthwhile(&*courier, &self.tools.backlog, self.key) {
            let (Tools { config, routes, backlog, cancel, .. }, key) = (self.tools, self.key);
            let waiting = Waiting {
                folder: &config.folder,
                backlog,
                key,
                may_go_on: &|| !cancel.is_set() && routes.find(key, &config.settings()).as_ref() == Some(route),
                deliver: &|courier, spool, id| deliver(courier, spool, id, true).is_ok(),
            };
            let (courier, is_fine) = self.overlap.run(courier, &waiting);
            self.courier = courier.map(|courier| (route.clone(), courier));
            return is_fine.then_some(Ok(()));
        }
        let result = deliver(&mut *courier, spool, id, false);
        self.courier = Some((route.clone(), courier));
        Some(result)
    }

    fn connect(&mut self, route: &Route, sync: bool) -> Result<Box<dyn Courier>, String> {
        let Tools { config, store, alerts, cancel, .. } = self.tools;
        let mut courier = match self.courier.take().filter(|(made_for, _)| made_for == route) {
            Some((_, courier)) => courier,
            None => courier_for(route, &config.folder, store, cancel)?,
        };
        if let Err(cause) = courier.connect(sync) {
            // What it has learned of the server is worth keeping.
            self.courier = Some((route.clone(), courier));
            return Err(cause);
        }
        if StateFolders::of(&config.folder, route).meet() {
            alerts.on_another_disk(self.key, route.destination.name());
        }
        Ok(courier)
    }

    fn after_photo(&mut self, route: &Route, result: Result<(), String>, totals: &mut Totals) -> Duration {
        let Tools { backlog, alerts, .. } = self.tools;
        self.streak = if result.is_ok() { 0 } else { self.streak + 1 };
        backlog.set_stalled(self.key, self.streak >= HOPELESS_STREAK);
        match result {
            Err(cause) => self.complain(route, cause, totals),
            Ok(()) if backlog.has_failures(self.key) => {}
            Ok(()) => {
                totals.error = None;
                backlog.set_error(self.key, None);
                alerts.no_longer_held_up(self.key);
            }
        }
        (Duration::from_millis(50) * self.streak.saturating_sub(SUSPICIOUS_STREAK)).min(Duration::from_secs(1))
    }

    fn complain(&self, route: &Route, cause: String, totals: &mut Totals) {
        self.tools.backlog.set_error(self.key, Some(&cause));
        self.tools.alerts.held_up(self.key, route.destination.name(), &cause);
        totals.error = Some(cause);
    }
}
