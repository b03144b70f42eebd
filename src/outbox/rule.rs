//! Which shots a destination asks for. The catalogue's filter decides, as it does for the desk.

use crate::catalogue::{Asker, Marked, Selection, ShotFilter};
use crate::config::mark::JOB;
use crate::config::{Destination, ServerFolder};
use crate::error::Result;
use crate::names::is_same_name;
use serde::{Deserialize, Serialize};

/// Keys and values of a [`ShotFilter`].
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
pub(super) struct Rule(Vec<(String, String)>);

/// Why a photo is owed to a destination with a rule. The rule is kept as it was, so that editing it calls nothing off.
#[derive(Debug, Clone, Default, Serialize, Deserialize)]
#[serde(default)]
pub(super) struct Terms {
    pub rule: Rule,
    /// In microseconds since 1970.
    pub not_before: u64,
}

impl Rule {
    /// None for a destination that takes every shot, as the receiver's only one does.
    pub fn of(destination: &Destination) -> Option<Self> {
        if cfg!(receiver) {
            return None;
        }
        let stars = (destination.min_rating > 0).then(|| ("min_rating", destination.min_rating.to_string()));
        let pairs: Vec<_> =
            stars.iter().chain(&destination.marks).map(|(key, value)| ((*key).to_owned(), value.clone())).collect();
        (!pairs.is_empty()).then_some(Self(pairs))
    }

    pub fn digest(&self) -> u64 {
        crate::text::fingerprint(self.0.iter().flat_map(|(key, value)| [key.as_str(), value]))
    }

    pub fn filter(&self) -> Result<ShotFilter> {
        let mut filter = ShotFilter::default();
        self.0.iter().try_for_each(|(key, value)| filter.set(key, value)).map(|()| filter)
    }

    pub fn selection(&self, folder: &ServerFolder) -> Result<Selection> {
        Selection::new(folder, &self.filter()?, Asker::Owner).map(Selection::without_rejected)
    }

    /// None unless it asks for this shot. The destination's `wait` counts from the shot's last mark.
    pub fn terms_for(&self, folder: &ServerFolder, shot: Marked<'_>, wait_seconds: u32) -> Result<Option<Terms>> {
        let marked_at = shot.given.map(|given| given.changed).filter(|_| wait_seconds > 0);
        let not_before = marked_at.map_or(0, |time| time.saturating_add(u64::from(wait_seconds) * 1_000_000));
        Ok(self.selection(folder)?.passes(shot).then(|| Terms { rule: self.clone(), not_before }))
    }
}

fn destinations_of_job(folder: &ServerFolder, job: &str) -> Result<Vec<Destination>> {
    let is_for_it = |destination: &Destination| {
        destination.marks.iter().all(|(key, wanted)| *key != JOB || is_same_name(wanted, job))
    };
    Ok(folder.destinations()?.into_iter().filter(is_for_it).collect())
}

impl ServerFolder {
    /// The destinations that can get photos of this job: those whose rule names it, or names no job.
    pub fn destinations_of_job(&self, job: &str) -> Result<Vec<Destination>> {
        destinations_of_job(self, job)
    }
}
