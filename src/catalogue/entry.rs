//! One shot as the catalogue keeps it, and that shot with its marks.

use crate::config::mark::{FLAG, JOB, Mark, REJECT, STARS};
use crate::event::{Outcome, Record};
use crate::photo::PhotoType;
use crate::text::fingerprint;
use std::borrow::Cow;
use std::net::IpAddr;
use std::path::{Path, PathBuf};
use std::sync::Arc;

#[derive(PartialEq, Eq, Hash)]
pub(crate) struct Camera {
    pub label: String,
    pub model: Option<String>,
    pub serial: Option<String>,
    pub host: String,
    pub address: IpAddr,
    pub user: String,
}

/// One file of a shot.
#[derive(Clone)]
pub(crate) struct Member {
    pub record: u64,
    /// See `file_key`.
    pub key: u64,
    pub(super) folder: Arc<PathBuf>,
    pub name: Box<str>,
    /// The name that the camera sent, where it differs.
    pub(super) original: Option<Box<str>>,
    pub photo_type: PhotoType,
    pub size: u64,
    pub cut_off: bool,
    /// The marks that the file has by itself.
    pub(super) marks: Box<[(&'static str, String)]>,
}

#[derive(Clone)]
pub(crate) struct Entry {
    pub id: Arc<str>,
    pub time: Box<str>,
    pub captured: Option<Box<str>>,
    /// The job that it arrived in.
    pub(super) job: Option<Arc<String>>,
    pub camera: Arc<Camera>,
    /// Never empty.
    pub files: Vec<Member>,
}

/// The marks that one shot was given at the desk.
#[derive(Clone, Default)]
pub(crate) struct Given {
    pub(super) values: Vec<(Box<str>, Box<str>)>,
    /// When the last was given, in microseconds since 1970.
    pub changed: u64,
}

impl Given {
    pub fn get(&self, key: &str) -> Option<&str> {
        self.values.iter().find(|(of, _)| **of == *key).map(|(_, value)| &**value)
    }

    /// As it was before these marks were changed.
    pub fn before<'a>(&self, earlier: impl Iterator<Item = (&'a str, &'a str)>) -> Self {
        let values =
            earlier.map(|(key, value)| (key.into(), value.into())).chain(self.values.iter().cloned()).collect();
        Self { values, changed: 0 }
    }

    pub fn is_empty(&self) -> bool {
        self.values.is_empty()
    }
}

/// A shot with the marks that it has now.
#[derive(Clone, Copy)]
pub(crate) struct Marked<'a> {
    pub entry: &'a Entry,
    /// None if it was given none at the desk.
    pub given: Option<&'a Given>,
}

/// Version 1 noted no shot, so its files go together by camera, day and stored name.
pub(crate) fn shot_id(record: &Record) -> Cow<'_, str> {
    record.shot.as_deref().map(Cow::Borrowed).unwrap_or_else(|| {
        let stem = record.path.as_deref().and_then(Path::file_stem).unwrap_or_default().to_string_lossy();
        let day = record.time.get(..10).unwrap_or_default();
        format!("v1-{:016x}", fingerprint([&record.user, &record.address.to_string(), day, &stem])).into()
    })
}

/// Tells one stored file from all others, before it has its name and after its root has moved. It is saved, so it must never change.
pub(crate) fn file_key(record: &Record) -> u64 {
    let content = record.fingerprint.map(|content| content.to_text()).unwrap_or_default();
    let shot = record.shot.as_deref().unwrap_or(&record.time);
    fingerprint([shot, &record.original, &content])
}

/// A `shorter` record names a file that was there before, and three bytes are enough to earn one. Leaving it out stops
/// a home that is set to somebody's picture folder from reading that folder out.
pub(crate) fn was_sent_whole(record: &Record) -> bool {
    record.outcome.is_new_content() || record.outcome == Outcome::Duplicate
}

/// The paths from which this record takes away a file that was stored earlier.
pub(super) fn emptied_paths(record: &Record) -> impl Iterator<Item = &Path> {
    // Any other outcome found the name free, so an earlier file of that name was moved away, and lives on.
    let is_taken = matches!(record.outcome, Outcome::Deleted | Outcome::Replaced | Outcome::Completed);
    record.renamed_from.as_deref().into_iter().chain(record.path.as_deref().filter(|_| is_taken))
}

impl Entry {
    /// Whether the camera sent this file again, whole and changed, as it does after it has been given stars.
    pub fn has_later_version_of(&self, record: u64) -> bool {
        let Some(own) = self.files.iter().find(|file| file.record == record) else { return false };
        let is_later = |file: &Member| file.record > record && !file.cut_off && file.original() == own.original();
        self.captured.is_some() && self.files.iter().any(is_later)
    }
}

impl Member {
    pub fn original(&self) -> &str {
        self.original.as_deref().unwrap_or(&self.name)
    }

    pub fn path(&self) -> PathBuf {
        self.folder.join(&*self.name)
    }
}

impl<'a> Marked<'a> {
    /// What was given at the desk, else what the shot came with.
    pub fn mark(self, key: &str) -> &'a str {
        self.given.and_then(|given| given.get(key)).unwrap_or_else(|| self.own_mark(key))
    }

    /// What the shot came with.
    pub fn own_mark(self, key: &str) -> &'a str {
        if key == JOB {
            return self.entry.job.as_deref().map_or("", String::as_str);
        }
        let in_files = self.entry.files.iter().flat_map(|file| &file.marks).filter(|(of, _)| *of == key);
        let default = || Mark::ALL.iter().find(|mark| mark.field.key == key).map_or("", |mark| mark.default);
        in_files.map(|(_, value)| value.as_str()).max().unwrap_or_else(default)
    }

    pub fn stars(self) -> u8 {
        self.mark(STARS).parse().unwrap_or(0)
    }

    pub fn job(self) -> Option<&'a str> {
        Some(self.mark(JOB)).filter(|job| !job.is_empty())
    }

    pub fn is_picked(self) -> bool {
        self.mark(FLAG) == "pick"
    }

    pub fn is_rejected(self) -> bool {
        self.mark(FLAG) == REJECT
    }
}
