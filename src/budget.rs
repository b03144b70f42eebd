//! The memory that picture work may take, so that no picture can end an upload.
//!
//! Memory belongs to the process, so this is the one thing that all servers in a process share.

use crate::error::{Error, ErrorKind, Result};
use crate::sys::memory;
use crate::text::readable_size;
use parking_lot::{Condvar, Mutex};
use std::collections::VecDeque;

static PICTURE_WORK: Budget = Budget::new();

/// Waits until so many bytes are free for picture work, and keeps them until the result is dropped.
///
/// More than the whole budget, or than the process has left, is refused as `Unsupported`. Reserve all that a piece of
/// work needs in one call, and hold nothing across the network: a thread that asks while it holds a reservation may
/// wait for itself.
pub(crate) fn reserve(bytes: u64) -> Result<Reservation<'static>> {
    PICTURE_WORK.reserve(bytes, total())
}

/// The most that can be reserved. It follows a limit that is changed while the process runs.
pub(crate) fn total() -> u64 {
    share_of(memory::of_machine(), memory::limit())
}

pub(crate) fn too_much(bytes: u64, total: u64) -> Error {
    let (needed, total) = (readable_size(bytes), readable_size(total));
    let message = format!("this picture needs {needed} of memory, and this machine has {total} for pictures");
    Error::new(ErrorKind::Unsupported, message)
}

/// Other programs use the machine too, whereas a limit is for this one alone.
fn share_of(machine: Option<u64>, limit: Option<u64>) -> u64 {
    let address_space = usize::MAX as u64;
    (machine.unwrap_or(1 << 30).min(address_space) / 4).min(limit.map_or(u64::MAX, |limit| limit / 8 * 3))
}

/// Marks, lists and threads take memory that nobody has reserved, so what is really left counts too. A sixth of the
/// limit stays free for uploads.
fn has_room(bytes: u64) -> bool {
    let Some(limit) = memory::limit() else { return true };
    let fits = || memory::left().is_none_or(|left| left >= bytes + limit / 6);
    fits() || {
        memory::give_back();
        fits()
    }
}

#[derive(Debug)]
struct State {
    reserved: u64,
    /// Those who wait are served in the order of these numbers, so that small requests cannot starve a large one.
    waiting: VecDeque<u64>,
    requests: u64,
}

#[derive(Debug)]
pub(crate) struct Budget {
    state: Mutex<State>,
    changed: Condvar,
}

#[derive(Debug)]
#[must_use = "the memory is reserved only while this lives"]
pub(crate) struct Reservation<'a> {
    budget: &'a Budget,
    bytes: u64,
}

impl Budget {
    pub const fn new() -> Self {
        let state = State { reserved: 0, waiting: VecDeque::new(), requests: 0 };
        Self { state: Mutex::new(state), changed: Condvar::new() }
    }

    pub fn reserve(&self, bytes: u64, total: u64) -> Result<Reservation<'_>> {
        if bytes > total {
            return Err(too_much(bytes, total));
        }
        let mut state = self.state.lock();
        state.requests += 1;
        let own = state.requests;
        state.waiting.push_back(own);
        let must_wait = |reserved| reserved > total - bytes || (reserved > 0 && !has_room(reserved + bytes));
        self.changed.wait_while(&mut state, |state| state.waiting[0] != own || must_wait(state.reserved));
        state.waiting.pop_front();
        self.changed.notify_all();
        if state.reserved == 0 && !has_room(bytes) {
            let message = format!("this needs {} of memory, and that is not free just now", readable_size(bytes));
            return Err(Error::new(ErrorKind::Unsupported, message));
        }
        state.reserved += bytes;
        Ok(Reservation { budget: self, bytes })
    }

    /// For what is held too long for anybody to wait.
    pub fn reserve_if_free(&self, bytes: u64, total: u64) -> Option<Reservation<'_>> {
        let mut state = self.state.lock();
        state.reserved = Some(state.reserved + bytes).filter(|reserved| *reserved <= total && has_room(*reserved))?;
        Some(Reservation { budget: self, bytes })
    }
}

impl Drop for Reservation<'_> {
    fn drop(&mut self) {
        self.budget.state.lock().reserved -= self.bytes;
        self.budget.changed.notify_all();
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_share_follows_the_machine_and_the_limit() {
        assert_eq!(share_of(Some(512), None), 128);
        assert_eq!(share_of(Some(8000), Some(200)), 75);
    }

    #[test]
    fn too_much_is_refused_and_the_rest_wait_in_turn() {
        let (budget, order) = (Budget::new(), Mutex::new(Vec::new()));
        assert_eq!(budget.reserve(101, 100).err().unwrap().kind(), ErrorKind::Unsupported);
        let held = budget.reserve(60, 100).unwrap();
        std::thread::scope(|scope| {
            // The second would fit at once, but must not pass the first.
            for (ahead, bytes) in [100, 10].into_iter().enumerate() {
                let (budget, order) = (&budget, &order);
                scope.spawn(move || budget.reserve(bytes, 100).map(|_held| order.lock().push(bytes)).unwrap());
                while budget.state.lock().waiting.len() <= ahead {
                    std::thread::yield_now();
                }
            }
            assert!(order.lock().is_empty());
            drop(held);
        });
        assert_eq!(*order.lock(), [100, 10]);
        assert_eq!(budget.state.lock().reserved, 0);
    }
}
