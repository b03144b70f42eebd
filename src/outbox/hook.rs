//! Runs the `on_stored` program, off the session's thread.

use crate::config::Settings;
use crate::event::{EventBus, Record, Warning, WarningKind};
use crate::limits::{HOOK_GRACE, QUEUED_HOOKS, RUNNING_HOOKS};
use crate::photo::PhotoType;
use crate::sys;
use crate::threads::Threads;
use parking_lot::Mutex;
use std::collections::VecDeque;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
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

pub(crate) struct Hooks {
    folder: PathBuf,
    events: Arc<EventBus>,
    queue: Mutex<Queue>,
    threads: Threads,
}

impl Hooks {
    pub fn new(folder: &Path, events: Arc<EventBus>) -> Arc<Self> {
        Arc::new(Self { folder: folder.to_owned(), events, queue: Mutex::default(), threads: Threads::default() })
    }

    pub fn run(self: &Arc<Self>, record: &Record, settings: &Settings) {
        if settings.on_stored.is_empty() {
            return;
        }
        let mut queue = self.queue.lock();
        if queue.jobs.len() >= QUEUED_HOOKS {
            return self.warn(record, &format!("was not run, since {QUEUED_HOOKS} photos wait for it"));
        }
        let timeout = Duration::from_secs(settings.hook_timeout.into());
        queue.jobs.push_back(Job { program: settings.on_stored.clone(), timeout, record: record.clone() });
        if queue.workers < RUNNING_HOOKS {
            let hooks = self.clone();
            match self.threads.spawn("camdrop-hook", Box::new(move || hooks.work())) {
                Ok(()) => queue.workers += 1,
                Err(error) => self.warn(record, &format!("has to wait for a thread ({error})")),
            }
        }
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
            if let Err(what) = self.execute(&job) {
                self.warn(&job.record, &what);
            }
        }
    }

    fn has_given_up(&self) -> bool {
        self.queue.lock().give_up_at.is_some_and(|moment| Instant::now() >= moment)
    }

    /// The error completes "The on_stored program …".
    fn execute(&self, job: &Job) -> Result<(), String> {
        if self.has_given_up() {
            return Err("was not run, since the server closed".to_owned());
        }
        let mut child = sys::spawn_apart(&mut self.command(job))
            .map_err(|error| format!("{:?} cannot be started ({error})", job.program[0]))?;
        let started = Instant::now();
        loop {
            match child.try_wait() {
                Err(error) if sys::was_reaped_elsewhere(&error) => return Ok(()),
                Err(error) => return Err(format!("cannot be waited for ({error})")),
                Ok(Some(status)) if status.success() => return Ok(()),
                Ok(Some(status)) => return Err(format!("failed ({status})")),
                Ok(None) if started.elapsed() >= job.timeout || self.has_given_up() => break,
                // The standard library has no wait with a timeout.
                Ok(None) => std::thread::sleep(
                    (started.elapsed() / 4).clamp(Duration::from_millis(1), Duration::from_millis(200)),
                ),
            }
        }
        Err(match sys::kill_tree(&mut child).and_then(|()| child.wait()) {
            Err(error) if !sys::was_reaped_elsewhere(&error) => format!("took too long and cannot be ended ({error})"),
            _ => format!("took too long, and was ended after {} seconds", started.elapsed().as_secs()),
        })
    }

    fn command(&self, Job { program, record, .. }: &Job) -> Command {
        let beside_settings = self.folder.join(&program[0]);
        let mut command =
            if beside_settings.is_file() { Command::new(beside_settings) } else { Command::new(&program[0]) };
        // Facts go in the environment, never in arguments, so that no file name can become an option or a command.
        command
            .args(&program[1..])
            .current_dir(&self.folder)
            .stdin(Stdio::null())
            .stdout(Stdio::null())
            .stderr(Stdio::null());
        command.env("CAMDROP_PATH", record.path.as_deref().unwrap_or(Path::new("")));
        for (name, value) in [
            ("CAMDROP_ORIGINAL", &record.original.replace('\0', "_")),
            ("CAMDROP_USER", &record.user),
            ("CAMDROP_HOST", &record.host),
            ("CAMDROP_ADDRESS", &record.address.to_string()),
            ("CAMDROP_SIZE", &record.size.to_string()),
            ("CAMDROP_TIME", &record.time),
            ("CAMDROP_OUTCOME", &record.outcome.name().to_owned()),
            ("CAMDROP_TYPE", &PhotoType::of_name(record.original_name()).label().to_owned()),
            ("CAMDROP_CUT_OFF", &record.cut_off.to_string()),
        ] {
            command.env(name, value);
        }
        command
    }

    fn warn(&self, record: &Record, what: &str) {
        let message = format!("The on_stored program {what} for {}.", record.original_name());
        let kind_of_failure: Vec<_> = what.split(' ').take(2).collect();
        let fix = "The photo is safe. Run the program yourself to see why.";
        self.events.warn(Warning::new(WarningKind::Hook, kind_of_failure.join(" "), message, fix));
    }
}
