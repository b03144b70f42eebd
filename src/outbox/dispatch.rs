//! Starts and ends the outbox's threads, which run only while there is work, and raises its warnings.

use super::backlog::Backlog;
use super::courier::{self, Cancel};
use super::route::{LiveRoutes, Route};
use super::spool::{self, Id, Spool};
use super::spools::{self, Spools};
use super::{STATE_FOLDER, survey, worker};
use crate::config::destination::MIRROR;
use crate::config::{LiveConfig, ServerFolder, Settings};
use crate::event::{EventBus, Part, Subject, Warning, WarningKind};
use crate::ledger::Journal;
use crate::limits::CLOSING_GRACE;
use crate::storage::Store;
use crate::threads::Threads;
use parking_lot::{Condvar, Mutex};
use std::ops::RangeInclusive;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering};
use std::time::Duration;

/// How long a status waits for a survey, which for a short queue is enough to show final numbers.
const COUNTING_PATIENCE: Duration = Duration::from_millis(200);

/// What a survey began from. When any of it is different, the queue is read again.
#[derive(Default, PartialEq)]
struct Outlook {
    token: Option<Vec<u8>>,
    present: Vec<Spool>,
    away: Vec<PathBuf>,
}

#[derive(Default)]
struct Surveys {
    outlook: Outlook,
    is_running: bool,
    is_wanted: bool,
    /// The spools whose notes have been compared with the history. That is done once in a run.
    restored: Vec<Spool>,
}

pub(super) struct Dispatch {
    pub config: Arc<LiveConfig>,
    pub store: Arc<Store>,
    pub journal: Arc<Journal>,
    pub events: Arc<EventBus>,
    pub routes: LiveRoutes,
    pub backlog: Backlog,
    pub cancel: Arc<Cancel>,
    /// Whether it answers for the whole queue, and not only for what it has added.
    follows_queue: AtomicBool,
    is_server: AtomicBool,
    spools: Mutex<Option<Spools>>,
    surveys: Mutex<Surveys>,
    surveyed: Condvar,
    first_id: Id,
    last_id: AtomicU64,
    threads: Threads,
}

impl Dispatch {
    pub fn new(config: Arc<LiveConfig>, store: Arc<Store>, journal: Arc<Journal>, events: Arc<EventBus>) -> Arc<Self> {
        let first_id = spool::now();
        Arc::new(Self {
            routes: LiveRoutes::new(config.folder.clone(), events.clone()),
            config,
            store,
            journal,
            events,
            backlog: Backlog::default(),
            cancel: Arc::default(),
            follows_queue: AtomicBool::new(false),
            is_server: AtomicBool::new(false),
            spools: Mutex::default(),
            surveys: Mutex::default(),
            surveyed: Condvar::new(),
            first_id,
            last_id: AtomicU64::new(first_id),
            threads: Threads::default(),
        })
    }

    pub fn folder(&self) -> &ServerFolder {
        &self.config.folder
    }

    pub fn is_server(&self) -> bool {
        self.is_server.load(Ordering::Relaxed)
    }

    pub fn next_id(&self) -> Id {
        let now = spool::now();
        self.last_id.fetch_max(now, Ordering::Relaxed);
        self.last_id.fetch_add(1, Ordering::Relaxed)
    }

    pub fn ids_of_this_run(&self) -> RangeInclusive<Id> {
        self.first_id..=self.last_id.load(Ordering::Relaxed)
    }

    /// The spool for a root's photos, which is remembered in case the settings come to name another root.
    pub fn spool_in(&self, root: &Path) -> Spool {
        let known = self.spools.lock().as_ref().filter(|spools| spools.knows(root)).map(|spools| spools.in_root(root));
        known.unwrap_or_else(|| {
            let spools = Spools::remember(self.folder(), root).inspect_err(|error| log::info!("{error}"));
            self.spools.lock().insert(spools.unwrap_or_else(|_| Spools::load(self.folder()))).in_root(root)
        })
    }

    /// Some roots may have been dropped from the list.
    pub fn reload_spools(&self) {
        *self.spools.lock() = None;
    }

    pub fn resume(self: &Arc<Self>, settings: &Settings) {
        self.is_server.store(true, Ordering::Relaxed);
        // A mirror that is new is made now, so that its absence is noticed from now on.
        if let Some(mirror) = self.routes.get(settings).iter().find(|route| route.is_mirror())
            && let Err(cause) = courier::for_route(mirror, self.folder(), &self.store, &self.cancel)
                .and_then(|mut courier| courier.connect(settings.sync))
        {
            self.backlog.set_error(MIRROR, Some(&cause));
            self.warn_held_up(MIRROR, MIRROR, &cause);
        }
        let dispatch = Arc::downgrade(self);
        self.folder().follow_changes(move |part| {
            if let Some(dispatch) = dispatch.upgrade().filter(|_| matches!(part, Part::Settings | Part::Destinations)) {
                dispatch.look(false);
                dispatch.backlog.wake();
            }
        });
        self.follow_queue(settings.mirror.is_some());
    }

