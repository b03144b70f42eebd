//! What is owed to the mirror and to each destination.
//!
//! `holding` gives each upload a second name and a `note` in a `spool` before the camera hears that it is safe. The
//! `backlog` indexes those notes, and a `survey` rebuilds it from the disk. While photos wait for a destination, a
//! `worker` hands them to its `courier` and keeps `receipts`. An upload never waits for any of those.

mod backlog;
mod command;
mod courier;
mod delivery;
mod dispatch;
mod draft;
mod earlier;
mod entry;
#[cfg(test)]
mod fault_tests;
mod fill;
mod folder;
#[cfg_attr(not(feature = "deliver"), path = "ftp/absent.rs")]
mod ftp;
mod holding;
mod hook;
mod manage;
mod note;
mod parcel;
mod program;
mod receipts;
mod restore;
mod route;
mod spool;
mod spools;
mod status;
mod survey;
mod takeover;
mod tally;
mod worker;

pub use fill::Filled;
pub(crate) use holding::Held;
pub use manage::Owed;
pub use status::{DestinationStatus, OutboxStatus};

use crate::config::destination::MIRROR;
use crate::config::{LiveConfig, Settings};
use crate::event::{EventBus, Record};
use crate::ledger::Journal;
use crate::naming::Login;
use crate::storage::{Store, Unnamed};
use dispatch::Dispatch;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Duration;

/// The outbox's folder in `state`, and in each root's hidden folder.
const STATE_FOLDER: &str = "outbox";

pub(crate) struct Outbox {
    dispatch: Arc<Dispatch>,
    holder: holding::Holder,
    hooks: Arc<hook::Hooks>,
}

impl Outbox {
    pub fn new(config: Arc<LiveConfig>, store: Arc<Store>, journal: Arc<Journal>, events: Arc<EventBus>) -> Self {
        let hooks = hook::Hooks::new(&config.folder, events.clone());
        let dispatch = Dispatch::new(config, store, journal, events);
        Self { holder: holding::Holder::new(dispatch.clone()), dispatch, hooks }
    }

    /// Takes up what earlier runs left, and from now on what other processes add. For the server alone.
    pub fn resume(&self, settings: &Settings) {
        self.dispatch.resume(settings);
    }

    /// Keeps a complete file from getting away, before it has its name. None if nobody wants it.
    pub fn hold(&self, file: &Unnamed<'_>, draft: &Record, login: &Login, settings: &Settings) -> Option<Held> {
        self.holder.hold(file, draft, login, settings)
    }

    /// For every record. When it returns, the photo is owed for good, and may be acknowledged.
    pub fn owe(&self, held: Option<Held>, record: &Record, settings: &Settings) {
        self.holder.owe(held, record, settings);
        if record.outcome.is_new_content() {
            self.hooks.run(record, settings);
        }
    }

    /// Never 0 while what earlier runs left is still being counted.
    pub fn mirror_waiting(&self) -> u64 {
        let is_counting = self.dispatch.catch_up();
        let waiting = self.dispatch.backlog.figures().get(MIRROR).map_or(0, |figures| figures.waiting);
        waiting.max(is_counting.into())
    }

    /// The space that waiting photos hold, whether or not they are still in the root.
    pub fn held_bytes(&self) -> u64 {
        self.dispatch.catch_up();
        self.dispatch.backlog.held_bytes()
    }

    pub fn status(&self) -> OutboxStatus {
        status::of_running(&self.dispatch)
    }

    /// Returns once every photo has been delivered or has had its try, and every hook has ended.
    pub fn drain(&self, cancelled: &AtomicBool) {
        let is_done = || !self.dispatch.is_surveying() && self.dispatch.backlog.is_at_rest() && self.hooks.is_idle();
        while !cancelled.load(Ordering::Relaxed) && !is_done() {
            std::thread::sleep(Duration::from_millis(20));
        }
    }

    /// Ends the background threads. What waits is taken up at the next start.
    pub fn close(&self) {
        self.dispatch.close();
        self.hooks.close();
    }
}
