//! Opens the fixed part of a root, and notices when the volume under it has gone.

use super::disk::{Call, Disk};
use super::error::{Context, Fault, StoreError, StoreResult};
use super::handles::Handles;
use super::mounts::{IfMissing, Mounts};
use crate::config::ServerFolder;
use crate::event::{EventBus, Subject, Warning, WarningKind};
use crate::sys::{Dir, FileId};
use parking_lot::Mutex;
use std::collections::BTreeMap;
use std::io::{self, ErrorKind};
use std::path::{Path, PathBuf};
use std::sync::Arc;

/// The fixed part of a root, open.
#[derive(Clone)]
pub(super) struct Anchor {
    pub dir: Arc<Dir>,
    pub path: PathBuf,
    pub id: FileId,
}

pub(super) struct Volumes {
    pub mounts: Mounts,
    disk: Arc<Disk>,
    handles: Arc<Handles>,
    events: Arc<EventBus>,
    /// Each root found in order in this run: its id and whether the folders above it have been synced, or None if it
    /// has to be looked at again.
    admitted: Mutex<BTreeMap<PathBuf, Option<(FileId, bool)>>>,
}

impl Volumes {
    pub fn load(folder: &ServerFolder, disk: Arc<Disk>, handles: Arc<Handles>, events: Arc<EventBus>) -> Self {
        let volumes = Self { mounts: Mounts::new(folder), disk, handles, events, admitted: Mutex::default() };
        if let Err(error) = volumes.mounts.read() {
            volumes.warn(
                format!("A disk that is missing now would go unnoticed: {error}."),
                "Check that every disk is plugged in.",
            );
        }
        volumes
    }

    fn warn(&self, message: String, fix: &str) {
        self.events.warn(Warning::new(WarningKind::Storage, Subject::Path(self.mounts.path()), message, fix));
    }

    fn is_admitted(&self, anchor: &Anchor, sync: bool) -> bool {
        let admitted = self.admitted.lock().get(&anchor.path).copied().flatten();
        admitted.is_some_and(|(id, synced)| id == anchor.id && (synced || !sync))
    }

    pub fn open(&self, path: &Path, if_missing: IfMissing, sync: bool) -> StoreResult<Anchor> {
        let open = || {
            if let Some((dir, id)) = self.handles.still_root(&self.disk, path) {
                return Ok(Anchor { dir, path: path.to_owned(), id });
            }
            let dir = Arc::new(self.disk.run(Call::OpenFolder, || Dir::open(path))?);
            let id = self.disk.run(Call::Inspect, || dir.info())?.id;
            // The tops of two disks that take turns have the same id. One that has never had a photo is the other one.
            if !path.join(crate::naming::STAGING_FOLDER).exists() {
                self.admitted.lock().get_mut(path).into_iter().for_each(|admitted| *admitted = None);
            }
            self.handles.offer(path, &dir, id);
            io::Result::Ok(Anchor { dir, path: path.to_owned(), id })
        };
        // No client chose this path, so whatever is wrong with it counts against the root.
        let unavailable = |error: StoreError| match error.fault {
            Fault::BadPath => StoreError { fault: Fault::Unavailable, ..error },
            _ => error,
        };
        let found = match open() {
            Ok(anchor) if self.is_admitted(&anchor, sync) => return Ok(anchor),
            Ok(anchor) => Some(anchor),
            Err(error) if error.kind() == ErrorKind::NotFound => None,
            Err(error) => return Err(unavailable(StoreError::io("open", path, &error))),
        };
        let was_seen = self.admitted.lock().contains_key(path);
        let place = self.mounts.check(path, if_missing, was_seen)?;
        let anchor = match found {
            Some(anchor) => anchor,
            None => {
                let created = self.disk.run(Call::CreateFolder, || std::fs::create_dir_all(path));
                created.and_then(|()| open()).cannot("create", path).map_err(unavailable)?
            }
        };
        // Once for each root, whoever made it; with `sync` off it is put off until an upload needs it.
        if sync {
            self.sync_ancestors(&place.path, &place.mount_point).cannot("sync the folders above", path)?;
        }
        if let Err(error) = self.mounts.note_used(&place) {
            self.warn(
                format!("A disk that is missing at the next start would go unnoticed: {error}."),
                "Mend that file, or make the server folder writable.",
            );
        }
        self.admitted.lock().insert(path.to_owned(), Some((anchor.id, sync)));
        Ok(anchor)
    }

    fn sync_ancestors(&self, path: &Path, mount: &Path) -> io::Result<()> {
        for ancestor in path.ancestors().skip(1).take_while(|ancestor| ancestor.starts_with(mount)) {
            match Dir::open(ancestor).and_then(|dir| self.disk.run(Call::SyncFolder, || dir.sync())) {
                // We cannot have made an entry in a folder that is closed to us.
                Err(error) if matches!(error.kind(), ErrorKind::PermissionDenied | ErrorKind::ReadOnlyFilesystem) => {
                    break;
                }
                result => result?,
            }
        }
        Ok(())
    }
}
