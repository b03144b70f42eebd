//! A few threads of low priority that exist only while there is work.

use crate::error::{Error, ErrorKind, Result};
use crate::limits::{PICTURE_WORKERS, PREPARED_PICTURES};
use crate::sys::priority;
use crate::threads::Threads;
use parking_lot::Mutex;
use std::collections::VecDeque;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::{Arc, mpsc};

/// Work is taken in this order.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Urgency {
    /// Somebody looks at an empty screen.
    Screen,
    /// Somebody looks at a grid that is filling.
    Tile,
    /// Nobody waits.
    Later,
}

type Work = Box<dyn FnOnce() + Send>;

#[derive(Default)]
struct Queues {
    waiting: [VecDeque<Work>; 3],
    workers: usize,
    /// How many of them do what nobody waits for.
    preparing: usize,
}

#[derive(Default)]
pub(super) struct Workers {
    queues: Arc<Mutex<Queues>>,
    threads: Threads,
}

impl Workers {
    /// Waits for the result.
    pub fn run<T: Send + 'static>(
        &self,
        urgency: Urgency,
        work: impl FnOnce() -> Result<T> + Send + 'static,
    ) -> Result<T> {
        let (sender, receiver) = mpsc::channel();
        self.add(urgency, Box::new(move || drop(sender.send(work()))))?;
        receiver.recv().unwrap_or_else(|_| Err(Error::new(ErrorKind::Invalid, "this picture cannot be read")))
    }

    /// When too much waits, the oldest of what nobody waits for is given up.
    pub fn add(&self, urgency: Urgency, work: Work) -> Result<()> {
        let mut queues = self.queues.lock();
        if queues.workers < PICTURE_WORKERS {
            let shared = self.queues.clone();
            match self.threads.spawn("camdrop pictures", Box::new(move || serve(&shared))) {
                Ok(()) => queues.workers += 1,
                Err(error) if queues.workers == 0 => return Err(Error::io("start work on a picture", &error)),
                Err(error) => log::debug!("pictures are made by fewer threads: {error}"),
            }
        }
        let queue = &mut queues.waiting[urgency as usize];
        if urgency == Urgency::Later && queue.len() >= PREPARED_PICTURES {
            queue.pop_front();
        }
        queue.push_back(work);
        Ok(())
    }
}

impl Queues {
    /// One worker at most prepares, so that the other is free for whoever asks next.
    fn next(&mut self) -> Option<(Work, bool)> {
        let [screens, tiles, later] = &mut self.waiting;
        let awaited = screens.pop_front().or_else(|| tiles.pop_front()).map(|work| (work, false));
        awaited.or_else(|| if self.preparing == 0 { Some((later.pop_front()?, true)) } else { None })
    }
}

fn serve(queues: &Mutex<Queues>) {
    priority::lower_own().unwrap_or_else(|error| log::debug!("pictures are made at ordinary priority: {error}"));
    let mut queues = queues.lock();
    while let Some((work, is_preparing)) = queues.next() {
        queues.preparing += usize::from(is_preparing);
        if parking_lot::MutexGuard::unlocked(&mut queues, || catch_unwind(AssertUnwindSafe(work))).is_err() {
            log::error!("work on a picture ended with a panic");
        }
        queues.preparing -= usize::from(is_preparing);
    }
    queues.workers -= 1;
}

impl Drop for Workers {
    fn drop(&mut self) {
        self.queues.lock().waiting = Default::default();
        self.threads.join_all();
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn few_run_at_once_and_a_panic_harms_no_other() {
        let workers = Workers::default();
        assert!(workers.run::<()>(Urgency::Tile, || panic!("on purpose")).is_err());
        let counts = Arc::new(Mutex::new((0, 0)));
        std::thread::scope(|scope| {
            for _ in 0..12 {
                let counts = counts.clone();
                let work = move || {
                    counts.lock().0 += 1;
                    std::thread::sleep(std::time::Duration::from_millis(5));
                    let mut counts = counts.lock();
                    *counts = (counts.0 - 1, counts.1.max(counts.0));
                    Ok(())
                };
                scope.spawn(|| workers.run(Urgency::Screen, work).unwrap());
            }
        });
        assert!((1..=PICTURE_WORKERS).contains(&counts.lock().1));
    }

    #[cfg(target_os = "linux")]
    #[test]
    fn only_the_worker_gives_way() {
        let niceness = || rustix::process::nice(0).unwrap();
        let own = niceness();
        assert_eq!(Workers::default().run(Urgency::Tile, move || Ok(niceness())).unwrap(), (own + 10).min(19));
        assert_eq!(niceness(), own);
    }
}
