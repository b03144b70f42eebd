//! The journal's records gathered into shots, in memory. It reads only what was added since it was last asked.

use super::received::was_sent_whole;
use crate::clock::Date;
use crate::config::ServerFolder;
use crate::error::{ErrorKind, Result};
use crate::event::{Outcome, Record};
use crate::ledger::History;
use crate::ledger::history::journal_len;
use crate::limits::{FILES_OF_ONE_SHOT, LISTED_JOURNAL_BYTES, LISTED_SHOTS};
use crate::photo::PhotoType;
use crate::text::fingerprint;
use std::borrow::Cow;
use std::collections::{BTreeMap, HashMap, HashSet};
use std::hash::{BuildHasher, Hash};
use std::net::IpAddr;
use std::path::{Path, PathBuf};
use std::sync::Arc;

#[derive(PartialEq, Eq, Hash)]
pub(super) struct Camera {
    pub label: String,
    pub model: Option<String>,
    pub serial: Option<String>,
    pub host: String,
    pub address: IpAddr,
}

pub(super) struct Member {
    pub record: u64,
    pub folder: Arc<PathBuf>,
    pub name: Box<str>,
    /// The name that the camera sent, where it differs.
    original: Option<Box<str>>,
    pub photo_type: PhotoType,
    pub size: u64,
    pub cut_off: bool,
}

pub(super) struct Entry {
    pub id: Arc<str>,
    pub time: Box<str>,
    pub captured: Option<Box<str>>,
    pub job: Option<Arc<String>>,
    pub camera: Arc<Camera>,
    pub camera_rating: Option<u8>,
    /// Never empty.
    pub files: Vec<Member>,
}

/// The part of the history that an index covers. The default is its recent end.
#[derive(Clone, Default, PartialEq, Eq)]
pub(super) struct Span {
    /// In lower case.
    pub job: Option<String>,
    pub day: Option<Date>,
}

#[derive(Default)]
pub(super) struct Index {
    pub span: Span,
    /// Whether the history has earlier shots of its span.
    pub is_partial: bool,
    /// By the id of their first record.
    entries: BTreeMap<u64, Entry>,
    by_id: HashMap<Arc<str>, u64>,
    /// From the hash of a path to the shot that was stored there last.
    by_path: HashMap<u64, u64>,
    cameras: HashSet<Arc<Camera>>,
    folders: HashSet<Arc<PathBuf>>,
    jobs: HashSet<Arc<String>>,
    offset: u64,
    /// The record in front of `offset`, by which a journal that has been replaced is noticed.
    last: Option<Record>,
}

/// Version 1 noted no shot, so its files go together by camera, day and stored name.
pub(super) fn shot_id(record: &Record) -> Cow<'_, str> {
    record.shot.as_deref().map(Cow::Borrowed).unwrap_or_else(|| {
        let stem = record.path.as_deref().and_then(Path::file_stem).unwrap_or_default().to_string_lossy();
        let day = record.time.get(..10).unwrap_or_default();
        format!("v1-{:016x}", fingerprint([&record.user, &record.address.to_string(), day, &stem])).into()
    })
}

fn shared<T: Hash + Eq>(known: &mut HashSet<Arc<T>>, value: T) -> Arc<T> {
    known.get(&value).cloned().unwrap_or_else(|| {
        let value = Arc::new(value);
        known.insert(value.clone());
        value
    })
}

impl Member {
    pub fn original(&self) -> &str {
        self.original.as_deref().unwrap_or(&self.name)
    }

    pub fn path(&self) -> PathBuf {
        self.folder.join(&*self.name)
    }
}

impl Index {
    pub fn of(span: Span) -> Self {
        Self { span, ..Self::default() }
    }

    pub fn newest_first(&self) -> impl Iterator<Item = &Entry> {
        self.entries.values().rev()
    }

    pub fn get(&self, id: &str) -> Option<&Entry> {
        self.entries.get(self.by_id.get(id)?)
    }

    pub fn catch_up(&mut self, folder: &ServerFolder) -> Result<()> {
        let len = journal_len(folder)?;
        if len == self.offset {
            return Ok(());
        }
        if len < self.offset || !self.is_same_journal(folder)? {
            *self = Self::of(self.span.clone());
        }
        if self.offset == 0 && self.span == Span::default() {
            self.offset = len.saturating_sub(LISTED_JOURNAL_BYTES);
            self.is_partial = self.offset > 0;
        }
        let day = self.span.day.map(|day| day.to_string()).unwrap_or_default();
        let mut history = History::from_offset(folder, self.offset)?;
        while let Some(record) = history.next().transpose()? {
            self.take_in(&record, &day);
            (self.offset, self.last) = (history.offset, Some(record));
        }
        self.offset = history.offset;
        Ok(())
    }

