//! How an earlier file relates to a new one.

use super::Store;
use super::disk::{Call, Disk};
use super::error::{Context, Fault, StoreError, StoreResult};
use super::family::Member;
use super::staging::Staged;
use crate::sys::{self, FileInfo};
use std::fs::File;
use std::io;

/// Different photos differ in their first block, so the first read is small.
const FIRST_READ: usize = 4096;
const LARGEST_READ: usize = 128 << 10;

/// Which of the two files could not be read.
pub(super) enum Unreadable {
    New(io::Error),
    Earlier(io::Error),
}

/// How many of the first `len` bytes are equal. Stops at the first difference.
pub(super) fn common_length(disk: &Disk, new: &File, earlier: &File, len: u64) -> Result<u64, Unreadable> {
    let mut buffer = Vec::new();
    let mut same = 0;
    while same < len {
        let step = (len - same).min((same * 2).clamp(FIRST_READ as u64, LARGEST_READ as u64)) as usize;
        buffer.resize(step * 2, 0);
        let (ours, theirs) = buffer.split_at_mut(step);
        disk.read_exact(new, ours, same).map_err(Unreadable::New)?;
        disk.read_exact(earlier, theirs, same).map_err(Unreadable::Earlier)?;
        if ours != theirs {
            return Ok(same + ours.iter().zip(theirs).take_while(|(a, b)| *a == *b).count() as u64);
        }
        same += step as u64;
    }
    Ok(same)
}

/// Whether two looks at a name saw the same bytes. Attributes may have changed.
pub(super) fn same_content(one: &FileInfo, other: &FileInfo) -> bool {
    (one.id, one.len, one.modified) == (other.id, other.len, other.modified)
}

impl Store {
    /// The leading bytes that a member shares with the new file. None when it cannot be compared: it is then
    /// taken for a different photo, which at worst keeps a duplicate.
    pub(super) fn shared_bytes(&self, staged: &Staged, member: &Member<'_>) -> StoreResult<Option<u64>> {
        self.shared_bytes_within(staged, member, staged.len)
    }

    /// Whether the two have the same first block, as different photos do not.
    pub(super) fn begins_alike(&self, staged: &Staged, member: &Member<'_>) -> StoreResult<bool> {
        Ok(self.shared_bytes_within(staged, member, FIRST_READ as u64)? == Some(FIRST_READ as u64))
    }

    fn shared_bytes_within(&self, staged: &Staged, member: &Member<'_>, most: u64) -> StoreResult<Option<u64>> {
        if !member.info.is_file {
            return Ok(None);
        }
        let earlier = self.disk.open_in(&member.folder.dir, &member.name).map_err(Unreadable::Earlier);
        let len = most.min(staged.len).min(member.info.len);
        match earlier.and_then(|earlier| common_length(&self.disk, &staged.file, &earlier, len)) {
            Ok(same) => Ok(Some(same)),
            Err(Unreadable::New(error)) => Err(error).cannot("read back the upload in", &staged.folder),
            Err(Unreadable::Earlier(error)) if sys::is_exhaustion(&error) => Err(StoreError::new(
                Fault::Exhausted,
                format!("cannot compare with {}: {error}", member.path().display()),
            )),
            Err(Unreadable::Earlier(error)) => {
                log::warn!("cannot compare with {}: {error}", member.path().display());
                Ok(None)
            }
        }
    }

    /// Runs `act` with the member's folder locked against other sessions and servers, unless the member has changed.
    pub(super) fn if_unchanged<T>(
        &self,
        member: &Member<'_>,
        act: impl FnOnce(FileInfo) -> io::Result<T>,
    ) -> io::Result<Option<T>> {
        let dir = &member.folder.dir;
        let _lock = self.disk.run(Call::Lock, || dir.lock())?;
        let now = self.disk.look_up(dir, &member.name)?;
        now.filter(|now| same_content(now, &member.info)).map(act).transpose()
    }

    /// Removes a member whose every byte is safe in another file. Failing only leaves a spare copy.
    pub(super) fn remove_superseded(&self, member: &Member<'_>) -> bool {
        let removed =
            self.if_unchanged(member, |_| self.disk.run(Call::Remove, || member.folder.dir.remove_file(&member.name)));
        removed
            .inspect_err(|error| log::warn!("cannot remove {}: {error}", member.path().display()))
            .is_ok_and(|done| done.is_some())
    }
}
