//! Which of the outbox's own files can no longer be read.

use super::census::Census;
use super::receipts::{self, Receipt};
use super::route::Route;
use super::spool::Found;
use super::state_folders::StateFolders;
use crate::append_log;
use crate::config::ServerFolder;
use crate::error::{Error, Result};
use std::path::PathBuf;

pub(crate) fn damaged_notes(folder: &ServerFolder) -> Result<Vec<PathBuf>> {
    let mut damaged = Vec::new();
    Census::of_all(folder, &mut |spool, id, found| {
        damaged.extend(matches!(found, Found::Damaged).then(|| spool.note_path(id)));
        Ok(())
    })?;
    Ok(damaged)
}

/// Each such line is a photo that counts as not sent.
pub(crate) fn count_unreadable_receipts(folder: &ServerFolder) -> Result<u64> {
    let mut count = 0;
    // What is wrong with the destinations is said elsewhere.
    for route in Route::read_all(folder).unwrap_or_default() {
        let dir = StateFolders::of(folder, &route).last_met();
        for path in (0..receipts::FILES).map(|number| receipts::file_in(&dir, number)) {
            append_log::each_line(&path, &mut |line| count += u64::from(Receipt::read(line).is_none()))
                .map_err(|error| Error::io(format_args!("read {}", path.display()), &error))?;
        }
    }
    Ok(count)
}
