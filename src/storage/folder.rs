//! Walks from a root to a photo's folder by handle, one level at a time.

use super::disk::{Call, Disk};
use super::error::{Context, Fault, StoreError, StoreResult};
use super::handles::Handles;
use super::volumes::Anchor;
use crate::config::is_own_name;
use crate::limits::REMEMBERED_FOLDERS;
use crate::naming::STAGING_FOLDER;
use crate::sys::{Dir, FileId};
use crate::text::safe_name;
use parking_lot::Mutex;
use std::collections::BTreeMap;
use std::ffi::OsString;
use std::io::ErrorKind;
use std::path::{Path, PathBuf};
use std::sync::Arc;

/// How many leading folders must exist already; the rest are made.
pub(super) const CREATE_ALL: usize = 0;
pub(super) const CREATE_NONE: usize = usize::MAX;

#[derive(Clone)]
pub(super) struct Folder {
    pub dir: Arc<Dir>,
    pub id: FileId,
    pub path: PathBuf,
    pub anchor: PathBuf,
    /// The steps down to it that a power cut might undo: a folder, and the path and identity of the one inside it.
    unsynced: Vec<(Arc<Dir>, PathBuf, FileId)>,
}

impl Folder {
    /// A file's path from the anchor, with `/` between the parts.
    pub fn relative(&self, name: &str) -> String {
        let folders = self.path.strip_prefix(&self.anchor).unwrap_or(&self.path).iter();
        folders.map(|folder| folder.to_string_lossy()).chain([name.into()]).collect::<Vec<_>>().join("/")
    }
}

/// Splits a path read from disk, and refuses one that could lead anywhere but down.
pub(super) fn split_relative(path: &str) -> Option<(Vec<&str>, &str)> {
    let mut parts: Vec<&str> = path.split('/').collect();
    parts.iter().all(|part| safe_name(part) == *part).then_some(())?;
    let name = parts.pop()?;
    Some((parts, name))
}

pub(super) struct Folders {
    disk: Arc<Disk>,
    handles: Arc<Handles>,
    server_folder: FileId,
    /// The folders whose entry in the folder above is known to be on disk.
    durable: Mutex<BTreeMap<OsString, FileId>>,
}

impl Folders {
    pub fn new(disk: Arc<Disk>, handles: Arc<Handles>, server_folder: FileId) -> Self {
        Self { disk, handles, server_folder, durable: Mutex::default() }
    }

    pub fn walk(&self, anchor: &Anchor, names: &[impl AsRef<str>], must_exist: usize) -> StoreResult<Folder> {
        let Anchor { dir, path, id } = anchor.clone();
        let mut here = Folder { dir, id, anchor: path.clone(), path, unsynced: Vec::new() };
        for (depth, name) in names.iter().map(AsRef::as_ref).enumerate() {
            let path = here.path.join(name);
            // Stops uploads into `tls/` or `templates/`, and a folder that would take the name of `hosts.cfg`.
            if here.id == self.server_folder && is_own_name(name) {
                return Err(among_own_files(&path));
            }
            let (dir, id) = self.step(&here.dir, name, &path, depth >= must_exist)?;
            // Stops the staging folder's short name on FAT and NTFS, `CAMDRO~1`.
            let staging = || self.disk.look_up(&here.dir, STAGING_FOLDER);
            if name.contains('~') && staging().cannot("inspect", &path)?.is_some_and(|info| info.id == id) {
                return Err(among_own_files(&path));
            }
            let parent = std::mem::replace(&mut here.dir, dir);
            if self.durable.lock().get(path.as_os_str()) != Some(&id) {
                here.unsynced.push((parent, path.clone(), id));
            }
            (here.path, here.id) = (path, id);
        }
        Ok(here)
    }

    fn step(&self, parent: &Dir, name: &str, path: &Path, may_create: bool) -> StoreResult<(Arc<Dir>, FileId)> {
        if let Some(kept) = self.handles.still_at(&self.disk, parent, name, path).cannot("inspect", path)? {
            return Ok(kept);
        }
        let opened = match self.disk.open_folder_in(parent, name) {
            Err(error) if error.kind() == ErrorKind::NotFound && !may_create => {
                return Err(StoreError::missing_folder(path));
            }
            Err(error) if error.kind() == ErrorKind::NotFound => {
                // The new folder may get the identity of the one that was here before.
                self.durable.lock().remove(path.as_os_str());
                self.disk.create_folder_in(parent, name)
            }
            opened => opened,
        };
        // A link is never followed, so none can lead out of the home.
        if opened.as_ref().is_err_and(|error| error.kind() == ErrorKind::NotADirectory) {
            return Err(StoreError::new(
                Fault::BadPath,
                format!("{} is a link or a file, not a folder", path.display()),
            ));
        }
        let dir = Arc::new(opened.cannot("open the folder", path)?);
        let id = self.disk.run(Call::Inspect, || dir.info()).cannot("inspect", path)?.id;
        self.handles.offer(path, &dir, id);
        Ok((dir, id))
    }

    /// None when the folder is gone, or a link or a file has taken its place.
    pub fn walk_if_there(&self, anchor: &Anchor, names: &[impl AsRef<str>]) -> StoreResult<Option<Folder>> {
        match self.walk(anchor, names, CREATE_NONE) {
            Err(error) if matches!(error.fault, Fault::MissingFolder | Fault::BadPath) => Ok(None),
            folder => folder.map(Some),
        }
    }

    /// Stops a client from writing its own `.usr` file.
    pub fn check_takes_photos(&self, folder: &Folder) -> StoreResult<()> {
        if folder.id == self.server_folder { Err(among_own_files(&folder.path)) } else { Ok(()) }
    }

    /// Puts the folder's entries on disk, and the entries that lead to it, whichever session made them.
    pub fn sync(&self, folder: &Folder) -> StoreResult<()> {
        self.disk.run(Call::SyncFolder, || folder.dir.sync()).cannot("sync", &folder.path)?;
        for (parent, path, id) in folder.unsynced.iter().rev() {
            self.disk.run(Call::SyncFolder, || parent.sync()).cannot("sync the folder above", path)?;
            let mut durable = self.durable.lock();
            if durable.len() >= REMEMBERED_FOLDERS {
                durable.clear();
            }
            durable.insert(path.into(), *id);
        }
        Ok(())
    }
}

fn among_own_files(path: &Path) -> StoreError {
    StoreError::new(Fault::BadPath, format!("{} holds the server's own files", path.display()))
}
