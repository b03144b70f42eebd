//! Puts the parts of storage together, and is the way in for the layers above.

use super::copy::{self, Copied, CopyRequest};
use super::creators::Creators;
use super::custody::Custody;
use super::disk::Disk;
use super::error::{Context, Fault, StoreError, StoreResult};
use super::folder::Folders;
use super::fragments::Fragments;
use super::handles::{HandleLease, Handles};
use super::mounts::IfMissing;
use super::names::Names;
use super::placer::Placer;
use super::publish::Publisher;
use super::recovery::Recovery;
use super::request::{Request, StoredFile};
use super::roots::{Role, Root, Roots};
use super::set_aside::{Aside, SetAside};
use super::staging::Staging;
use super::steady_clock::SteadyClock;
use super::upload::Upload;
use super::volumes::Volumes;
use crate::config::{ServerFolder, Settings, answers};
use crate::error::{Error, Result};
use crate::event::{EventBus, Outcome};
use crate::naming::Login;
use crate::photo::Facts;
use std::fs::File;
use std::path::{Path, PathBuf};
use std::sync::Arc;

pub(crate) struct Store {
    pub disk: Arc<Disk>,
    pub roots: Roots,
    pub custody: Custody,
    placer: Placer,
    set_aside: Arc<SetAside>,
    handles: Arc<Handles>,
}

impl Store {
    pub fn new(folder: ServerFolder, events: Arc<EventBus>) -> Result<Self> {
        let failed = |error| Error::io(format_args!("open {}", folder.path().display()), &error);
        let (disk, handles, creators) = <(Arc<Disk>, Arc<Handles>, Arc<Creators>)>::default();
        let folders =
            Arc::new(Folders::new(disk.clone(), handles.clone(), folder.create()?.info().map_err(failed)?.id));
        let staging = Arc::new(Staging::new(disk.clone(), handles.clone()).map_err(failed)?);
        let volumes = Arc::new(Volumes::load(&folder, disk.clone(), handles.clone(), events.clone()));
        let names = Arc::new(Names::new(disk.clone()));
        let publisher = Arc::new(Publisher::new(disk.clone(), folders.clone(), names.clone(), creators.clone()));
        let fragments =
            Arc::new(Fragments::new(disk.clone(), folders.clone(), names.clone(), staging.clone(), publisher.clone()));
        let set_aside = Arc::new(SetAside::new(
            disk.clone(),
            folders.clone(),
            staging.clone(),
            publisher.clone(),
            SteadyClock::new(&folder),
        ));
        let recovery = Arc::new(Recovery::new(
            disk.clone(),
            folders.clone(),
            fragments.clone(),
            set_aside.clone(),
            events.clone(),
        ));
        Ok(Self {
            roots: Roots::new(folder.path().to_owned(), events),
            custody: Custody::new(disk.clone(), volumes.clone(), folders.clone(), creators, set_aside.clone()),
            placer: Placer { disk: disk.clone(), volumes, folders, names, staging, publisher, fragments, recovery },
            disk,
            set_aside,
            handles,
        })
    }

