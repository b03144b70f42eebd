//! Takes a request to its folder: stages it under a root, and stores the whole file or its fragment there.

use super::compare::FIRST_READ;
use super::disk::Disk;
use super::error::{Fault, StoreError, StoreResult};
use super::folder::{CREATE_ALL, CREATE_NONE, Folder, Folders};
use super::fragments::Fragments;
use super::mounts::IfMissing;
use super::names::Names;
use super::publish::Publisher;
use super::recovery::Recovery;
use super::request::{Filing, Request, Stored, StoredFile, Unnamed};
use super::roots::{Role, Root, RootPair};
use super::staging::{Intent, Staged, Staging};
use super::target::{Rule, SortedPlaces, Target};
use super::volumes::{Anchor, Volumes};
use crate::naming::{FileName, Login, Place};
use crate::photo::Facts;
use std::fs::File;
use std::path::PathBuf;
use std::sync::Arc;

/// The steps of an upload that touch the disk. It has no state of its own.
pub(super) struct Placer {
    pub disk: Arc<Disk>,
    pub volumes: Arc<Volumes>,
    pub folders: Arc<Folders>,
    pub names: Arc<Names>,
    pub staging: Arc<Staging>,
    pub publisher: Arc<Publisher>,
    pub fragments: Arc<Fragments>,
    pub recovery: Arc<Recovery>,
}

/// The folders that a staged file turned out to belong in.
struct Placement {
    anchor: Anchor,
    folder: Folder,
    twin: Option<Folder>,
    place: Place,
}

impl Placement {
    fn target(&self, request: &Request, facts: &Facts, rule: Rule) -> Target<'_> {
        Target {
            twin: self.twin.as_ref(),
            claim: request.plan.frame_key(facts, &self.place),
            ..Target::plain(&self.folder, &self.place.name, rule, request.settings.sync)
        }
    }
}

/// Nobody can prepare folders on a failover in the middle of a job.
fn may_create_paths(login: &Login, root: &Root) -> bool {
    login.user.create_paths || root.role == Role::Failover
}

impl Placer {
    /// An absolute home is not made for a user who may not make folders.
    fn open_root(&self, request: &Request, root: &Root) -> StoreResult<Anchor> {
        if root.role == Role::Home && !request.plan.login.user.create_paths && !root.anchor.exists() {
            return Err(StoreError::missing_folder(&root.anchor));
        }
        self.volumes.open(&root.anchor, root.if_missing, request.settings.sync)
    }

    /// Each of the two roots that is there.
    fn anchors(&self, roots: &RootPair, sync: bool) -> Vec<Anchor> {
        roots.both().filter_map(|root| self.volumes.open(&root.anchor, IfMissing::Fail, sync).ok()).collect()
    }

    /// An empty file under the root. Refuses, before any byte is sent, a path that could not be stored to.
    pub fn stage(&self, request: &Request, root: &Root) -> StoreResult<Staged> {
        let (anchor, login, place) = (self.open_root(request, root)?, &*request.plan.login, &request.plan.provisional);
        self.recovery.recover(&anchor, request.settings.sync);
        let known = &place.folders[..place.known_depth];
        match self.folders.walk(&anchor, &root.down_to(login, known), CREATE_NONE) {
            Ok(folder) if known.len() == place.folders.len() => self.folders.check_takes_photos(&folder)?,
            Err(error) if error.fault != Fault::MissingFolder => return Err(error),
            Err(error) if !may_create_paths(login, root) && !self.exists_outside_job(root, login, known) => {
                return Err(error);
            }
            _ => {}
        }
        let path = [root.down_to(login, &place.folders), vec![place.name.clone()]].concat().join("/");
        self.staging.stage(&anchor, Some(&Intent { retry_key: request.retry_key, path }))
    }

    /// Nobody can prepare folders inside a job's before it starts, so those directly under the root count for them.
    fn exists_outside_job(&self, root: &Root, login: &Login, folders: &[String]) -> bool {
        login.has_job_folder() && self.existing_folder(root, login, folders.get(1..).unwrap_or_default()).is_some()
    }

    /// None when the folder, or its whole root, is not there to be looked at.
    fn existing_folder(&self, root: &Root, login: &Login, folders: &[String]) -> Option<Folder> {
        let anchor = self.volumes.open(&root.anchor, IfMissing::Fail, false);
        let folder = anchor.and_then(|anchor| self.folders.walk(&anchor, &root.down_to(login, folders), CREATE_NONE));
        folder.inspect_err(|error| log::trace!("{error}")).ok()
    }

    /// Fails unless the folder of a client's path exists, under either root.
    pub fn check_folder(&self, roots: &RootPair, login: &Login, parts: &[String]) -> StoreResult<()> {
        let folders = login.known_folders(parts);
        let has_it = |root| {
            self.existing_folder(root, login, &folders).is_some() || self.exists_outside_job(root, login, &folders)
        };
        if roots.both().any(has_it) {
            return Ok(());
        }
        let path = roots
            .in_use
            .down_to(login, &folders)
            .iter()
            .fold(roots.in_use.anchor.clone(), |path, name| path.join(name));
        Err(StoreError::missing_folder(&path))
    }

