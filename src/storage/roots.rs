//! Which root is in use, and the switch to the other one.

use super::error::StoreError;
use super::mounts::IfMissing;
use crate::config::{Settings, template};
use crate::event::{Event, EventBus, Subject, Warning, WarningKind};
use crate::limits::LOW_SPACE_BYTES;
use crate::naming::{Login, Place};
use crate::sys;
use crate::text::readable_size;
use parking_lot::Mutex;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::{Duration, Instant};

const SPACE_CHECKED_EVERY: Duration = Duration::from_secs(1);

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Role {
    Main,
    Failover,
    /// An absolute home, which is used as it is.
    Home,
}

#[derive(Debug, Clone)]
pub(super) struct Root {
    pub role: Role,
    /// The part without variables. The operator chose it, so it may lead through links.
    pub anchor: PathBuf,
    /// The part from the first variable on, unexpanded.
    variable_part: String,
    pub if_missing: IfMissing,
}

impl Root {
    pub fn home(anchor: PathBuf, if_missing: IfMissing) -> Self {
        Self { role: Role::Home, anchor, variable_part: String::new(), if_missing }
    }

    /// The folders from the anchor down to those of a place.
    pub fn down_to(&self, login: &Login, folders: &[String]) -> Vec<String> {
        let mut all = if self.variable_part.is_empty() { Vec::new() } else { login.root_folders(&self.variable_part) };
        all.extend_from_slice(folders);
        all
    }
}

#[derive(Debug, Clone)]
pub(super) struct RootPair {
    pub in_use: Root,
    /// Takes over if that one fails. Earlier files are looked for here too.
    pub standby: Option<Root>,
}

impl RootPair {
    pub fn both(&self) -> impl Iterator<Item = &Root> {
        [&self.in_use].into_iter().chain(&self.standby)
    }

    pub fn swapped(self) -> Self {
        match self.standby {
            Some(standby) => Self { in_use: standby, standby: Some(self.in_use) },
            None => self,
        }
    }
}

pub(crate) struct Roots {
    server_folder: PathBuf,
    events: Arc<EventBus>,
    /// The `root` setting that failed, while uploads go to the failover.
    failed_root: Mutex<Option<String>>,
    space_checked: Mutex<Option<Instant>>,
    /// Those that are warned of.
    unusable: Mutex<Vec<Root>>,
}

impl Roots {
    pub(super) fn new(server_folder: PathBuf, events: Arc<EventBus>) -> Self {
        let (failed_root, space_checked, unusable) = Default::default();
        Self { server_folder, events, failed_root, space_checked, unusable }
    }

    pub(super) fn choose(&self, settings: &Settings, login: Option<&Login>) -> RootPair {
        let alone = |in_use| RootPair { in_use, standby: None };
        if let Some(anchor) = login.and_then(|login| login.user.own_root(&self.server_folder)) {
            return alone(Root::home(anchor, IfMissing::Create));
        }
        let root = |role, template: &str, if_missing| {
            let (anchor, rest) = template::split_fixed(&self.server_folder, template);
            Root { role, anchor, variable_part: rest.to_owned(), if_missing }
        };
        let main = |if_missing| root(Role::Main, &settings.root, if_missing);
        match settings.failover.as_ref().map(|failover| root(Role::Failover, failover, IfMissing::Create)) {
            None => alone(main(IfMissing::Create)),
            Some(in_use) if self.is_failed_over(settings) => {
                RootPair { in_use, standby: Some(main(IfMissing::Create)) }
            }
            standby => RootPair { in_use: main(IfMissing::CreateUnlessSeenThisRun), standby },
        }
    }

    pub fn is_failed_over(&self, settings: &Settings) -> bool {
        settings.failover.is_some() && self.failed_root.lock().as_ref() == Some(&settings.root)
    }

    /// The fixed part of the root that uploads go to.
    pub fn active(&self, settings: &Settings) -> PathBuf {
        self.choose(settings, None).in_use.anchor
    }

    /// The fixed parts of the root and the failover.
    pub fn both(&self, settings: &Settings) -> Vec<PathBuf> {
        self.choose(settings, None).both().map(|root| root.anchor.clone()).collect()
    }

    /// Where a file of this place would lie, under each root that the login may use.
    pub fn paths_of(&self, settings: &Settings, login: &Login, place: &Place) -> Vec<PathBuf> {
        let below = |root: &Root| root.anchor.join(root.down_to(login, &place.folders).join("/")).join(&place.name);
        self.choose(settings, Some(login)).both().map(below).collect()
    }

    /// Sends later uploads to `root`, which has just done what the other could not.
    pub(super) fn switch_to(&self, root: &Root, settings: &Settings, cause: &StoreError) {
        let failed = (root.role == Role::Failover).then(|| settings.root.clone());
        if std::mem::replace(&mut *self.failed_root.lock(), failed.clone()) != failed {
            self.events.publish(Event::Failover { root: root.anchor.clone(), cause: cause.to_string() });
        }
    }

    pub(super) fn warn_unusable(&self, which: &str, root: &Root, error: &StoreError) {
        let (message, fix) =
            (format!("{which} cannot be used: {error}."), "Plug the disk in, or choose another folder.");
        self.events.warn(Warning::new(WarningKind::Storage, Subject::Path(root.anchor.clone()), message, fix));
        let mut unusable = self.unusable.lock();
        unusable.retain(|known| known.anchor != root.anchor);
        unusable.push(root.clone());
    }

    /// Takes back each such warning whose cause is gone.
    pub(super) fn review_unusable(&self, is_over: &dyn Fn(&Root) -> bool) {
        for root in self.unusable.lock().extract_if(.., |root| is_over(root)) {
            let subject = Subject::Path(root.anchor);
            self.events.withdraw(&|kind, about| kind == WarningKind::Storage && *about == subject);
        }
    }

    pub(super) fn watch_space(&self, anchor: &Path) {
        let mut checked = self.space_checked.lock();
        if checked.is_some_and(|checked| checked.elapsed() < SPACE_CHECKED_EVERY) {
            return;
        }
        *checked = Some(Instant::now());
        drop(checked);
        let subject = Subject::Path(anchor.to_owned());
        match sys::free_space(anchor) {
            Ok(free) if free < LOW_SPACE_BYTES => {
                let message = format!("The disk of {} is nearly full: {} left.", anchor.display(), readable_size(free));
                let fix = "Move photos off it, or set a failover folder on another disk.";
                self.events.warn(Warning::new(WarningKind::LowSpace, subject, message, fix));
            }
            Ok(_) => self.events.withdraw(&|kind, about| kind == WarningKind::LowSpace && *about == subject),
            Err(error) => log::debug!("cannot read the free space of {}: {error}", anchor.display()),
        }
    }
}
