//! What a card check answers.

use super::extent::Unchecked;
use super::file::{CardFile, CardState};
use crate::text::counted;
use std::path::PathBuf;

/// The result of a card check.
#[derive(Debug, Clone, PartialEq, Eq, serde::Serialize)]
#[non_exhaustive]
pub struct CardVerdict {
    /// The folder that was checked.
    pub card: PathBuf,
    /// Whether every file is `stored`, or `moved` where that was allowed, and the card has none outside that folder, and
    /// has not changed during the check.
    pub passed: bool,
    /// The verdict in plain words.
    pub summary: String,
    /// How many files are in this state.
    pub stored: u64,
    /// Likewise.
    pub moved: u64,
    /// Likewise.
    pub different: u64,
    /// Likewise.
    pub missing: u64,
    /// Likewise.
    pub unreadable: u64,
    /// How many this check imported.
    pub imported: u64,
    /// How many it tried to import, and could not.
    pub not_imported: u64,
    /// Every file that was checked, by path.
    pub files: Vec<CardFile>,
    /// What was passed over as a camera's or a computer's housekeeping. A whole folder ends in `/`.
    pub ignored: Vec<String>,
    /// Places that could not be looked in or do not count, and copies that failed.
    pub remarks: Vec<String>,
    /// On how many separate disks each file had to be.
    pub copies: u32,
    /// How many files are on fewer than that, but on one at least.
    pub too_few_copies: u64,
    /// On how many separate disks every file is: the least of their [`disks`](CardFile::disks).
    pub disks: u32,
    /// How many photos the mirror is known to lack, of this card or any other. None if there is no mirror.
    pub mirror_lacks: Option<u64>,
    /// False if the system may have answered from a cache for some copy. The summary says on which volume.
    pub read_from_disk: bool,
}

/// How many photos the mirror lacks.
#[derive(Clone, Copy)]
pub(crate) struct MirrorLack {
    pub photos: u64,
    /// Whether the mirror, or a queue for it, could not be looked at.
    pub may_be_more: bool,
}

/// All that a verdict is drawn from.
pub(super) struct Findings {
    pub card: PathBuf,
    pub files: Vec<CardFile>,
    pub ignored: Vec<String>,
    pub remarks: Vec<String>,
    pub cached_volumes: Vec<String>,
    pub unchecked: Option<Unchecked>,
    /// The volume of which only this folder was checked.
    pub part_of: Option<PathBuf>,
    pub allow_moved: bool,
    pub copies: u32,
    pub mirror: Option<MirrorLack>,
    pub not_imported: u64,
    /// Whether the card is no longer as it was when the check began.
    pub has_changed: bool,
}

impl CardVerdict {
    pub(super) fn of(findings: Findings) -> Self {
        let Findings { card, files, ignored, remarks, cached_volumes, unchecked, copies, mirror, .. } = findings;
        let count = |state| files.iter().filter(|file| file.state == state).count() as u64;
        let (stored, moved) = (count(CardState::Stored), count(CardState::Moved));
        // The history tells of one copy, and not on which disk that is now.
        let accepted = stored + if findings.allow_moved && copies == 1 { moved } else { 0 };
        let mut verdict = Self {
            passed: accepted == files.len() as u64 && unchecked.is_none() && !findings.has_changed,
            summary: String::new(),
            different: count(CardState::Different),
            missing: count(CardState::Missing),
            unreadable: count(CardState::Unreadable),
            too_few_copies: count(CardState::TooFewCopies),
            imported: files.iter().filter(|file| file.imported).count() as u64,
            not_imported: findings.not_imported,
            disks: files.iter().map(|file| file.disks).min().unwrap_or(0),
            mirror_lacks: mirror.map(|mirror| mirror.photos),
            read_from_disk: cached_volumes.is_empty(),
            card,
            stored,
            moved,
            files,
            ignored,
            remarks,
            copies,
        };
        let sentences = [
            (verdict.imported > 0).then(|| format!("Imported {}.", verdict.imported)),
            Some(verdict.about_files()),
            unchecked.map(|Unchecked { top, files }| {
                format!("The card has {files} more outside this folder: check {} instead.", top.display())
            }),
            findings.part_of.filter(|_| verdict.passed).map(|volume| {
                format!("That holds for this folder alone: before you format {}, check all of it.", volume.display())
            }),
            findings.has_changed.then(|| "The card was changed or taken out during the check: check it again.".into()),
            Some(verdict.about_disks()),
            Some(about_mirror(mirror)),
            (!verdict.read_from_disk).then(|| {
                let volumes = cached_volumes.join(" and ");
                format!("The copies on {volumes} may have been read from a cache, which this system cannot bypass.")
            }),
        ];
        verdict.summary = sentences.into_iter().flatten().collect::<Vec<_>>().join(" ");
        verdict
    }

    fn about_files(&self) -> String {
        let is = |count: u64, rest: &str| (count, format!("{count} {} {rest}", if count == 1 { "is" } else { "are" }));
        let findings = [
            is(self.stored, "identical to a stored copy"),
            is(self.too_few_copies, &format!("on fewer than {} separate disks", self.copies)),
            (self.moved, format!("{} arrived but moved away, and could not be compared", self.moved)),
            is(self.different, "different from the stored copy"),
            is(self.missing, "missing"),
            (self.unreadable, format!("{} cannot be read from the card", self.unreadable)),
        ];
        let findings: Vec<_> = findings.into_iter().filter(|(count, _)| *count > 0).map(|(_, words)| words).collect();
        let files = counted(self.files.len(), "file");
        match (self.passed, self.moved) {
            (true, 0) => format!("Safe to format: of {files}, every one is identical to a stored copy."),
            (true, _) => format!("Passed on the history's word. Of {files}, {}.", findings.join("; ")),
            (false, _) => format!("Do not format this card. Of {files}, {}.", findings.join("; ")),
        }
    }

    fn about_disks(&self) -> String {
        let found = self.files.iter().map(|file| file.disks).filter(|disks| *disks > 0);
        let least = found.clone().min().unwrap_or(0);
        let disks = if least == 1 { "1 disk".to_owned() } else { format!("{least} separate disks") };
        let on = if found.clone().all(|disks| disks == least) { "on" } else { "on at least" };
        match self.files.len() - found.count() {
            0 => format!("Every file is {on} {disks}."),
            _ if least == 0 => "No file was found on any disk.".to_owned(),
            1 => format!("1 file was found on no disk, and every other is {on} {disks}."),
            nowhere => format!("{nowhere} files were found on no disk, and every other is {on} {disks}."),
        }
    }
}

fn about_mirror(mirror: Option<MirrorLack>) -> String {
    let Some(MirrorLack { photos, may_be_more }) = mirror else { return "There is no mirror.".to_owned() };
    match (counted(photos as usize, "photo"), may_be_more) {
        (_, false) if photos == 0 => "No photo waits for the mirror.".to_owned(),
        (_, true) if photos == 0 => "What the mirror lacks is not known, since a folder cannot be reached.".to_owned(),
        (photos, false) => format!("The mirror still lacks {photos}."),
        (photos, true) => format!("The mirror still lacks {photos}, or more: a folder cannot be reached."),
    }
}
