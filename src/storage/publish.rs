//! Gives a staged file its name in one step, safely against other sessions, other servers and a power cut.

use super::compare::Member;
use super::creators::Creators;
use super::disk::{Call, Disk};
use super::error::{Context, Fault, StoreError, StoreResult, is_locked};
use super::folder::{Folder, Folders};
use super::names::Names;
use super::protection::{Decision, Protection};
use super::staging::{Staged, State, copy_name};
use super::target::{Rule, Target};
use crate::claims::Claims;
use crate::event::Outcome;
use crate::fingerprint::Fingerprint;
use crate::limits::FILES_OF_ONE_NAME;
use crate::sys;
use std::fs::File;
use std::io::{self, ErrorKind};
use std::sync::Arc;

/// Each lost race means that another upload has won a name, so only a broken volume gets this far.
const MOST_RACES: u32 = 1000;

pub(super) struct Published<'a> {
    pub member: Member<'a>,
    pub outcome: Outcome,
    /// The different file that it took the place of.
    pub replaced: Option<Fingerprint>,
}

/// A name is chosen; what is left to do needs no claim.
struct Committed<'a> {
    published: Published<'a>,
    /// The earlier file that stays in the new one's stead, and has to be synced.
    kept: Option<File>,
    /// A failed try under the other root, to be removed once the new file is on disk.
    superseded: Option<Member<'a>>,
}

pub(super) struct Publisher {
    disk: Arc<Disk>,
    folders: Arc<Folders>,
    names: Arc<Names>,
    creators: Arc<Creators>,
    /// One session at a time chooses a name for a frame. No claim is held during a sync.
    claims: Claims,
}

impl Publisher {
    pub fn new(disk: Arc<Disk>, folders: Arc<Folders>, names: Arc<Names>, creators: Arc<Creators>) -> Self {
        Self { disk, folders, names, creators, claims: Claims::default() }
    }

