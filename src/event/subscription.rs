//! One subscriber's queue of events.

use super::Event;
use crate::clock;
use crate::limits::QUEUED_EVENTS;
use parking_lot::{Condvar, Mutex};
use std::collections::VecDeque;
use std::fmt;
use std::sync::Arc;
use std::time::{Duration, Instant, SystemTime};

/// An event, and when it happened, however long it has waited in a queue since.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct TimedEvent {
    /// What happened.
    pub event: Event,
    /// When. For a warning that was current when the subscription began, that moment.
    pub time: SystemTime,
}

impl TimedEvent {
    pub(super) fn now(event: Event) -> Self {
        Self { event, time: SystemTime::now() }
    }

    /// The time as a [`Record`](crate::Record) has it: local, in whole seconds, in RFC 3339 form.
    pub fn timestamp(&self) -> String {
        clock::timestamp_of(self.time)
    }
}

/// Why [`Subscription::wait`] has no event.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum WaitError {
    /// The time ran out.
    Timeout,
    /// The server or the subscription was closed, and every earlier event has been taken.
    Closed,
}

impl fmt::Display for WaitError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(if *self == Self::Timeout { "no event came in time" } else { "the server is closed" })
    }
}

impl std::error::Error for WaitError {}

#[derive(Default)]
struct Queue {
    events: VecDeque<Arc<TimedEvent>>,
    /// None takes every kind.
    is_wanted: Option<fn(&Event) -> bool>,
    /// How many did not fit since the last one that did.
    missed: u64,
    is_closed: bool,
}

/// Not a channel: those spin before they sleep, which takes a core from the upload that is being announced.
#[derive(Default)]
pub(super) struct Mailbox {
    queue: Mutex<Queue>,
    changed: Condvar,
}

impl Mailbox {
    /// False when nobody listens any more.
    pub fn offer(&self, timed: &Arc<TimedEvent>) -> bool {
        let mut queue = self.queue.lock();
        if queue.is_closed {
            return false;
        }
        if queue.is_wanted.is_some_and(|is_wanted| !is_wanted(&timed.event)) {
            return true;
        }
        if queue.missed > 0 && queue.events.len() < QUEUED_EVENTS {
            let count = std::mem::take(&mut queue.missed);
            queue.events.push_back(Arc::new(TimedEvent::now(Event::Missed { count })));
        }
        if queue.events.len() < QUEUED_EVENTS {
            queue.events.push_back(timed.clone());
        } else {
            queue.missed += 1;
        }
        drop(queue);
        self.changed.notify_one();
        true
    }

    pub fn close(&self) {
        self.queue.lock().is_closed = true;
        self.changed.notify_all();
    }
}

/// A queue of events. As an iterator it waits for each one, and ends when the server is dropped.
///
/// A subscriber that falls behind never slows an upload: it gets [`Event::Missed`] in place of what did not fit.
pub struct Subscription(Arc<Mailbox>);

impl Subscription {
    pub(super) fn to(mailbox: Arc<Mailbox>) -> Self {
        Self(mailbox)
    }

    /// Leaves the other events out, so that they neither wake the subscriber nor fill its queue.
    pub(crate) fn only(self, is_wanted: fn(&Event) -> bool) -> Self {
        let mut queue = self.0.queue.lock();
        queue.is_wanted = Some(is_wanted);
        queue.events.retain(|timed| is_wanted(&timed.event));
        drop(queue);
        self
    }

    /// The next event. `None` waits for ever, and a zero timeout not at all.
    pub fn wait(&self, timeout: Option<Duration>) -> Result<Event, WaitError> {
        self.wait_timed(timeout).map(|timed| timed.event)
    }

    /// Like [`wait`](Self::wait), with the time at which the event happened.
    pub fn wait_timed(&self, timeout: Option<Duration>) -> Result<TimedEvent, WaitError> {
        let deadline = timeout.and_then(|timeout| Instant::now().checked_add(timeout));
        let mut queue = self.0.queue.lock();
        loop {
            if let Some(event) = queue.events.pop_front() {
                drop(queue);
                return Ok(Arc::unwrap_or_clone(event));
            }
            match deadline {
                _ if queue.missed > 0 => {
                    return Ok(TimedEvent::now(Event::Missed { count: std::mem::take(&mut queue.missed) }));
                }
                _ if queue.is_closed => return Err(WaitError::Closed),
                Some(deadline) if Instant::now() >= deadline => return Err(WaitError::Timeout),
                Some(deadline) => drop(self.0.changed.wait_until(&mut queue, deadline)),
                None => self.0.changed.wait(&mut queue),
            }
        }
    }

    /// Takes no more events, and ends a [`wait`](Self::wait) on another thread.
    pub fn close(&self) {
        self.0.close();
    }
}

impl Iterator for Subscription {
    type Item = Event;

    fn next(&mut self) -> Option<Event> {
        self.wait(None).ok()
    }
}

impl Drop for Subscription {
    fn drop(&mut self) {
        self.close();
    }
}

impl fmt::Debug for Subscription {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Subscription").finish_non_exhaustive()
    }
}
