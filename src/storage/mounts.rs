//! Where the disk of each photo folder was mounted, kept in `state/volumes.json`, and whether it is there now.
//!
//! Each key is a folder, free of links. Its value is the mount point, or null for the server folder's own volume; for
//! a folder that has been set but not yet written to, it is `{"set_on": …}` with that inside.

use super::card_signs::looks_like_card;
use super::error::{Context, Fault, StoreError, StoreResult};
use super::location::Mounted;
use crate::config::files::{self, Access};
use crate::config::json::read_state;
use crate::config::places::holds_mount_points;
use crate::config::{ServerFolder, Watched, is_own_name};
use crate::error::Result;
use crate::naming::STAGING_FOLDER;
use serde_json::{Map, Value, json};
use std::path::{Path, PathBuf};
use std::sync::Arc;

const FILE: &str = "volumes.json";
const SET_ON: &str = "set_on";
/// Beside `SET_ON`, for a folder that was set on a camera's card on purpose.
const ON_CARD: &str = "on_card";

/// What to do when the folder is missing though its volume seems to be there.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum IfMissing {
    Fail,
    Create,
    /// A root that disappears while the server runs should fail over, if it can.
    CreateUnlessSeenThisRun,
    /// A mirror that is gone must be missed, not silently begun again on the same disk.
    CreateUnlessEverSeen,
}

pub(crate) struct Mounts {
    folder: ServerFolder,
    file: Watched<Map<String, Value>>,
}

fn mount_in(value: &Value) -> Option<&Path> {
    value.get(SET_ON).unwrap_or(value).as_str().map(Path::new)
}

impl Mounts {
    pub fn new(folder: &ServerFolder) -> Self {
        Self { folder: folder.clone(), file: Watched::new(folder.state_file(FILE)) }
    }

    pub fn path(&self) -> PathBuf {
        self.folder.state_file(FILE)
    }

    pub fn read(&self) -> Result<Arc<Map<String, Value>>> {
        let understand = |value| if let Value::Object(noted) = value { Some(noted) } else { None };
        self.file.get(|| Ok(read_state(&self.folder, FILE, None, understand)?.unwrap_or_default()))
    }

    /// Where a folder is, if it may be used. It changes nothing.
    pub fn check(&self, path: &Path, if_missing: IfMissing, was_seen_this_run: bool) -> StoreResult<Mounted> {
        let found = Mounted::of(path).cannot("find the volume of", path)?;
        let Mounted { path: real, existing, mount_point } = &found;
        let Mounted { path: server, mount_point: servers_mount, .. } =
            Mounted::of(self.folder.path()).cannot("find", self.folder.path())?;
        let below_server = real.strip_prefix(&server).ok().and_then(|inner| inner.iter().next());
        if below_server.is_some_and(|name| is_own_name(&name.to_string_lossy())) {
            return Err(StoreError::new(Fault::BadPath, format!("{} is among the server's own files", path.display())));
        }
        let noted = self.read().unwrap_or_default();
        let own = noted.get(&*real.to_string_lossy());
        // A folder that is new goes by what is known of the others. Writing on would pile photos up on the disk
        // below, to be hidden when the volume returns.
        let mut known = own.into_iter().chain(noted.values().filter(|_| own.is_none())).filter_map(mount_in);
        if let Some(before) =
            known.find(|before| before != mount_point && before.starts_with(mount_point) && real.starts_with(before))
        {
            let cause = format!(
                "the disk that was mounted at {} is not there (to use {} without it, delete {})",
                before.display(),
                path.display(),
                self.path().display()
            );
            return Err(StoreError::new(Fault::Unavailable, cause));
        }
        // A folder that nothing is known of may be on a disk that the system is still to mount.
        let planned = own.is_none().then(crate::sys::fstab::mount_points).unwrap_or_default();
        let is_to_come = |point: &PathBuf| {
            point != mount_point
                && point.starts_with(mount_point)
                && real.starts_with(point)
                && !server.starts_with(point)
        };
        if let Some(point) = planned.into_iter().find(is_to_come) {
            let cause = format!("the disk that /etc/fstab mounts at {} is not there", point.display());
            return Err(StoreError::new(Fault::Unavailable, cause));
        }
        // A disk that has been mounted over the folder is another one in its place.
        let before = own.map(|noted| mount_in(noted).unwrap_or(&servers_mount));
        let is_covered = before.is_some_and(|before| before != mount_point && mount_point.starts_with(before));
        let is_gone = match if_missing {
            _ if existing == real => false,
            IfMissing::Fail => true,
            _ if existing != mount_point && holds_mount_points(existing) => true,
            IfMissing::Create => false,
            // What is missing from the top of a volume is missing from another disk in the same place.
            _ if is_covered || own.and_then(mount_in) == Some(existing) => false,
            IfMissing::CreateUnlessSeenThisRun => was_seen_this_run,
            IfMissing::CreateUnlessEverSeen => own.is_some_and(|noted| !noted.is_object()),
        };
        if is_gone {
            return Err(StoreError::new(Fault::Unavailable, format!("the folder {} is not there", path.display())));
        }
        // Another disk may take the place of the first, but a camera's card is about to be formatted.
        let sign = if real == mount_point { real.join(STAGING_FOLDER) } else { real.clone() };
        let was_no_card = own
            .is_some_and(|noted| (is_covered || mount_in(noted) == Some(mount_point)) && noted.get(ON_CARD).is_none());
        if was_no_card && !sign.exists() && looks_like_card(mount_point) {
            let cause = format!(
                "a camera's card has taken the place of the disk at {} (to use the card, make the folder {} on it)",
                mount_point.display(),
                sign.display()
            );
            return Err(StoreError::new(Fault::Unavailable, cause));
        }
        Ok(found)
    }

