//! Follows one counter of one camera through its runs. A reset, as with a new card, begins a new run.

use super::counter::Frame;
use super::slot::{Seen, Slot, Standing, Verdict};
use std::collections::BTreeMap;
use time::PrimitiveDateTime;

/// A late file is looked for in this many of the latest runs.
const OPEN_RUNS: usize = 16;
/// Half the counter: a frame that seems further from another than this may be nearer by way of a rollover.
const NEAR_STEPS: i64 = 5000;
/// A frame this far before a run's first begins a new run, unless its capture time shows that it is older.
const MOST_STEPS_BEFORE: i64 = 1000;

/// Frames by position on a counter that never rolls over.
pub(crate) struct Run {
    slots: BTreeMap<i64, Slot>,
    /// The position that was added to last.
    latest: i64,
}

/// How well a file fits at a place in a run; the best comes last.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Fit {
    Possible,
    FillsGap,
    Proven,
}

impl Run {
    fn fit_of(&self, new: &Seen) -> Option<(Fit, i64)> {
        let (first, last) = (*self.slots.first_key_value()?.0, *self.slots.last_key_value()?.0);
        let steps_from = |from: i64| Some((from, self.slots.get(&from)?.frame().steps_to(&new.frame)?));
        let mut measured = [self.latest, last, first].into_iter().filter_map(steps_from);
        let (from, steps) =
            measured.clone().find(|(_, steps)| steps.abs() <= NEAR_STEPS).or_else(|| measured.next())?;
        let position = from + steps;
        if let Some(slot) = self.slots.get(&position) {
            return match slot.verdict_on(new) {
                Verdict::SameFrame => Some((Fit::Proven, position)),
                Verdict::CouldBe if new.imported => Some((Fit::FillsGap, position)),
                Verdict::CouldBe => Some((Fit::Possible, position)),
                Verdict::AnotherFrame => None,
            };
        }
        let before = self.slots.range(..position).next_back().and_then(|(_, slot)| slot.captured());
        let after = self.slots.range(position..).next().and_then(|(_, slot)| slot.captured());
        let is_inside = first < position && position < last;
        let fit = match (new.captured, before, after) {
            // Taken after a frame with a higher number: the counter has been reset since.
            (Some(taken), _, Some(after)) if taken > after && before.is_none_or(|before| before <= after) => None,
            (Some(taken), Some(before), Some(after)) if taken < before && before <= after => None,
            // The clock may have been set back, so this still continues the run if it fits no other.
            (Some(taken), Some(before), None) if taken < before => return Some((Fit::Possible, position)),
            (Some(_), Some(_), Some(_)) => Some(Fit::FillsGap),
            (Some(_), _, Some(_)) => Some(Fit::Possible),
            _ if position < first - MOST_STEPS_BEFORE => None,
            _ if is_inside && new.imported => Some(Fit::FillsGap),
            _ => Some(Fit::Possible),
        };
        fit.map(|fit| (fit, position))
    }

    fn began_after(&self, taken: Option<PrimitiveDateTime>) -> bool {
        let began = self.slots.values().next().and_then(Slot::captured);
        began.zip(taken).is_some_and(|(began, taken)| began > taken)
    }

    fn put(&mut self, position: i64, seen: Seen) {
        self.latest = position;
        let Slot(files) = self.slots.entry(position).or_insert_with(|| Slot(Vec::with_capacity(1)));
        if seen.standing.is_intact() {
            files.retain(|file| file.ending != seen.ending);
        }
        files.push(seen);
    }

    /// Its earliest and its latest frame.
    pub fn ends(&self) -> Option<(&Frame, &Frame)> {
        Some((self.slots.first_key_value()?.1.frame(), self.slots.last_key_value()?.1.frame()))
    }

    /// Whether it has nothing else, as a sound recorder's run has.
    fn is_of_sidecars(&self) -> bool {
        self.slots.values().flat_map(|slot| &slot.0).all(|file| file.standing == Standing::Sidecar)
    }

    pub fn received(&self) -> usize {
        let sidecars_count = self.is_of_sidecars();
        self.slots.values().filter(|slot| slot.is_received(sidecars_count)).count()
    }

    /// The records of its files that are not whole.
    pub fn flawed_records(&self) -> impl Iterator<Item = u64> {
        self.slots.values().flat_map(|slot| &slot.0).filter(|file| !file.standing.is_intact()).map(|file| file.record)
    }

    /// The frames that hold a file in this standing.
    pub fn numbers_with(&self, standing: Standing) -> Vec<u16> {
        let holding = self.slots.values().filter(|slot| slot.has(standing));
        holding.map(|slot| slot.frame().number).collect()
    }

