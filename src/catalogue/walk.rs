//! Goes through the shots of a journal of any length, the latest first, with only one part of it in memory.
//!
//! A shot belongs to the part in which its first file arrived. Later lines may add to it, or take a file away, so the
//! journal is skimmed beforehand to note those lines under that part.

use super::entry::{Entry, emptied_paths, shot_id, was_sent_whole};
use super::index::{Index, Span};
use crate::append_log::{Line, Reader};
use crate::config::{JOURNAL_FILE, ServerFolder};
use crate::error::Result;
use crate::event::Record;
use crate::ledger::history::{stretches_of, unreadable};
use crate::ledger::line;
use std::collections::{BTreeMap, HashMap, HashSet};
use std::hash::{BuildHasher, RandomState};
use std::io;
use std::ops::Range;
use std::path::Path;

/// About 2,000 lines.
const PART_BYTES: u64 = 1 << 20;

struct Home {
    part: u32,
    /// Too high if a file has come twice whose path is not followed, which does no harm: that file stays.
    files: u32,
}

/// Which part each shot belongs to. It is all that grows with the history: some 30 bytes for each shot.
#[derive(Default)]
struct Homes {
    hasher: RandomState,
    /// By the hash of the shot's id.
    of_shots: HashMap<u64, Home>,
    /// For a part, where the later lines begin that bear on its shots.
    later_lines: BTreeMap<u32, Vec<u64>>,
}

fn part_at(offset: u64) -> u32 {
    (offset / PART_BYTES) as u32
}

impl Homes {
    fn is_in(&self, shot: &str, part: u32) -> bool {
        self.of_shots.get(&self.hasher.hash_one(shot)).is_some_and(|home| home.part == part)
    }

    /// Notes that the line which begins here bears on this shot.
    fn touch(&mut self, shot: u64, start: u64) -> &mut Home {
        let home = self.of_shots.entry(shot).or_insert(Home { part: part_at(start), files: 0 });
        if home.part < part_at(start) {
            let lines = self.later_lines.entry(home.part).or_default();
            lines.extend((lines.last() != Some(&start)).then_some(start));
        }
        home
    }

    /// Also gives where the last line ends.
    fn skim(folder: &ServerFolder, reader: &mut Reader) -> io::Result<(Self, u64)> {
        // Few files are ever deleted, renamed or replaced, and only those have to be followed by their paths.
        let (hasher, mut followed) = (RandomState::new(), HashSet::new());
        while let Some(next) = reader.next_line()? {
            if line::peek_arrival(next.text).is_none()
                && let Some(record) = line::read(folder, next.text, next.start)
            {
                followed.extend(emptied_paths(&record).map(|path| hasher.hash_one(path.file_name())));
            }
        }
        let is_followed = |path: &Path| followed.contains(&hasher.hash_one(path.file_name()));
        let (mut homes, end) = (Self { hasher: hasher.clone(), ..Self::default() }, reader.offset());
        // For each followed path, the shot that was stored there last, and each shot that has a file of it.
        let (mut holders, mut files) = (HashMap::<u64, u64>::new(), HashSet::<(u64, u64)>::new());
        reader.go_to(0)?;
        while let Some(Line { start, text }) = reader.next_line()?.filter(|next| next.start < end) {
            if let Some((shot, _)) = line::peek_arrival(text).filter(|(_, path)| !is_followed(Path::new(path))) {
                homes.touch(hasher.hash_one(shot), start).files += 1;
                continue;
            }
            let Some(record) = line::read(folder, text, start) else { continue };
            let own = was_sent_whole(&record).then(|| hasher.hash_one(&*shot_id(&record)));
            for path in emptied_paths(&record).map(|path| hasher.hash_one(path)) {
                let Some(shot) = holders.remove(&path) else { continue };
                let home = homes.touch(shot, start);
                home.files -= u32::from(files.remove(&(path, shot)));
                // If it is sent again, it has arrived anew.
                if home.files == 0 && Some(shot) != own {
                    homes.of_shots.remove(&shot);
                }
            }
            let Some((shot, path)) = own.zip(record.path.as_deref()) else { continue };
            let followed = is_followed(path).then(|| hasher.hash_one(path));
            if let Some(earlier) = followed.and_then(|path| holders.insert(path, shot)) {
                homes.touch(earlier, start);
            }
            homes.touch(shot, start).files += u32::from(followed.is_none_or(|path| files.insert((path, shot))));
        }
        Ok((homes, end))
    }
}

/// The history as it was when the walk began.
pub(crate) struct Walk {
    folder: ServerFolder,
    reader: Option<Reader>,
    end: u64,
    homes: Homes,
    /// The numbers of those that are still to come, in rising order.
    ahead: Vec<u32>,
}

impl Walk {
    /// It passes over the parts that have no shot of this span.
    pub fn begin(folder: &ServerFolder, span: &Span) -> Result<Self> {
        let unreadable = |error| unreadable(folder, &error);
        let mut reader = Reader::open(&folder.path().join(JOURNAL_FILE)).map_err(unreadable)?;
        let skimmed = reader.as_mut().map(|reader| Homes::skim(folder, reader)).transpose().map_err(unreadable)?;
        let ((homes, end), stretches) = (skimmed.unwrap_or_default(), stretches_of(folder, span.day, &span.job)?);
        let numbers = |stretch: &Range<u64>| part_at(stretch.start)..=part_at(stretch.end.min(end));
        let mut ahead: Vec<_> = stretches.iter().flat_map(numbers).collect();
        ahead.dedup();
        Ok(Self { folder: folder.clone(), reader, end, homes, ahead })
    }

    /// The shots of the next earlier part.
    pub fn next_part(&mut self) -> Result<Option<Part>> {
        let Some((part, reader)) = self.ahead.pop().zip(self.reader.as_mut()) else { return Ok(None) };
        let later_lines = self.homes.later_lines.remove(&part).unwrap_or_default();
        let mut index = Index::default();
        let mut take_in = |record: Record| index.take_in_among(&record, &|shot| self.homes.is_in(shot, part));
        let mut read = || {
            reader.go_to_line_from(u64::from(part) * PART_BYTES)?;
            while let Some(next) =
                reader.next_line()?.filter(|next| next.start < self.end && part_at(next.start) == part)
            {
                line::read(&self.folder, next.text, next.start).map(&mut take_in);
            }
            for start in later_lines.iter().copied() {
                if reader.offset() != start {
                    reader.go_to(start)?;
                }
                reader.next_line()?.and_then(|next| line::read(&self.folder, next.text, next.start)).map(&mut take_in);
            }
            Ok(())
        };
        read().map_err(|error| unreadable(&self.folder, &error))?;
        Ok(Some(Part(index)))
    }
}

pub(crate) struct Part(Index);

impl Part {
    pub fn last_arrived_first(&self) -> impl Iterator<Item = &Entry> {
        self.0.last_arrived_first()
    }
}

/// The latest whole file of a shot, however long ago it came.
pub(super) fn last_record_of(folder: &ServerFolder, shot: &str) -> Result<Option<Record>> {
    let search = || {
        let (mut reader, mut found) = (Reader::open(&folder.path().join(JOURNAL_FILE))?, None);
        while let Some(Line { start, text }) = reader.as_mut().map_or(Ok(None), Reader::next_line)? {
            if line::peek_arrival(text).is_none_or(|(of, _)| of == shot) {
                let is_it = |record: &Record| was_sent_whole(record) && shot_id(record) == shot;
                found = line::read(folder, text, start).filter(is_it).or(found);
            }
        }
        Ok(found)
    };
    search().map_err(|error| unreadable(folder, &error))
}
