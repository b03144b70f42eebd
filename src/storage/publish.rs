//! Overwrite protection: gives a staged file its name, or finds that an earlier file holds it all already.

use super::Store;
use super::compare::same_content;
use super::disk::Call;
use super::error::{Context, Fault, StoreError, StoreResult};
use super::family::Member;
use super::folder::Folder;
use super::shots::Shot;
use super::staging::{Staged, State, copy_name};
use crate::event::Outcome;
use crate::limits::FILES_OF_ONE_NAME;
use crate::naming::FileName;
use crate::sys::{self, FileInfo};
use std::collections::{BTreeMap, BTreeSet};
use std::fs::File;
use std::io::{self, ErrorKind};

/// Each lost race means that another upload has won a name, so only a broken volume gets this far.
const MOST_RACES: u32 = 1000;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Rule {
    Protect {
        threshold: Option<u64>,
    },
    Overwrite,
    /// Protection among the `.part` files of the name.
    Fragment,
}

pub(super) struct Target<'a> {
    pub here: &'a Folder,
    /// The same folder under the other root, if it exists.
    pub there: Option<&'a Folder>,
    pub name: &'a str,
    pub rule: Rule,
    pub sync: bool,
    /// Files that could be of one family share it.
    pub claim: u64,
    pub shot: Option<Shot>,
    /// Whether a shot's other files go to other folders.
    pub sorted_by_type: bool,
}

impl<'a> Target<'a> {
    pub fn plain(here: &'a Folder, name: &'a str, rule: Rule, sync: bool) -> Self {
        let claim = crate::text::fingerprint([&*here.path.to_string_lossy(), name]);
        Self { here, there: None, name, rule, sync, claim, shot: None, sorted_by_type: false }
    }

    pub fn folders(&self) -> impl Iterator<Item = &'a Folder> {
        [self.here].into_iter().chain(self.there)
    }

    fn session(&self) -> Option<u64> {
        self.shot.as_ref().map(|shot| shot.session)
    }
}

pub(super) struct Published<'a> {
    pub member: Member<'a>,
    pub outcome: Outcome,
    /// Whether the file that is there now came from this session alone.
    pub created: bool,
}

enum Decision<'a> {
    /// The member holds every byte of the new file.
    Keep(Member<'a>, Outcome),
    Replace(Member<'a>, Outcome),
    Add(u32),
}

/// Comparisons already made, so that a second look after a sync or a lost race reads nothing twice.
type Compared = BTreeMap<String, (FileInfo, Option<u64>)>;

/// What is left to do once the name is chosen and the claim is released.
struct Committed<'a> {
    published: Published<'a>,
    kept: Option<File>,
    superseded: Option<Member<'a>>,
}

