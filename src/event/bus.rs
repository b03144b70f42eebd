//! Hands events to subscribers without ever waiting for one.

use super::{Event, Warning, WarningKind};
use crate::limits::{CURRENT_WARNINGS, QUEUED_EVENTS, WARNING_FOLD_TIME};
use parking_lot::{Condvar, Mutex};
use std::collections::VecDeque;
use std::fmt;
use std::sync::Arc;
use std::time::{Duration, Instant};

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
    events: VecDeque<Arc<Event>>,
    /// How many did not fit since the last one that did.
    missed: u64,
    is_closed: bool,
}

/// Not a channel: those spin before they sleep, which takes a core from the upload that is being announced.
#[derive(Default)]
struct Mailbox {
    queue: Mutex<Queue>,
    changed: Condvar,
}

impl Mailbox {
    /// False when nobody listens any more.
    fn offer(&self, event: &Arc<Event>) -> bool {
        let mut queue = self.queue.lock();
        if queue.is_closed {
            return false;
        }
        if queue.missed > 0 && queue.events.len() < QUEUED_EVENTS {
            let count = std::mem::take(&mut queue.missed);
            queue.events.push_back(Arc::new(Event::Missed { count }));
        }
        if queue.events.len() < QUEUED_EVENTS {
            queue.events.push_back(event.clone());
        } else {
            queue.missed += 1;
        }
        drop(queue);
        self.changed.notify_one();
        true
    }

    fn close(&self) {
        self.queue.lock().is_closed = true;
        self.changed.notify_all();
    }
}

/// A queue of events. As an iterator it waits for each one, and ends when the server is dropped.
///
/// A subscriber that falls behind never slows an upload: it gets [`Event::Missed`] in place of what did not fit.
pub struct Subscription(Arc<Mailbox>);

impl Subscription {
    /// The next event. `None` waits for ever, and a zero timeout not at all.
    pub fn wait(&self, timeout: Option<Duration>) -> Result<Event, WaitError> {
        let deadline = timeout.and_then(|timeout| Instant::now().checked_add(timeout));
        let mut queue = self.0.queue.lock();
        loop {
            if let Some(event) = queue.events.pop_front() {
                drop(queue);
                return Ok(Arc::unwrap_or_clone(event));
            }
            match deadline {
                _ if queue.missed > 0 => return Ok(Event::Missed { count: std::mem::take(&mut queue.missed) }),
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

#[derive(Default)]
pub(crate) struct EventBus {
    mailboxes: Mutex<Vec<Arc<Mailbox>>>,
    /// Oldest first, each with when it was last announced.
    warnings: Mutex<Vec<(Warning, Instant)>>,
}

// A `ServerFolder` refers to the bus, and hosts may hold one across `catch_unwind`. No panic leaves a queue half changed.
impl std::panic::RefUnwindSafe for EventBus {}

impl EventBus {
    /// The current warnings come first, so that none raised while the server was opened is lost.
    pub fn subscribe(&self) -> Subscription {
        let mailbox = Arc::new(Mailbox::default());
        let warnings = self.warnings.lock();
        for (warning, _) in warnings.iter() {
            mailbox.offer(&Arc::new(Event::Warning { warning: warning.clone() }));
        }
        self.mailboxes.lock().push(mailbox.clone());
        Subscription(mailbox)
    }

    pub fn publish(&self, event: Event) {
        log::log!(event.log_level(), "{event}");
        let event = Arc::new(event);
        self.mailboxes.lock().retain(|mailbox| mailbox.offer(&event));
    }

    /// Announces a warning, unless it repeats a recent one: then it is only counted.
    pub fn warn(&self, mut warning: Warning) {
        let mut warnings = self.warnings.lock();
        let same =
            warnings.iter().position(|(known, _)| known.kind == warning.kind && known.subject == warning.subject);
        let earlier = same.map(|index| warnings.remove(index));
        warning.count += earlier.as_ref().map_or(0, |(known, _)| known.count);
        let folded =
            earlier.map(|(_, announced)| announced).filter(|announced| announced.elapsed() < WARNING_FOLD_TIME);
        if warnings.len() >= CURRENT_WARNINGS {
            // The commonest kind makes way, so that a flood of bad logins cannot push out a full disk.
            let of_kind = |kind| warnings.iter().filter(|(known, _)| known.kind == kind).count();
            let oldest = (0..warnings.len()).rev().max_by_key(|index| of_kind(warnings[*index].0.kind));
            warnings.remove(oldest.unwrap_or(0));
        }
        warnings.push((warning.clone(), folded.unwrap_or_else(Instant::now)));
        drop(warnings);
        if folded.is_none() {
            self.publish(Event::Warning { warning });
        }
    }

    /// Takes back the warnings whose cause is gone.
    pub fn resolve(&self, is_over: &dyn Fn(WarningKind, &str) -> bool) {
        self.warnings.lock().retain(|(warning, _)| !is_over(warning.kind, &warning.subject));
    }

    /// Newest first.
    pub fn warnings(&self) -> Vec<Warning> {
        self.warnings.lock().iter().rev().map(|(warning, _)| warning.clone()).collect()
    }

    pub fn close(&self) {
        self.mailboxes.lock().drain(..).for_each(|mailbox| mailbox.close());
    }
}

impl Event {
    /// How much the event matters in a log.
    pub fn log_level(&self) -> log::Level {
        match self {
            Self::Failed(_) | Self::Failover { .. } | Self::Warning { .. } | Self::Missed { .. } => log::Level::Warn,
            Self::Connected { .. } | Self::TransferStarted { .. } | Self::Disconnected { .. } => log::Level::Debug,
            Self::DataConnected { .. } | Self::Changed { .. } | Self::Rated { .. } => log::Level::Debug,
            Self::Progress { .. } => log::Level::Trace,
            _ => log::Level::Info,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_subscriber_that_falls_behind_is_told_how_much_it_missed_and_where() {
        let bus = EventBus::default();
        let events = bus.subscribe();
        for session in 0..QUEUED_EVENTS as u64 + 7 {
            bus.publish(Event::Disconnected { session });
        }
        let take = || events.wait(Some(Duration::ZERO));
        assert_eq!([take(), take()], [0, 1].map(|session| Ok(Event::Disconnected { session })));
        bus.publish(Event::Stopped);
        bus.publish(Event::ShutDown);
        let rest: Vec<_> = std::iter::from_fn(|| take().ok()).skip(QUEUED_EVENTS - 2).collect();
        assert_eq!(rest, [Event::Missed { count: 7 }, Event::Stopped, Event::Missed { count: 1 }]);
    }

    #[test]
    fn a_flood_of_one_kind_does_not_push_out_another() {
        let bus = EventBus::default();
        bus.warn(Warning::new(WarningKind::LowSpace, "", "full", ""));
        for subject in 0..CURRENT_WARNINGS * 2 {
            bus.warn(Warning::new(WarningKind::UnknownUser, subject, "who", ""));
        }
        assert_eq!(bus.warnings().len(), CURRENT_WARNINGS);
        assert_eq!(bus.warnings().last().unwrap().kind, WarningKind::LowSpace);
    }
}
