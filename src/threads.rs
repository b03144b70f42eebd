//! Threads that tidy up after themselves, and can all be waited for.

use parking_lot::Mutex;
use std::collections::BTreeMap;
use std::io;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Arc;
use std::thread::{Builder, JoinHandle};

/// Address space, not memory: a session touches a few pages of it.
const STACK_BYTES: usize = 512 << 10;

#[derive(Default)]
struct Handles {
    running: BTreeMap<u64, JoinHandle<()>>,
    /// Each thread joins the one that ended before it, so that at most one stack is left over.
    last_ended: Option<JoinHandle<()>>,
    started: u64,
}

#[derive(Default)]
pub(crate) struct Threads(Arc<Mutex<Handles>>);

impl Threads {
    /// A panic in `work` ends that thread only.
    pub fn spawn(&self, name: &str, work: Box<dyn FnOnce() + Send>) -> io::Result<()> {
        self.spawn_with(Builder::new().name(name.to_owned()).stack_size(STACK_BYTES), work)
    }

    /// With the usual size of stack, since the host's own code will run on it.
    pub fn spawn_for_host(&self, name: &str, work: Box<dyn FnOnce() + Send>) -> io::Result<()> {
        self.spawn_with(Builder::new().name(name.to_owned()), work)
    }

    fn spawn_with(&self, builder: Builder, work: Box<dyn FnOnce() + Send>) -> io::Result<()> {
        let shared = self.0.clone();
        let mut handles = self.0.lock();
        handles.started += 1;
        let number = handles.started;
        let handle = builder.spawn(move || {
            if catch_unwind(AssertUnwindSafe(work)).is_err() {
                log::error!("a thread ended with a panic");
            }
            let mut handles = shared.lock();
            let previous = handles.running.remove(&number).and_then(|own| handles.last_ended.replace(own));
            drop(handles);
            previous.into_iter().for_each(join);
        })?;
        handles.running.insert(number, handle);
        Ok(())
    }

    /// Must not be called from one of these threads.
    pub fn join_all(&self) {
        loop {
            let mut handles = self.0.lock();
            let next = handles.running.pop_first().map(|(_, handle)| handle).or_else(|| handles.last_ended.take());
            drop(handles);
            match next {
                Some(handle) => join(handle),
                None => return,
            }
        }
    }
}

fn join(handle: JoinHandle<()>) {
    if handle.join().is_err() {
        log::error!("a thread panicked while ending");
    }
}
