//! The files that one session created: the only ones that it may ask about, rename or delete.

use super::Store;
use super::disk::Call;
use super::error::{Context, StoreResult};
use super::family::Member;
use super::folder::Folder;
use super::request::Request;
use super::staging::{Staged, State};
use super::upload::Stored;
use crate::limits::OWN_FILES_PER_SESSION;
use crate::naming::ClientPath;
use crate::sys::{self, FileId, FileInfo};
use crate::text::fingerprint;
use std::collections::{BTreeMap, VecDeque};
use std::io;
use std::path::PathBuf;
use std::time::SystemTime;

pub(super) struct OwnFile {
    anchor: PathBuf,
    relative: String,
    info: FileInfo,
}

impl OwnFile {
    pub fn new(member: &Member<'_>) -> Self {
        Self { anchor: member.folder.anchor.clone(), relative: member.folder.relative(&member.name), info: member.info }
    }

    fn path(&self) -> PathBuf {
        self.anchor.iter().chain(self.relative.split('/').map(AsRef::as_ref)).collect()
    }
}

/// Every method answers None for a file that is not, or no longer, this session's alone.
pub(crate) struct OwnFiles<'a> {
    store: &'a Store,
    session: u64,
    /// By the client's path.
    files: BTreeMap<u64, OwnFile>,
    /// The same keys, oldest first, and some that are gone.
    order: VecDeque<u64>,
    /// The path of the last upload, whatever became of it.
    last_sent: Option<u64>,
}

fn key(path: &ClientPath) -> u64 {
    fingerprint(path.parts().iter().map(String::as_str))
}

impl<'a> OwnFiles<'a> {
    pub fn new(store: &'a Store, session: u64) -> Self {
        Self { store, session, files: BTreeMap::new(), order: VecDeque::new(), last_sent: None }
    }

    pub fn add(&mut self, path: &ClientPath, stored: &mut Stored) {
        let key = key(path);
        self.last_sent = Some(key);
        let Some(own) = stored.own.take() else {
            // The name now means a file that is not ours, unless this was a resend of our own.
            if self.files.get(&key).is_some_and(|own| own.path() != stored.path) {
                self.forget(key, None);
            }
            return;
        };
        self.order.push_back(key);
        let oldest = (self.order.len() > OWN_FILES_PER_SESSION).then(|| self.order.pop_front()).flatten();
        oldest.into_iter().chain([key]).for_each(|old| self.forget(old, Some(own.info.id)));
        self.files.insert(key, own);
    }

    /// Whether this session has finished sending a file of this path.
    pub fn has_sent(&self, path: &ClientPath) -> bool {
        self.last_sent == Some(key(path)) || self.files.contains_key(&key(path))
    }

    pub fn info(&self, path: &ClientPath) -> StoreResult<Option<FileInfo>> {
        self.with(path, |member| Ok(member.info))
    }

    pub fn set_modified(&mut self, path: &ClientPath, time: SystemTime) -> StoreResult<Option<()>> {
        let changed = self.with(path, |member| {
            let file = self.store.disk.open_in(&member.folder.dir, &member.name)?;
            file.set_modified(time)?;
            sys::file_info(&file)
        })?;
        Ok(changed.zip(self.files.get_mut(&key(path))).map(|(info, own)| own.info = info))
    }

    /// Gives the path and size of what was deleted.
    pub fn delete(&mut self, path: &ClientPath) -> StoreResult<Option<(PathBuf, u64)>> {
        let deleted = self.with(path, |member| {
            self.store.disk.run(Call::Remove, || member.folder.dir.remove_file(&member.name))?;
            Ok((member.path(), member.info.len))
        })?;
        self.forget(key(path), None);
        self.last_sent = None;
        Ok(deleted)
    }

    /// Stores the file again under the request's path, by the rules of any upload. Gives its old path too.
    pub fn rename(&mut self, from: &ClientPath, request: &Request<'_>) -> StoreResult<Option<(PathBuf, Stored)>> {
        let opened = self.with(from, |Member { folder, name, info, .. }| {
            let (dir, file) = (folder.dir.try_clone()?, self.store.disk.open_in(&folder.dir, name)?);
            let (serial, state) = (self.store.next_serial(), State::Unsynced);
            let staged = Staged {
                dir,
                folder: folder.path.clone(),
                name: name.clone(),
                file,
                len: info.len,
                state,
                serial,
                has_note: false,
            };
            Ok((staged, folder.anchor.clone()))
        })?;
        let Some((mut staged, anchor)) = opened else { return Ok(None) };
        let (root, other) = match self.store.roots(request.settings, Some(request.plan.login)) {
            (first, Some(second)) if second.anchor == anchor => (second, Some(first)),
            roots => roots,
        };
        let source = sys::file_info(&staged.file).cannot("inspect a file in", &staged.folder)?.id;
        let old_path = staged.folder.join(&staged.name);
        let destination = self.store.destination(request, &staged, &root, other.as_ref())?;
        let mut stored = self.store.store_whole(request, &mut staged, &destination)?;
        // Where letter case is ignored, two spellings are one file, and deleting the old one would lose it.
        let is_elsewhere = stored.path.to_string_lossy().to_lowercase() != old_path.to_string_lossy().to_lowercase();
        if staged.state != State::Published && is_elsewhere && stored.id != source {
            // Another file holds these bytes, so the old name goes, unless somebody has come to rely on it.
            self.delete(from)?;
        }
        self.add(&request.plan.path, &mut stored);
        if *from != request.plan.path {
            self.forget(key(from), Some(stored.id));
        }
        Ok(Some((old_path, stored)))
    }

    /// Runs `act` with the folder locked, so that no other upload can merge with the file meanwhile.
    fn with<T>(&self, path: &ClientPath, act: impl FnOnce(&Member<'_>) -> io::Result<T>) -> StoreResult<Option<T>> {
        let Some(own) = self.files.get(&key(path)) else { return Ok(None) };
        let Some((folder, name)) = self.open(own)? else { return Ok(None) };
        let member = Member { folder: &folder, name, number: None, is_fragment: false, info: own.info };
        let done = self.store.if_unchanged(&member, |now| {
            let is_ours = now == own.info && self.store.creators.lock().get(&now.id) == Some(&self.session);
            is_ours.then(|| act(&member)).transpose()
        });
        Ok(done.cannot("change", &member.path())?.flatten())
    }

    fn open(&self, own: &OwnFile) -> StoreResult<Option<(Folder, String)>> {
        let mut folders: Vec<&str> = own.relative.split('/').collect();
        let name = folders.pop().unwrap_or_default().to_owned();
        Ok(self.store.walk_if_there(&own.anchor, &folders)?.map(|folder| (folder, name)))
    }

    /// `kept` stays this session's: a renamed file keeps its identity, and a new one may get that of a deleted one.
    fn forget(&mut self, key: u64, kept: Option<FileId>) {
        let Some(own) = self.files.remove(&key).filter(|own| Some(own.info.id) != kept) else { return };
        let mut creators = self.store.creators.lock();
        if creators.get(&own.info.id) == Some(&self.session) {
            creators.remove(&own.info.id);
        }
    }
}

impl Drop for OwnFiles<'_> {
    fn drop(&mut self) {
        self.store.creators.lock().retain(|_, session| *session != self.session);
    }
}