    /// On success the file is in place and, with `sync`, on disk. The caller discards `staged` afterwards.
    pub fn publish<'a>(&self, staged: &mut Staged, target: &Target<'a>) -> StoreResult<Published<'a>> {
        let folder = target.folder;
        self.folders.check_takes_photos(folder)?;
        if let Err(error) = sys::inherit::take_access_from(&folder.dir, &staged.file) {
            log::warn!("{} cannot be given the group and rights of {}: {error}", target.name, folder.path.display());
        }
        let mut protection = Protection::new(&self.disk, &self.names);
        for _ in 0..MOST_RACES {
            let claim = self.claims.take(target.claim);
            let decision = protection.decide(staged, target)?;
            // A resend is never synced: only bytes that get a name have to be on disk first.
            if target.sync && staged.state == State::Unsynced && !matches!(decision, Decision::Keep(..)) {
                drop(claim);
                staged.sync(&self.disk)?;
                continue;
            }
            let replaces = matches!(decision, Decision::Replace(..));
            let committed = self.commit(staged, target, decision);
            drop(claim);
            match committed {
                Ok(Some(committed)) => return self.settle(target, committed),
                Ok(None) => {}
                // A viewer holds the earlier file, or it is read-only. That is no fault of the root.
                Err(error) if replaces && staged.is_usable() && is_held(&error) => protection.replace_nothing(),
                // The folder is on another volume than the root, or somebody has deleted the temporary file.
                Err(error)
                    if matches!(error.kind(), ErrorKind::CrossesDevices | ErrorKind::NotFound)
                        && staged.folder != folder.path =>
                {
                    return self.publish_copy(staged, target);
                }
                Err(error) => return Err(error).cannot("store", &folder.path.join(target.name)),
            }
        }
        Err(StoreError::new(Fault::Unavailable, format!("the files in {} keep changing", folder.path.display())))
    }

    fn publish_copy<'a>(&self, staged: &Staged, target: &Target<'a>) -> StoreResult<Published<'a>> {
        let Folder { dir, path, .. } = target.folder;
        let empty = Staged::create(&self.disk, dir.clone(), path.clone(), copy_name(staged.serial), staged.serial)?;
        let mut copy = empty.fill(&self.disk, &staged.file, staged.len)?;
        let published = copy.take_time_of(&staged.file).and_then(|()| self.publish(&mut copy, target));
        copy.discard(&self.disk);
        published
    }

    /// None when another session or server got there first.
    fn commit<'a>(
        &self,
        staged: &mut Staged,
        target: &Target<'a>,
        decision: Decision<'a>,
    ) -> io::Result<Option<Committed<'a>>> {
        let (disk, folder, is_fragment) = (&*self.disk, target.folder, target.rule == Rule::Fragment);
        let (mut replaced, mut superseded) = (None, None);
        let (name, number, outcome) = match decision {
            Decision::Keep(member, outcome) => {
                let Some(kept) = member.if_unchanged(disk, |_| self.share(&member, target))? else { return Ok(None) };
                let published = Published { member, outcome, replaced };
                return Ok(Some(Committed { published, kept: Some(kept), superseded }));
            }
            Decision::Replace(member, outcome) if member.folder.id == folder.id => {
                replaced = (outcome == Outcome::Replaced).then(|| self.content_of(&member)).flatten();
                let replace = |_| disk.run(Call::Rename, || staged.dir.rename(&staged.name, &folder.dir, &member.name));
                if member.if_unchanged(disk, replace)?.is_none() {
                    return Ok(None);
                }
                (member.name, member.number, outcome)
            }
            Decision::Replace(member, outcome) => {
                // The failed try is under the other root. It goes once this file is safe, whatever name is free here.
                let numbered = |number| (target.file_name().numbered(number, is_fragment), Some(number));
                let mut names =
                    [(member.name.clone(), member.number)].into_iter().chain((1..=FILES_OF_ONE_NAME).map(numbered));
                superseded = Some(member);
                loop {
                    let (name, number) = names.next().ok_or(ErrorKind::InvalidFilename)?;
                    if self.rename_new(staged, folder, &name)? {
                        break (name, number, outcome);
                    }
                }
            }
            Decision::Add(number) => {
                let name = target.file_name().numbered(number, is_fragment);
                if !self.rename_new(staged, folder, &name)? {
                    // It may lie beyond a gap, where the next look would not find it.
                    self.names.remember(folder, &name);
                    self.names.forget_contents(folder);
                    return Ok(None);
                }
                (name, Some(number), if number == 1 { Outcome::New } else { Outcome::Numbered })
            }
        };
        staged.state = State::Published;
        self.names.remember(folder, &name);
        if outcome != Outcome::Numbered && (outcome != Outcome::New || target.file_name().has_suffix()) {
            self.names.forget_contents(folder);
        }
        // By name, since FAT gives a renamed file a new identity. An ingest tool may have taken it already.
        let named = disk.look_up(&folder.dir, &name)?.filter(|info| info.len == staged.len);
        let info = named.map_or_else(|| sys::file_info(&staged.file), Ok)?;
        let is_created = matches!(outcome, Outcome::New | Outcome::Numbered) || target.rule == Rule::Overwrite;
        match target.owner.filter(|_| is_created) {
            Some(owner) => self.creators.note(info.id, owner),
            // The identity may have been that of a file which is gone.
            None => self.creators.make_common(info.id),
        }
        let published = Published { member: Member { folder, name, number, is_fragment, info }, outcome, replaced };
        Ok(Some(Committed { published, kept: None, superseded }))
    }

    /// None if it cannot be read; a destination then keeps its copy of it.
    fn content_of(&self, member: &Member<'_>) -> Option<Fingerprint> {
        let content = self.disk.open_in(&member.folder.dir, &member.name).and_then(|file| Fingerprint::of(&file));
        content.inspect_err(|error| log::warn!("cannot read {}: {error}", member.path().display())).ok()
    }

    /// False when the name is taken.
    fn rename_new(&self, staged: &Staged, folder: &Folder, name: &str) -> io::Result<bool> {
        match self.disk.run(Call::RenameNew, || staged.dir.rename_new(&staged.name, &folder.dir, name)) {
            Ok(()) => Ok(true),
            Err(error) if error.kind() == ErrorKind::AlreadyExists => Ok(false),
            // With neither an exclusive rename nor hard links, the folder's lock keeps other servers out.
            Err(error) if error.kind() == ErrorKind::Unsupported => {
                let _lock = self.disk.lock(&folder.dir)?;
                if self.disk.look_up(&folder.dir, name)?.is_some() {
                    return Ok(false);
                }
                self.disk.run(Call::Rename, || staged.dir.rename(&staged.name, &folder.dir, name)).map(|()| true)
            }
            Err(error) => Err(error),
        }
    }

    /// A second sender now relies on the member, so the one that created it may no longer delete it.
    fn share(&self, member: &Member<'_>, target: &Target<'_>) -> io::Result<File> {
        let file = self.disk.open_in(&member.folder.dir, &member.name)?;
        if target.owner.is_some_and(|owner| !self.creators.is_owner(member.info.id, owner)) {
            self.creators.make_common(member.info.id);
            // Tells a creator in another process, which looks at the time of the last change.
            if let Err(error) = file.metadata().and_then(|metadata| file.set_modified(metadata.modified()?)) {
                log::debug!("cannot mark {} as shared: {error}", member.path().display());
            }
        }
        Ok(file)
    }

    fn settle<'a>(&self, target: &Target<'a>, committed: Committed<'a>) -> StoreResult<Published<'a>> {
        let Committed { published, kept, superseded } = committed;
        if target.sync {
            // An earlier file may be another session's, not yet on disk, or stored while `sync` was off.
            if let Some(kept) = kept {
                self.disk.sync_earlier(&kept).cannot("sync", &published.member.path())?;
            }
            self.folders.sync(published.member.folder)?;
        }
        if let Some(superseded) = superseded {
            superseded.remove_superseded(&self.disk);
        }
        Ok(published)
    }
}

fn is_held(error: &io::Error) -> bool {
    is_locked(error) || error.kind() == ErrorKind::PermissionDenied
}
