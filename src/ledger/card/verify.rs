//! Gives each file on a card its state: first by the places that the history names, then by a search for the rest.

use super::archive::{self, Comparison, compare};
use super::contents::{Contents, open_on_card};
use super::progress::{Meter, Stage};
use super::verdict::{CardFile, CardRequest, CardState, CardVerdict};
use crate::clock;
use crate::config::{ServerFolder, template};
use crate::error::{Error, Result};
use crate::event::{Outcome, Record};
use crate::fingerprint::Fingerprint;
use crate::ledger::history::History;
use crate::ledger::line;
use crate::photo;
use std::collections::{BTreeMap, BTreeSet};
use std::io::ErrorKind;
use std::path::{Path, PathBuf};

/// What the history has about some contents.
#[derive(Default)]
struct Arrivals {
    by_content: BTreeMap<Fingerprint, Vec<Record>>,
    /// Records of release 1.0, which have no fingerprint: by size and lower-case name.
    by_name: BTreeMap<(u64, String), Vec<Record>>,
}

fn name_of(path: &str) -> String {
    path.rsplit('/').next().unwrap_or(path).to_lowercase()
}

impl Arrivals {
    fn read(folder: &ServerFolder, wanted: &[(Fingerprint, String)], meter: &Meter) -> Result<Self> {
        let sizes: BTreeSet<u64> = wanted.iter().map(|(content, _)| content.len).collect();
        let digests: BTreeSet<String> = wanted.iter().map(|(content, _)| content.to_text()).collect();
        let names: BTreeSet<&str> = wanted.iter().map(|(_, name)| name.as_str()).collect();
        let is_worth_parsing = |bytes: &[u8]| {
            let Ok(text) = str::from_utf8(bytes) else { return false };
            let size = line::peek(text, ",\"size\":").and_then(|size| size.parse().ok());
            size.is_none_or(|size| sizes.contains(&size))
                && line::peek(text, ",\"fingerprint\":").is_none_or(|digest| digests.contains(digest))
        };
        let (mut history, mut arrivals) = (History::from_offset(folder, 0)?, Self::default());
        while let Some(record) = history.next_among(&is_worth_parsing)? {
            meter.check()?;
            match (record.fingerprint, name_of(&record.original)) {
                _ if !record.outcome.is_stored() && record.outcome != Outcome::Deleted => {}
                (Some(content), _) => arrivals.by_content.entry(content).or_default().push(record),
                (None, name) if names.contains(name.as_str()) => {
                    arrivals.by_name.entry((record.size, name)).or_default().push(record)
                }
                (None, _) => {}
            }
        }
        Ok(arrivals)
    }

    /// Newest first.
    fn of(&self, content: Fingerprint, name: &str) -> impl Iterator<Item = &Record> {
        let by_name = self.by_name.get(&(content.len, name.to_owned()));
        by_name.into_iter().chain(self.by_content.get(&content)).flatten().rev()
    }
}

/// The fixed part of each root, absolute home and the mirror, and each `also` folder, free of links.
fn places_to_search(folder: &ServerFolder, request: &CardRequest, remarks: &mut Vec<String>) -> Result<Vec<PathBuf>> {
    let settings = folder.settings()?;
    let roots = [Some(&settings.root), settings.failover.as_ref(), settings.mirror.as_ref()].into_iter().flatten();
    let roots = roots.map(|root| template::split_fixed(folder.path(), root).0);
    let mut places = BTreeSet::new();
    for root in roots.chain(folder.users()?.iter().filter_map(|user| user.own_root(folder.path()))) {
        match root.canonicalize() {
            Ok(real) => drop(places.insert(real)),
            Err(error) if error.kind() == ErrorKind::NotFound => {
                remarks.push(format!("{} is not there", root.display()))
            }
            Err(error) => remarks.push(format!("{} cannot be read: {error}", root.display())),
        }
    }
    for also in &request.also {
        let real = also.canonicalize().and_then(|real| real.read_dir().map(|_| real));
        places
            .insert(real.map_err(|error| Error::io(format_args!("read {}", also.display()), &error).in_field("also"))?);
    }
    Ok(places.into_iter().collect())
}

impl CardFile {
    /// True if nothing more is to be found out about the file.
    pub(crate) fn take(&mut self, comparison: &Comparison, copy: &Path) -> bool {
        match comparison {
            Comparison::Identical => {
                (self.state, self.copy, self.note) = (CardState::Stored, Some(copy.to_owned()), None)
            }
            Comparison::CardUnreadable(error) => {
                (self.state, self.note) = (CardState::Unreadable, Some(error.to_string()))
            }
            Comparison::Differs | Comparison::NoCopy(_) => return false,
        }
        true
    }
}

/// Whether a record without a fingerprint can be of this file, beyond its name and size.
fn could_be_of(file: &CardFile, record: &Record, occupant: Option<Fingerprint>, content: Fingerprint) -> bool {
    let taken = |path: &Path| open_on_card(path).and_then(|file| photo::read_facts(&file)).ok()?.shot;
    let ours = taken(&file.source);
    match occupant {
        Some(occupant) => {
            occupant.head().is_some() && occupant.head() == content.head()
                || ours.is_some() && ours == record.path.as_deref().and_then(taken)
        }
        // A day's leeway, for a camera that is set to another time zone.
        None => {
            ours.zip(clock::read_moment(&record.time)).is_none_or(|(taken, arrived)| (taken - arrived).whole_days() < 1)
        }
    }
}

