//! The second copy. The journal is its queue, and `state/mirror.json` says how far it has come.
//!
//! Its thread runs only while photos wait.

use crate::config::files::{self, Access};
use crate::config::{LiveConfig, ServerFolder, Settings};
use crate::error::ErrorKind;
use crate::event::{EventBus, Record, Warning, WarningKind};
use crate::ledger::history::{History, journal_len};
use crate::storage::Store;
use crate::threads::Threads;
use parking_lot::{Condvar, Mutex};
use serde_json::{Value, json};
use std::collections::BTreeSet;
use std::path::Path;
use std::sync::Arc;
use std::sync::atomic::Ordering;
use std::time::{Duration, Instant};

const PROGRESS_FILE: &str = "mirror.json";
const FIRST_RETRY: Duration = Duration::from_millis(250);
const LONGEST_RETRY: Duration = Duration::from_secs(5);
/// Progress that is not saved only costs a second comparison after a crash.
const SAVE_EVERY: Duration = Duration::from_secs(2);
/// How far apart in the journal an upload and its rename are looked for.
const NEARBY_BYTES: u64 = 128 << 10;

#[derive(Default, Clone, PartialEq)]
struct Progress {
    /// The journal is dealt with up to here…
    offset: u64,
    /// …but for these records, which must not hold up the rest.
    deferred: Vec<u64>,
}

impl Progress {
    /// Anything unreadable starts from the beginning, where copies that exist are recognised.
    fn load(folder: &ServerFolder) -> Self {
        let read = || {
            let value: Value = serde_json::from_slice(&files::read(&folder.state_file(PROGRESS_FILE)).ok()??).ok()?;
            let deferred = value.get("deferred")?.as_array()?.iter().filter_map(Value::as_u64).collect();
            Some(Self { offset: value.get("offset")?.as_u64()?, deferred })
        };
        read().filter(|progress| journal_len(folder).is_ok_and(|len| progress.offset <= len)).unwrap_or_default()
    }

    fn save(&self, folder: &ServerFolder) {
        let text = json!({ "offset": self.offset, "deferred": self.deferred }).to_string();
        files::write(&folder.state_file(PROGRESS_FILE), text.as_bytes(), Access::Ordinary)
            .unwrap_or_else(|error| log::warn!("{error}"));
    }
}

#[derive(Default)]
struct Queue {
    running: bool,
    /// The ids of the photos that wait. 0 stands for some that have not been counted yet.
    waiting: BTreeSet<u64>,
    /// The lowest id added since the thread last looked; `u64::MAX` if all that is known is that there is work.
    added: Option<u64>,
}

pub(crate) struct Mirror {
    config: Arc<LiveConfig>,
    store: Arc<Store>,
    events: Arc<EventBus>,
    queue: Mutex<Queue>,
    closing: Condvar,
    threads: Threads,
}

impl Mirror {
    pub(crate) fn new(config: Arc<LiveConfig>, store: Arc<Store>, events: Arc<EventBus>) -> Arc<Self> {
        Arc::new(Self {
            config,
            store,
            events,
            queue: Mutex::default(),
            closing: Condvar::new(),
            threads: Threads::default(),
        })
    }

    pub fn waiting(&self) -> u64 {
        self.queue.lock().waiting.len() as u64
    }

    /// Looks at the mirror, and takes up what an earlier run left.
    pub fn resume(self: &Arc<Self>, settings: &Settings) {
        let Some(mirror) = &settings.mirror else { return };
        if let Err(error) = self.store.open_mirror(mirror, settings) {
            self.warn_held_up(&error.cause);
        }
        let progress = Progress::load(&self.config.folder);
        if !progress.deferred.is_empty() || journal_len(&self.config.folder).is_ok_and(|len| len > progress.offset) {
            self.add(0);
        }
    }

    /// `id` is 0 when the record is not in the journal yet.
    pub(crate) fn add(self: &Arc<Self>, id: u64) {
        let mut queue = self.queue.lock();
        queue.waiting.insert(id);
        queue.added = Some(queue.added.unwrap_or(u64::MAX).min(if id == 0 { u64::MAX } else { id }));
        if !queue.running {
            let mirror = self.clone();
            let spawned = self.threads.spawn("camdrop-mirror", Box::new(move || mirror.work()));
            queue.running =
                spawned.inspect_err(|error| self.warn_held_up(&format!("no thread for it: {error}"))).is_ok();
        }
    }

    pub(crate) fn close(&self) {
        let queue = self.queue.lock();
        self.store.closing.store(true, Ordering::Relaxed);
        self.closing.notify_all();
        drop(queue);
        self.threads.join_all();
    }

    fn is_closing(&self) -> bool {
        self.store.closing.load(Ordering::Relaxed)
    }