    /// Every root, absolute home and folder destination that this server folder has written to.
    pub fn ever_used(&self) -> Vec<PathBuf> {
        let noted = self.read().unwrap_or_default();
        noted.iter().filter(|(_, value)| !value.is_object()).map(|(path, _)| PathBuf::from(path)).collect()
    }

    pub(super) fn note_used(&self, place: &Mounted) -> Result<()> {
        self.save(place, self.value_for(place))
    }

    /// Notes the disk of a folder that has just been set, before any photo goes there. One that is away stays so.
    pub fn note_set(&self, path: &Path) -> Result<()> {
        let Ok(place) = self.check(path, IfMissing::Create, false) else { return Ok(()) };
        // That it is damaged is said elsewhere.
        let Ok(noted) = self.read() else { return Ok(()) };
        match (self.value_for(&place), noted.get(&*place.path.to_string_lossy())) {
            (Value::Null, _) => Ok(()),
            (mount, Some(noted)) if *noted == mount => Ok(()),
            (mount, _) if looks_like_card(&place.mount_point) => {
                self.save(&place, json!({ SET_ON: mount, ON_CARD: true }))
            }
            (mount, _) => self.save(&place, json!({ SET_ON: mount })),
        }
    }

    /// The server folder's own volume is there by definition, wherever that folder is moved to.
    fn value_for(&self, place: &Mounted) -> Value {
        let is_ours = Mounted::of(self.folder.path()).is_ok_and(|ours| ours.mount_point == place.mount_point);
        if is_ours { Value::Null } else { place.mount_point.to_string_lossy().into() }
    }

    fn save(&self, place: &Mounted, value: Value) -> Result<()> {
        let key = place.path.to_string_lossy().into_owned();
        if self.read().is_ok_and(|noted| noted.get(&key) == Some(&value)) {
            return Ok(());
        }
        let _lock = self.folder.lock()?;
        // A damaged list is left for the operator to correct: it may be all that knows of a disk that is away.
        let mut noted = (*self.read()?).clone();
        noted.insert(key, value);
        files::write(&self.path(), format!("{:#}\n", Value::Object(noted)).as_bytes(), Access::Ordinary)
    }
}
