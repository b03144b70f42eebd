//! Where the queue's folders are: one in each root, so that a photo is held on its own volume, and one in the server
//! folder for what cannot be noted there.

use super::STATE_FOLDER;
use super::spool::Spool;
use super::tickets;
use crate::config::files::{self, Access};
use crate::config::json::read_state;
use crate::config::{ServerFolder, Settings, template};
use crate::error::Result;
use crate::limits::{LISTED_FOLDERS, REMEMBERED_SPOOLS};
use crate::naming::STAGING_FOLDER;
use crate::text::{fingerprint, from_hex};
use serde::{Deserialize, Serialize};
use std::path::{Path, PathBuf};

const ROOTS_FILE: &str = "roots.json";

const VERSION: u32 = 1;

#[derive(Clone, PartialEq, Serialize, Deserialize)]
struct Known {
    version: u32,
    /// Keeps apart the queues of two servers that share a root, and stays the same when the server folder moves.
    server: String,
    /// Every root that may hold photos that wait, also after the settings name another.
    roots: Vec<PathBuf>,
}

fn read(folder: &ServerFolder) -> Result<Option<Known>> {
    let understand =
        |value| serde_json::from_value(value).ok().filter(|known: &Known| from_hex(&known.server).is_some());
    read_state(folder, &format!("{STATE_FOLDER}/{ROOTS_FILE}"), Some(VERSION.into()), understand)
}

pub(crate) fn check_list_of_roots(folder: &ServerFolder) -> Result<()> {
    match folder.state_file(STATE_FOLDER).is_dir() {
        true => read(folder).map(drop),
        false => Ok(()),
    }
}

#[derive(Clone)]
pub(super) struct Spools {
    folder: ServerFolder,
    known: Known,
}

impl Spools {
    pub fn load(folder: &ServerFolder) -> Self {
        let known = read(folder).ok().flatten().unwrap_or_else(|| {
            // Not random, so that the queue is found again even if this could not be saved.
            let server = format!("{:016x}", fingerprint([&*folder.path().to_string_lossy()]));
            Known { version: VERSION, server, roots: Vec::new() }
        });
        Self { folder: folder.clone(), known }
    }

    pub fn in_root(&self, root: &Path) -> Spool {
        let dir = match root == self.folder.state_file(STATE_FOLDER) {
            true => root.join("queue"),
            false => root.join(STAGING_FOLDER).join(STATE_FOLDER).join(&self.known.server),
        };
        Spool { dir, base: root.to_owned(), tickets: tickets::dir_for(&self.folder, root) }
    }

    pub fn in_server_folder(&self) -> Spool {
        self.in_root(&self.folder.state_file(STATE_FOLDER))
    }

    /// The spools of every root that is set or remembered, whether or not they are there.
    pub fn all(&self, settings: &Settings) -> Vec<Spool> {
        let mut all = Vec::new();
        for spool in self
            .current_roots(settings)
            .chain(self.remembered())
            .map(|root| self.in_root(&root))
            .chain([self.in_server_folder()])
        {
            all.extend((!all.contains(&spool)).then_some(spool));
        }
        all
    }

    pub fn knows(&self, root: &Path) -> bool {
        self.known.roots.iter().any(|known| known == self.folder.portable(root))
    }

    /// Those that are there, each under one path. They are also looked for beside the `missing` roots.
    pub fn present(&self, settings: &Settings, missing: &[PathBuf]) -> Vec<Spool> {
        let mut real = Vec::new();
        let mut spools = self.all(settings);
        spools.extend(missing.iter().flat_map(|root| self.beside(root)));
        spools.retain(|spool| {
            spool.dir.canonicalize().is_ok_and(|path| {
                !real.contains(&path) && {
                    real.push(path);
                    true
                }
            })
        });
        spools
    }

