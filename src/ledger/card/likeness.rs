//! What tells one photo from another without reading all of it.

use crate::config::files::open_plain;
use crate::fingerprint::Fingerprint;
use crate::photo::{self, Facts};
use crate::sys;
use std::io;
use std::path::Path;
use std::time::SystemTime;
use time::PrimitiveDateTime;

pub(super) fn content_at(path: &Path) -> io::Result<Fingerprint> {
    Fingerprint::of(&open_plain(path)?)
}

/// Changes when a file is saved over or replaced. Its number is left out, since FAT gives a file a new one now and then.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Stamp {
    pub len: u64,
    modified: Option<SystemTime>,
    created: Option<SystemTime>,
}

impl Stamp {
    pub fn at(path: &Path) -> io::Result<Self> {
        path.metadata().map(|found| Self {
            len: found.len(),
            modified: found.modified().ok(),
            created: found.created().ok(),
        })
    }
}

/// When anything about a file last changed. No program can put that back, but a new link or tag changes it too.
pub(super) fn last_touched(path: &Path) -> Option<i128> {
    open_plain(path).and_then(|file| sys::file_info(&file)).ok().map(|info| info.changed)
}

/// Nothing is known of a file that cannot be read.
pub(super) fn facts_at(path: &Path) -> Facts {
    open_plain(path).and_then(|file| photo::read_facts(&file)).unwrap_or_default()
}

/// When a photo was taken, and by which body. Where a format keeps these in the middle, two photos can have one
/// fingerprint.
#[derive(PartialEq, Eq)]
pub(super) struct Capture(Option<PrimitiveDateTime>, Option<String>);

impl Capture {
    pub fn at(path: &Path) -> Self {
        let facts = facts_at(path);
        Self(facts.shot, facts.serial)
    }
}