    /// Begins an upload. With `start` it begins as a copy of that many bytes of a fragment, which is never changed.
    pub fn begin(&self, request: Request, start: Option<(&File, u64)>) -> StoreResult<Upload<'_>> {
        Upload::begin(&self.placer, &self.roots, request, start)
    }

    /// Begins to store a file again under the request's path. Somebody else's file is copied, as far as `len`, and
    /// stays; the owner's own is moved, and so is a leftover of the user's own failed try. None if the file is gone.
    pub fn begin_rename(
        &self,
        request: Request,
        file: &StoredFile,
        len: u64,
        is_leftover: bool,
    ) -> StoreResult<Option<Upload<'_>>> {
        let Some((staged, is_own)) = self.custody.borrow(file, request.owner, self.placer.staging.next_serial())?
        else {
            return Ok(None);
        };
        if !is_own && !is_leftover {
            return self.begin(request, Some((&staged.file, len.min(staged.len)))).map(Some);
        }
        let roots = self.roots.choose(&request.settings, Some(&request.plan.login));
        let is_on_standby = roots.standby.as_ref().is_some_and(|standby| standby.anchor == file.anchor);
        let roots = if is_on_standby { roots.swapped() } else { roots };
        Ok(Some(Upload::of_staged(&self.placer, &self.roots, request, roots, staged)))
    }

    /// The latest fragment that this user left of this file.
    pub fn open_fragment(&self, request: &Request) -> StoreResult<Option<File>> {
        self.placer.open_fragment(request, &self.roots.choose(&request.settings, Some(&request.plan.login)))
    }

    /// Fails unless the folder of a client's path exists, under either root.
    pub fn check_folder(&self, settings: &Settings, login: &Login, parts: &[String]) -> StoreResult<()> {
        self.placer.check_folder(&self.roots.choose(settings, Some(login)), login, parts)
    }

    /// Keeps folders open until the lease is dropped.
    pub fn keep_folders_open(&self) -> Option<HandleLease<'_>> {
        self.handles.lease()
    }

    /// A file of this name was stored by an earlier run or another process, so shots may have files of its kind.
    pub fn expect_files_like(&self, name: &str) {
        self.placer.names.remember_ending(name);
    }

    /// The files that were set aside under the name that this request leads to.
    pub fn set_aside_under(&self, request: &Request, facts: &Facts) -> Vec<Aside> {
        self.set_aside.under_name(request.retry_key, &|| {
            let (login, place) = (&request.plan.login, request.plan.place(facts));
            let root = self.roots.choose(&request.settings, Some(login)).in_use;
            [root.down_to(login, &place.folders), vec![place.name]].concat().join("/")
        })
    }

    /// Every file that is set aside under a root that is there, with its length.
    pub fn all_set_aside(&self, more_roots: Vec<PathBuf>) -> StoreResult<Vec<(Aside, u64)>> {
        let mut found: Vec<(Aside, u64)> = Vec::new();
        for root in more_roots.into_iter().chain(self.roots_ever_used()).filter(|root| answers(root)) {
            if let Ok(anchor) = self.placer.volumes.open(&root, IfMissing::Fail, false) {
                // One root can be known under two paths.
                let new: Vec<_> = self.set_aside.list(&anchor)?;
                let is_new = |(aside, _): &(Aside, u64)| found.iter().all(|(known, _)| known.serial != aside.serial);
                found.extend(new.into_iter().filter(is_new).collect::<Vec<_>>());
            }
        }
        Ok(found)
    }

    /// Its path, outcome and number. None if it has been restored or removed already.
    pub fn restore(&self, aside: &Aside, sync: bool) -> StoreResult<Option<(PathBuf, Outcome, u32)>> {
        self.set_aside.restore(&self.placer.volumes.open(&aside.anchor, IfMissing::Fail, sync)?, aside, sync)
    }

    /// Removes for good what was set aside long enough ago.
    pub fn expire_set_aside(&self) {
        for root in self.set_aside.roots_with_expired() {
            let expired = self
                .placer
                .volumes
                .open(&root, IfMissing::Fail, false)
                .and_then(|anchor| self.set_aside.expire(&anchor));
            expired.unwrap_or_else(|error| log::debug!("{error}"));
        }
    }

    pub fn roots_ever_used(&self) -> Vec<PathBuf> {
        self.placer.volumes.mounts.ever_used()
    }

    /// Makes a folder destination if it is new, and fails if it is away.
    pub fn open_destination(&self, path: &Path, sync: bool) -> StoreResult<()> {
        self.placer.recovery.recover(&self.placer.volumes.open(path, IfMissing::CreateUnlessEverSeen, sync)?, sync);
        super::identity::give_folder_id(path).cannot("write to", path)
    }

    pub fn copy(&self, request: &CopyRequest<'_>) -> StoreResult<Copied> {
        copy::copy(&self.placer, request)
    }

    /// None when the root's disk is away, rather than the space of the disk below its mount point.
    pub fn free_space(&self, root: &Path) -> Option<u64> {
        crate::sys::free_space(&self.placer.volumes.mounts.check(root, IfMissing::Create, false).ok()?.existing).ok()
    }

    /// Makes the roots, turns what a crash left into fragments, and fails if no root can be written.
    pub fn prepare(&self, settings: &Settings, own_roots: &[PathBuf]) -> StoreResult<()> {
        for home in own_roots.iter().filter(|home| home.exists()) {
            match self.placer.volumes.open(home, IfMissing::Fail, settings.sync) {
                Ok(anchor) => self.placer.recovery.recover(&anchor, settings.sync),
                Err(error) => {
                    self.roots.warn_unusable("A user's home", &Root::home(home.clone(), IfMissing::Fail), &error)
                }
            }
        }
        let roots = self.roots.choose(settings, None);
        let tried = self.try_root(&roots.in_use, settings);
        match (tried, roots.standby.map(|standby| (self.try_root(&standby, settings), standby))) {
            (Ok(()), Some((Err(error), standby))) => self.roots.warn_unusable("The other root", &standby, &error),
            (Ok(()), _) => {}
            (Err(error), Some((Ok(()), standby))) => {
                self.roots.warn_unusable("The root", &roots.in_use, &error);
                self.roots.switch_to(&standby, settings, &error);
            }
            (Err(error), _) => return Err(error),
        }
        self.roots.watch_space(&self.roots.active(settings));
        self.expire_set_aside();
        Ok(())
    }

    /// Takes back the warning about a root that can be written again, or that the settings no longer name.
    pub fn review_warnings(&self, settings: &Settings) {
        let is_named = |root: &Root| root.role == Role::Home || self.roots.both(settings).contains(&root.anchor);
        self.roots.review_unusable(&|root| !is_named(root) || self.try_root(root, settings).is_ok());
    }

    /// Whether one of the roots takes a file now.
    pub fn can_write(&self, settings: &Settings) -> bool {
        self.roots.choose(settings, None).both().any(|root| self.try_root(root, settings).is_ok())
    }

    /// Goes back to the first root, if it can be written.
    pub fn reset_failover(&self, settings: &Settings) -> StoreResult<()> {
        if let Some(main @ Root { role: Role::Main, .. }) = self.roots.choose(settings, None).standby {
            self.try_root(&main, settings)?;
            self.roots.switch_to(&main, settings, &StoreError::new(Fault::Unavailable, "the failover was reset"));
        }
        Ok(())
    }

    fn try_root(&self, root: &Root, settings: &Settings) -> StoreResult<()> {
        let anchor = self.placer.volumes.open(&root.anchor, root.if_missing, settings.sync)?;
        self.placer.recovery.recover(&anchor, settings.sync);
        let probe = self.placer.staging.stage(&anchor, None)?;
        let written = self.disk.write_all(&probe.file, b"?", 0).cannot("write to", &anchor.path);
        probe.discard(&self.disk);
        written
    }
}
