//! Frame numbers that never arrived.

use super::HistoryFilter;
use crate::config::ServerFolder;
use crate::error::Result;
use crate::event::{Outcome, Record};
use crate::naming::FileName;
use std::collections::BTreeMap;
use std::fmt;
use std::path::PathBuf;

/// Counters run from 1 to this, then begin again.
const FRAMES: i64 = 9999;

/// Frame numbers in a row, both ends included. It never spans the rollover.
#[derive(Debug, Clone, Copy, PartialEq, Eq, serde::Serialize)]
pub struct FrameRange {
    /// The lowest number.
    pub first: u16,
    /// The highest number.
    pub last: u16,
}

impl fmt::Display for FrameRange {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{:04}", self.first)?;
        if self.last == self.first { Ok(()) } else { write!(f, "-{:04}", self.last) }
    }
}

/// One camera's frame counter, as the journal saw it.
#[derive(Debug, Clone, PartialEq, Eq, serde::Serialize)]
#[non_exhaustive]
pub struct Gaps {
    /// The user's name.
    pub user: String,
    /// The camera's name, else its address.
    pub host: String,
    /// The prefix given at login; often empty.
    pub login_prefix: String,
    /// What its latest file's name begins with, like `DSC_`.
    pub lead: String,
    /// The earliest frame seen.
    pub first: u16,
    /// The latest frame seen.
    pub last: u16,
    /// How many frames have a stored file.
    pub received: u64,
    /// The frames between `first` and `last` with no stored file, in shooting order.
    pub missing: Vec<FrameRange>,
    /// Frames with a JPEG that is cut off, and has not been sent again whole.
    pub cut_off: Vec<u16>,
}

#[derive(Default)]
struct Frame {
    stored: bool,
    cut_off: Vec<Option<PathBuf>>,
}

/// Frames by position on a counter that never rolls over.
#[derive(Default)]
struct Counter {
    lead: String,
    latest: Option<i64>,
    frames: BTreeMap<i64, Frame>,
}

fn number_at(position: i64) -> u16 {
    ((position - 1).rem_euclid(FRAMES) + 1) as u16
}

/// The lead and number of a name like `DSC_0001.NEF`, `DSC01234.ARW` or `C0001.MP4`, resent or not.
fn frame_of(name: &str) -> Option<(&str, i64)> {
    let stem = FileName::new(name).frame()?;
    let (lead, number) = stem.split_at(stem.len() - 4);
    let is_counter = lead.len() == 4 || !lead.ends_with(|last: char| last.is_ascii_digit());
    Some((lead, number.parse().ok().filter(|number| *number > 0 && is_counter)?))
}

/// The same for the leads that share one counter in a camera, which vary with colour space, video or the date.
fn series_of(lead: &str) -> String {
    let lead = lead.to_ascii_uppercase();
    match lead.as_bytes() {
        b"_MG_" | b"MVI_" => "IMG".to_owned(),
        b"DSC0" => "DSC".to_owned(),
        b"_DSF" => "DSCF".to_owned(),
        [b'P' | b'_', b'1'..=b'9' | b'A'..=b'C', b'0'..=b'9', b'0'..=b'9'] => "P".to_owned(),
        _ => lead.trim_matches('_').to_owned(),
    }
}

impl Counter {
    fn add(&mut self, number: i64, record: Record) {
        // The nearest position with that number: 0002 after 9998 lies ahead, 9997 after 0002 behind.
        let nearest = |latest: i64| latest + (number - latest + FRAMES / 2).rem_euclid(FRAMES) - FRAMES / 2;
        let position = *self.latest.insert(self.latest.map_or(number, nearest));
        let frame = self.frames.entry(position).or_default();
        frame.stored |= record.outcome.is_stored();
        if record.cut_off {
            frame.cut_off.push(record.path);
        } else if record.outcome.is_new_content() {
            frame.cut_off.retain(|path| *path != record.path);
        }
    }

    fn into_gaps(self, (user, host, login_prefix, _): (String, String, String, String)) -> Option<Gaps> {
        let (first, last) = (*self.frames.first_key_value()?.0, *self.frames.last_key_value()?.0);
        let mut missing: Vec<FrameRange> = Vec::new();
        for position in (first..=last).filter(|position| !self.frames.get(position).is_some_and(|frame| frame.stored)) {
            let number = number_at(position);
            match missing.last_mut() {
                Some(range) if range.last + 1 == number => range.last = number,
                _ => missing.push(FrameRange { first: number, last: number }),
            }
        }
        let cut_off = self.frames.iter().filter(|(_, frame)| !frame.cut_off.is_empty());
        Some(Gaps {
            user,
            host,
            login_prefix,
            first: number_at(first),
            last: number_at(last),
            received: self.frames.values().filter(|frame| frame.stored).count() as u64,
            missing,
            cut_off: cut_off.map(|(position, _)| number_at(*position)).collect(),
            lead: self.lead,
        })
    }
}

impl ServerFolder {
    /// For each camera, the frames to send again. Frames before its first upload or after its last cannot be known.
    pub fn gaps(&self, filter: &HistoryFilter) -> Result<Vec<Gaps>> {
        let hosts = self.hosts()?;
        let mut counters = BTreeMap::<_, Counter>::new();
        for record in self.history(filter)? {
            let record = record?;
            let Some((lead, number)) = frame_of(record.original_name()).filter(|_| record.outcome != Outcome::Deleted)
            else {
                continue;
            };
            // A camera that is named in the middle of a job is still one camera.
            let named_since =
                hosts.iter().find(|host| host.address == record.address && record.host == record.address.to_string());
            let host = named_since.map_or(&record.host, |host| &host.name).clone();
            let series = series_of(lead);
            let counter = counters.entry((record.user.clone(), host, record.login_prefix.clone(), series)).or_default();
            counter.lead = lead.to_owned();
            counter.add(number, record);
        }
        Ok(counters.into_iter().filter_map(|(camera, counter)| counter.into_gaps(camera)).collect())
    }
}