fn content_at(path: Option<&Path>) -> Option<Fingerprint> {
    open_on_card(path?).and_then(|file| Fingerprint::of(&file)).ok()
}

/// The state of a file that is stored nowhere, from its latest record. `newcomers` are the arrivals of what lies there now.
fn judge_by_history(file: &mut CardFile, content: Fingerprint, record: &Record, newcomers: &Arrivals) {
    let occupant = content_at(record.path.as_deref());
    if record.outcome == Outcome::Deleted {
        file.note = Some("its sender deleted it".to_owned());
        return;
    }
    let came_later =
        |later: &&Record| later.id > record.id && later.path == record.path && later.fingerprint != Some(content);
    let successor = occupant.and_then(|occupant| newcomers.by_content.get(&occupant)?.iter().find(came_later));
    // Another photo was given the name as a free one, so ours had left by then.
    let has_left =
        occupant.is_none() || successor.is_some_and(|later| matches!(later.outcome, Outcome::New | Outcome::Numbered));
    if record.fingerprint.is_none() {
        if !could_be_of(file, record, occupant.filter(|_| !has_left), content) {
            return;
        }
        file.note = Some("known only by its name and size, as release 1.0 kept no more".to_owned());
    }
    let is_there = record.path.as_deref().is_some_and(Path::exists);
    (file.state, file.copy) = (
        if has_left && (occupant.is_some() || !is_there) { CardState::Moved } else { CardState::Different },
        record.path.clone(),
    );
}

pub(crate) fn verify(folder: &ServerFolder, request: &CardRequest, meter: &Meter) -> Result<CardVerdict> {
    let unreadable = |error| Error::io(format_args!("read {}", request.card.display()), &error).in_field("card");
    let (card, mut remarks) = (request.card.canonicalize().map_err(unreadable)?, Vec::new());
    let places = places_to_search(folder, request, &mut remarks)?;
    let Contents { files, ignored } = Contents::of(&card, meter)?;
    let mut files: Vec<_> = files.into_values().collect();

    meter.begin(Stage::Reading, &mut files.iter().map(|_| 0));
    let mut open = Vec::new();
    for file in files.iter_mut().filter(|file| file.state == CardState::Missing) {
        match open_on_card(&file.source).and_then(|opened| Fingerprint::of(&opened)) {
            Ok(content) => open.push((name_of(&file.path), content, file)),
            Err(error) => (file.state, file.note) = (CardState::Unreadable, Some(error.to_string())),
        }
        meter.finish_file(0)?;
    }
    let wanted: Vec<_> = open.iter().map(|(name, content, _)| (*content, name.clone())).collect();
    let arrivals = Arrivals::read(folder, &wanted, meter)?;

    let try_copies = |open: &mut Vec<(String, Fingerprint, &mut CardFile)>,
                      stage,
                      copies_of: &dyn Fn(&str, Fingerprint) -> Vec<PathBuf>| {
        meter.begin(stage, &mut open.iter().map(|(_, content, _)| content.len));
        for (name, content, file) in open.iter_mut() {
            for copy in copies_of(name, *content) {
                if file.take(&compare(&file.source, &copy, meter)?, &copy) {
                    break;
                }
            }
            meter.finish_file(content.len)?;
        }
        open.retain(|(.., file)| file.state == CardState::Missing);
        Result::Ok(())
    };
    try_copies(&mut open, Stage::Comparing, &|name, content| {
        let paths: BTreeSet<_> = arrivals.of(content, name).filter_map(|record| record.path.clone()).collect();
        paths.into_iter().filter(|path| path.canonicalize().is_ok_and(|real| !real.starts_with(&card))).collect()
    })?;
    if !open.is_empty() {
        meter.begin(Stage::Searching, &mut open.iter().map(|(_, content, _)| content.len));
        let wanted = open.iter().map(|(_, content, _)| *content).collect();
        let found = archive::search(places, &card, &wanted, &mut remarks, meter)?;
        try_copies(&mut open, Stage::Searching, &|_, content| found.get(&content).cloned().unwrap_or_default())?;
    }

    // A record of a place on the card itself says nothing about a copy.
    let is_elsewhere = |record: &&Record| {
        !record.path.as_ref().is_some_and(|path| path.canonicalize().is_ok_and(|real| real.starts_with(&card)))
    };
    let latest = |name: &str, content| arrivals.of(content, name).next().filter(is_elsewhere);
    let occupants = open.iter().filter_map(|(name, content, _)| content_at(latest(name, *content)?.path.as_deref()));
    let occupants: Vec<_> = occupants.map(|content| (content, String::new())).collect();
    let newcomers = if occupants.is_empty() { Arrivals::default() } else { Arrivals::read(folder, &occupants, meter)? };
    for (name, content, file) in open {
        latest(&name, content).into_iter().for_each(|record| judge_by_history(file, content, record, &newcomers));
    }
    let mut verdict = CardVerdict::new(card, files, ignored, remarks);
    verdict.conclude(request.allow_moved);
    Ok(verdict)
}
