//! Takes log lines to the host's callback, so that no upload waits for it.

use super::boundary::{Context, INSIDE, Inside, Text};
use super::result::{CAMDROP_ERROR_IO, Failure, Result};
use crate::limits::QUEUED_LOG_LINES;
use crate::sys::Process;
use crate::threads::Threads;
use log::Level;
use parking_lot::{Condvar, Mutex};
use std::ffi::c_void;
use std::sync::Arc;

type Callback = extern "C" fn(*mut c_void, i32, Text);

#[derive(Default)]
struct Waiting {
    lines: Vec<(Level, String)>,
    dropped: u64,
    is_finished: bool,
}

/// In a forked child it does nothing: its thread is not there, and may have held a lock.
pub(super) struct LogQueue {
    waiting: Mutex<Waiting>,
    changed: Condvar,
    /// Locked during each call, so that they come in order and none outlasts `finish`.
    host: Mutex<Option<(Callback, Context)>>,
    thread: Threads,
    process: Process,
}

impl LogQueue {
    pub fn start(callback: Callback, context: Context) -> Result<Arc<Self>> {
        let queue = Arc::new(Self {
            waiting: Mutex::default(),
            changed: Condvar::new(),
            host: Mutex::new(Some((callback, context))),
            thread: Threads::default(),
            process: Process::current(),
        });
        let served = queue.clone();
        match queue.thread.spawn_for_host("camdrop-log", Box::new(move || served.serve())) {
            Ok(()) => Ok(queue),
            Err(error) => Err(Failure::new(CAMDROP_ERROR_IO, format!("cannot start a thread: {error}"))),
        }
    }

    /// Never waits for the host.
    pub fn post(&self, level: Level, text: &str) {
        if self.process.is_current() {
            let mut waiting = self.waiting.lock();
            if waiting.lines.len() < QUEUED_LOG_LINES {
                waiting.lines.push((level, text.to_owned()));
            } else {
                waiting.dropped += 1;
            }
            self.changed.notify_one();
        }
    }

    /// Calls the host on this thread, after the lines that wait.
    pub fn deliver_now(&self, level: Level, text: &str) {
        if self.process.is_current() {
            self.deliver(Some((level, text.to_owned())));
        }
    }

    /// Returns once the host has had its last line.
    pub fn finish(&self) {
        if self.process.is_current() {
            self.waiting.lock().is_finished = true;
            self.changed.notify_one();
            self.thread.join_all();
            self.deliver(None);
            *self.host.lock() = None;
        }
    }

    fn serve(&self) {
        loop {
            let mut waiting = self.waiting.lock();
            self.changed.wait_while(&mut waiting, |waiting| waiting.lines.is_empty() && !waiting.is_finished);
            if waiting.is_finished {
                return;
            }
            drop(waiting);
            self.deliver(None);
        }
    }

    fn deliver(&self, last: Option<(Level, String)>) {
        let host = self.host.lock();
        let Some((callback, context)) = *host else { return };
        let mut waiting = self.waiting.lock();
        let (lines, dropped) = (std::mem::take(&mut waiting.lines), std::mem::take(&mut waiting.dropped));
        drop(waiting);
        let loss =
            (dropped > 0).then(|| (Level::Warn, format!("the log fell behind, and {dropped} lines were dropped")));
        let before = INSIDE.replace(Inside::LogCallback);
        for (level, text) in lines.into_iter().chain(loss).chain(last) {
            let line = format!("{}\0", crate::printable(&text));
            callback(context.pointer(), level as i32, Text(line.as_ptr().cast()));
        }
        INSIDE.set(before);
    }
}