    fn is_same_journal(&self, folder: &ServerFolder) -> Result<bool> {
        let Some(last) = &self.last else { return Ok(true) };
        match folder.record(last.id) {
            Err(error) if error.kind() == ErrorKind::NotFound => Ok(false),
            found => Ok(found? == *last),
        }
    }

    fn take_in(&mut self, record: &Record, day: &str) {
        let Some(path) = &record.path else { return };
        if record.outcome == Outcome::Deleted {
            return self.forget_file(path, "");
        }
        let id = shot_id(record);
        if let Some(earlier) = &record.renamed_from {
            self.forget_file(earlier, if was_sent_whole(record) { &id } else { "" });
        }
        if !was_sent_whole(record) {
            return;
        }
        // Any other outcome found the name free, so an earlier file of that name was moved away, and lives on.
        if matches!(record.outcome, Outcome::Replaced | Outcome::Completed) {
            self.forget_file(path, &id);
        }
        let is_in_span = || {
            let job = record.job.as_ref().map(|job| job.to_lowercase());
            record.time.starts_with(day) && (self.span.job.is_none() || self.span.job == job)
        };
        if self.by_id.contains_key(&*id) || is_in_span() {
            self.add_file(&id, record, path);
        }
        if self.entries.len() > LISTED_SHOTS
            && let Some((&oldest, _)) = self.entries.first_key_value()
        {
            self.forget_entry(oldest);
            self.is_partial = true;
        }
    }

    fn add_file(&mut self, id: &str, record: &Record, path: &Path) {
        let name: Box<str> = path.file_name().unwrap_or_default().to_string_lossy().into();
        let member = Member {
            record: record.id,
            folder: shared(&mut self.folders, path.parent().unwrap_or(path).to_owned()),
            original: Some(record.original_name()).filter(|original| *original != &*name).map(Box::from),
            photo_type: PhotoType::of_name(&name),
            size: record.size,
            cut_off: record.cut_off,
            name,
        };
        let camera = Camera {
            label: record.camera_label(),
            model: record.model.clone(),
            serial: record.serial.clone(),
            host: record.host.clone(),
            address: record.address,
        };
        let camera = shared(&mut self.cameras, camera);
        let key = self.by_id.get(id).copied().unwrap_or(record.id);
        self.by_path.insert(self.by_path.hasher().hash_one(path), key);
        let entry = self.entries.entry(key).or_insert_with(|| {
            let id: Arc<str> = id.into();
            self.by_id.insert(id.clone(), key);
            let job = record.job.clone().map(|job| shared(&mut self.jobs, job));
            let (time, files) = (record.time.as_str().into(), Vec::with_capacity(2));
            Entry { id, time, captured: None, job, camera: camera.clone(), camera_rating: None, files }
        });
        // A memo may arrive before its photo, which knows more.
        if entry.camera.model.is_none() && camera.model.is_some() {
            entry.camera = camera;
        }
        entry.captured = entry.captured.take().or_else(|| record.captured.as_deref().map(Box::from));
        entry.camera_rating = entry.camera_rating.max(record.rating);
        match entry.files.iter().position(|earlier| earlier.name == member.name) {
            Some(place) => entry.files[place] = member,
            None if entry.files.len() < FILES_OF_ONE_SHOT => entry.files.push(member),
            None => {}
        }
    }

    /// A shot goes with its last file, unless it is the one that is about to get another.
    fn forget_file(&mut self, path: &Path, refilled: &str) {
        let Some(key) = self.by_path.remove(&self.by_path.hasher().hash_one(path)) else { return };
        let Some(entry) = self.entries.get_mut(&key) else { return };
        entry.files.retain(|file| file.path() != path);
        if entry.files.is_empty() && &*entry.id != refilled {
            self.forget_entry(key);
        }
    }

    fn forget_entry(&mut self, key: u64) {
        let Some(entry) = self.entries.remove(&key) else { return };
        self.by_id.remove(&entry.id);
        for file in &entry.files {
            let hash = self.by_path.hasher().hash_one(file.path());
            if self.by_path.get(&hash) == Some(&key) {
                self.by_path.remove(&hash);
            }
        }
    }
}
