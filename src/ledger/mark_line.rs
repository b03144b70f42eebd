//! The format of `state/ratings.jsonl`: one line for each change of a mark, with who made it and the value before.

use crate::append_log;
use crate::config::ServerFolder;
use crate::config::mark::{JOB, Mark, STARS};
use crate::error::{Error, Result};
use serde_json::{Value, json};
use std::collections::BTreeMap;

pub(crate) const MARKS_FILE: &str = "ratings.jsonl";
const VERSION: u64 = 1;

/// One change of one mark. From [`Gallery::mark_history`](crate::Gallery::mark_history).
#[derive(Debug, Clone, Default, PartialEq, Eq, serde::Serialize)]
#[non_exhaustive]
pub struct MarkChange {
    /// As in [`Shot::id`](crate::Shot::id).
    pub shot: String,
    /// The mark's key.
    pub mark: String,
    /// What it became.
    pub value: String,
    /// What it was. Empty for stars that release 1.1 kept.
    pub before: String,
    /// The name of the link that changed it; None for the owner.
    pub by: Option<String>,
    /// Local time in RFC 3339 form. Empty for stars that release 1.1 kept.
    pub time: String,
    /// Whether `value` is only what the shot came with, so that a later file may still change it.
    #[serde(skip)]
    pub(crate) is_own: bool,
    #[serde(skip)]
    pub(crate) was_own: bool,
    /// When its step was made, in microseconds since 1970.
    #[serde(skip)]
    pub(crate) step: u64,
    #[serde(skip)]
    pub(crate) direction: Option<Direction>,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Direction {
    Undo,
    Redo,
}

impl MarkChange {
    /// None for a line that is torn, or of a later release.
    pub(crate) fn read(line: &[u8]) -> Option<Self> {
        let line: Value = serde_json::from_slice(line).ok().filter(|line: &Value| line["v"] == VERSION)?;
        let text = |key: &str| line[key].as_str().map(str::to_owned);
        let (mark, value) = text("mark")
            .zip(text("value"))
            .or_else(|| Some((STARS.to_owned(), line["rating"].as_u64()?.to_string())))?;
        Some(Self {
            shot: text("shot")?,
            value: Mark::find(&mark).map_or(Some(value.clone()), |known| known.parse(&value).ok())?,
            mark,
            before: text("before").unwrap_or_default(),
            by: text("by"),
            time: String::new(),
            is_own: line["own"] == true,
            was_own: line["was_own"] == true,
            step: line["step"].as_u64().unwrap_or(0),
            direction: line["undo"].as_bool().map(|is_undo| if is_undo { Direction::Undo } else { Direction::Redo }),
        })
    }

    pub(crate) fn to_line(&self) -> String {
        let mut line = json!({
            "v": VERSION, "shot": self.shot, "mark": self.mark, "value": self.value, "before": self.before, "by": self.by,
            "step": self.step, "own": self.is_own.then_some(true), "was_own": self.was_own.then_some(true),
            "undo": self.direction.map(|direction| direction == Direction::Undo),
        });
        line.as_object_mut().into_iter().for_each(|keys| keys.retain(|_, value| !value.is_null()));
        format!("{line}\n")
    }
}

fn each_line(folder: &ServerFolder, visit: &mut dyn FnMut(&[u8])) -> Result<()> {
    let path = folder.state_file(MARKS_FILE);
    append_log::each_line(&path, visit)
        .map(drop)
        .map_err(|error| Error::io(format_args!("read {}", path.display()), &error))
}

/// The job that each shot has been given to, by its id. It is empty for none.
pub(super) fn job_marks(folder: &ServerFolder) -> Result<BTreeMap<String, String>> {
    let mut jobs = BTreeMap::new();
    each_line(folder, &mut |line| {
        let may_be_one = str::from_utf8(line).is_ok_and(|line| line.contains(JOB));
        match may_be_one.then(|| MarkChange::read(line)).flatten().filter(|change| change.mark == JOB) {
            Some(change) if change.is_own => _ = jobs.remove(&change.shot),
            Some(change) => _ = jobs.insert(change.shot, change.value),
            None => {}
        }
    })?;
    Ok(jobs)
}

/// How many lines are torn, or of a later release.
pub(crate) fn count_unreadable(folder: &ServerFolder) -> Result<u64> {
    let mut count = 0;
    each_line(folder, &mut |line| count += u64::from(MarkChange::read(line).is_none())).map(|()| count)
}
