//! What a card check is asked, and what it answers.

use super::extent::Unchecked;
use std::path::PathBuf;

/// A card to check with [`ServerFolder::check_card`](crate::ServerFolder::check_card).
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct CardRequest {
    /// A mounted card, or any folder. It is only read.
    pub card: PathBuf,
    /// Further folders to look in, for photos that another program has taken.
    pub also: Vec<PathBuf>,
    /// Whether the history's word is enough for a photo that has left its place.
    pub allow_moved: bool,
    /// With a login, like `jane` or `jane/MC1_`, the missing files are stored as if that user had uploaded them.
    pub import_as: Option<String>,
    /// Whether an import takes the moved and the different files too.
    pub import_all: bool,
}

impl CardRequest {
    /// A check that imports nothing, and passes only if every file is stored.
    pub fn new(card: impl Into<PathBuf>) -> Self {
        Self { card: card.into(), also: Vec::new(), allow_moved: false, import_as: None, import_all: false }
    }
}

/// What is known of one file on a card.
#[derive(Debug, Clone, Copy, PartialEq, Eq, serde::Serialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum CardState {
    /// A stored file is identical, byte for byte.
    Stored,
    /// The history has it arriving whole, but it has left that place, so it cannot be compared.
    Moved,
    /// The file at that place differs now: edited, or damaged.
    Different,
    /// It never arrived whole.
    Missing,
    /// It cannot be read from the card.
    Unreadable,
}

/// One photo, clip or sidecar on a card.
#[derive(Debug, Clone, PartialEq, Eq, serde::Serialize)]
#[non_exhaustive]
pub struct CardFile {
    /// From the card's top folder, with `/` between the parts.
    pub path: String,
    /// What is known of it.
    pub state: CardState,
    /// Its bytes.
    pub size: u64,
    /// The identical file; for `moved` and `different`, the place that it was stored at.
    pub copy: Option<PathBuf>,
    /// Why it is unreadable or was not imported, or how sure its state is.
    pub note: Option<String>,
    /// Whether this check imported it.
    pub imported: bool,
    #[serde(skip)]
    pub(crate) source: PathBuf,
}

/// The result of a card check.
#[derive(Debug, Clone, PartialEq, Eq, serde::Serialize)]
#[non_exhaustive]
pub struct CardVerdict {
    /// The folder that was checked.
    pub card: PathBuf,
    /// Whether every file is `stored`, or `moved` where that was allowed, and the card has none outside that folder.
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
    /// What was not checked, since it is no photo, clip or sidecar.
    pub ignored: Vec<String>,
    /// Places that could not be looked in.
    pub remarks: Vec<String>,
    #[serde(skip)]
    unchecked: Option<Unchecked>,
}

impl CardVerdict {
    pub(super) fn new(
        card: PathBuf,
        files: Vec<CardFile>,
        ignored: Vec<String>,
        remarks: Vec<String>,
        unchecked: Option<Unchecked>,
    ) -> Self {
        let [stored, moved, different, missing, unreadable, imported, not_imported] = [0; 7];
        let (passed, summary) = (false, String::new());
        Self {
            card,
            passed,
            summary,
            stored,
            moved,
            different,
            missing,
            unreadable,
            imported,
            not_imported,
            files,
            ignored,
            remarks,
            unchecked,
        }
    }

    /// Works out the counts and the words from `files`.
    pub(crate) fn conclude(&mut self, allow_moved: bool) {
        use CardState::*;
        let count = |state| self.files.iter().filter(|file| file.state == state).count() as u64;
        let [stored, moved, different, missing, unreadable] =
            [Stored, Moved, Different, Missing, Unreadable].map(count);
        (self.stored, self.moved, self.different, self.missing, self.unreadable) =
            (stored, moved, different, missing, unreadable);
        self.imported = self.files.iter().filter(|file| file.imported).count() as u64;
        let total = self.files.len() as u64;
        self.passed = stored + if allow_moved { moved } else { 0 } == total && self.unchecked.is_none();
        let is = |count: u64, rest: &str| format!("{count} {} {rest}", if count == 1 { "is" } else { "are" });
        let findings = [
            (stored, is(stored, "identical to a stored copy")),
            (moved, format!("{moved} arrived but moved away, and could not be compared")),
            (different, is(different, "different from the stored copy")),
            (missing, is(missing, "missing")),
            (unreadable, format!("{unreadable} cannot be read from the card")),
        ];
        let findings: Vec<_> = findings.into_iter().filter(|(count, _)| *count > 0).map(|(_, words)| words).collect();
        let files = format!("{total} file{}", if total == 1 { "" } else { "s" });
        let imported = if self.imported > 0 { format!("Imported {}. ", self.imported) } else { String::new() };
        self.summary = imported
            + &match (self.passed, moved) {
                (true, 0) => format!("Safe to format: of {files}, every one is identical to a stored copy."),
                (true, _) => format!("Passed on the history's word. Of {files}, {}.", findings.join("; ")),
                (false, _) => format!("Do not format this card. Of {files}, {}.", findings.join("; ")),
            };
        if let Some(Unchecked { top, files }) = &self.unchecked {
            self.summary +=
                &format!(" The card has {files} more outside this folder: check {} instead.", top.display());
        }
    }
}