impl Store {
    /// On success the file is in place and, with `sync`, on disk. The caller discards `staged` afterwards.
    pub(super) fn publish<'a>(&self, staged: &mut Staged, target: &Target<'a>) -> StoreResult<Published<'a>> {
        self.check_takes_photos(target.here)?;
        let mut compared = Compared::new();
        for _ in 0..MOST_RACES {
            let claim = self.claims.take(target.claim);
            let decision = self.decide(staged, target, &mut compared)?;
            // A resend is never synced: only bytes that get a name have to be on disk first.
            if target.sync && staged.state == State::Unsynced && !matches!(decision, Decision::Keep(..)) {
                drop(claim);
                self.sync_staged(staged)?;
                continue;
            }
            let committed = self.commit(staged, target, decision);
            drop(claim);
            match committed {
                Ok(Some(committed)) => return self.settle(target, committed),
                Ok(None) => {}
                // The folder is on another volume than the root, or somebody has deleted the temporary file.
                Err(error)
                    if matches!(error.kind(), ErrorKind::CrossesDevices | ErrorKind::NotFound)
                        && staged.folder != target.here.path =>
                {
                    return self.publish_copy(staged, target);
                }
                Err(error) => return Err(error).cannot("store", &target.here.path.join(target.name)),
            }
        }
        Err(StoreError::new(Fault::Unavailable, format!("the files in {} keep changing", target.here.path.display())))
    }

    fn publish_copy<'a>(&self, staged: &Staged, target: &Target<'a>) -> StoreResult<Published<'a>> {
        let Folder { dir, path, .. } = target.here;
        let empty =
            self.create_staged(dir.try_clone().cannot("open", path)?, path, copy_name(staged.serial), staged.serial)?;
        let mut copy = self.fill(empty, &staged.file, staged.len)?;
        let published = self.publish(&mut copy, target);
        self.discard(copy);
        published
    }

    fn decide<'a>(&self, staged: &Staged, target: &Target<'a>, compared: &mut Compared) -> StoreResult<Decision<'a>> {
        let name = FileName::new(target.name);
        let is_fragment = target.rule == Rule::Fragment;
        if target.rule == Rule::Overwrite {
            let info = self.disk.look_up(&target.here.dir, target.name).cannot("look into", &target.here.path)?;
            let member =
                |info| Member { folder: target.here, name: target.name.to_owned(), number: Some(1), is_fragment, info };
            return Ok(match info.map(member) {
                None => Decision::Add(1),
                Some(member) if staged.is(&member) => Decision::Keep(member, Outcome::Duplicate),
                Some(member) => Decision::Replace(member, Outcome::Replaced),
            });
        }
        let mut members = Vec::new();
        for folder in target.folders() {
            members.extend(self.family(folder, name, false)?);
            if is_fragment {
                members.extend(self.family(folder, name, true)?);
            }
        }
        // A file that is being renamed is no earlier copy of itself.
        let itself = members.iter().position(|member| staged.is(member)).map(|index| members.remove(index));
        let taken = members
            .iter()
            .filter(|member| member.is_fragment == is_fragment)
            .filter_map(|member| member.number)
            .collect();
        let mut best: Option<(u8, Outcome, Member<'a>)> = None;
        for member in members {
            let key = member.path().to_string_lossy().into_owned();
            let shared = match compared.get(&key) {
                Some((info, shared)) if same_content(info, &member.info) => *shared,
                _ => self.shared_bytes(staged, &member)?,
            };
            compared.insert(key, (member.info, shared));
            let Some((rank, outcome)) = shared.and_then(|shared| relate(target.rule, staged.len, &member, shared))
            else {
                continue;
            };
            if best.as_ref().is_none_or(|(best, _, earlier)| (rank, member.info.len) > (*best, earlier.info.len)) {
                best = Some((rank, outcome, member));
            }
            if outcome == Outcome::Duplicate {
                break;
            }
        }
        Ok(match best {
            Some((_, outcome, member)) if outcome.is_new_content() => Decision::Replace(member, outcome),
            Some((_, outcome, member)) => Decision::Keep(member, outcome),
            None => match (self.free_number(target, taken)?, itself) {
                (number, Some(itself)) if itself.number == Some(number) => Decision::Keep(itself, Outcome::Duplicate),
                (number, _) => Decision::Add(number),
            },
        })
    }

    /// The number of the file's own shot, else the first that neither this type nor another shot has.
    fn free_number(&self, target: &Target<'_>, mut taken: BTreeSet<u32>) -> StoreResult<u32> {
        if let Some(shot) = &target.shot {
            let name = FileName::new(target.name);
            let (own, others) = {
                let shots = self.shots.lock();
                (shots.number_for(shot), shots.other_types(shot))
            };
            if let Some(own) = own.filter(|own| !taken.contains(own)) {
                return Ok(own);
            }
            for (number, extension) in others {
                let sibling = FileName { extension: &extension, ..name }.numbered(number, false);
                let is_there = |folder: &Folder| !matches!(self.disk.look_up(&folder.dir, &sibling), Ok(None));
                if target.sorted_by_type || target.folders().any(is_there) {
                    taken.insert(number);
                }
            }
            taken.extend(target.folders().flat_map(|folder| self.numbers_of_other_types(folder, name)));
        }
        (1..=FILES_OF_ONE_NAME).find(|number| !taken.contains(number)).ok_or_else(|| {
            let path = target.here.path.join(target.name);
            StoreError::new(Fault::BadPath, format!("there are {FILES_OF_ONE_NAME} files named {}", path.display()))
        })
    }

    /// None when another session or server got there first.
    fn commit<'a>(
        &self,
        staged: &mut Staged,
        target: &Target<'a>,
        decision: Decision<'a>,
    ) -> io::Result<Option<Committed<'a>>> {
        let (here, is_fragment) = (target.here, target.rule == Rule::Fragment);
        let (name, number, outcome, superseded) = match decision {
            Decision::Keep(member, outcome) => {
                let Some(kept) = self.if_unchanged(&member, |_| self.share(&member, target))? else { return Ok(None) };
                self.note_shot(target, member.number);
                let published = Published { member, outcome, created: false };
                return Ok(Some(Committed { published, kept: Some(kept), superseded: None }));
            }
            Decision::Replace(member, outcome) if member.folder.id == here.id => {
                let replace =
                    |_| self.disk.run(Call::Rename, || staged.dir.rename(&staged.name, &here.dir, &member.name));
                if self.if_unchanged(&member, replace)?.is_none() {
                    return Ok(None);
                }
                (member.name, member.number, outcome, None)
            }
            Decision::Replace(member, outcome) => {
                // The failed try is under the other root. It goes once this file is safe, whatever name is free here.
                let mut names = [(member.name.clone(), member.number)].into_iter().chain(
                    (1..=FILES_OF_ONE_NAME)
                        .map(|number| (FileName::new(target.name).numbered(number, is_fragment), Some(number))),
                );
                loop {
                    let (name, number) = names.next().ok_or(ErrorKind::InvalidFilename)?;
                    if self.rename_new(staged, here, &name)? {
                        break (name, number, outcome, Some(member));
                    }
                }
            }
            Decision::Add(number) => {
                let name = FileName::new(target.name).numbered(number, is_fragment);
                if !self.rename_new(staged, here, &name)? {
                    // It may lie beyond a gap, where the next look would not find it.
                    self.remember_name(here, &name);
                    return Ok(None);
                }
                (name, Some(number), if number == 1 { Outcome::New } else { Outcome::Numbered }, None)
            }
        };
        staged.state = State::Published;
        self.remember_name(here, &name);
        self.note_shot(target, number);
        // By name, since FAT gives a renamed file a new identity. An ingest tool may have taken it already.
        let named = self.disk.look_up(&here.dir, &name)?.filter(|info| info.len == staged.len);
        let info = named.map_or_else(|| sys::file_info(&staged.file), Ok)?;
        let created = matches!(outcome, Outcome::New | Outcome::Numbered) || target.rule == Rule::Overwrite;
        if let Some(session) = target.session().filter(|_| created) {
            self.creators.lock().insert(info.id, session);
        }
        let published =
            Published { member: Member { folder: here, name, number, is_fragment, info }, outcome, created };
        Ok(Some(Committed { published, kept: None, superseded }))
    }

    /// False when the name is taken.
    fn rename_new(&self, staged: &Staged, folder: &Folder, name: &str) -> io::Result<bool> {
        match self.disk.run(Call::RenameNew, || staged.dir.rename_new(&staged.name, &folder.dir, name)) {
            Ok(()) => Ok(true),
            Err(error) if error.kind() == ErrorKind::AlreadyExists => Ok(false),
            // With neither an exclusive rename nor hard links, the folder's lock keeps other servers out.
            Err(error) if error.kind() == ErrorKind::Unsupported => {
                let _lock = self.disk.run(Call::Lock, || folder.dir.lock())?;
                if self.disk.look_up(&folder.dir, name)?.is_some() {
                    return Ok(false);
                }
                self.disk.run(Call::Rename, || staged.dir.rename(&staged.name, &folder.dir, name)).map(|()| true)
            }
            Err(error) => Err(error),
        }
    }

    /// A second sender now relies on the member, so the session that created it may no longer delete it.
    fn share(&self, member: &Member<'_>, target: &Target<'_>) -> io::Result<File> {
        let file = self.disk.open_in(&member.folder.dir, &member.name)?;
        let mut creators = self.creators.lock();
        if target.shot.is_some() && creators.get(&member.info.id).copied() != target.session() {
            creators.remove(&member.info.id);
            drop(creators);
            // Tells a creator in another process, which looks at the time of the last change.
            if let Err(error) = file.metadata().and_then(|metadata| file.set_modified(metadata.modified()?)) {
                log::debug!("cannot mark {} as shared: {error}", member.path().display());
            }
        }
        Ok(file)
    }

    fn note_shot(&self, target: &Target<'_>, number: Option<u32>) {
        if let Some((shot, number)) = target.shot.clone().zip(number) {
            self.shots.lock().add(shot, number);
        }
    }

    fn settle<'a>(&self, target: &Target<'a>, committed: Committed<'a>) -> StoreResult<Published<'a>> {
        let Committed { published, kept, superseded } = committed;
        if target.sync {
            // An earlier file may be another session's, not yet on disk, or stored while `sync` was off.
            if let Some(kept) = kept {
                match self.disk.run(Call::SyncFile, || sys::sync_file(&kept)) {
                    // Windows cannot sync a file that somebody has made read-only or is viewing; it is not a fresh one.
                    Err(error) if sys::is_held_read_only(&error) => {}
                    synced => synced.cannot("sync", &published.member.path())?,
                }
            }
            self.sync_folder(published.member.folder)?;
        }
        if let Some(superseded) = superseded {
            self.remove_superseded(&superseded);
        }
        Ok(published)
    }
}

/// The row of the protection table that an earlier file falls in, ranked by which row wins. None is a different photo.
fn relate(rule: Rule, new_len: u64, earlier: &Member<'_>, shared: u64) -> Option<(u8, Outcome)> {
    let earlier_len = earlier.info.len;
    match rule {
        _ if shared == new_len && shared == earlier_len => Some((4, Outcome::Duplicate)),
        _ if shared == new_len => Some((3, Outcome::Shorter)),
        // A broken upload never takes the place of a finished one.
        Rule::Fragment if !earlier.is_fragment => None,
        _ if shared == earlier_len => Some((2, Outcome::Completed)),
        Rule::Protect { threshold: Some(enough) }
            if shared >= enough && earlier_len <= new_len && earlier.number.is_some() =>
        {
            Some((1, Outcome::Replaced))
        }
        _ => None,
    }
}
