//! One file of the card, and the copies of it that have been found.

use super::compare::{Comparer, Comparison, Stored};
use super::file::{CardFile, CardState};
use super::likeness::{Capture, Stamp, content_at, last_touched};
use super::places::Places;
use super::progress::Meter;
use crate::error::Result;
use crate::fingerprint::Fingerprint;
use crate::storage::{Location, PhysicalDisk};
use std::collections::BTreeSet;
use std::io::ErrorKind;
use std::path::{Path, PathBuf};
use std::rc::Rc;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Finding {
    /// It has the right size, and has not been compared.
    Untried,
    Identical,
    /// It begins and ends as the card's file does, but differs or cannot be read.
    Damaged,
    /// It lies where nothing counts, for this reason.
    Unsafe(&'static str),
    /// It is another file, or has left.
    Unrelated,
}

struct Candidate {
    path: PathBuf,
    folder: Rc<Location>,
    finding: Finding,
    /// Both are from just before it was compared.
    stamp: Option<Stamp>,
    touched: Option<i128>,
}

pub(super) struct Sought {
    pub file: CardFile,
    pub content: Fingerprint,
    candidates: Vec<Candidate>,
    /// The candidates' paths, free of links.
    offered: BTreeSet<PathBuf>,
}

fn adds_a_disk(known: &[&PhysicalDisk], new: &PhysicalDisk) -> bool {
    !known.contains(&new)
        && PhysicalDisk::count_separate(known.iter().copied().chain([new]))
            > PhysicalDisk::count_separate(known.iter().copied())
}

impl Sought {
    pub fn new(file: CardFile, content: Fingerprint) -> Self {
        Self { file, content, candidates: Vec::new(), offered: BTreeSet::new() }
    }

    fn with(&self, findings: &'static [Finding]) -> impl Iterator<Item = &Candidate> {
        self.candidates.iter().filter(|candidate| findings.contains(&candidate.finding))
    }

    fn disks(&self, findings: &'static [Finding]) -> Vec<&PhysicalDisk> {
        self.with(findings).map(|candidate| &candidate.folder.disk).collect::<BTreeSet<_>>().into_iter().collect()
    }

    fn looks_like(&self, path: &Path) -> bool {
        content_at(path).is_ok_and(|content| content == self.content)
            && Capture::at(path) == Capture::at(&self.file.source)
    }

    /// Notes a file that may be a copy. False if there is none of the right size.
    pub fn offer(&mut self, path: &Path, places: &mut Places) -> bool {
        let fits = path.metadata().is_ok_and(|found| found.is_file() && found.len() == self.content.len);
        let Some(folder) = fits.then(|| places.folder_of(path).ok()).flatten() else { return false };
        if self.offered.insert(folder.path.join(path.file_name().unwrap_or_default())) {
            let finding = match places.fault_of(&folder) {
                None => Finding::Untried,
                Some(fault) if self.looks_like(path) => Finding::Unsafe(fault),
                Some(_) => Finding::Unrelated,
            };
            self.candidates.push(Candidate { path: path.to_owned(), folder, finding, stamp: None, touched: None });
        }
        true
    }

    /// Like `offer`, for a file that has just been stored, perhaps under a name that another had.
    pub fn offer_new(&mut self, path: &Path, places: &mut Places) {
        self.candidates.retain(|known| known.path != path);
        self.offered.clear();
        places.begin_syncs(1);
        self.offer(path, places);
    }

    fn in_mirror<'a>(&'a self, places: &'a Places) -> impl Iterator<Item = &'a Candidate> {
        self.with(&[Finding::Untried, Finding::Identical]).filter(|candidate| places.is_in_mirror(&candidate.folder))
    }

    /// A mirror on the same disk as another copy is not compared, and then a likeness has to do.
    pub fn is_in_mirror(&self, places: &Places) -> bool {
        let has_ends = |path| content_at(path).is_ok_and(|content| content == self.content);
        self.in_mirror(places).any(|copy| copy.finding == Finding::Identical || has_ends(&copy.path))
    }

    /// Whether a search of this place could change what is said of the file. Another disk may be mounted inside it.
    pub fn could_gain_from(&self, place: &Location, copies: u32, places: &Places) -> bool {
        let likely = self.disks(&[Finding::Untried, Finding::Identical]);
        PhysicalDisk::count_separate(likely.iter().copied()) < copies as usize
            || adds_a_disk(&likely, &place.disk)
            || (places.mirror.as_ref() == Some(&place.path) && self.in_mirror(places).next().is_none())
    }

    /// The untried candidates that would each add a disk.
    fn next_to_try(&self) -> Vec<usize> {
        let (mut disks, mut chosen) = (self.disks(&[Finding::Identical]), Vec::new());
        for (index, Candidate { folder, finding, .. }) in self.candidates.iter().enumerate() {
            if *finding == Finding::Untried && adds_a_disk(&disks, &folder.disk) {
                disks.push(&folder.disk);
                chosen.push(index);
            }
        }
        chosen
    }

    pub fn has_more_to_try(&self) -> bool {
        self.file.state != CardState::Unreadable && !self.next_to_try().is_empty()
    }

    /// Compares candidates until one is identical on each of their disks, or none is left.
    pub fn compare(&mut self, comparer: &mut Comparer, places: &mut Places, meter: &Meter) -> Result<()> {
        while self.has_more_to_try() {
            let chosen = self.next_to_try();
            for index in &chosen {
                let copy = &mut self.candidates[*index];
                (copy.stamp, copy.touched) = (Stamp::at(&copy.path).ok(), last_touched(&copy.path));
            }
            let copies = chosen.iter().map(|index| &self.candidates[*index]);
            let copies: Vec<_> =
                copies.map(|copy| Stored { path: &copy.path, synced: places.sync_volume(&copy.folder) }).collect();
            match comparer.compare(&self.file, &copies, meter)? {
                Err(error) => self.file.set_unreadable(&error),
                Ok(comparisons) => {
                    for (index, comparison) in chosen.into_iter().zip(comparisons) {
                        self.candidates[index].finding = self.finding_of(&self.candidates[index], comparison, places);
                    }
                }
            }
        }
        Ok(())
    }

    fn finding_of(
        &self,
        Candidate { path, folder, .. }: &Candidate,
        comparison: Comparison,
        places: &mut Places,
    ) -> Finding {
        let (shown, volume) = (path.display(), folder.mount_point.display());
        let (finding, remark) = match comparison {
            Comparison::Identical { is_certain } => match places.sync(folder) {
                Err(error) => (Finding::Damaged, format!("{} cannot be synced: {error}", folder.path.display())),
                Ok(()) if is_certain && !folder.is_share => return Finding::Identical,
                Ok(()) => {
                    places.cached_volumes.insert(volume.to_string());
                    return Finding::Identical;
                }
            },
            Comparison::Differs if self.looks_like(path) => {
                (Finding::Damaged, format!("{shown} differs from the card's {}, and may be damaged", self.file.path))
            }
            Comparison::Differs => return Finding::Unrelated,
            // A hot folder takes files away at any moment.
            Comparison::Failed(error) if error.kind() == ErrorKind::NotFound => return Finding::Unrelated,
            Comparison::Failed(error) => (Finding::Damaged, format!("{shown} cannot be compared: {error}")),
        };
        places.remarks.insert(remark);
        finding
    }

    /// A copy that has left or was saved over since it was compared counts no longer. True if there is one.
    /// One that was merely touched is doubted only while it can be compared again.
    pub fn doubt_changed_copies(&mut self, is_last_look: bool) -> bool {
        let mut has_changed = false;
        for copy in self.candidates.iter_mut().filter(|copy| copy.finding == Finding::Identical) {
            let was_touched = !is_last_look && last_touched(&copy.path) != copy.touched;
            if was_touched || copy.stamp.is_none() || Stamp::at(&copy.path).ok() != copy.stamp {
                (copy.finding, has_changed) = (Finding::Untried, true);
            }
        }
        if has_changed && self.file.state != CardState::Unreadable {
            (self.file.state, self.file.copy, self.file.note, self.file.disks) = (CardState::Missing, None, None, 0);
        }
        has_changed
    }

    /// Gives the file its state if it has an identical copy.
    pub fn count_copies(&mut self, copies: u32, places: &mut Places) {
        let Some(copy) = self.with(&[Finding::Identical]).next().map(|candidate| candidate.path.clone()) else {
            return;
        };
        let likely: Vec<_> = self.with(&[Finding::Untried, Finding::Identical]).map(|found| &found.folder).collect();
        if copies > 1 || likely.iter().any(|folder| folder.mount_point != likely[0].mount_point) {
            places.remarks.extend(likely.iter().filter(|folder| !folder.disk.is_known()).map(|folder| {
                let volume = folder.mount_point.display();
                format!("the system does not tell which disk {volume} is on, so it does not count as a further one")
            }));
        }
        let disks = PhysicalDisk::count_separate(self.disks(&[Finding::Identical])) as u32;
        if self.file.state != CardState::Unreadable {
            let is_enough = disks >= copies;
            self.file.state = if is_enough { CardState::Stored } else { CardState::TooFewCopies };
            self.file.note = (!is_enough).then(|| format!("it is on {disks} of the {copies} separate disks asked for"));
            (self.file.copy, self.file.disks) = (Some(copy), disks);
        }
    }

    /// For a file without an identical copy: what was seen of it counts for more than the history's word.
    pub fn overrule_history(&mut self) {
        let damaged = self.with(&[Finding::Damaged]).next().map(|candidate| candidate.path.clone());
        let unsafe_copy = self.candidates.iter().find_map(|Candidate { path, finding, .. }| match finding {
            Finding::Unsafe(fault) => Some(format!("its copy {} is {fault}", path.display())),
            _ => None,
        });
        if unsafe_copy.is_some() {
            (self.file.state, self.file.copy, self.file.note) = (CardState::Missing, None, unsafe_copy);
        } else if damaged.is_some() && self.file.state == CardState::Moved {
            (self.file.state, self.file.copy) = (CardState::Different, damaged);
        }
    }
}
