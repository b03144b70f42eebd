//! The journal's records gathered into shots, in memory. It reads only what was added since it was last asked.

use super::entry::{Camera, Entry, Marked, Member, emptied_paths, file_key, shot_id, was_sent_whole};
use super::marks::AllMarks;
use super::shifts::Shifts;
use crate::append_log::{Follower, Update};
use crate::budget;
use crate::clock::Date;
use crate::config::caption::CAPTION_IN_FILE;
use crate::config::mark::Mark;
use crate::config::{JOURNAL_FILE, ServerFolder};
use crate::error::Result;
use crate::event::Record;
use crate::ledger::history::{journal_len, unreadable};
use crate::ledger::line;
use crate::limits::{FILES_OF_ONE_SHOT, LISTED_JOURNAL_BYTES, LISTED_SHOTS};
use crate::names::name_key;
use crate::photo::PhotoType;
use std::collections::{HashMap, HashSet, VecDeque};
use std::hash::{BuildHasher, Hash};
use std::path::{Path, PathBuf};
use std::sync::Arc;

/// What was measured for a RAW and a JPEG, rounded up.
const BYTES_OF_A_SHOT: u64 = 750;
const SHORTEST_LINE_BYTES: u64 = 250;
/// So many are listed however little memory is free.
const FEWEST_SHOTS: usize = 10_000;

/// The part of the history that an index covers. The default is its recent end.
#[derive(Clone, Default, PartialEq, Eq)]
pub(crate) struct Span {
    /// Its `name_key`.
    pub job: Option<String>,
    pub day: Option<Date>,
}

#[derive(Default)]
pub(super) struct Index {
    pub span: Span,
    /// Whether the history has earlier shots of its span.
    pub is_partial: bool,
    /// In order of arrival. A shot that has lost its last file leaves a hole, so that the others keep their numbers.
    entries: VecDeque<Option<Entry>>,
    /// The number of the first of them.
    first: usize,
    by_id: HashMap<Arc<str>, usize>,
    /// From the hash of a path to the shot that was stored there last.
    by_path: HashMap<u64, usize>,
    /// The shots' numbers by time of capture. Empty until it is asked for, and again after each change.
    by_capture: Vec<usize>,
    /// The digest of the shifts by which they were sorted.
    sorted_by: u64,
    cameras: HashSet<Arc<Camera>>,
    folders: HashSet<Arc<PathBuf>>,
    jobs: HashSet<Arc<String>>,
    journal: Follower,
    /// None unless it follows the journal.
    most_shots: Option<usize>,
    /// The `regroupings` of the marks that it has taken into account.
    regroupings: u64,
}

fn shared<T: Hash + Eq>(known: &mut HashSet<Arc<T>>, value: T) -> Arc<T> {
    known.get(&value).cloned().unwrap_or_else(|| {
        let value = Arc::new(value);
        known.insert(value.clone());
        value
    })
}

/// Frames of one second are in the order of their counter.
fn moment<'a>(shot: Marked<'a>, shifts: &Shifts) -> (i64, &'a str) {
    let Entry { captured, files, .. } = shot.entry;
    let name = files.first().map_or("", Member::original);
    (shifts.moment(shot), captured.as_ref().map_or("", |_| name.split('.').next().unwrap_or(name)))
}

impl Index {
    pub fn of(span: Span) -> Self {
        Self { span, ..Self::default() }
    }

    fn at(&self, number: usize) -> Option<&Entry> {
        self.entries.get(number.checked_sub(self.first)?)?.as_ref()
    }

    fn slot(&mut self, number: usize) -> Option<&mut Option<Entry>> {
        self.entries.get_mut(number.checked_sub(self.first)?)
    }

    pub fn get(&self, id: &str) -> Option<&Entry> {
        self.at(*self.by_id.get(id)?)
    }

    pub fn last_arrived_first(&self) -> impl Iterator<Item = &Entry> {
        self.entries.iter().rev().flatten()
    }

