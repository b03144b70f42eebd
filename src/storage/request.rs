//! What storage is asked to do with one file, and what it answers.

use super::disk::Disk;
use super::error::StoreResult;
use super::target::Pairing;
use crate::config::Settings;
use crate::event::Outcome;
use crate::fingerprint::Fingerprint;
use crate::naming::Plan;
use crate::photo::Facts;
use crate::sys::FileInfo;
use std::fs::File;
use std::path::{Path, PathBuf};
use std::sync::Arc;

pub(crate) struct Request {
    pub settings: Arc<Settings>,
    pub plan: Plan,
    /// Finds the fragments of earlier tries. It stays the same when the plan changes.
    pub retry_key: u64,
    /// The sender that may rename or delete the file afterwards.
    pub owner: u64,
    /// Whether a complete file replaces the one of its name.
    pub overwrite: bool,
    /// Whether it cannot be a try that was cut short, as a file that is read from a card cannot.
    pub is_whole: bool,
}

impl Request {
    pub fn new(settings: Arc<Settings>, plan: Plan, owner: u64) -> Self {
        Self {
            retry_key: plan.retry_key(),
            overwrite: plan.login.user.overwrite,
            is_whole: false,
            settings,
            plan,
            owner,
        }
    }
}

/// What is known once a file is complete, and decides its folder and number.
pub(crate) struct Filing<'a> {
    pub facts: &'a Facts,
    pub content: Fingerprint,
    pub pairing: Pairing<'a>,
    /// Sees the file before any other program can, and again if it moves to the other root. Its error is the root's.
    pub before_naming: &'a dyn Fn(&Unnamed<'_>) -> StoreResult<()>,
}

/// A complete file that is about to be synced and named.
pub(crate) struct Unnamed<'a> {
    /// The fixed part of its root.
    pub root: &'a Path,
    /// Where it lies now.
    pub folder: &'a Path,
    pub name: &'a str,
    pub file: &'a File,
    pub len: u64,
    /// Its folders and its name without a number, below the root's variable part, with `/` between them.
    pub relative: &'a str,
    pub sync: bool,
    pub disk: &'a Disk,
}

/// A complete file that is in place.
pub(crate) struct Stored {
    pub outcome: Outcome,
    /// None when it merged with a file that the camera had renamed.
    pub number: Option<u32>,
    /// The different file that it took the place of.
    pub replaced: Option<Fingerprint>,
    pub file: StoredFile,
}

/// Finds a stored file again, and tells whether it has changed.
#[derive(Clone)]
pub(crate) struct StoredFile {
    pub(super) anchor: PathBuf,
    /// From the anchor, with `/` between the parts.
    pub(super) relative: String,
    pub(super) info: FileInfo,
}

impl StoredFile {
    pub fn path(&self) -> PathBuf {
        self.anchor.iter().chain(self.relative.split('/').map(AsRef::as_ref)).collect()
    }

    /// Where letter case is ignored, two spellings are one file, and FUSE gives each an identity of its own.
    pub fn may_be(&self, other: &Self) -> bool {
        self.info.id == other.info.id
            || (self.anchor == other.anchor && self.relative.to_lowercase() == other.relative.to_lowercase())
    }
}
