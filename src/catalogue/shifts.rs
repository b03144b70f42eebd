//! What the operator adds to each camera's clock in each job, kept in `state/clocks.json`.

use super::entry::{Camera, Marked};
use crate::clock::read_moment;
use crate::config::ServerFolder;
use crate::config::files::{self, Access};
use crate::config::json::read_state;
use crate::error::Result;

const FILE: &str = "clocks.json";
const VERSION: u64 = 1;

#[derive(Hash, serde::Serialize, serde::Deserialize)]
struct Shift {
    /// As its shots spell it. Empty for the shots of no job.
    job: String,
    model: Option<String>,
    /// The serial number, or without one the address.
    body: String,
    seconds: i64,
}

#[derive(Default, Hash)]
pub(crate) struct Shifts(Vec<Shift>);

impl Camera {
    fn body(&self) -> String {
        self.serial.clone().unwrap_or_else(|| self.address.to_string())
    }

    /// Whether the two have one clock, whatever each was called.
    pub fn is_same_body(&self, other: &Self) -> bool {
        self.model == other.model
            && self.serial == other.serial
            && (self.serial.is_some() || self.address == other.address)
    }
}

impl Shift {
    fn is_of(&self, job: &str, camera: &Camera) -> bool {
        self.job == job && self.model == camera.model && self.body == camera.body()
    }
}

/// A time as the wall clock shows it, in seconds, so that a camera's and this machine's can be compared.
pub(crate) fn wall_seconds(time: &str) -> Option<i64> {
    Some(read_moment(time)?.assume_utc().unix_timestamp())
}

impl Shifts {
    pub fn read(folder: &ServerFolder) -> Result<Self> {
        let understand = |mut value: serde_json::Value| serde_json::from_value(value["shifts"].take()).ok().map(Self);
        Ok(read_state(folder, FILE, Some(VERSION), understand)?.unwrap_or_default())
    }

    pub fn set(folder: &ServerFolder, job: &str, camera: &Camera, seconds: i64) -> Result<()> {
        let _lock = folder.lock()?;
        let Self(mut shifts) = Self::read(folder)?;
        shifts.retain(|shift| !shift.is_of(job, camera));
        let shift = Shift { job: job.to_owned(), model: camera.model.clone(), body: camera.body(), seconds };
        shifts.extend((seconds != 0).then_some(shift));
        let text = format!("{:#}\n", serde_json::json!({ "version": VERSION, "shifts": shifts }));
        files::write(&folder.state_file(FILE), text.as_bytes(), Access::OwnerOnly)
    }

    /// In seconds.
    pub fn of(&self, shot: Marked<'_>) -> i64 {
        let found = self.0.iter().find(|shift| shift.is_of(shot.job().unwrap_or_default(), &shot.entry.camera));
        found.map_or(0, |shift| shift.seconds)
    }

    /// When it was taken, after its camera's shift. A shot without a time of capture has that of its arrival.
    pub fn moment(&self, shot: Marked<'_>) -> i64 {
        let captured = shot.entry.captured.as_deref().and_then(wall_seconds);
        captured
            .map(|seconds| seconds.saturating_add(self.of(shot)))
            .or_else(|| wall_seconds(&shot.entry.time))
            .unwrap_or(0)
    }
}
