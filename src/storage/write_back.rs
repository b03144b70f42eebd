//! Sets the disk to work during a transfer, so that the final sync has little left to do.
//!
//! It is only a matter of speed: whatever is decided here, publishing compares and syncs the whole file.

use super::disk::{Call, Disk};
use super::staging::Staged;
use crate::sys;

/// What is left for the final sync is at most this much, when the disk is faster than the camera.
const STEP_BYTES: u64 = 256 << 10;
/// The first step is this long, and is taken without asking whether the upload is a resend: for small files that
/// look costs more than it saves.
const FIRST_STEP_BYTES: u64 = 1 << 20;

#[derive(Default, Clone, Copy)]
pub(super) struct WriteBack {
    started: u64,
    /// Up to this length the upload looks like a resend, whose bytes would be written only to be dropped.
    resend_len: Option<u64>,
}

impl WriteBack {
    /// `look` gives the length of the longest earlier file that begins like this one. It is called once at most.
    pub fn keep_up(&mut self, disk: &Disk, staged: &Staged, look: impl FnOnce() -> u64) {
        // Whole blocks only: writing to one that is on its way to the disk would have to wait for it.
        let ready = staged.len / STEP_BYTES * STEP_BYTES;
        if ready > self.started
            && ready >= FIRST_STEP_BYTES
            && (self.started == 0 || staged.len > *self.resend_len.get_or_insert_with(look))
        {
            self.start(disk, staged, ready);
        }
    }

    /// After the last byte: the disk writes the rest while the file is examined and its name is chosen.
    pub fn finish(&mut self, disk: &Disk, staged: &Staged) {
        if staged.len > self.started.max(self.resend_len.unwrap_or(0)) {
            self.start(disk, staged, staged.len);
        }
    }

    fn start(&mut self, disk: &Disk, staged: &Staged, end: u64) {
        let start = || sys::start_write_back(&staged.file, self.started, end - self.started);
        if let Err(error) = disk.run(Call::WriteBack, start) {
            log::debug!("the disk cannot begin early: {error}");
        }
        self.started = end;
    }
}
