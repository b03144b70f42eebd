//! Which root is in use, and the switch to the other one.

use super::error::{Context, StoreError, StoreResult};
use super::volumes::{Anchor, IfMissing};
use super::{Fault, Store};
use crate::config::{Settings, template};
use crate::event::{Event, Warning, WarningKind};
use crate::limits::LOW_SPACE_BYTES;
use crate::naming::Login;
use crate::sys;
use crate::text::readable_size;
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Role {
    Main,
    Failover,
    /// An absolute home, which is used as it is.
    Home,
}

/// A root as one login sees it.
#[derive(Debug, Clone)]
pub(super) struct Root {
    pub role: Role,
    /// The part without variables. The operator chose it, so it may lead through links.
    pub anchor: PathBuf,
    pub folders: Vec<String>,
    if_missing: IfMissing,
}

impl Root {
    /// The folders from the anchor down to those of a place.
    pub fn down_to(&self, folders: &[String]) -> Vec<String> {
        [&self.folders, folders].concat()
    }
}

/// The root to try first, and the other one.
pub(super) type Roots = (Root, Option<Root>);

impl Store {
    /// Without a login, a root's variables are left out.
    pub(super) fn roots(&self, settings: &Settings, login: Option<&Login>) -> Roots {
        if let Some(anchor) = login.and_then(|login| login.user.own_root(self.folder.path())) {
            return (Root { role: Role::Home, anchor, folders: Vec::new(), if_missing: IfMissing::Create }, None);
        }
        let root = |role, template: &str, if_missing| {
            let (anchor, rest) = template::split_fixed(self.folder.path(), template);
            Root { role, anchor, folders: login.map(|login| login.root_folders(rest)).unwrap_or_default(), if_missing }
        };
        let Some(failover) = &settings.failover else {
            return (root(Role::Main, &settings.root, IfMissing::Create), None);
        };
        let failover = root(Role::Failover, failover, IfMissing::Create);
        if self.is_failed_over(settings) {
            (failover, Some(root(Role::Main, &settings.root, IfMissing::Create)))
        } else {
            (root(Role::Main, &settings.root, IfMissing::CreateUnlessSeenThisRun), Some(failover))
        }
    }

    pub(super) fn open_root(&self, root: &Root, settings: &Settings) -> StoreResult<Anchor> {
        self.open_anchor(&root.anchor, root.if_missing, settings.sync)
    }

    pub fn is_failed_over(&self, settings: &Settings) -> bool {
        settings.failover.is_some() && self.failed_root.lock().as_ref() == Some(&settings.root)
    }

    /// The fixed part of the root that uploads go to.
    pub fn active_root(&self, settings: &Settings) -> PathBuf {
        self.roots(settings, None).0.anchor
    }

    /// None when the root is away, rather than the space of the disk below its mount point.
    pub fn free_space(&self, root: &Path) -> Option<u64> {
        self.open_anchor(root, IfMissing::Fail, false).ok().and_then(|_| sys::free_space(root).ok())
    }

    /// Sends later uploads to `root`, which has just done what the other could not.
    pub(super) fn switch_to(&self, root: &Root, settings: &Settings, cause: &StoreError) {
        let failed = (root.role == Role::Failover).then(|| settings.root.clone());
        if std::mem::replace(&mut *self.failed_root.lock(), failed.clone()) != failed {
            self.events.publish(Event::Failover { root: root.anchor.clone(), cause: cause.to_string() });
        }
    }

    /// Goes back to the first root, if it can be written.
    pub fn reset_failover(&self, settings: &Settings) -> StoreResult<()> {
        if let (_, Some(main @ Root { role: Role::Main, .. })) = self.roots(settings, None) {
            self.try_root(&main, settings)?;
            self.switch_to(&main, settings, &StoreError::new(Fault::Unavailable, "the failover was reset"));
        }
        Ok(())
    }

    /// Makes the roots, turns what a crash left into fragments, and fails if no root can be written.
    pub fn prepare(&self, settings: &Settings, own_roots: &[PathBuf]) -> StoreResult<()> {
        for anchor in own_roots.iter().filter(|anchor| anchor.exists()) {
            match self.open_anchor(anchor, IfMissing::Fail, settings.sync) {
                Ok(anchor) => self.recover(&anchor, settings),
                Err(error) => self.warn_unusable("A user's home", &error),
            }
        }
        let (first, second) = self.roots(settings, None);
        match (self.try_root(&first, settings), second.map(|second| (self.try_root(&second, settings), second))) {
            (Ok(()), Some((Err(error), _))) => self.warn_unusable("The other root", &error),
            (Ok(()), _) => {}
            (Err(error), Some((Ok(()), second))) => {
                self.warn_unusable("The root", &error);
                self.switch_to(&second, settings, &error);
            }
            (Err(error), _) => return Err(error),
        }
        self.watch_space(&self.active_root(settings));
        Ok(())
    }

    fn try_root(&self, root: &Root, settings: &Settings) -> StoreResult<()> {
        let anchor = self.open_root(root, settings)?;
        self.recover(&anchor, settings);
        let probe = self.stage(&anchor, None)?;
        let written = self.disk.write_all(&probe.file, b"?", 0).cannot("write to", &anchor.path);
        self.discard(probe);
        written
    }

    fn warn_unusable(&self, which: &str, error: &StoreError) {
        let message = format!("{which} cannot be used: {error}.");
        self.events.warn(Warning::new(
            WarningKind::Storage,
            which,
            message,
            "Plug the disk in, or choose another folder.",
        ));
    }

    pub(super) fn watch_space(&self, anchor: &Path) {
        let mut checked = self.space_checked.lock();
        if checked.is_some_and(|checked| checked.elapsed() < Duration::from_secs(1)) {
            return;
        }
        *checked = Some(Instant::now());
        drop(checked);
        let subject = anchor.to_string_lossy();
        match sys::free_space(anchor) {
            Ok(free) if free < LOW_SPACE_BYTES => {
                let message = format!("The disk of {subject} is nearly full: {} left.", readable_size(free));
                let fix = "Move photos off it, or set a failover folder on another disk.";
                self.events.warn(Warning::new(WarningKind::LowSpace, &subject, message, fix));
            }
            Ok(_) => self.events.resolve(&|kind, about| kind == WarningKind::LowSpace && about == subject),
            Err(error) => log::debug!("cannot read the free space of {subject}: {error}"),
        }
    }
}