    /// Where the queue would be if the root, or a missing folder above it, had been given another name. A disk that is
    /// plugged in again may get one too.
    fn beside(&self, root: &Path) -> Vec<Spool> {
        let highest_missing = root.ancestors().take_while(|above| !above.exists()).last();
        let renamed = [
            Some(root),
            root.parent().filter(|_| highest_missing.is_none()),
            highest_missing.filter(|above| *above != root),
            // The mount point that the disk had before may have stayed behind.
            highest_missing
                .and_then(Path::parent)
                .filter(|left| left.read_dir().is_ok_and(|mut all| all.next().is_none())),
        ];
        let neighbours = |renamed: &Path| {
            let (rest, entries) =
                (root.strip_prefix(renamed).ok()?.to_owned(), std::fs::read_dir(renamed.parent()?).ok()?);
            Some(
                entries
                    .flatten()
                    .take(LISTED_FOLDERS)
                    .map(move |entry| entry.path().join(&rest).components().collect::<PathBuf>()),
            )
        };
        renamed.into_iter().flatten().filter_map(neighbours).flatten().map(|root| self.in_root(&root)).collect()
    }

    /// Remembers the spools that were found, and forgets each former root that holds nothing.
    pub fn update(folder: &ServerFolder, settings: &Settings, found: &[Spool]) -> Result<Self> {
        Self::change(folder, |spools| {
            let (current, own): (Vec<_>, _) = (spools.current_roots(settings).collect(), spools.in_server_folder());
            found.iter().filter(|spool| **spool != own).for_each(|spool| spools.add_root(&spool.base));
            for spool in spools.all(settings) {
                let has_no_ticket = std::fs::read_dir(&spool.tickets).is_ok_and(|mut tickets| tickets.next().is_none());
                let has_no_note = || spool.ids().map_or(!spool.dir.exists(), |ids| ids.is_empty());
                if !current.contains(&spool.base) && has_no_ticket && has_no_note() && spools.is_former(&spool.base) {
                    spools.drop_root(&spool.base);
                }
            }
        })
    }

    pub fn remember(folder: &ServerFolder, root: &Path) -> Result<Self> {
        Self::change(folder, |spools| spools.add_root(root))
    }

    pub fn forget(folder: &ServerFolder, roots: &[PathBuf]) -> Result<Self> {
        Self::change(folder, |spools| roots.iter().for_each(|root| spools.drop_root(root)))
    }

    /// Whether no user has it as a home either.
    fn is_former(&self, root: &Path) -> bool {
        let is_home = |user: &crate::config::User| user.own_root(self.folder.path()).is_some_and(|home| home == root);
        self.knows(root) && self.folder.users().is_ok_and(|users| !users.iter().any(is_home))
    }

    /// A root without a folder of tickets is one of release 1.1, of which it is not known how much it holds.
    fn add_root(&mut self, root: &Path) {
        let tickets = tickets::dir_for(&self.folder, root);
        files::make_folder(&tickets).unwrap_or_else(|error| log::info!("cannot make {}: {error}", tickets.display()));
        if !self.knows(root) {
            self.known.roots.insert(0, self.folder.portable(root).to_owned());
            self.known.roots.truncate(REMEMBERED_SPOOLS);
        }
    }

    fn drop_root(&mut self, root: &Path) {
        self.known.roots.retain(|known| known != self.folder.portable(root));
    }

    fn current_roots(&self, settings: &Settings) -> impl Iterator<Item = PathBuf> + use<> {
        let fixed = |root: &String| template::split_fixed(self.folder.path(), root).0;
        [Some(fixed(&settings.root)), settings.failover.as_ref().map(fixed)].into_iter().flatten()
    }

    fn remembered(&self) -> impl Iterator<Item = PathBuf> {
        self.known.roots.iter().map(|root| self.folder.path().join(root).components().collect())
    }

    fn change(folder: &ServerFolder, change: impl Fn(&mut Self)) -> Result<Self> {
        let changed = || {
            let mut spools = Self::load(folder);
            let before = spools.known.clone();
            change(&mut spools);
            (spools.known != before, spools)
        };
        if let (false, spools) = changed() {
            return Ok(spools);
        }
        let _lock = folder.lock()?;
        let (_, spools) = changed();
        let text = format!("{:#}\n", serde_json::json!(spools.known));
        files::write(&folder.state_file(STATE_FOLDER).join(ROOTS_FILE), text.as_bytes(), Access::Ordinary)?;
        Ok(spools)
    }
}
