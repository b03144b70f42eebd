//! Answers questions about shots, and changes their marks.

use super::entry::{Entry, Marked, shot_id};
use super::filter::ShotOrder;
use super::frames::Frames;
use super::index::{Index, Span};
use super::marks::{AllMarks, Direction, MarkChange, Marks};
use super::shifts::Shifts;
use super::walk::last_record_of;
use crate::config::ServerFolder;
use crate::config::mark::{JOB, Mark};
use crate::error::{Error, ErrorKind, Result};
use crate::event::Record;
use crate::ledger::history::journal_len;
use crate::limits::LISTED_JOURNAL_BYTES;
use crate::names::{is_same_name, name_key, unknown_name};
use parking_lot::Mutex;
use std::sync::Arc;

/// Jobs and days from before the recent end that are kept in memory at once.
const EARLIER_SPANS: usize = 3;

#[derive(Default)]
struct Indexes {
    recent: Index,
    /// The one that was used last comes first.
    earlier: Vec<Index>,
}

/// The shots of a span, and perhaps others, with the latest first.
pub(crate) struct Listing<'a, 'b> {
    pub shots: &'b mut dyn Iterator<Item = Marked<'a>>,
    /// Whether the span has earlier shots, which are more than one list holds.
    pub is_cut: bool,
}

pub(crate) struct Catalogue {
    folder: ServerFolder,
    marks: Marks,
    frames: Frames,
    indexes: Mutex<Indexes>,
}

impl Catalogue {
    pub fn new(folder: &ServerFolder) -> Self {
        Self {
            folder: folder.clone(),
            marks: Marks::new(folder),
            frames: Frames::new(folder),
            indexes: Mutex::default(),
        }
    }

    /// Frees the lists of shots. Each is read again when it is next asked for.
    #[cfg(feature = "console")]
    pub fn forget_lists(&self) {
        let Indexes { recent, earlier } = &mut *self.indexes.lock();
        [recent].into_iter().chain(earlier).for_each(|index| *index = Index::of(index.span.clone()));
    }

    /// Every shot's marks, as they are at this moment.
    pub fn marks(&self) -> Result<Arc<AllMarks>> {
        self.marks.now()
    }

    pub fn list<T>(&self, span: Span, order: ShotOrder, read: impl FnOnce(Listing<'_, '_>) -> T) -> Result<T> {
        let (mut indexes, marks) = (self.indexes.lock(), self.marks()?);
        let index = indexes.covering(span, &self.folder, &marks)?;
        let is_cut = index.is_partial;
        let entries: Box<dyn Iterator<Item = &Entry>> = match order {
            ShotOrder::Arrived | ShotOrder::Marked => Box::new(index.last_arrived_first()),
            ShotOrder::Captured | ShotOrder::Bursts => {
                Box::new(index.last_captured_first(&marks, &Shifts::read(&self.folder)?))
            }
        };
        Ok(read(Listing { shots: &mut entries.map(|entry| marks.of(entry)), is_cut }))
    }

    /// Looks among the shots in memory, and then through `span`, where the caller expects it.
    pub fn find(&self, id: &str, span: Span) -> Result<Option<Entry>> {
        let (mut guard, marks) = (self.indexes.lock(), self.marks()?);
        let Indexes { recent, earlier } = &mut *guard;
        for index in [recent].into_iter().chain(earlier) {
            index.catch_up(&self.folder, &marks)?;
            if let Some(entry) = index.get(id) {
                return Ok(Some(entry.clone()));
            }
        }
        Ok(guard.covering(span, &self.folder, &marks)?.get(id).cloned())
    }

    /// Like `find`, and then it skims the whole journal, which takes too long to be offered to a link.
    pub fn find_anywhere(&self, id: &str) -> Result<Option<Entry>> {
        let found = self.find(id, Span::default())?;
        if found.is_some() || !self.indexes.lock().recent.is_partial {
            return Ok(found);
        }
        last_record_of(&self.folder, id)?.map_or(Ok(None), |record| self.known_shot_of(&record))
    }

    /// Like `find`, and it leaves the shot's job or day in memory, so that its id is found from then on.
    pub fn find_by_record(&self, record: &Record) -> Result<Option<Entry>> {
        let (id, job) = (shot_id(record), self.marks()?.job_of(record).map(name_key));
        let day = record.time.get(..10).and_then(|day| day.parse().ok()).filter(|_| job.is_none());
        self.find(&id, Span { job, day })
    }

    /// The shots that have this name, with or without an extension. The latest comes first.
    pub fn named(&self, name: &str) -> Result<Vec<Entry>> {
        let is_it = |file: &str| {
            is_same_name(file, name) || file.rsplit_once('.').is_some_and(|(stem, _)| is_same_name(stem, name))
        };
        self.list(Span::default(), ShotOrder::Arrived, |listing| {
            let shots: Vec<_> = listing.shots.collect();
            let named = |name_of: fn(&super::entry::Member) -> &str| -> Vec<Entry> {
                shots
                    .iter()
                    .filter(|shot| shot.entry.files.iter().map(name_of).any(is_it))
                    .map(|shot| shot.entry.clone())
                    .collect()
            };
            // The name that the camera gave counts only where no file is stored under it.
            Some(named(|file| &file.name))
                .filter(|found| !found.is_empty())
                .unwrap_or_else(|| named(|file| file.original()))
        })
    }

    /// See `Frames::records`.
    pub fn records_of_frame(&self, file_name: &str, must_catch_up: bool) -> Result<Vec<Record>> {
        self.frames.records(file_name, must_catch_up)
    }