    fn work(&self) {
        let folder = &self.config.folder;
        let mut progress = Progress::load(folder);
        let mut counted = None;
        let mut pause = FIRST_RETRY;
        loop {
            // An id behind our place means that the journal was begun again.
            let added = self.queue.lock().added.take();
            progress.offset = progress.offset.min(added.unwrap_or(u64::MAX) - 1);
            if counted.is_none() {
                counted = self.count(&progress).inspect_err(|error| log::warn!("{error}")).ok();
            }
            let before = progress.clone();
            let settings = self.config.settings();
            let result =
                settings.mirror.as_ref().map_or(Ok(()), |mirror| self.catch_up(mirror, &settings, &mut progress));
            if progress != before {
                progress.save(folder);
                pause = FIRST_RETRY;
            }
            match &result {
                Err(cause) if !self.is_closing() => self.warn_held_up(cause),
                Ok(()) => self.events.resolve(&|kind, subject| kind == WarningKind::Mirror && subject.is_empty()),
                Err(_) => {}
            }
            let mut queue = self.queue.lock();
            // A photo can be copied before its session has got round to announcing it.
            queue.waiting.retain(|id| *id == 0 || *id > progress.offset || progress.deferred.contains(id));
            if result.is_err() && !self.is_closing() {
                self.closing.wait_for(&mut queue, pause);
                pause = LONGEST_RETRY.min(pause * 2);
            } else if queue.added.is_none() || self.is_closing() {
                *queue = Queue::default();
                return;
            }
        }
    }

    fn count(&self, progress: &Progress) -> crate::Result<()> {
        let mut waiting = progress.deferred.clone();
        for record in History::from_offset(&self.config.folder, progress.offset)?.take_while(|_| !self.is_closing()) {
            let record = record?;
            waiting.extend(record.mirror_path.map(|_| record.id));
        }
        let mut queue = self.queue.lock();
        queue.waiting.extend(waiting);
        queue.waiting.remove(&0);
        Ok(())
    }

    /// The error is why photos still wait.
    fn catch_up(&self, mirror: &str, settings: &Settings, progress: &mut Progress) -> Result<(), String> {
        let folder = &self.config.folder;
        let mirror = self.store.open_mirror(mirror, settings).map_err(|error| error.cause)?;
        let mut held_up = None;
        for id in progress.deferred.clone() {
            let waits = match folder.record(id) {
                Ok(record) => self.copy(&mirror, &record, settings)?,
                // The journal was begun again.
                Err(error) if error.kind() == ErrorKind::NotFound => None,
                Err(error) => return Err(error.to_string()),
            };
            match waits {
                None => progress.deferred.retain(|other| *other != id),
                cause => held_up = cause,
            }
        }
        let mut saved = Instant::now();
        let mut history = History::from_offset(folder, progress.offset).map_err(|error| error.to_string())?;
        while let Some(record) = history.next().filter(|_| !self.is_closing()) {
            let record = record.map_err(|error| error.to_string())?;
            if record.mirror_path.is_some()
                && let Some(cause) = self.copy(&mirror, &record, settings)?
            {
                progress.deferred.push(record.id);
                held_up = Some(cause);
            }
            progress.offset = history.offset;
            if saved.elapsed() > SAVE_EVERY {
                progress.save(folder);
                saved = Instant::now();
            }
        }
        held_up.map_or(Ok(()), Err)
    }

    /// `Ok(Some(cause))` when this photo has to wait; an error when they all do.
    fn copy(&self, mirror: &Path, record: &Record, settings: &Settings) -> Result<Option<String>, String> {
        let Some(path) = &record.path else { return Ok(None) };
        match self.store.open_stored(path) {
            Err(error) => return Ok(Some(error.cause)),
            Ok(Some(source)) => match self.store.copy_to_mirror(
                mirror,
                &source,
                record,
                self.copied_before(record).as_deref(),
                settings,
            ) {
                Ok(()) => {}
                Err(error)
                    if self.is_closing()
                        || self
                            .store
                            .open_mirror(settings.mirror.as_deref().unwrap_or_default(), settings)
                            .is_err() =>
                {
                    return Err(error.cause);
                }
                Err(error) => return Ok(Some(error.cause)),
            },
            Ok(None) if self.was_taken_back(record) => {}
            Ok(None) => {
                let message =
                    format!("{} was moved or deleted before it could be copied to the mirror.", path.display());
                self.events.warn(Warning::new(
                    WarningKind::Mirror,
                    "moved",
                    message,
                    "Copy it there yourself if you need it twice.",
                ));
            }
        }
        self.queue.lock().waiting.remove(&record.id);
        Ok(None)
    }

    /// The mirror path that a renamed file had under its earlier name.
    fn copied_before(&self, record: &Record) -> Option<String> {
        record.renamed_from.as_ref()?;
        let before = History::from_offset(&self.config.folder, record.id.saturating_sub(NEARBY_BYTES)).ok()?;
        let before = before.map_while(Result::ok).take_while(|earlier| earlier.id < record.id);
        before.filter(|earlier| earlier.path == record.renamed_from).last()?.mirror_path
    }

    /// Whether its own sender went on to rename or delete the file.
    fn was_taken_back(&self, record: &Record) -> bool {
        let after = History::from_offset(&self.config.folder, record.id).into_iter().flatten().map_while(Result::ok);
        let mut nearby = after.take_while(|later| later.id < record.id + NEARBY_BYTES);
        nearby
            .any(|later| later.renamed_from == record.path || (!later.outcome.is_stored() && later.path == record.path))
    }

    fn warn_held_up(&self, cause: &str) {
        let message = format!("Photos cannot be copied to the mirror: {cause}.");
        let fix = "Uploads go on. Plug the disk in or make room, and the mirror catches up by itself.";
        self.events.warn(Warning::new(WarningKind::Mirror, "", message, fix));
    }
}