    pub fn follow_queue(self: &Arc<Self>, must_survey: bool) {
        self.follows_queue.store(true, Ordering::Relaxed);
        self.look(must_survey);
    }

    /// Has the queue read again if another process has changed it, or a disk has come or gone.
    pub fn look(self: &Arc<Self>, must_survey: bool) {
        if !self.follows_queue.load(Ordering::Relaxed) {
            return;
        }
        let (present, away) = Spools::load(self.folder()).find(&self.config.settings());
        let outlook = Outlook { token: spools::change_token(self.folder()), present, away };
        let mut surveys = self.surveys.lock();
        if (surveys.outlook == outlook && !must_survey) || self.cancel.is_set() {
            return;
        }
        (surveys.outlook, surveys.is_wanted) = (outlook, true);
        if !surveys.is_running {
            let dispatch = self.clone();
            match self.threads.spawn("camdrop-survey", Box::new(move || dispatch.survey())) {
                Ok(()) => surveys.is_running = true,
                Err(error) => {
                    log::warn!("there is no thread to read the outbox: {error}");
                    surveys.outlook = Outlook::default();
                }
            }
        }
    }

    fn survey(self: &Arc<Self>) {
        loop {
            let mut surveys = self.surveys.lock();
            if !std::mem::take(&mut surveys.is_wanted) || self.cancel.is_set() {
                surveys.is_running = false;
                self.surveyed.notify_all();
                return;
            }
            drop(surveys);
            survey::run(self);
            self.backlog.wake();
            self.start_workers();
        }
    }

    /// True the first time that the server asks about a spool.
    pub fn must_restore(&self, spool: &Spool) -> bool {
        let restored = &mut self.surveys.lock().restored;
        let is_first = self.is_server() && !restored.contains(spool);
        restored.extend(is_first.then(|| spool.clone()));
        is_first
    }

    pub fn is_surveying(&self) -> bool {
        let surveys = self.surveys.lock();
        surveys.is_running || surveys.is_wanted
    }

    /// Brings the backlog up to date for a status. True if its numbers are not final yet.
    pub fn catch_up(self: &Arc<Self>) -> bool {
        self.look(false);
        self.start_workers();
        self.surveyed.wait_while_for(&mut self.surveys.lock(), |surveys| surveys.is_running, COUNTING_PATIENCE);
        self.is_surveying()
    }

    pub fn roots_away(&self) -> Vec<PathBuf> {
        self.surveys.lock().outlook.away.clone()
    }

    pub fn start_workers(self: &Arc<Self>) {
        for key in if self.cancel.is_set() { Vec::new() } else { self.backlog.hire() } {
            let (dispatch, own_key) = (self.clone(), key.clone());
            if let Err(error) = self.threads.spawn("camdrop-outbox", Box::new(move || worker::run(&dispatch, &own_key)))
            {
                self.backlog.retire(&key);
                self.warn_held_up(&key, &key, &format!("there is no thread for it ({error})"));
            }
        }
    }

    pub fn route(&self, key: &str, settings: &Settings) -> Option<Route> {
        self.routes.get(settings).into_iter().find(|route| route.key() == key)
    }

    pub fn close(&self) {
        self.cancel.flag.store(true, Ordering::Relaxed);
        self.backlog.wake();
        self.backlog.wait_for_no_workers(CLOSING_GRACE);
        self.cancel.cut_sockets();
        self.threads.join_all();
    }

    pub fn warn_held_up(&self, key: &str, name: &str, cause: &str) {
        let (message, fix) = match key {
            MIRROR => (
                format!("Photos cannot be copied to the mirror: {cause}."),
                "Uploads go on. Plug the disk in or make room, and the mirror catches up by itself.",
            ),
            _ => (
                format!("Photos cannot be delivered to {name}: {cause}."),
                "Uploads go on. The photos wait, and are tried again.",
            ),
        };
        self.events.warn(Warning::new(kind_for(key), Subject::Named(key.to_owned()), message, fix));
    }

    pub fn withdraw_held_up(&self, key: &str) {
        self.backlog.set_error(key, None);
        self.events
            .withdraw(&|kind, about| kind == kind_for(key) && matches!(about, Subject::Named(name) if name == key));
    }

    pub fn warn_lost(&self, key: &str, message: &str) {
        let fix = "\"camdrop outbox\" lists such photos until you dismiss them.";
        self.events.warn(Warning::new(kind_for(key), self.lost_subject(key), message, fix));
    }

    pub fn withdraw_lost(&self, key: &str) {
        let subject = self.lost_subject(key);
        self.events.withdraw(&|kind, about| kind == kind_for(key) && *about == subject);
    }

    fn lost_subject(&self, key: &str) -> Subject {
        Subject::Path(self.folder().state_file(STATE_FOLDER).join(key))
    }
}

pub(super) fn kind_for(key: &str) -> WarningKind {
    if key == MIRROR { WarningKind::Mirror } else { WarningKind::Destination }
}

/// How a destination is called in a sentence.
pub(super) fn called(name: &str) -> &str {
    if name == MIRROR { "the mirror" } else { name }
}
