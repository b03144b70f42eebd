//! The files on a card that a photographer would not want to lose.

use super::file::{CardFile, CardState};
use super::housekeeping::Housekeeping;
use super::likeness::Stamp;
use super::progress::Meter;
use crate::error::{Error, Result};
use std::collections::BTreeMap;
use std::fs;
use std::io;
use std::path::{Path, PathBuf};

#[derive(Default)]
pub(super) struct Contents {
    /// By path. Each is `Missing` until it is found, or `Unreadable`.
    pub files: BTreeMap<String, CardFile>,
    /// The housekeeping. A folder of it is named once, with a `/` at its end.
    pub ignored: Vec<String>,
    /// Of the files that could be looked at, by where they lie.
    pub stamps: BTreeMap<PathBuf, Stamp>,
}

impl Contents {
    /// Leaves out the files and folders that are not wanted.
    pub fn of(
        card: &Path,
        is_wanted: &dyn Fn(&Path) -> bool,
        housekeeping: &Housekeeping,
        meter: &Meter,
    ) -> Result<Self> {
        let mut contents = Self::default();
        let mut folders = vec![(card.to_owned(), String::new())];
        while let Some((folder, shown)) = folders.pop() {
            meter.check()?;
            let entries = fs::read_dir(&folder)
                .and_then(|entries| entries.map(|entry| entry.and_then(|e| Ok((e.file_type()?, e)))).collect());
            let entries: Vec<_> = match entries {
                Err(error) if shown.is_empty() => {
                    return Err(Error::io(format_args!("read {}", card.display()), &error).in_field("card"));
                }
                Err(error) => {
                    contents.add(shown, &folder, Err(error));
                    continue;
                }
                Ok(entries) => entries,
            };
            for (kind, entry) in entries {
                let (path, is_at_top) = (entry.path(), shown.is_empty());
                match format!("{shown}{}", entry.file_name().to_string_lossy()) {
                    _ if !is_wanted(&path) => {}
                    shown if kind.is_dir() && housekeeping.has_folder(&path) => contents.ignored.push(shown + "/"),
                    shown if kind.is_dir() => folders.push((path, shown + "/")),
                    shown if housekeeping.has_file(&path, is_at_top) => contents.ignored.push(shown),
                    shown => contents.add(shown, &path, Stamp::at(&path)),
                }
            }
        }
        contents.ignored.sort();
        Ok(contents)
    }

    fn add(&mut self, path: String, source: &Path, stamp: io::Result<Stamp>) {
        let (state, note) = match &stamp {
            Ok(_) => (CardState::Missing, None),
            Err(error) => (CardState::Unreadable, Some(error.to_string())),
        };
        // Two names that are not Unicode can look alike, and each must still be checked.
        let key = format!("{path}\0{}", self.files.len());
        self.stamps.extend(stamp.as_ref().ok().map(|stamp| (source.to_owned(), *stamp)));
        let (size, source) = (stamp.map_or(0, |stamp| stamp.len), source.to_owned());
        self.files.insert(key, CardFile { path, state, size, copy: None, note, imported: false, disks: 0, source });
    }
}
