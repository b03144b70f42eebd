//! Where copies are looked for, and whether one that lies there can be relied on.

use super::extent::Extent;
use super::housekeeping::is_in_bin;
use crate::config::{ServerFolder, Settings, answers, template};
use crate::error::{Error, Result};
use crate::naming::STAGING_FOLDER;
use crate::storage::{Location, Mounts};
use crate::sys::{self, Dir};
use std::collections::{BTreeMap, BTreeSet};
use std::io::{self, ErrorKind};
use std::path::{Path, PathBuf};
use std::rc::Rc;
use std::time::SystemTime;

/// For this many, one sync of their volume is quicker than one for each, though it writes other programs' files too.
const MANY_FILES: usize = 32;

pub(super) struct Places {
    pub card: Extent,
    /// The fixed part of each root, absolute home and the mirror, and each `also` folder.
    pub to_search: Vec<Location>,
    /// None if there is none, or it cannot be looked in.
    pub mirror: Option<PathBuf>,
    pub remarks: BTreeSet<String>,
    /// The volumes whose copies may have been read from a cache.
    pub cached_volumes: BTreeSet<String>,
    /// By folder, since asking the system is slow.
    locations: BTreeMap<PathBuf, Rc<Location>>,
    synced: BTreeSet<PathBuf>,
    /// When each volume was synced as a whole, by its mount point. None where that cannot be done.
    synced_volumes: BTreeMap<PathBuf, Option<SystemTime>>,
    syncs_volumes: bool,
}

impl Places {
    pub fn new(card: Extent) -> Self {
        let (to_search, mirror, remarks, cached_volumes, locations, synced, synced_volumes) = Default::default();
        Self {
            card,
            to_search,
            mirror,
            remarks,
            cached_volumes,
            locations,
            synced,
            synced_volumes,
            syncs_volumes: false,
        }
    }

    /// Lists the places anew, as an import may have made one.
    pub fn list(&mut self, folder: &ServerFolder, settings: &Settings, also: &[PathBuf]) -> Result<()> {
        let readable = |place: &Path| match answers(place) {
            true => place.read_dir().and_then(|_| Location::of(place)),
            false => Err(io::Error::new(ErrorKind::TimedOut, "it does not answer")),
        };
        let fixed = |root: &String| template::split_fixed(folder.path(), root).0;
        let (mirror, users) = (settings.mirror.as_ref().map(fixed), folder.users()?);
        let roots = [Some(&settings.root), settings.failover.as_ref()].into_iter().flatten().map(fixed);
        let unnoticed = |error| format!("a photo folder whose disk is missing would go unnoticed: {error}");
        self.remarks.extend(Mounts::new(folder).read().err().map(unnoticed));
        let mut places = Vec::new();
        for root in roots.chain(mirror.clone()).chain(users.iter().filter_map(|user| user.own_root(folder.path()))) {
            let absent = format!("{} is not there", root.display());
            self.remarks.remove(&absent);
            match readable(&root) {
                Ok(place) => places.push(place),
                Err(error) if error.kind() == ErrorKind::NotFound => drop(self.remarks.insert(absent)),
                Err(error) => drop(self.remarks.insert(format!("{} cannot be read: {error}", root.display()))),
            }
        }
        for also in also {
            let refuse = |error| Error::io(format_args!("read {}", also.display()), &error).in_field("also");
            places.push(readable(also).map_err(refuse)?);
        }
        self.mirror = mirror.and_then(|mirror| readable(&mirror).ok()).map(|mirror| mirror.path);
        self.to_search.clear();
        for place in places {
            if let Some(fault) = self.fault_of(&place) {
                self.remarks.insert(format!("{} is {fault}, so no copy there counts", place.path.display()));
            }
            if !self.card.holds(&place) && !self.to_search.contains(&place) {
                self.to_search.push(place);
            }
        }
        Ok(())
    }

    /// Why a copy in this folder is not stored, in words that follow "is".
    pub fn fault_of(&self, folder: &Location) -> Option<&'static str> {
        let faults = [
            (self.card.holds(folder), "on the card itself"),
            (folder.is_ram, "on a RAM disk"),
            (is_in_bin(&folder.path), "in a bin"),
            (folder.path.iter().any(|name| name == STAGING_FOLDER), "among camdrop's working files"),
        ];
        faults.into_iter().find_map(|(applies, fault)| applies.then_some(fault))
    }

    /// The folder in which an existing file really lies.
    pub fn folder_of(&mut self, file: &Path) -> io::Result<Rc<Location>> {
        let mut folder = file.canonicalize()?;
        folder.pop();
        if let Some(known) = self.locations.get(&folder) {
            return Ok(known.clone());
        }
        let location = Rc::new(Location::of(&folder)?);
        self.locations.insert(folder, location.clone());
        Ok(location)
    }

    pub fn is_in_mirror(&self, folder: &Location) -> bool {
        self.mirror.as_ref().is_some_and(|mirror| folder.path.starts_with(mirror))
    }

    /// Where the mirror may have its copy of a stored file: below the same folders, from some level on.
    pub fn in_mirror(&self, stored: &Path) -> Vec<PathBuf> {
        let tails = stored.ancestors().skip(1).filter_map(|above| stored.strip_prefix(above).ok());
        let mut paths: Vec<_> = tails.filter_map(|tail| Some(self.mirror.as_ref()?.join(tail))).collect();
        paths.reverse();
        paths
    }

    /// Comes before so many files are compared. They may have come to their folders since the last sync.
    pub fn begin_syncs(&mut self, files: usize) {
        self.synced.clear();
        self.synced_volumes.clear();
        self.syncs_volumes = files >= MANY_FILES;
    }

    /// When the folder's whole volume was synced. None if its files must be synced one by one.
    pub fn sync_volume(&mut self, folder: &Location) -> Option<SystemTime> {
        let is_wanted = self.syncs_volumes && !folder.is_share;
        let sync = || Some(SystemTime::now()).filter(|_| is_wanted && sys::sync_volume(&folder.path));
        *self.synced_volumes.entry(folder.mount_point.clone()).or_insert_with(sync)
    }

    /// A file outlasts a power cut only if its name does, and the name of each folder above it.
    pub fn sync(&mut self, folder: &Location) -> io::Result<()> {
        for above in folder.path.ancestors().take_while(|above| above.starts_with(&folder.mount_point)) {
            if !self.synced.contains(above) {
                match Dir::open(above).and_then(|dir| dir.sync()) {
                    // A folder far above may be closed to us, and then we have put nothing into it.
                    Err(error) if error.kind() == ErrorKind::PermissionDenied && above != folder.path => {}
                    result => result?,
                }
                self.synced.insert(above.to_owned());
            }
        }
        Ok(())
    }
}
