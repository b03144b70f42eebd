//! Runs the `on_stored` program, off the session's thread.

use super::program::{self, Ending, Mishap};
use crate::config::{ServerFolder, Settings};
use crate::event::{EventBus, Record, Subject, Warning, WarningKind};
use crate::limits::{HOOK_GRACE, QUEUED_HOOKS, RUNNING_HOOKS};
use crate::threads::Threads;
use parking_lot::Mutex;
use std::collections::VecDeque;
use std::path::Path;
use std::sync::Arc;
use std::time::{Duration, Instant};

struct Job {
    program: Vec<String>,
    timeout: Duration,
    record: Record,
}

#[derive(Default)]
struct Queue {
    jobs: VecDeque<Job>,
    workers: usize,
    /// Set when the server is closing.
    give_up_at: Option<Instant>,
}

pub(super) struct Hooks {
    folder: ServerFolder,
    events: Arc<EventBus>,
    queue: Mutex<Queue>,
    threads: Threads,
}

impl Hooks {
    pub fn new(folder: &ServerFolder, events: Arc<EventBus>) -> Arc<Self> {
        Arc::new(Self { folder: folder.to_owned(), events, queue: Mutex::default(), threads: Threads::default() })
    }

    pub fn run(self: &Arc<Self>, record: &Record, settings: &Settings) {
        if settings.on_stored.is_empty() {
            return;
        }
        let mut queue = self.queue.lock();
        if queue.jobs.len() >= QUEUED_HOOKS {
            return self.warn(
                record,
                Ending::NotStarted,
                &format!("was not run, since {QUEUED_HOOKS} photos wait for it"),
                "",
            );
        }
        let timeout = Duration::from_secs(settings.hook_timeout.into());
        queue.jobs.push_back(Job { program: settings.on_stored.clone(), timeout, record: record.clone() });
        if queue.workers < RUNNING_HOOKS {
            let hooks = self.clone();
            match self.threads.spawn("camdrop-hook", Box::new(move || hooks.work())) {
                Ok(()) => queue.workers += 1,
                Err(error) => self.warn(record, Ending::NotStarted, &format!("has to wait for a thread ({error})"), ""),
            }
        }
    }

    pub fn is_idle(&self) -> bool {
        self.queue.lock().workers == 0
    }

    pub fn close(&self) {
        self.queue.lock().give_up_at = Some(Instant::now() + HOOK_GRACE);
        self.threads.join_all();
    }

    fn work(&self) {
        loop {
            let mut queue = self.queue.lock();
            let Some(job) = queue.jobs.pop_front() else {
                queue.workers -= 1;
                return;
            };
            drop(queue);
            self.execute(&job);
        }
    }

    fn has_given_up(&self) -> bool {
        self.queue.lock().give_up_at.is_some_and(|moment| Instant::now() >= moment)
    }

    fn execute(&self, Job { program, timeout, record }: &Job) {
        if self.has_given_up() {
            return self.warn(record, Ending::NotStarted, "was not run, since the server closed", "");
        }
        let command = program::command(&self.folder, program, record, record.path.as_deref().unwrap_or(Path::new("")));
        match program::run(command, *timeout, &|| self.has_given_up()) {
            Ok(()) | Err(Mishap { ending: Ending::Unknown, .. }) => {}
            Err(Mishap { ending, what, said }) => self.warn(record, ending, &what, &said),
        }
    }

    /// `what` completes "The on_stored program …".
    fn warn(&self, record: &Record, ending: Ending, what: &str, said: &str) {
        let mut message = format!("The on_stored program {what} for {}.", record.original_name());
        if !said.is_empty() {
            message += &format!(" It said: {said}");
        }
        let fix = "The photo is safe. Run the program yourself to see why.";
        self.events.warn(Warning::new(WarningKind::Hook, Subject::Named(format!("{ending:?}")), message, fix));
    }
}
