//! Delivers one destination's photos, one at a time, for as long as any wait.

use super::courier::{self, Courier};
use super::delivery::Delivery;
use super::dispatch::{Dispatch, called, kind_for};
use super::manage::NOT_SET_UP;
use super::receipts::Receipts;
use super::route::Route;
use super::spool::{Id, Spool};
use super::tally::{Tally, Turn};
use crate::config::DestinationKind;
use crate::event::{Subject, Warning};
use crate::limits::{FIRST_RETRY, LONGEST_FOLDER_RETRY, LONGEST_SERVER_RETRY, LOOK_INTERVAL};
use std::sync::Arc;
use std::time::{Duration, Instant};

/// After so many photos in a row have failed, the fault is most likely the destination's, and tries slow down.
const SUSPICIOUS_STREAK: u32 = 3;
/// After so many, a process that only wants to finish gives up.
const HOPELESS_STREAK: u32 = 12;
/// How often the turn is asked for while another process has it.
const TURN_INTERVAL: Duration = Duration::from_millis(50);

pub(super) fn run(dispatch: &Arc<Dispatch>, key: &str) {
    let mut worker = Worker { dispatch, key, courier: None, receipts: None, outages: 0, streak: 0, looked: None };
    worker.work();
    drop(worker);
    // A photo may have come while this one was leaving.
    dispatch.start_workers();
}

struct Worker<'a> {
    dispatch: &'a Arc<Dispatch>,
    key: &'a str,
    /// With the route that it was made for.
    courier: Option<(Route, Box<dyn Courier>)>,
    receipts: Option<Receipts>,
    /// Failures in a row to reach the destination.
    outages: u32,
    /// Photos in a row that failed.
    streak: u32,
    looked: Option<Instant>,
}

impl Drop for Worker<'_> {
    fn drop(&mut self) {
        self.courier = None;
        self.dispatch.backlog.retire(self.key);
    }
}

impl Worker<'_> {
    fn work(&mut self) {
        let (dispatch, backlog) = (self.dispatch, &self.dispatch.backlog);
        let mut last_busy = Instant::now();
        while !dispatch.cancel.is_set() {
            self.look();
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
            while let Some(left) = pause.checked_sub(last_busy.elapsed())
                && !dispatch.cancel.is_set()
                && !backlog.sleep(wakes, left.min(LOOK_INTERVAL))
            {
                self.look();
            }
        }
    }

    fn look(&mut self) {
        if self.looked.is_none_or(|looked| looked.elapsed() >= LOOK_INTERVAL) {
            self.dispatch.look(false);
            self.looked = Some(Instant::now());
        }
    }

    /// Gives how long to wait before the next one.
    fn attempt(&mut self, spool: &Spool, id: Id) -> Duration {
        let (dispatch, key, settings) = (self.dispatch, self.key, self.dispatch.config.settings());
        let route = dispatch.route(key, &settings);
        let Some(route) = route.clone().filter(|route| !route.destination.paused) else {
            self.courier = None;
            if route.is_none()
                && dispatch.backlog.figures().get(key).is_some_and(|lane| lane.error.as_deref() != Some(NOT_SET_UP))
            {
                dispatch.backlog.set_error(key, Some(NOT_SET_UP));
                let message = format!("Photos wait for {}, which is no longer set up.", called(key));
                let fix = "Set it up again, or let go of them with \"camdrop outbox dismiss\".";
                dispatch.events.warn(Warning::new(kind_for(key), Subject::Named(key.to_owned()), message, fix));
            }
            dispatch.backlog.set_stalled(key, true);
            return LOOK_INTERVAL;
        };
        let state = route.state_folder(dispatch.folder());
        let Some(mut turn) = Turn::take(&state) else { return TURN_INTERVAL };
        self.receipts.take_if(|receipts| !receipts.is_in(&state));
        let mut receipts = self.receipts.take().unwrap_or_else(|| Receipts::new(state));
        let pause = match self.connect(&route, settings.sync) {
            Ok(mut courier) => {
                self.outages = 0;
                let mut delivery = Delivery {
                    dispatch,
                    route: &route,
                    courier: &mut *courier,
                    receipts: &mut receipts,
                    tally: &mut turn.tally,
                    spool,
                    id,
                    sync: settings.sync,
                };
                let result = delivery.run();
                self.courier = Some((route.clone(), courier));
                self.after_photo(&route, result, &mut turn.tally)
            }
            Err(_) if dispatch.cancel.is_set() => Duration::ZERO,
            Err(cause) => {
                self.complain(&route, cause, &mut turn.tally);
                dispatch.backlog.set_stalled(key, true);
                self.outages += 1;
                let is_folder = route.destination.kind() == DestinationKind::Folder;
                (FIRST_RETRY * (1 << (self.outages - 1).min(16))).min(if is_folder {
                    LONGEST_FOLDER_RETRY
                } else {
                    LONGEST_SERVER_RETRY
                })
            }
        };
        self.receipts = Some(receipts);
        pause
    }

    fn connect(&mut self, route: &Route, sync: bool) -> Result<Box<dyn Courier>, String> {
        let mut courier = match self.courier.take().filter(|(made_for, _)| made_for == route) {
            Some((_, courier)) => courier,
            None => courier::for_route(route, self.dispatch.folder(), &self.dispatch.store, &self.dispatch.cancel)?,
        };
        courier.connect(sync).map(|()| courier)
    }

    fn after_photo(&mut self, route: &Route, result: Result<(), String>, tally: &mut Tally) -> Duration {
        self.streak = if result.is_ok() { 0 } else { self.streak + 1 };
        self.dispatch.backlog.set_stalled(self.key, self.streak >= HOPELESS_STREAK);
        match result {
            Err(cause) => self.complain(route, cause, tally),
            Ok(()) if self.dispatch.backlog.has_failures(self.key) => {}
            Ok(()) => {
                tally.error = None;
                self.dispatch.withdraw_held_up(self.key);
            }
        }
        (Duration::from_millis(50) * self.streak.saturating_sub(SUSPICIOUS_STREAK)).min(Duration::from_secs(1))
    }

    fn complain(&self, route: &Route, cause: String, tally: &mut Tally) {
        self.dispatch.backlog.set_error(self.key, Some(&cause));
        self.dispatch.warn_held_up(self.key, route.destination.name(), &cause);
        tally.error = Some(cause);
    }
}
