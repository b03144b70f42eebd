//! Opens the fixed part of a root, and notices when the volume under it has gone.

use super::disk::{Call, Disk};
use super::error::{Context, Fault, StoreError, StoreResult};
use super::handles::Handles;
use crate::config::files::{self, Access};
use crate::config::places::holds_mount_points;
use crate::config::{ServerFolder, is_own_name};
use crate::event::{EventBus, Subject, Warning, WarningKind};
use crate::sys::{self, Dir, FileId};
use parking_lot::Mutex;
use serde_json::{Map, Value};
use std::collections::BTreeMap;
use std::io::{self, ErrorKind};
use std::path::{Path, PathBuf};
use std::sync::Arc;

const VOLUMES_FILE: &str = "volumes.json";

/// What to do when the folder is missing though its volume seems to be there.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum IfMissing {
    Fail,
    Create,
    /// A root that disappears while the server runs should fail over, if it can.
    CreateUnlessSeenThisRun,
    /// A mirror that is gone must be missed, not silently begun again on the same disk.
    CreateUnlessEverSeen,
}

/// The fixed part of a root, open.
#[derive(Clone)]
pub(super) struct Anchor {
    pub dir: Arc<Dir>,
    pub path: PathBuf,
    pub id: FileId,
}

struct Known {
    /// Each root found in order in this run, and whether the folders above it have been synced.
    admitted: BTreeMap<PathBuf, (FileId, bool)>,
    /// For each root ever used, where its volume was mounted; null if it is the server folder's own.
    mounts: Map<String, Value>,
}

impl Known {
    fn load(folder: &ServerFolder, events: &EventBus) -> Self {
        let path = folder.state_file(VOLUMES_FILE);
        let mounts = match files::read(&path).map(|bytes| bytes.map(|bytes| serde_json::from_slice(&bytes))) {
            Ok(None) => Map::new(),
            Ok(Some(Ok(Value::Object(mounts)))) => mounts,
            _ => {
                let message =
                    format!("{} cannot be read, so a disk that is missing now would go unnoticed.", path.display());
                events.warn(Warning::new(
                    WarningKind::Storage,
                    Subject::Path(path),
                    message,
                    "Check that every disk is plugged in.",
                ));
                Map::new()
            }
        };
        Self { admitted: BTreeMap::new(), mounts }
    }
}

/// The deepest folder of `path` that exists, free of links, and `path` spelled from there.
fn resolve(path: &Path) -> io::Result<(PathBuf, PathBuf)> {
    let existing = path.ancestors().find(|ancestor| ancestor.exists()).ok_or(ErrorKind::NotFound)?;
    let real = existing.canonicalize()?;
    let whole = real.iter().chain(path.strip_prefix(existing).unwrap_or(path)).collect();
    Ok((real, whole))
}

pub(super) struct Volumes {
    folder: ServerFolder,
    disk: Arc<Disk>,
    handles: Arc<Handles>,
    events: Arc<EventBus>,
    known: Mutex<Known>,
}

impl Volumes {
    pub fn load(folder: ServerFolder, disk: Arc<Disk>, handles: Arc<Handles>, events: Arc<EventBus>) -> Self {
        Self { known: Mutex::new(Known::load(&folder, &events)), folder, disk, handles, events }
    }

    fn is_admitted(&self, anchor: &Anchor, sync: bool) -> bool {
        let known = self.known.lock();
        known.admitted.get(&anchor.path).is_some_and(|(id, synced)| *id == anchor.id && (*synced || !sync))
    }

