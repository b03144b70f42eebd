//! Notices when uploads follow each other closely, and keeps the folders and the journal open while they do.

use super::recorder::Recorder;
use crate::ledger::JournalLease;
use crate::storage::{HandleLease, Store};
use std::time::{Duration, Instant};

/// A pause this long ends a burst.
pub(crate) const IDLE_MOMENT: Duration = Duration::from_millis(20);
/// After so many uploads in a row, more are likely to follow.
const BURST: u32 = 8;

#[derive(Default)]
pub(super) struct Pace<'a> {
    last_ended: Option<Instant>,
    in_a_row: u32,
    leases: Option<(HandleLease<'a>, JournalLease<'a>)>,
}

impl<'a> Pace<'a> {
    pub fn begin_upload(&mut self, store: &'a Store, recorder: &'a Recorder) {
        if self.last_ended.take().is_none_or(|ended| ended.elapsed() > IDLE_MOMENT) {
            self.rest();
        }
        self.in_a_row += 1;
        if self.in_a_row == BURST {
            self.leases = store.keep_folders_open().map(|folders| (folders, recorder.keep_open()));
        }
    }

    pub fn end_upload(&mut self) {
        self.last_ended = Some(Instant::now());
    }

    pub fn is_in_burst(&self) -> bool {
        self.leases.is_some()
    }

    /// Whether the burst has ended, so that `rest` is due.
    pub fn has_paused(&self) -> bool {
        self.last_ended.is_none_or(|ended| ended.elapsed() >= IDLE_MOMENT)
    }

    pub fn rest(&mut self) {
        (self.in_a_row, self.leases) = (0, None);
    }
}
