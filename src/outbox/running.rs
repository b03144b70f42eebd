//! Puts the outbox's parts together for a process that stores or delivers photos.

use super::alerts::Alerts;
use super::backlog::Backlog;
use super::holding::{Held, Holder};
use super::hook::Hooks;
use super::queue::Queue;
use super::route::LiveRoutes;
use super::status::{self, OutboxStatus};
use super::survey::Survey;
use super::watch::{Duty, Watch};
use super::worker::Tools;
use super::workers::Workers;
use super::{changes, manage};
use crate::catalogue::Catalogue;
use crate::config::destination::MIRROR;
use crate::config::{DESTINATIONS_FILE, LiveConfig, SETTINGS_FILE, ServerFolder, Settings, Watched};
use crate::error::Result;
use crate::event::{EventBus, Record};
use crate::ledger::Journal;
use crate::limits::SERVER_FOLDER_PATIENCE;
use crate::naming::Login;
use crate::storage::{Store, StoreError, StoreResult, Unnamed};
use std::cell::LazyCell;
use std::path::Path;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Duration;

pub(crate) struct Outbox {
    config: Arc<LiveConfig>,
    routes: Arc<LiveRoutes>,
    backlog: Arc<Backlog>,
    holder: Holder,
    workers: Arc<Workers>,
    watch: Arc<Watch>,
    hooks: Hooks,
    /// The settings and the destinations.
    edited: [Watched<()>; 2],
}

impl Outbox {
    pub fn new(
        config: Arc<LiveConfig>,
        store: Arc<Store>,
        journal: Arc<Journal>,
        catalogue: Arc<Catalogue>,
        events: Arc<EventBus>,
    ) -> Self {
        let (folder, backlog, alerts) = (&config.folder, Arc::new(Backlog::default()), Alerts(events.clone()));
        let (queue, routes) = (
            Arc::new(Queue::new(folder, store.disk.clone())),
            Arc::new(LiveRoutes::new(folder.clone(), events.clone())),
        );
        let survey = Survey::new(queue.clone(), routes.clone(), journal, backlog.clone(), alerts.clone());
        let holder = Holder::new(queue, routes.clone(), catalogue.clone(), backlog.clone(), alerts.clone());
        let tools = Tools {
            config: config.clone(),
            routes: routes.clone(),
            store,
            catalogue,
            backlog: backlog.clone(),
            alerts,
            cancel: Arc::default(),
        };
        let workers = Workers::new(tools);
        let watch = Watch::new(config.clone(), survey, backlog.clone(), workers.clone());
        let edited = [SETTINGS_FILE, DESTINATIONS_FILE].map(|file| Watched::new(folder.path().join(file)));
        Self { hooks: Hooks::new(folder, events), edited, config, routes, backlog, holder, workers, watch }
    }

    pub(super) fn deliver_waiting(folder: &ServerFolder, cancelled: &AtomicBool) -> Result<()> {
        let events = Arc::new(EventBus::default());
        let config = Arc::new(LiveConfig::new(folder.clone(), events.clone())?);
        let (store, journal) =
            (Store::new(folder.clone(), events.clone())?, Journal::new(folder.clone(), events.clone()));
        let outbox = Self::new(config, store.into(), journal.into(), Catalogue::new(folder).into(), events);
        outbox.watch.take_duty(Duty::WholeQueue);
        outbox.drain(cancelled);
        outbox.close();
        changes::announce_all(folder)
    }

    /// Takes up what earlier runs left, and from now on what other processes add. For the server alone.
    pub fn resume(&self) {
        self.note_edited_folders();
        self.workers.try_mirror();
        self.watch.take_duty(Duty::Server);
    }

    /// Notes the disks of the folders that may have been typed into the files since the last call.
    pub fn note_edited_folders(&self) {
        // Once is enough, even if both files have changed.
        let noted = LazyCell::new(|| {
            let noted = manage::note_disks(&self.config.folder, SERVER_FOLDER_PATIENCE);
            noted.inspect_err(|error| log::warn!("{error}")).is_ok_and(|is_whole| is_whole)
        });
        // What could not be noted is tried again at the next call.
        self.edited.iter().for_each(|file| drop(file.get(|| noted.then_some(()).ok_or(()))));
    }

    /// For when somebody has changed the queue, a destination or the settings: what has failed is tried again now.
    pub fn wake(&self) {
        self.watch.look();
        self.backlog.wake();
    }

    /// Keeps a complete file from getting away, before it has its name. None if nobody wants it.
    pub fn hold(
        &self,
        file: &Unnamed<'_>,
        draft: &Record,
        login: &Login,
        settings: &Settings,
    ) -> StoreResult<Option<Held>> {
        self.holder
            .hold(file, draft, login, settings)
            .map_err(|error| StoreError::io("queue the photo in", file.root, &error))
    }

    /// For every stored file. Only after `Ok` is the photo owed for good, and may be acknowledged.
    pub fn owe(&self, held: Option<Held>, record: &Record, settings: &Settings) -> StoreResult<()> {
        let owed = self.holder.owe(held, record, settings);
        if let Ok(Some(note)) = &owed {
            if self.watch.needs_a_server() {
                changes::announce_notes(&self.config.folder, std::slice::from_ref(note))
                    .unwrap_or_else(|error| log::warn!("{error}"));
            }
            self.watch.note_written_to(&note.0);
            self.watch.attend();
        }
        self.holder.follow_rules(record, settings);
        if record.outcome.is_new_content() {
            self.hooks.run(record, settings);
        }
        owed.map(drop).map_err(|error| StoreError::io("queue", record.path.as_deref().unwrap_or(Path::new("")), &error))
    }

    /// Never 0 while what earlier runs left is still being counted.
    pub fn mirror_waiting(&self) -> u64 {
        let is_counting = self.watch.catch_up();
        let waiting = self.backlog.figures().get(MIRROR).map_or(0, |figures| figures.waiting);
        (waiting + self.backlog.away_for(MIRROR)).max(is_counting.into())
    }

    /// The space that waiting photos hold, whether or not they are still in the root.
    pub fn held_bytes(&self) -> u64 {
        self.watch.catch_up();
        self.backlog.held_bytes()
    }

    pub fn status(&self) -> OutboxStatus {
        let counting = self.watch.catch_up();
        status::of_running(&self.config.folder, &self.routes.get(&self.config.settings()), &self.backlog, counting)
    }

    /// Returns once every photo has been delivered or has had its try, and every hook has ended.
    pub fn drain(&self, cancelled: &AtomicBool) {
        let is_done = || !self.watch.is_surveying() && self.backlog.is_at_rest() && self.hooks.is_idle();
        while !cancelled.load(Ordering::Relaxed) && !is_done() {
            std::thread::sleep(Duration::from_millis(20));
        }
    }

    /// Ends the background threads. What waits is taken up at the next start.
    pub fn close(&self) {
        self.watch.close();
        self.hooks.close();
    }
}