    pub fn open(&self, path: &Path, if_missing: IfMissing, sync: bool) -> StoreResult<Anchor> {
        let open = || {
            if let Some((dir, id)) = self.handles.still_root(&self.disk, path) {
                return Ok(Anchor { dir, path: path.to_owned(), id });
            }
            let dir = Arc::new(self.disk.run(Call::OpenFolder, || Dir::open(path))?);
            let id = self.disk.run(Call::Inspect, || dir.info())?.id;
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
        let (key, mount) = self.admit(path, found.is_none().then_some(if_missing))?;
        let anchor = match found {
            Some(anchor) => anchor,
            None => {
                let created = self.disk.run(Call::CreateFolder, || std::fs::create_dir_all(path));
                created.and_then(|()| open()).cannot("create", path).map_err(unavailable)?
            }
        };
        // Once for each root, whoever made it; with `sync` off it is put off until an upload needs it.
        if sync {
            self.sync_ancestors(Path::new(&key), &mount).cannot("sync the folders above", path)?;
        }
        self.remember_volume(key, &mount);
        self.known.lock().admitted.insert(path.to_owned(), (anchor.id, sync));
        Ok(anchor)
    }

    /// The root's real path and its mount point, if it may be used. `missing` is given when it does not exist.
    fn admit(&self, path: &Path, missing: Option<IfMissing>) -> StoreResult<(String, PathBuf)> {
        let (existing, real) = resolve(path).cannot("find", path)?;
        let mount = sys::mount_point(&existing).cannot("find the volume of", path)?;
        let server = self.folder.path().canonicalize().cannot("find", self.folder.path())?;
        let below_server = real.strip_prefix(&server).ok().and_then(|inner| inner.iter().next());
        if below_server.is_some_and(|name| is_own_name(&name.to_string_lossy())) {
            return Err(StoreError::new(Fault::BadPath, format!("{} is among the server's own files", path.display())));
        }
        let key = real.to_string_lossy().into_owned();
        let volumes = self.known.lock();
        let recorded = volumes.mounts.get(&key);
        let recorded_mount = recorded.and_then(Value::as_str).map(Path::new);
        // Writing on would pile photos up on the disk below, to be hidden when the volume returns.
        if let Some(before) = recorded_mount.filter(|before| *before != mount && before.starts_with(&mount)) {
            let cause = format!(
                "the disk that was mounted at {} is not there (to use {} without it, delete {} and restart)",
                before.display(),
                path.display(),
                self.folder.state_file(VOLUMES_FILE).display()
            );
            return Err(StoreError::new(Fault::Unavailable, cause));
        }
        let is_gone = match missing {
            None => false,
            Some(IfMissing::Fail) => true,
            Some(_) if existing != mount && holds_mount_points(&existing) => true,
            Some(IfMissing::Create) => false,
            Some(IfMissing::CreateUnlessSeenThisRun) => volumes.admitted.contains_key(path),
            Some(IfMissing::CreateUnlessEverSeen) => recorded.is_some() && recorded_mount != Some(&existing),
        };
        if is_gone {
            return Err(StoreError::new(Fault::Unavailable, format!("the folder {} is not there", path.display())));
        }
        Ok((key, mount))
    }

    /// Fails if a root's disk is away, and changes nothing.
    pub fn check(&self, path: &Path, if_missing: IfMissing) -> StoreResult<()> {
        self.admit(path, (!path.exists()).then_some(if_missing)).map(drop)
    }

    /// Every root, absolute home and folder destination that this server folder has written to.
    pub fn ever_used(&self) -> Vec<PathBuf> {
        self.known.lock().mounts.keys().map(PathBuf::from).collect()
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

    fn remember_volume(&self, key: String, mount: &Path) {
        // The server folder's own volume is there by definition, wherever that folder is moved to.
        let is_ours = sys::mount_point(self.folder.path()).is_ok_and(|ours| ours == mount);
        let value = if is_ours { Value::Null } else { mount.to_string_lossy().into() };
        let mut volumes = self.known.lock();
        if volumes.mounts.insert(key, value.clone()) == Some(value) {
            return;
        }
        let text = format!("{:#}\n", Value::Object(volumes.mounts.clone()));
        drop(volumes);
        if let Err(error) = files::write(&self.folder.state_file(VOLUMES_FILE), text.as_bytes(), Access::Ordinary) {
            let message = format!("A disk that is missing at the next start would go unnoticed: {error}.");
            self.events.warn(Warning::new(
                WarningKind::Storage,
                Subject::Path(self.folder.state_file(VOLUMES_FILE)),
                message,
                "Make the server folder writable.",
            ));
        }
    }
}