    /// The shot of a record, however old, or of one that is still to be written. It needs no list in memory, so an
    /// upload may ask. None once the shot has no file left.
    pub fn shot_of(&self, record: &Record) -> Result<Option<Entry>> {
        let mut records = self.frames.records(record.original_name(), true)?;
        records.extend(records.iter().all(|known| known.id != record.id).then(|| record.clone()));
        Ok(gather(&records, record))
    }

    /// None also for a record that the journal does not hold.
    pub fn known_shot_of(&self, record: &Record) -> Result<Option<Entry>> {
        let entry = gather(&self.frames.records(record.original_name(), true)?, record);
        Ok(entry.filter(|entry| entry.files.iter().any(|file| file.original() == record.original_name())))
    }

    /// Gives each shot these marks, as one step of this link's, or of the owner's.
    ///
    /// Nothing is saved if a shot has neither the value that was `seen` nor the new one.
    pub fn mark(
        &self,
        shots: &[Entry],
        values: &[(&str, &str)],
        seen: &[(&str, &str)],
        by: Option<&str>,
    ) -> Result<()> {
        let values = values.iter().map(|(key, text)| Ok((*key, self.parse(key, text)?))).collect::<Result<Vec<_>>>()?;
        let (_lock, marks) = (self.folder.lock()?, self.marks()?);
        for (key, text) in seen {
            let (seen, new) =
                (self.parse(key, text)?, values.iter().find(|(of, _)| of == key).map(|(_, new)| new.as_str()));
            if shots.iter().map(|entry| marks.of(entry).mark(key)).any(|now| now != seen && Some(now) != new) {
                let message = format!("somebody else has changed the {key} meanwhile, so nothing was saved");
                return Err(Error::new(ErrorKind::AlreadyExists, message).in_field(key));
            }
        }
        let of_shot = |entry| {
            values.iter().map(|(key, value)| MarkChange::new(marks.of(entry), key, Some(value))).collect::<Vec<_>>()
        };
        let mut changes: Vec<_> =
            shots.iter().flat_map(of_shot).filter(|change| change.was_own || change.value != change.before).collect();
        drop(marks);
        if changes.is_empty() { Ok(()) } else { self.marks.save(&mut changes, by, None) }
    }

    fn parse(&self, key: &str, text: &str) -> Result<String> {
        let value = Mark::parse_any(key, text)?;
        if key != JOB || value.is_empty() {
            return Ok(value);
        }
        let jobs: Vec<_> = self.folder.jobs()?.into_iter().map(|job| job.name).collect();
        jobs.iter()
            .find(|job| is_same_name(job, &value))
            .cloned()
            .ok_or_else(|| unknown_name(JOB, &value, jobs.clone()))
    }

    /// Takes back this person's last step, or last undo, and gives its shots. A mark that somebody else has changed
    /// since is left as they set it.
    pub fn take_back(
        &self,
        by: Option<&str>,
        direction: Direction,
        span: &Span,
        may: &dyn Fn(&MarkChange) -> bool,
    ) -> Result<Vec<Entry>> {
        let _lock = self.folder.lock()?;
        let (step, marks) = (self.marks.last_step(by, direction)?, self.marks()?);
        let (mut shots, mut changes) = (Vec::<Entry>::new(), Vec::new());
        for made in &step {
            let found = if by.is_none() { self.find_anywhere(&made.shot) } else { self.find(&made.shot, span.clone()) };
            let Some(entry) = found? else { continue };
            let shot = marks.of(&entry);
            if shot.mark(&made.mark) == made.value && may(made) {
                changes.push(MarkChange::new(shot, &made.mark, Some(made.before.as_str()).filter(|_| !made.was_own)));
                shots.extend(shots.last().is_none_or(|last| last.id != entry.id).then(|| entry.clone()));
            }
        }
        let Some(first) = step.first() else {
            let what = if direction == Direction::Undo { "undo" } else { "redo" };
            return Err(Error::new(ErrorKind::NotFound, format!("there is nothing to {what}")));
        };
        if changes.is_empty() {
            // A step of no mark, so that the next try reaches the step before.
            changes.push(MarkChange { shot: first.shot.clone(), is_own: true, was_own: true, ..MarkChange::default() });
        }
        drop(marks);
        self.marks.save(&mut changes, by, Some(direction)).map(|()| shots)
    }

    pub fn mark_history(&self, shot: &str) -> Result<Vec<MarkChange>> {
        self.marks.history_of(shot).map(|all| all.into_iter().filter(|change| !change.mark.is_empty()).collect())
    }
}

impl Indexes {
    fn covering(&mut self, span: Span, folder: &ServerFolder, marks: &AllMarks) -> Result<&mut Index> {
        // The recent end of a long journal is not read only to learn that it is not all.
        if span == Span::default() || journal_len(folder)? <= LISTED_JOURNAL_BYTES {
            self.recent.catch_up(folder, marks)?;
            if !self.recent.is_partial || span == Span::default() {
                return Ok(&mut self.recent);
            }
        }
        let known = self.earlier.iter().position(|index| index.span == span);
        let index = known.map_or_else(|| Index::of(span), |place| self.earlier.remove(place));
        self.earlier.insert(0, index);
        self.earlier.truncate(EARLIER_SPANS);
        self.earlier[0].catch_up(folder, marks)?;
        Ok(&mut self.earlier[0])
    }
}

/// The shot of one record, as far as these records tell.
fn gather(records: &[Record], of: &Record) -> Option<Entry> {
    let (mut index, no_marks) = (Index::default(), AllMarks::default());
    records.iter().for_each(|record| index.take_in(record, &no_marks));
    index.get(&shot_id(of)).cloned()
}
