//! Walks from a root to a photo's folder by handle, one level at a time.

use super::Store;
use super::disk::Call;
use super::error::{Context, Fault, StoreError, StoreResult};
use super::volumes::{Anchor, IfMissing};
use crate::config::is_own_name;
use crate::naming::STAGING_FOLDER;
use crate::sys::{Dir, FileId};
use std::io::ErrorKind;
use std::path::{Path, PathBuf};

pub(super) struct Folder {
    pub dir: Dir,
    pub id: FileId,
    pub path: PathBuf,
    pub anchor: PathBuf,
    /// Each folder above whose entry for the next is not known to be on disk, with that next one.
    unsynced: Vec<(Dir, PathBuf, FileId)>,
}

impl Folder {
    /// A file's path from the anchor, with `/` between the parts.
    pub fn relative(&self, name: &str) -> String {
        let folders = self.path.strip_prefix(&self.anchor).unwrap_or(&self.path).iter();
        folders.map(|folder| folder.to_string_lossy()).chain([name.into()]).collect::<Vec<_>>().join("/")
    }
}

/// How many leading folders must exist already; the rest are made.
pub(super) const CREATE_ALL: usize = 0;
pub(super) const CREATE_NONE: usize = usize::MAX;

impl Store {
    pub(super) fn walk(&self, anchor: Anchor, names: &[impl AsRef<str>], must_exist: usize) -> StoreResult<Folder> {
        let Anchor { dir, path, id } = anchor;
        let mut here = Folder { dir, id, anchor: path.clone(), path, unsynced: Vec::new() };
        for (depth, name) in names.iter().map(AsRef::as_ref).enumerate() {
            let path = here.path.join(name);
            // Stops uploads into `tls/` or `templates/`, and a folder that would take the name of `hosts.cfg`.
            if here.id == self.folder_id && is_own_name(name) {
                return Err(among_own_files(path));
            }
            let open = || self.disk.open_folder_in(&here.dir, name);
            let opened = match open() {
                Err(error) if error.kind() == ErrorKind::NotFound && depth < must_exist => {
                    return Err(StoreError::missing_folder(&path));
                }
                Err(error) if error.kind() == ErrorKind::NotFound => {
                    self.memos.lock().forget(&path);
                    match self.disk.run(Call::CreateFolder, || here.dir.create_dir(name)) {
                        Err(error) if error.kind() != ErrorKind::AlreadyExists => Err(error),
                        _ => open(),
                    }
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
            let dir = opened.cannot("open the folder", &path)?;
            let id = self.disk.run(Call::Inspect, || dir.info()).cannot("inspect", &path)?.id;
            // Stops the staging folder's short name on FAT and NTFS, `CAMDRO~1`.
            let staging = || self.disk.look_up(&here.dir, STAGING_FOLDER);
            if name.contains('~') && staging().cannot("inspect", &path)?.is_some_and(|info| info.id == id) {
                return Err(among_own_files(path));
            }
            let parent = std::mem::replace(&mut here.dir, dir);
            if !self.memos.lock().is_durable(&path, id) {
                here.unsynced.push((parent, path.clone(), id));
            }
            (here.path, here.id) = (path, id);
        }
        Ok(here)
    }

    /// None when the folder is gone, or a link or a file has taken its place.
    pub(super) fn walk_if_there(&self, anchor: &Path, names: &[&str]) -> StoreResult<Option<Folder>> {
        match self.walk(self.open_anchor(anchor, IfMissing::Fail, false)?, names, CREATE_NONE) {
            Err(error) if matches!(error.fault, Fault::MissingFolder | Fault::BadPath) => Ok(None),
            folder => folder.map(Some),
        }
    }

    /// Stops a client from writing its own `.usr` file.
    pub(super) fn check_takes_photos(&self, folder: &Folder) -> StoreResult<()> {
        if folder.id == self.folder_id { Err(among_own_files(folder.path.clone())) } else { Ok(()) }
    }

    /// Puts the folder's entries on disk, and the entries that lead to it, whichever session made them.
    pub(super) fn sync_folder(&self, folder: &Folder) -> StoreResult<()> {
        self.disk.run(Call::SyncFolder, || folder.dir.sync()).cannot("sync", &folder.path)?;
        for (parent, path, id) in folder.unsynced.iter().rev() {
            self.disk.run(Call::SyncFolder, || parent.sync()).cannot("sync the folder above", path)?;
            self.memos.lock().set_durable(path, *id);
        }
        Ok(())
    }
}

fn among_own_files(path: PathBuf) -> StoreError {
    StoreError::new(Fault::BadPath, format!("{} holds the server's own files", path.display()))
}