    /// Each stretch without a stored file, in shooting order: a frame beside it, its first and its last number.
    pub fn missing(&self) -> Vec<(&Frame, u16, u16)> {
        let mut missing: Vec<(&Frame, u16, u16)> = Vec::new();
        let mut add = |beside, first: u16, last: u16| match missing.last_mut() {
            _ if first > last => {}
            Some((_, _, end)) if *end + 1 == first => *end = last,
            _ => missing.push((beside, first, last)),
        };
        let sidecars_count = self.is_of_sidecars();
        let mut previous: Option<(i64, &Frame)> = None;
        for (position, slot) in &self.slots {
            let frame = slot.frame();
            if let Some((earlier_position, earlier)) = previous {
                // Where the counter rolled over, this is the last number that it had.
                let rolled_at = i64::from(earlier.number) + position - earlier_position - i64::from(frame.number);
                if rolled_at > 0 {
                    add(earlier, earlier.number + 1, rolled_at as u16);
                    add(frame, 1, frame.number - 1);
                } else {
                    add(earlier, earlier.number + 1, frame.number - 1);
                }
            }
            if !slot.is_received(sidecars_count) {
                add(frame, frame.number, frame.number);
            }
            previous = Some((*position, frame));
        }
        missing
    }
}

/// The runs of one counter.
pub(crate) struct Counter {
    /// In the order in which they began.
    runs: Vec<Run>,
    /// Any of its frames, to tell which others it counts.
    sample: Frame,
}

impl Counter {
    pub fn new(sample: Frame) -> Self {
        Self { runs: Vec::new(), sample }
    }

    pub fn counts(&self, frame: &Frame, is_one_body: bool) -> bool {
        self.sample.shares_counter_with(frame, is_one_body)
    }

    pub fn series(&self) -> String {
        self.sample.series()
    }

    pub fn has_gaps(&self) -> bool {
        self.runs.iter().any(|run| !run.missing().is_empty())
    }

    /// The index of the run that the file fits best, how well, and its position there.
    fn best_place(&self, seen: &Seen) -> Option<(Fit, usize, i64)> {
        let open = self.runs.iter().enumerate().skip(self.runs.len().saturating_sub(OPEN_RUNS));
        let fits = open.filter_map(|(index, run)| run.fit_of(seen).map(|(fit, position)| (fit, index, position)));
        // Without proof, a file belongs to the card that is in the camera now, or to one after it.
        let is_credible = |(fit, index, _): &(Fit, usize, i64)| {
            *fit > Fit::Possible
                || *index + 1 == self.runs.len()
                || self.runs.last().is_some_and(|current| current.began_after(seen.captured))
        };
        fits.filter(is_credible)
            .max_by_key(|(fit, index, _)| (*fit, !self.runs[*index].began_after(seen.captured), *index))
    }

    pub fn add(&mut self, seen: Seen) {
        let (_, index, position) = self.best_place(&seen).unwrap_or_else(|| {
            self.runs.push(Run { slots: BTreeMap::new(), latest: 0 });
            (Fit::Possible, self.runs.len() - 1, 0)
        });
        self.runs[index].put(position, seen);
    }

    /// Like `add` for a file that came after the time in question: it only counts if it mends a run.
    pub fn mend(&mut self, seen: Seen) {
        let mends = |run: &Run| {
            let (fit, position) = run.fit_of(&seen)?;
            let is_inside =
                run.slots.range(..=position).next().is_some() && run.slots.range(position..).next().is_some();
            (fit > Fit::Possible && is_inside).then_some(position)
        };
        let place = self.runs.iter().enumerate().rev().find_map(|(index, run)| Some((index, mends(run)?)));
        if let Some((index, position)) = place {
            self.runs[index].put(position, seen);
        }
    }

    /// The file that was stored at this path has been deleted (`is_lost`) or renamed. Gives its record's id.
    pub fn take_back(&mut self, path: u64, is_lost: bool) -> Option<u64> {
        let is_it = |file: &Seen| file.path == Some(path) && file.standing != Standing::Lost;
        self.runs.iter_mut().rev().take(OPEN_RUNS).find_map(|run| {
            let (&position, Slot(files)) = run.slots.iter_mut().rev().find(|(_, slot)| slot.0.iter().any(is_it))?;
            let record = files.iter().find(|file| is_it(file))?.record;
            if is_lost {
                files.iter_mut().filter(|file| is_it(file)).for_each(|file| file.standing = Standing::Lost);
            } else if files.iter().all(is_it) {
                run.slots.remove(&position);
            } else {
                files.retain(|file| !is_it(file));
            }
            Some(record)
        })
    }

    /// In the order in which they began.
    ///
    /// Files that arrive out of order can be taken for the wrong card's, so the runs are worked out once more in the
    /// order of capture. That is kept unless it needs more runs, as it does when the camera's clock was set back.
    pub fn into_runs(self) -> Vec<Run> {
        let mut by_capture = BTreeMap::new();
        for (index, run) in self.runs.iter().enumerate().filter(|_| self.runs.len() > 1) {
            let mut taken = run.slots.values().find_map(Slot::captured);
            for (position, slot) in &run.slots {
                taken = slot.captured().or(taken);
                by_capture.insert((taken, index, *position), slot);
            }
        }
        let mut again = Self::new(self.sample.clone());
        if by_capture.keys().all(|(taken, ..)| taken.is_some()) {
            by_capture.into_values().flat_map(|slot| &slot.0).for_each(|file| again.add(file.clone()));
        }
        if (1..=self.runs.len()).contains(&again.runs.len()) { again.runs } else { self.runs }
    }
}
