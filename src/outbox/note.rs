//! What is written beside each held photo: all that it takes to deliver it, and to restore its line in the history.
//!
//! A note only grows, by lines of JSON. A head and the journal line after it replace any earlier pair; each mark tells
//! how one destination stands. A torn line is passed over.

use crate::config::ServerFolder;
use crate::event::Record;
use crate::ledger::line;
use crate::photo::PhotoType;
use serde::{Deserialize, Serialize};
use std::collections::BTreeMap;
use std::path::PathBuf;

const VERSION: u32 = 1;

/// How the photo is kept from getting away.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Default, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub(super) enum Hold {
    Link,
    Copy,
    /// It is not: only its path is known.
    #[default]
    Path,
}

#[derive(Debug, Clone, Default, Serialize, Deserialize)]
#[serde(default)]
pub(super) struct Head {
    /// The format's version.
    pub outbox: u32,
    /// Each destination's key, with the folders that its variables put in front of `relative`.
    pub owed_to: BTreeMap<String, Vec<String>>,
    /// Its folders and name, before any number, as they would be in a root without variables.
    pub relative: String,
    pub hold: Hold,
    /// Its modification time when it was held, in nanoseconds since 1970. Any other time means an edit.
    pub modified: i64,
    /// False until the upload has its name. A crash in between leaves the photo unacknowledged, but maybe in the root.
    pub is_named: bool,
    /// Its path from the root, which stays right when the root is moved.
    pub in_root: Option<PathBuf>,
    /// Its root, if the note is elsewhere.
    pub root: Option<PathBuf>,
    /// The id of its line in the history: 0 while it has none, None if that is no concern of this note.
    pub journal: Option<u64>,
    /// The fingerprint and length of the file that it replaced in the root.
    pub replaced: Option<(String, u64)>,
    /// Whether it goes even to a destination that has had it.
    pub again: bool,
}

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(tag = "mark", rename_all = "snake_case")]
pub(super) enum Mark {
    /// Delivered, or given up by the operator.
    Done {
        to: String,
    },
    /// The last try failed; it is tried again.
    Failed {
        to: String,
        cause: String,
    },
    /// It can never be delivered.
    Lost {
        to: String,
        cause: String,
    },
    /// The operator wants it tried again all the same.
    Retry {
        to: String,
    },
    Journal {
        id: u64,
    },
}

impl Mark {
    pub fn to_line(&self) -> String {
        format!("\n{}\n", serde_json::json!(self))
    }
}

/// How a photo stands with a destination that does not have it yet.
#[derive(Debug, Clone, Default)]
pub(super) struct Debt {
    pub is_lost: bool,
    pub cause: Option<String>,
}

#[derive(Debug, Clone)]
pub(super) struct Note {
    pub head: Head,
    pub record: Record,
    /// By the destination's key.
    pub debts: BTreeMap<String, Debt>,
}

impl Note {
    pub fn new(head: Head, record: Record) -> Self {
        let debts = head.owed_to.keys().map(|key| (key.clone(), Debt::default())).collect();
        Self { head: Head { outbox: VERSION, ..head }, record, debts }
    }

    /// Its head and record, without marks.
    pub fn to_lines(&self, folder: &ServerFolder) -> String {
        let head = serde_json::to_string(&self.head).unwrap_or_default();
        format!("\n{head}\n{}", line::write(folder, &self.record))
    }

    /// None when it is damaged, or of a later release.
    pub fn parse(folder: &ServerFolder, bytes: &[u8]) -> Option<Self> {
        let (mut note, mut head): (Option<Self>, Option<Head>) = (None, None);
        for text in bytes.split(|byte| *byte == b'\n').filter(|text| !text.is_empty()) {
            if let Some((head, record)) = head.take().and_then(|head| Some((head, line::read(folder, text, 0)?))) {
                note = Some(Self::new(head, record));
            } else if let Ok(mark) = serde_json::from_slice(text) {
                note.iter_mut().for_each(|note| note.apply(&mark));
            } else {
                head = serde_json::from_slice(text).ok().filter(|head: &Head| head.outbox == VERSION);
            }
        }
        let mut note = note?;
        note.record.id = note.head.journal.unwrap_or(0);
        Some(note)
    }

    pub fn apply(&mut self, mark: &Mark) {
        let mut change = |to: &str, change: &dyn Fn(&mut Debt)| self.debts.get_mut(to).into_iter().for_each(change);
        match mark {
            Mark::Failed { to, cause } => change(to, &|debt| debt.cause = Some(cause.clone())),
            Mark::Lost { to, cause } => change(to, &|debt| (debt.is_lost, debt.cause) = (true, Some(cause.clone()))),
            Mark::Retry { to } => change(to, &|debt| debt.is_lost = false),
            Mark::Done { to } => drop(self.debts.remove(to)),
            Mark::Journal { id } => self.head.journal = Some(*id),
        }
    }

    /// Its name in the root.
    pub fn name(&self) -> &str {
        let stored = self.record.path.as_ref().and_then(|path| path.file_name()?.to_str());
        stored.unwrap_or(last_part(&self.head.relative))
    }

    /// Its folders, and its name in the root.
    pub fn numbered_relative(&self) -> String {
        with_name(&self.head.relative, self.name())
    }

    /// The lowest goes first: a desk waits for the JPEG.
    pub fn rank(&self) -> u8 {
        match PhotoType::of_name(self.name()) {
            PhotoType::Jpeg | PhotoType::Heif => 0,
            PhotoType::Other => 1,
            PhotoType::Raw => 2,
            PhotoType::Video => 3,
        }
    }
}

pub(super) fn last_part(relative: &str) -> &str {
    relative.rsplit('/').next().unwrap_or(relative)
}

pub(super) fn with_name(relative: &str, name: &str) -> String {
    format!("{}{name}", &relative[..relative.len() - last_part(relative).len()])
}
