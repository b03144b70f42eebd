//! One file that a session wants stored, and the folders that it leads to.

use super::Store;
use super::error::{Context, Fault, StoreError, StoreResult};
use super::folder::{CREATE_ALL, CREATE_NONE, Folder};
use super::publish::{Rule, Target};
use super::roots::{Role, Root};
use super::shots::Shot;
use super::staging::Staged;
use super::volumes::{Anchor, IfMissing};
use crate::config::Settings;
use crate::config::template;
use crate::naming::{FileName, Login, Place, Plan};
use crate::photo::{self, Facts};
use std::path::Component;

pub(crate) struct Request<'a> {
    pub settings: &'a Settings,
    pub plan: Plan<'a>,
    pub session: u64,
    /// Whether a complete file replaces the one of its name.
    pub overwrite: bool,
}

/// The folders that a staged file turned out to belong in.
pub(super) struct Destination {
    pub here: Folder,
    pub there: Option<Folder>,
    pub place: Place,
    pub facts: Facts,
}

impl Request<'_> {
    fn must_exist(&self, root: &Root, place: &Place) -> usize {
        // Nobody can prepare folders on a failover in the middle of a job, or folders named after a photo.
        if self.plan.login.user.create_paths || root.role == Role::Failover {
            CREATE_ALL
        } else {
            root.folders.len() + place.known_depth
        }
    }

    /// Where the file belongs, as far as the bytes that have arrived can tell.
    pub(super) fn place_of(&self, staged: &Staged) -> StoreResult<(Place, Facts)> {
        let facts = match self.plan.needs_metadata() {
            true => photo::read_facts(&staged.file).cannot("read back the upload in", &staged.folder)?,
            false => Facts::default(),
        };
        Ok((self.plan.place(&facts), facts))
    }

    pub(super) fn target<'a>(&self, destination: &'a Destination, is_fragment: bool) -> Target<'a> {
        let Destination { here, there, place, facts } = destination;
        let (key, claim) = self.plan.shot_keys(facts, place);
        let camera = Shot::camera(&self.plan.login.user.name, self.plan.login.address, &self.plan.login.login_prefix);
        let shot = Shot { key, camera, session: self.session, extension: FileName::new(&place.name).extension.into() };
        let rule = match (is_fragment, self.overwrite) {
            (true, _) => Rule::Fragment,
            (false, true) => Rule::Overwrite,
            (false, false) => Rule::Protect { threshold: self.settings.equivalence_threshold },
        };
        Target {
            here,
            there: there.as_ref(),
            name: &place.name,
            rule,
            sync: self.settings.sync,
            claim,
            shot: (!is_fragment).then_some(shot),
            sorted_by_type: self.plan.sorts_by_type(),
        }
    }
}

impl Store {
    /// Refuses, before any byte is sent, a path that could not be stored to. Makes no folder.
    pub(super) fn check_path(
        &self,
        request: &Request<'_>,
        root: &Root,
        anchor: Anchor,
        place: &Place,
    ) -> StoreResult<()> {
        match self.walk(anchor, &root.down_to(&place.folders[..place.known_depth]), CREATE_NONE) {
            Ok(folder) if place.known_depth == place.folders.len() => self.check_takes_photos(&folder),
            Err(error) if error.fault != Fault::MissingFolder || request.must_exist(root, place) != CREATE_ALL => {
                Err(error)
            }
            _ => Ok(()),
        }
    }

    /// An absolute home is not made for a user who may not make folders.
    pub(super) fn open_root_for(&self, request: &Request<'_>, root: &Root) -> StoreResult<Anchor> {
        if root.role == Role::Home && !request.plan.login.user.create_paths && !root.anchor.exists() {
            return Err(StoreError::missing_folder(&root.anchor));
        }
        self.open_root(root, request.settings)
    }

    pub(super) fn destination(
        &self,
        request: &Request<'_>,
        staged: &Staged,
        root: &Root,
        other: Option<&Root>,
    ) -> StoreResult<Destination> {
        let (place, facts) = request.place_of(staged)?;
        // Opened again, to notice a volume that was taken away during the transfer.
        let anchor = self.open_root_for(request, root)?;
        let here = self.walk(anchor, &root.down_to(&place.folders), request.must_exist(root, &place))?;
        let there = other.and_then(|other| self.existing_folder(other, &place.folders, request.settings));
        Ok(Destination {
            there: there.filter(|there| there.id != here.id && there.id != self.folder_id),
            here,
            place,
            facts,
        })
    }

    /// None when the folder, or its whole root, is not there to be looked at.
    pub(super) fn existing_folder(&self, root: &Root, folders: &[String], settings: &Settings) -> Option<Folder> {
        let anchor = self.open_anchor(&root.anchor, IfMissing::Fail, settings.sync);
        anchor
            .and_then(|anchor| self.walk(anchor, &root.down_to(folders), CREATE_NONE))
            .inspect_err(|error| log::trace!("{error}"))
            .ok()
    }

    /// Fails unless the folder of a client's path exists, under either root.
    pub fn check_folder(&self, settings: &Settings, login: &Login, parts: &[String]) -> StoreResult<()> {
        let (first, second) = self.roots(settings, Some(login));
        let folders = login.known_folders(parts);
        if [&first].into_iter().chain(&second).any(|root| self.existing_folder(root, &folders, settings).is_some()) {
            return Ok(());
        }
        let path = first.down_to(&folders).iter().fold(first.anchor, |path, folder| path.join(folder));
        Err(StoreError::missing_folder(&path))
    }

    /// Where a stored file belongs below the fixed part of the mirror, if there is one.
    pub(super) fn mirror_path(&self, request: &Request<'_>, place: &Place, name: &str) -> Option<String> {
        let (_, rest) = template::split_fixed(self.folder.path(), request.settings.mirror.as_ref()?);
        let mut parts = request.plan.login.root_folders(rest);
        let own_root = request.plan.login.user.own_root(self.folder.path()).unwrap_or_default();
        let own_folders = own_root.components().filter(|part| matches!(part, Component::Normal(_)));
        parts.extend(own_folders.map(|part| crate::text::safe_name(&part.as_os_str().to_string_lossy())));
        parts.extend(place.folders.iter().map(String::as_str).chain([name]).map(str::to_owned));
        Some(parts.join("/"))
    }
}
