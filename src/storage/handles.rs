//! Keeps folders open while uploads follow each other closely, so that each needs one look at a folder in place of
//! opening, inspecting and closing it.
//!
//! Nothing is kept without a lease, and a lease ends after an idle moment, so a card can still be ejected.

use super::disk::Disk;
use crate::sys::{Dir, FileId};
use parking_lot::Mutex;
use std::collections::BTreeMap;
use std::ffi::OsString;
use std::io;
use std::path::Path;
use std::sync::Arc;

const MOST_KEPT: usize = 32;

#[derive(Default)]
struct Kept {
    leases: usize,
    folders: BTreeMap<OsString, (Arc<Dir>, FileId)>,
}

#[derive(Default)]
pub(super) struct Handles(Mutex<Kept>);

pub(crate) struct HandleLease<'a>(&'a Handles);

impl Handles {
    /// None on Windows, where an open folder keeps the operator from moving the folders above it.
    pub fn lease(&self) -> Option<HandleLease<'_>> {
        cfg!(unix).then(|| {
            self.0.lock().leases += 1;
            HandleLease(self)
        })
    }

    fn get(&self, path: &Path) -> Option<(Arc<Dir>, FileId)> {
        self.0.lock().folders.get(path.as_os_str()).cloned()
    }

    /// The folder kept for `path`, if `name` in `parent` is still that folder, and no link to it.
    pub fn still_at(
        &self,
        disk: &Disk,
        parent: &Dir,
        name: &str,
        path: &Path,
    ) -> io::Result<Option<(Arc<Dir>, FileId)>> {
        let Some((dir, id)) = self.get(path) else { return Ok(None) };
        Ok(disk.look_up(parent, name)?.filter(|now| now.id == id).map(|_| (dir, id)))
    }

    /// Likewise for the fixed part of a root, whose path may lead through links.
    pub fn still_root(&self, disk: &Disk, path: &Path) -> Option<(Arc<Dir>, FileId)> {
        let (dir, id) = self.get(path)?;
        // An absolute name is looked up whatever the folder, and the dot has a link at its end followed.
        let now = disk.look_up(&dir, &format!("{}/.", path.to_str()?)).ok()??;
        (now.id == id).then_some((dir, id))
    }

    pub fn is_keeping(&self) -> bool {
        self.0.lock().leases > 0
    }

    pub fn offer(&self, path: &Path, dir: &Arc<Dir>, id: FileId) {
        let mut kept = self.0.lock();
        if kept.folders.len() >= MOST_KEPT {
            kept.folders.clear();
        }
        if kept.leases > 0 {
            kept.folders.insert(path.into(), (dir.clone(), id));
        }
    }
}

impl Drop for HandleLease<'_> {
    /// Closes every folder, since nothing says which were this lease's. Those still in use are soon offered again.
    fn drop(&mut self) {
        let mut kept = self.0.0.lock();
        kept.leases -= 1;
        let folders = std::mem::take(&mut kept.folders);
        drop(kept);
        drop(folders);
    }
}
