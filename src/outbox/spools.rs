//! Where the queue's folders are: one in each root, so that a photo is held on its own volume, and one in the server
//! folder for what cannot be noted there.

use super::STATE_FOLDER;
use super::spool::{self, Spool};
use crate::config::files::{self, Access};
use crate::config::{ServerFolder, Settings, template};
use crate::error::{Error, Result};
use crate::limits::REMEMBERED_SPOOLS;
use crate::naming::STAGING_FOLDER;
use crate::text::{fingerprint, from_hex};
use serde::{Deserialize, Serialize};
use std::path::{Path, PathBuf};

const ROOTS_FILE: &str = "roots.json";
/// Rewritten whenever a process other than the server has changed the queue.
const CHANGED_FILE: &str = "changed";
const VERSION: u32 = 1;

#[derive(Clone, PartialEq, Serialize, Deserialize)]
struct Known {
    version: u32,
    /// Keeps apart the queues of two servers that share a root, and stays the same when the server folder moves.
    server: String,
    /// Every root that may hold photos that wait, also after the settings name another.
    roots: Vec<PathBuf>,
}

#[derive(Clone)]
pub(super) struct Spools {
    folder: ServerFolder,
    known: Known,
}

impl Spools {
    pub fn load(folder: &ServerFolder) -> Self {
        let bytes = files::read(&folder.state_file(STATE_FOLDER).join(ROOTS_FILE)).ok().flatten();
        let saved = bytes.and_then(|bytes| serde_json::from_slice::<Known>(&bytes).ok());
        let known =
            saved.filter(|known| known.version == VERSION && from_hex(&known.server).is_some()).unwrap_or_else(|| {
                // Not random, so that the queue is found again even if this could not be saved.
                let server = format!("{:016x}", fingerprint([&*folder.path().to_string_lossy()]));
                Known { version: VERSION, server, roots: Vec::new() }
            });
        Self { folder: folder.clone(), known }
    }

    pub fn in_root(&self, root: &Path) -> Spool {
        Spool { dir: root.join(STAGING_FOLDER).join(STATE_FOLDER).join(&self.known.server), base: root.to_owned() }
    }

    pub fn in_server_folder(&self) -> Spool {
        Spool { dir: self.folder.state_file(STATE_FOLDER).join("queue"), base: self.folder.path().to_owned() }
    }

    pub fn knows(&self, root: &Path) -> bool {
        self.known.roots.iter().any(|known| known == self.folder.portable(root))
    }

    /// Those that are there, and the roots of those that should be and are not.
    pub fn find(&self, settings: &Settings) -> (Vec<Spool>, Vec<PathBuf>) {
        let (mut present, mut away, mut real) = (Vec::new(), Vec::new(), Vec::new());
        let in_roots = self.current_roots(settings).chain(self.remembered()).map(|root| self.in_root(&root));
        for spool in in_roots.chain([self.in_server_folder()]) {
            match spool.dir.canonicalize() {
                Ok(path) if real.contains(&path) => {}
                Ok(path) => {
                    real.push(path);
                    present.push(spool);
                }
                Err(_) if self.knows(&spool.base) && !away.contains(&spool.base) => away.push(spool.base),
                Err(_) => {}
            }
        }
        (present, away)
    }

    /// Notices a root that was moved with its queue, and forgets a former one whose queue is empty.
    pub fn update(folder: &ServerFolder, settings: &Settings) -> Result<Self> {
        Self::change(folder, |spools| {
            let (present, away) = spools.find(settings);
            let current: Vec<_> = spools.current_roots(settings).collect();
            for spool in present {
                let is_current = current.contains(&spool.base);
                if is_current && !spools.knows(&spool.base) {
                    away.iter().filter(|_| away.len() == 1).for_each(|moved| spools.drop_root(moved));
                    spools.add_root(&spool.base);
                } else if !is_current && spools.is_former(&spool.base) && spool.ids().is_ok_and(|ids| ids.is_empty()) {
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

    fn add_root(&mut self, root: &Path) {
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

/// Tells a running server to read the queue again, when it next looks.
pub(super) fn mark_changed(folder: &ServerFolder) -> Result<()> {
    let path = folder.state_file(STATE_FOLDER).join(CHANGED_FILE);
    let token = format!("{:016x}", spool::now());
    match std::fs::File::options().write(true).open(&path) {
        // In place, which needs no room on the disk.
        Ok(file) => crate::sys::write_at(&file, token.as_bytes(), 0)
            .map(drop)
            .map_err(|error| Error::io(format_args!("write {}", path.display()), &error)),
        Err(_) => files::write(&path, token.as_bytes(), Access::Ordinary),
    }
}

pub(super) fn change_token(folder: &ServerFolder) -> Option<Vec<u8>> {
    files::read(&folder.state_file(STATE_FOLDER).join(CHANGED_FILE)).ok().flatten()
}
