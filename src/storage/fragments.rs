//! Broken uploads: kept as `.part` files, continued by their own user, and removed once the whole file lands.
//!
//! A note in the staging folder, `.RETRYKEY.resume`, says where each sender's latest fragment lies.

use super::compare::Member;
use super::disk::Disk;
use super::error::{Context, StoreResult};
use super::folder::{Folder, Folders, split_relative};
use super::names::Names;
use super::publish::Publisher;
use super::staging::{Staged, Staging};
use super::target::Target;
use super::volumes::Anchor;
use crate::limits::REMEMBERED_VARIANTS;
use crate::naming::FileName;
use crate::sys::{Dir, FileInfo};
use parking_lot::Mutex;
use std::collections::BTreeSet;
use std::fs::File;
use std::path::PathBuf;
use std::sync::Arc;

fn resume_note_name(retry_key: u64) -> String {
    format!(".{retry_key:016x}.resume")
}

/// The retry key in a note's name.
pub(super) fn parse_resume_note_name(name: &str) -> Option<u64> {
    u64::from_str_radix(name.strip_prefix('.')?.strip_suffix(".resume")?, 16).ok()
}

struct Note {
    staging: Arc<Dir>,
    /// The fragment that it points to, if that still exists.
    fragment: Option<(Folder, String, FileInfo)>,
}

pub(super) struct Fragments {
    disk: Arc<Disk>,
    folders: Arc<Folders>,
    names: Arc<Names>,
    staging: Arc<Staging>,
    publisher: Arc<Publisher>,
    /// The retry keys that are known to have a note.
    noted: Mutex<BTreeSet<u64>>,
}

impl Fragments {
    pub fn new(
        disk: Arc<Disk>,
        folders: Arc<Folders>,
        names: Arc<Names>,
        staging: Arc<Staging>,
        publisher: Arc<Publisher>,
    ) -> Self {
        Self { disk, folders, names, staging, publisher, noted: Mutex::default() }
    }

    /// Where the bytes are kept; None if a whole file has them already.
    pub fn keep(
        &self,
        anchor: &Anchor,
        staged: &mut Staged,
        target: &Target<'_>,
        retry_key: u64,
    ) -> StoreResult<Option<PathBuf>> {
        let member = self.publisher.publish(staged, target)?.member;
        if !member.is_fragment {
            return Ok(None);
        }
        // A longer fragment under the other root stays there, and has its note there.
        if member.folder.anchor == anchor.path {
            let name = resume_note_name(retry_key);
            let noted = self.staging.folder(anchor).and_then(|dir| {
                self.disk.remove_quietly(&dir, &name);
                self.disk
                    .write_note(&dir, &name, &member.folder.relative(&member.name))
                    .cannot("write to", &anchor.path)
            });
            noted.map_or_else(|error| log::warn!("{} cannot be resumed: {error}", member.path().display()), drop);
        }
        self.remember(retry_key);
        Ok(Some(member.path()))
    }

    fn remember(&self, retry_key: u64) {
        let mut noted = self.noted.lock();
        if noted.len() < REMEMBERED_VARIANTS {
            noted.insert(retry_key);
        }
    }

    fn remove_if_contained(&self, fragment: &Member<'_>, whole: &Staged) -> StoreResult<bool> {
        let len = fragment.info.len;
        let is_contained = len <= whole.len && fragment.shared_bytes(&self.disk, &whole.file, len)? == Some(len);
        Ok(is_contained && fragment.remove_superseded(&self.disk))
    }

    /// Removes the fragments in the target's folders that the whole file begins with. True if there were any.
    pub fn sweep_beside(&self, whole: &Staged, target: &Target<'_>) -> StoreResult<bool> {
        let mut swept = false;
        for folder in target.folders() {
            for fragment in self.names.family(folder, target.file_name(), true)? {
                swept |= self.remove_if_contained(&fragment, whole)?;
            }
        }
        Ok(swept)
    }

    pub fn has_note(&self, retry_key: u64) -> bool {
        self.noted.lock().contains(&retry_key)
    }

    /// Removes the sender's noted fragment if the whole file begins with it, wherever it lies: it may be from before
    /// midnight, from another job, or too short to hold the facts that name the photo's folder.
    pub fn sweep_noted(&self, anchors: &[Anchor], whole: &Staged, retry_key: u64) -> StoreResult<()> {
        let mut are_all_gone = true;
        for Note { staging, fragment } in self.notes(anchors, retry_key)? {
            let is_gone = fragment.map_or(Ok(true), |(folder, name, info)| {
                self.remove_if_contained(
                    &Member { folder: &folder, name, number: None, is_fragment: true, info },
                    whole,
                )
            })?;
            are_all_gone &= is_gone && self.disk.remove_quietly(&staging, &resume_note_name(retry_key));
        }
        if are_all_gone {
            self.noted.lock().remove(&retry_key);
        }
        Ok(())
    }

    /// The latest fragment that this sender left of this file.
    pub fn open_latest(&self, anchors: &[Anchor], retry_key: u64) -> StoreResult<Option<File>> {
        let fragments = self.notes(anchors, retry_key)?.into_iter().filter_map(|note| note.fragment);
        let latest = fragments.max_by_key(|(_, _, info)| info.modified);
        latest
            .map(|(folder, name, _)| self.disk.open_in(&folder.dir, &name).cannot("open", &folder.path.join(&name)))
            .transpose()
    }

    /// Takes up a note of an earlier run, or removes it if its fragment is gone.
    pub fn review_note(&self, anchor: &Anchor, retry_key: u64) -> StoreResult<()> {
        for note in self.notes(std::slice::from_ref(anchor), retry_key)? {
            match note.fragment {
                Some(_) => self.remember(retry_key),
                None => drop(self.disk.remove_quietly(&note.staging, &resume_note_name(retry_key))),
            }
        }
        Ok(())
    }

    fn notes(&self, anchors: &[Anchor], retry_key: u64) -> StoreResult<Vec<Note>> {
        let mut notes = Vec::new();
        for anchor in anchors {
            let Some(staging) = self.staging.existing_folder(anchor)? else { continue };
            if let Some(path) =
                self.disk.read_note(&staging, &resume_note_name(retry_key)).cannot("look into", &anchor.path)?
            {
                notes.push(Note { staging, fragment: self.fragment_at(anchor, &path)? });
            }
        }
        Ok(notes)
    }

    fn fragment_at(&self, anchor: &Anchor, path: &str) -> StoreResult<Option<(Folder, String, FileInfo)>> {
        let Some((folders, name)) = split_relative(path).filter(|(_, name)| FileName::on_disk(name).1) else {
            return Ok(None);
        };
        let Some(folder) = self.folders.walk_if_there(anchor, &folders)? else { return Ok(None) };
        let info = self.disk.look_up(&folder.dir, name).cannot("look into", &folder.path)?;
        Ok(info.filter(|info| info.is_file).map(|info| (folder, name.to_owned(), info)))
    }
}