    fn placement(&self, request: &Request, roots: &RootPair, facts: &Facts) -> StoreResult<Placement> {
        let (root, login, place) = (&roots.in_use, &*request.plan.login, request.plan.place(facts));
        // Opened again, to notice a volume that was taken away during the transfer.
        let anchor = self.open_root(request, root)?;
        let names = root.down_to(login, &place.folders);
        // Folders that are named after the photo are made for every user.
        let (known, from_photo) = place.folders.split_at(place.known_depth);
        let is_free = may_create_paths(login, root) || self.exists_outside_job(root, login, known);
        let folder =
            self.folders.walk(&anchor, &names, if is_free { CREATE_ALL } else { names.len() - from_photo.len() })?;
        let twin = roots.standby.as_ref().and_then(|standby| self.existing_folder(standby, login, &place.folders));
        let twin = twin.filter(|twin| twin.id != folder.id && self.folders.check_takes_photos(twin).is_ok());
        Ok(Placement { anchor, folder, twin, place })
    }

    /// Publishes a complete file, and clears away the fragments that it makes needless.
    pub fn store_whole(
        &self,
        request: &Request,
        roots: &RootPair,
        staged: &mut Staged,
        filing: &Filing<'_>,
    ) -> StoreResult<Stored> {
        let (plan, sync) = (&request.plan, request.settings.sync);
        let placement = self.placement(request, roots, filing.facts)?;
        let Place { folders, name, .. } = &placement.place;
        let relative = folders.iter().chain([name]).map(String::as_str).collect::<Vec<_>>().join("/");
        let Staged { folder, name, file, len, .. } = &*staged;
        let (root, disk) = (&roots.in_use.anchor, &*self.disk);
        (filing.before_naming)(&Unnamed { root, folder, name, file, len: *len, relative: &relative, sync, disk })?;

        let sorted_places = |ending: &str| {
            let Place { folders, name, .. } = plan.place_of_partner(ending, filing.facts);
            let existing = roots.both().filter_map(|root| self.existing_folder(root, &plan.login, &folders));
            existing.map(|folder| (folder, name.clone())).collect()
        };
        let threshold = request.settings.equivalence_threshold;
        let rule = match request {
            Request { overwrite: true, .. } => Rule::Overwrite,
            Request { is_whole: true, .. } => Rule::ProtectWhole,
            _ => Rule::Protect { threshold },
        };
        let target = Target {
            // With a threshold, files that differ within their first block can still count as one photo.
            head: filing.content.head().filter(|_| threshold.is_none() && !staged.is_borrowed),
            pairing: Some(filing.pairing),
            sorted: plan.sorts_by_type().then_some(&sorted_places as SortedPlaces<'_>),
            owner: Some(request.owner),
            ..placement.target(request, filing.facts, rule)
        };
        let published = self.publisher.publish(staged, &target)?;
        // Whether or not this succeeds, the whole file is safe.
        if let Err(error) = self.sweep_fragments(request, roots, staged, &target) {
            log::warn!("cannot clear away the fragments of {}: {error}", target.name);
        }
        let member = published.member;
        let file = StoredFile {
            anchor: member.folder.anchor.clone(),
            relative: member.folder.relative(&member.name),
            info: member.info,
        };
        Ok(Stored { outcome: published.outcome, number: member.number, replaced: published.replaced, file })
    }

    fn sweep_fragments(
        &self,
        request: &Request,
        roots: &RootPair,
        whole: &Staged,
        target: &Target<'_>,
    ) -> StoreResult<()> {
        if self.fragments.sweep_beside(whole, target)? || self.fragments.has_note(request.retry_key) {
            self.fragments.sweep_noted(&self.anchors(roots, target.sync), whole, request.retry_key)?;
        }
        Ok(())
    }

    /// Where the bytes are kept; None if a whole file has them already.
    pub fn store_fragment(
        &self,
        request: &Request,
        roots: &RootPair,
        staged: &mut Staged,
        facts: &Facts,
    ) -> StoreResult<Option<PathBuf>> {
        let placement = self.placement(request, roots, facts)?;
        let target = placement.target(request, facts, Rule::Fragment);
        self.fragments.keep(&placement.anchor, staged, &target, request.retry_key)
    }

    /// The latest fragment that this user left of this file.
    pub fn open_fragment(&self, request: &Request, roots: &RootPair) -> StoreResult<Option<File>> {
        self.fragments.open_latest(&self.anchors(roots, request.settings.sync), request.retry_key)
    }

    /// The length of the longest earlier file of the name that begins as the staged one does, or 0.
    pub fn longest_look_alike(
        &self,
        request: &Request,
        root: &Root,
        staged: &Staged,
        facts: &Facts,
    ) -> StoreResult<u64> {
        let place = request.plan.place(facts);
        let Some(folder) = self.existing_folder(root, &request.plan.login, &place.folders) else { return Ok(0) };
        let mut longest = 0;
        for member in self.names.family(&folder, FileName::of_shot(&place.name), false)? {
            if member.shared_bytes(&self.disk, &staged.file, FIRST_READ)? == Some(FIRST_READ) {
                longest = longest.max(member.info.len);
            }
        }
        Ok(longest)
    }
}
