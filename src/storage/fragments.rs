//! Broken uploads: kept as `.part` files, continued by their own user, and removed once the whole file lands.
//!
//! A note in the staging folder, `.RETRYKEY.resume`, says where each sender's latest fragment lies.

use super::Store;
use super::error::{Context, Fault, StoreError, StoreResult};
use super::family::Member;
use super::folder::Folder;
use super::publish::Target;
use super::request::Request;
use super::staging::Staged;
use super::volumes::IfMissing;
use crate::naming::{FileName, STAGING_FOLDER};
use crate::sys::{Dir, FileInfo};
use crate::text::safe_name;
use std::fs::File;
use std::io::ErrorKind;
use std::path::{Path, PathBuf};

pub(super) const NOTE_ENDING: &str = ".resume";

fn note_name(retry_key: u64) -> String {
    format!(".{retry_key:016x}{NOTE_ENDING}")
}

/// Splits a path read from disk, and refuses one that could lead anywhere but down.
pub(super) fn split_relative(path: &str) -> Option<(Vec<&str>, &str)> {
    let mut parts: Vec<&str> = path.split('/').collect();
    parts.iter().all(|part| safe_name(part) == *part).then_some(())?;
    let name = parts.pop()?;
    Some((parts, name))
}

/// A fragment that a note points to.
pub(super) struct Noted {
    folder: Folder,
    name: String,
    info: FileInfo,
}

impl Store {
    /// Where the bytes are kept; None if a whole file has them already.
    pub(super) fn keep_fragment(
        &self,
        staged: &mut Staged,
        target: &Target<'_>,
        retry_key: u64,
    ) -> StoreResult<Option<PathBuf>> {
        let member = self.publish(staged, target)?.member;
        if !member.is_fragment {
            return Ok(None);
        }
        let name = note_name(retry_key);
        let noted = self.open_anchor(&member.folder.anchor, IfMissing::Fail, false).and_then(|anchor| {
            let dir = self.staging_folder(&anchor).cannot("write to", &anchor.path)?;
            self.remove_quietly(&dir, &name);
            self.write_note(&dir, &name, &member.folder.relative(&member.name)).cannot("write to", &anchor.path)
        });
        if let Err(error) = noted {
            log::warn!("{} cannot be resumed: {error}", member.path().display());
        }
        Ok(Some(member.path()))
    }

    /// Whether or not it succeeds, the whole file is safe; so a failure here is only logged.
    pub(super) fn sweep_fragments(&self, request: &Request<'_>, whole: &Staged, target: &Target<'_>) {
        let remove_if_contained = |member: &Member<'_>| {
            let contained = member.info.len <= whole.len && self.shared_bytes(whole, member)? == Some(member.info.len);
            StoreResult::Ok(contained && self.remove_superseded(member))
        };
        let sweep = || {
            let mut swept = false;
            for folder in target.folders() {
                for member in self.family(folder, FileName::new(target.name), true)? {
                    swept |= remove_if_contained(&member)?;
                }
            }
            // A fragment from before midnight, or too short to hold the photo's facts, lies in another folder.
            let may_lie_elsewhere = !request.plan.is_fixed()
                || !self.roots(request.settings, Some(request.plan.login)).0.folders.is_empty();
            if swept || may_lie_elsewhere {
                for (staging, note, noted) in self.notes_of(request)? {
                    let is_settled = match noted {
                        Some(Noted { folder, name, info }) => remove_if_contained(&Member {
                            folder: &folder,
                            name,
                            number: None,
                            is_fragment: true,
                            info,
                        })?,
                        None => true,
                    };
                    if is_settled {
                        self.remove_quietly(&staging, &note);
                    }
                }
            }
            StoreResult::Ok(())
        };
        sweep().unwrap_or_else(|error| log::warn!("cannot clear away the fragments of {}: {error}", target.name));
    }

    /// The length of the fragment that this user left of this file.
    pub fn fragment_len(&self, request: &Request<'_>) -> StoreResult<Option<u64>> {
        Ok(self.own_fragment(request)?.map(|noted| noted.info.len))
    }

    pub(super) fn fragment_to_continue(&self, request: &Request<'_>, offset: u64) -> StoreResult<File> {
        let Some(Noted { folder, name, .. }) = self.own_fragment(request)?.filter(|noted| noted.info.len >= offset)
        else {
            return Err(StoreError::new(
                Fault::BadOffset,
                format!("there is no fragment of {offset} bytes to continue"),
            ));
        };
        self.disk.open_in(&folder.dir, &name).cannot("open", &folder.path.join(&name))
    }

    fn own_fragment(&self, request: &Request<'_>) -> StoreResult<Option<Noted>> {
        Ok(self
            .notes_of(request)?
            .into_iter()
            .filter_map(|(_, _, noted)| noted)
            .max_by_key(|noted| noted.info.modified))
    }

    /// This sender's note under each root: its folder, its name, and its fragment if that still exists.
    fn notes_of(&self, request: &Request<'_>) -> StoreResult<Vec<(Dir, String, Option<Noted>)>> {
        let note = note_name(request.plan.retry_key());
        let (first, second) = self.roots(request.settings, Some(request.plan.login));
        let mut notes = Vec::new();
        for root in [first].iter().chain(&second) {
            let Ok(anchor) = self.open_anchor(&root.anchor, IfMissing::Fail, request.settings.sync) else { continue };
            let staging = match self.disk.open_folder_in(&anchor.dir, STAGING_FOLDER) {
                Err(error) if error.kind() == ErrorKind::NotFound => continue,
                staging => staging.cannot("look into", &anchor.path)?,
            };
            if let Some(path) = self.read_note(&staging, &note).cannot("look into", &anchor.path)? {
                notes.push((staging, note.clone(), self.noted_fragment(&anchor.path, &path)?));
            }
        }
        Ok(notes)
    }

    pub(super) fn noted_fragment(&self, anchor: &Path, path: &str) -> StoreResult<Option<Noted>> {
        let Some((folders, name)) = split_relative(path).filter(|(_, name)| FileName::on_disk(name).1) else {
            return Ok(None);
        };
        let Some(folder) = self.walk_if_there(anchor, &folders)? else { return Ok(None) };
        let info = self.disk.look_up(&folder.dir, name).cannot("look into", &folder.path)?;
        Ok(info.filter(|info| info.is_file).map(|info| Noted { folder, name: name.to_owned(), info }))
    }
}