    pub fn last_captured_first(&mut self, marks: &AllMarks, shifts: &Shifts) -> impl Iterator<Item = &Entry> + use<'_> {
        let digest = self.by_path.hasher().hash_one(shifts);
        if std::mem::replace(&mut self.sorted_by, digest) != digest || self.by_capture.is_empty() {
            let timed = |number| Some((moment(marks.of(self.at(number)?), shifts), number));
            let mut order: Vec<_> = (self.first..self.first + self.entries.len()).filter_map(timed).collect();
            order.sort();
            self.by_capture = order.into_iter().map(|(_, number)| number).collect();
        }
        let index = &*self;
        index.by_capture.iter().rev().filter_map(|number| index.at(*number))
    }

    pub fn catch_up(&mut self, folder: &ServerFolder, marks: &AllMarks) -> Result<()> {
        if self.regroupings != marks.regroupings {
            // An earlier shot may have been given to this job.
            if self.span.job.is_some() {
                *self = Self::of(self.span.clone());
            }
            (self.regroupings, self.by_capture) = (marks.regroupings, Vec::new());
        }
        if self.journal.offset() == 0 && self.span == Span::default() {
            self.journal = Follower::from_offset(journal_len(folder)?.saturating_sub(LISTED_JOURNAL_BYTES));
            self.is_partial = self.journal.offset() > 0;
        }
        let mut _while_reading = None;
        if self.most_shots.is_none() {
            let fitting = LISTED_SHOTS.min((budget::total() / 2 / BYTES_OF_A_SHOT) as usize);
            let expected = (journal_len(folder)? / SHORTEST_LINE_BYTES).min(fitting as u64);
            _while_reading = (expected > FEWEST_SHOTS as u64).then(|| budget::reserve(expected * BYTES_OF_A_SHOT));
            self.most_shots = Some(if let Some(Err(_)) = _while_reading { FEWEST_SHOTS } else { fitting });
        }
        let most_shots = self.most_shots;
        let mut journal = std::mem::take(&mut self.journal);
        let followed = journal.follow(&folder.path().join(JOURNAL_FILE), &mut |update| match update {
            Update::Restart => {
                *self = Self { regroupings: self.regroupings, most_shots, ..Self::of(self.span.clone()) }
            }
            Update::Line(start, text) => {
                line::read(folder, text, start).iter().for_each(|record| self.take_in(record, marks))
            }
        });
        self.journal = journal;
        followed.map_err(|error| unreadable(folder, &error))
    }

    pub fn take_in(&mut self, record: &Record, marks: &AllMarks) {
        let Span { day, job } = &self.span;
        let is_in_span = day.is_none_or(|day| record.time.starts_with(&day.to_string()))
            && (job.is_none() || *job == marks.job_of(record).map(name_key));
        self.take_in_among(record, &|_| is_in_span);
    }

    /// A shot that it does not have yet is added only if its id is wanted.
    pub fn take_in_among(&mut self, record: &Record, is_wanted: &dyn Fn(&str) -> bool) {
        let Some(path) = &record.path else { return };
        self.by_capture.clear();
        let id = was_sent_whole(record).then(|| shot_id(record));
        emptied_paths(record).for_each(|emptied| self.forget_file(emptied, id.as_deref().unwrap_or_default()));
        let Some(id) = id else { return };
        if self.by_id.contains_key(&*id) || is_wanted(&id) {
            self.add_file(&id, record, path);
        } else {
            // Whatever happens at that path from now on happens to another shot.
            self.by_path.remove(&self.by_path.hasher().hash_one(path));
        }
        while self.most_shots.is_some_and(|most| self.by_id.len() > most) {
            self.forget_entry(self.first);
            self.entries.pop_front();
            (self.first, self.is_partial) = (self.first + 1, true);
        }
    }

    fn add_file(&mut self, id: &str, record: &Record, path: &Path) {
        let name: Box<str> = path.file_name().unwrap_or_default().to_string_lossy().into();
        let member = Member {
            record: record.id,
            key: file_key(record),
            folder: shared(&mut self.folders, path.parent().unwrap_or(path).to_owned()),
            original: Some(record.original_name()).filter(|original| *original != &*name).map(Box::from),
            photo_type: PhotoType::of_name(&name),
            size: record.size,
            cut_off: record.cut_off,
            marks: Mark::ALL
                .iter()
                .filter_map(|mark| Some((mark.field.key, mark.of_file(record)?)))
                .chain(record.caption.clone().map(|text| (CAPTION_IN_FILE, text)))
                .collect(),
            name,
        };
        let camera = Camera {
            label: record.camera_label(),
            model: record.model.clone(),
            serial: record.serial.clone(),
            host: record.host.clone(),
            address: record.address,
            user: record.user.clone(),
        };
        let camera = shared(&mut self.cameras, camera);
        let number = self.by_id.get(id).copied().unwrap_or_else(|| {
            let (id, number) = (Arc::<str>::from(id), self.first + self.entries.len());
            self.by_id.insert(id.clone(), number);
            let job = record.job.clone().map(|job| shared(&mut self.jobs, job));
            let (time, files) = (record.time.as_str().into(), Vec::with_capacity(1));
            self.entries.push_back(Some(Entry { id, time, captured: None, job, camera: camera.clone(), files }));
            number
        });
        self.by_path.insert(self.by_path.hasher().hash_one(path), number);
        let Some(Some(entry)) = self.slot(number) else { return };
        // A memo may arrive before its photo, which knows more.
        if entry.camera.model.is_none() && camera.model.is_some() {
            entry.camera = camera;
        }
        entry.captured = entry.captured.take().or_else(|| record.captured.as_deref().map(Box::from));
        match entry.files.iter().position(|earlier| earlier.name == member.name) {
            Some(place) => entry.files[place] = member,
            None if entry.files.len() < FILES_OF_ONE_SHOT => {
                entry.files.reserve_exact(1);
                entry.files.push(member);
            }
            None => {}
        }
    }

    /// A shot goes with its last file, unless it is the one that is about to get another.
    fn forget_file(&mut self, path: &Path, refilled: &str) {
        let Some(number) = self.by_path.remove(&self.by_path.hasher().hash_one(path)) else { return };
        let Some(Some(entry)) = self.slot(number) else { return };
        entry.files.retain(|file| file.path() != path);
        if entry.files.is_empty() && &*entry.id != refilled {
            self.forget_entry(number);
        }
    }

    fn forget_entry(&mut self, number: usize) {
        let Some(entry) = self.slot(number).and_then(Option::take) else { return };
        self.by_id.remove(&entry.id);
        for file in &entry.files {
            let hash = self.by_path.hasher().hash_one(file.path());
            if self.by_path.get(&hash) == Some(&number) {
                self.by_path.remove(&hash);
            }
        }
    }
}
