//! Sets the disk to work during a transfer, so that the final sync has little left to do.
//!
//! It is only a matter of speed: whatever is decided here, publishing compares and syncs the whole file.

use super::Store;
use super::disk::Call;
use super::error::StoreResult;
use super::request::Request;
use super::roots::Root;
use super::staging::Staged;
use crate::naming::FileName;
use crate::sys;

const STEP_BYTES: u64 = 1 << 20;

#[derive(Default)]
pub(super) struct WriteBack {
    started: u64,
    /// Up to this length the upload looks like a resend, whose bytes would be written only to be dropped.
    resend_len: Option<u64>,
}

impl WriteBack {
    pub fn keep_up(&mut self, store: &Store, request: &Request<'_>, root: &Root, staged: &Staged) {
        // Whole blocks only: writing to one that is on its way to the disk would have to wait for it.
        let ready = staged.len / STEP_BYTES * STEP_BYTES;
        if !request.settings.sync || ready <= self.started {
            return;
        }
        let look = || {
            let found = store.longest_look_alike(request, root, staged);
            found.inspect_err(|error| log::debug!("cannot tell whether this is a resend: {error}")).unwrap_or(0)
        };
        // The first step goes unasked: with many cameras sending small files, a look costs more than it saves.
        if ready == STEP_BYTES || staged.len > *self.resend_len.get_or_insert_with(look) {
            let start = || sys::start_write_back(&staged.file, self.started, ready - self.started);
            if let Err(error) = store.disk.run(Call::WriteBack, start) {
                log::debug!("the disk cannot begin early: {error}");
            }
            self.started = ready;
        }
    }
}

impl Store {
    /// The length of the longest earlier file of the name that begins as the staged one does, or 0.
    fn longest_look_alike(&self, request: &Request<'_>, root: &Root, staged: &Staged) -> StoreResult<u64> {
        if request.overwrite {
            return Ok(0);
        }
        let (place, _) = request.place_of(staged)?;
        let Some(folder) = self.existing_folder(root, &place.folders, request.settings) else { return Ok(0) };
        let mut longest = 0;
        for member in self.family(&folder, FileName::new(&place.name), false)? {
            if self.begins_alike(staged, &member)? {
                longest = longest.max(member.info.len);
            }
        }
        Ok(longest)
    }
}
