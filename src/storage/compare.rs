//! An earlier file, and how much a new one has in common with it.

use super::disk::{Call, Disk};
use super::error::{Context, Fault, StoreError, StoreResult};
use super::folder::Folder;
use crate::sys::{self, FileInfo};
use std::fs::File;
use std::io;
use std::path::PathBuf;

/// Different photos differ in their first block, so the first read is small.
pub(super) const FIRST_READ: u64 = 4096;
const LARGEST_READ: u64 = 128 << 10;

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
        let step = (len - same).min((same * 2).clamp(FIRST_READ, LARGEST_READ)) as usize;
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

/// An entry of a folder, as it was when it was looked at.
pub(super) struct Member<'a> {
    pub folder: &'a Folder,
    pub name: String,
    /// None for a file of the same frame under another name.
    pub number: Option<u32>,
    pub is_fragment: bool,
    pub info: FileInfo,
}

impl Member<'_> {
    pub fn path(&self) -> PathBuf {
        self.folder.path.join(&self.name)
    }

    /// How many of the first `len` bytes of `new` it shares. None when it cannot be compared: it is then taken
    /// for a different photo, which at worst keeps a duplicate.
    pub fn shared_bytes(&self, disk: &Disk, new: &File, len: u64) -> StoreResult<Option<u64>> {
        if !self.info.is_file {
            return Ok(None);
        }
        let earlier = disk.open_in(&self.folder.dir, &self.name).map_err(Unreadable::Earlier);
        match earlier.and_then(|earlier| common_length(disk, new, &earlier, len.min(self.info.len))) {
            Ok(same) => Ok(Some(same)),
            Err(Unreadable::New(error)) => Err(error).cannot("read back the new file for", &self.folder.path),
            Err(Unreadable::Earlier(error)) if sys::is_exhaustion(&error) => Err(StoreError::new(
                Fault::Exhausted,
                format!("cannot compare with {}: {error}", self.path().display()),
            )),
            Err(Unreadable::Earlier(error)) => {
                log::warn!("cannot compare with {}: {error}", self.path().display());
                Ok(None)
            }
        }
    }

    /// Runs `act` with the folder locked against other sessions and servers. None if the file has changed or gone.
    pub fn if_unchanged<T>(&self, disk: &Disk, act: impl FnOnce(FileInfo) -> io::Result<T>) -> io::Result<Option<T>> {
        let _lock = disk.lock(&self.folder.dir)?;
        let now = disk.look_up(&self.folder.dir, &self.name)?;
        now.filter(|now| same_content(now, &self.info)).map(act).transpose()
    }

    /// Removes it because its every byte is safe in another file. Failing only leaves a needless copy.
    pub fn remove_superseded(&self, disk: &Disk) -> bool {
        let removed = self.if_unchanged(disk, |_| disk.run(Call::Remove, || self.folder.dir.remove_file(&self.name)));
        removed
            .inspect_err(|error| log::warn!("cannot remove {}: {error}", self.path().display()))
            .is_ok_and(|done| done.is_some())
    }
}
