//! The one folder that holds everything.

use super::typed;
use crate::error::{Error, ErrorKind, Result};
use crate::event::{Event, EventBus, Part};
use crate::sys::{Dir, DirLock};

use std::io;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Weak};

pub(crate) const SETTINGS_FILE: &str = "settings.json";
pub(super) const HOSTS_FILE: &str = "hosts.cfg";
pub(crate) const JOURNAL_FILE: &str = "journal.jsonl";
pub(super) const PROFILES_FILE: &str = "profiles.json";
pub(crate) const TEMPLATES_FOLDER: &str = "templates";
pub(crate) const DESTINATIONS_FILE: &str = "destinations.json";
const STATE_FOLDER: &str = "state";

/// Whether the server folder keeps, or may come to keep, something of its own under this name.
pub(crate) fn is_own_name(name: &str) -> bool {
    let name = name.to_uppercase().to_lowercase();
    [SETTINGS_FILE, HOSTS_FILE, JOURNAL_FILE, STATE_FOLDER, PROFILES_FILE, DESTINATIONS_FILE, TEMPLATES_FOLDER, "tls"].contains(&name.as_str())
        || [".usr", ".log", ".log.1"].iter().any(|ending| name.ends_with(ending))
        // FAT and NTFS answer to short names such as `TEMPLA~1` too.
        || name.contains('~')
}

/// For a configuration file to whose name an editor has added `.txt` or `.rtf`, the name that it should have.
pub(super) fn meant_name(name: &str) -> Option<&str> {
    let (meant, added) = name.rsplit_once('.')?;
    let lower = meant.to_ascii_lowercase();
    let is_ours = lower.ends_with(".usr") || [SETTINGS_FILE, HOSTS_FILE, DESTINATIONS_FILE].contains(&lower.as_str());
    (is_ours && ["txt", "rtf"].iter().any(|ending| added.eq_ignore_ascii_case(ending))).then_some(meant)
}

/// A server folder: its settings, users, hosts, profiles and history. It needs no running server.
///
/// Every call reads the files afresh, and every edit is atomic and safe beside other processes.
/// Pass the same path to [`Server::open`](crate::Server::open) to receive photos.
#[derive(Debug, Clone)]
pub struct ServerFolder {
    path: PathBuf,
    /// The subscribers of the server that this value belongs to, if it belongs to one.
    events: Weak<EventBus>,
}

impl ServerFolder {
    /// Names the folder. It is made when something is first saved in it.
    pub fn open(path: impl AsRef<Path>) -> Result<Self> {
        let given = path.as_ref();
        let from_home = given.to_str().map(|text| typed::resolve(Path::new(""), text));
        let path = std::path::absolute(from_home.as_deref().unwrap_or(given))
            .map_err(|error| Error::io(format_args!("use {given:?} as the server folder"), &error))?;
        if path.to_str().is_none() {
            return Err(Error::new(ErrorKind::Invalid, format!("the server folder's path {path:?} is not Unicode")));
        }
        if path.exists() && !path.is_dir() {
            return Err(Error::new(
                ErrorKind::Invalid,
                format!("{} is a file, not a folder; choose another server folder", path.display()),
            ));
        }
        Ok(Self { path, events: Weak::new() })
    }

    /// The same folder, which tells these subscribers of what is changed through it.
    pub(crate) fn announcing_to(self, events: &Arc<EventBus>) -> Self {
        Self { events: Arc::downgrade(events), ..self }
    }

    pub(crate) fn announce(&self, event: Event) {
        if let Some(events) = self.events.upgrade() {
            events.publish(event);
        }
    }

    pub(crate) fn announce_change(&self, what: Part) {
        self.announce(Event::Changed { what });
    }

    /// `$CAMDROP_DIR`, else `camdrop` in the user's home, unless that holds camdrop's source code.
    pub fn default_path() -> Result<PathBuf> {
        if let Some(named) = std::env::var_os("CAMDROP_DIR").filter(|path| !path.is_empty()) {
            return Ok(named.into());
        }
        let home = std::env::home_dir().ok_or_else(|| {
            Error::new(ErrorKind::NotFound, "there is no home folder; name the server folder with CAMDROP_DIR")
        })?;
        let folder = Self::open(home.join("camdrop"))?;
        let has = |name| folder.path.join(name).exists();
        // `git clone` in the home folder makes this very path, and `git clean` there would delete the photos.
        if has("Cargo.toml") && has("src") && !has(SETTINGS_FILE) && !folder.has_user_files()? {
            let message = format!(
                "{} holds camdrop's source code, so it is not used as the server folder. Move the source, or name a \
                 folder with --dir or CAMDROP_DIR",
                folder.path.display()
            );
            return Err(Error::new(ErrorKind::Invalid, message));
        }
        Ok(folder.path)
    }

    /// The absolute path.
    pub fn path(&self) -> &Path {
        &self.path
    }

    /// Where a path from the configuration leads.
    pub(crate) fn resolve(&self, path: &str) -> PathBuf {
        typed::resolve(&self.path, path)
    }

    /// A file in which the server remembers something between runs.
    pub(crate) fn state_file(&self, name: &str) -> PathBuf {
        self.path.join(STATE_FOLDER).join(name)
    }

    pub(crate) fn create(&self) -> Result<Dir> {
        std::fs::create_dir_all(&self.path)
            .and_then(|()| Dir::open(&self.path))
            .map_err(|error| Error::io(format_args!("make the server folder {}", self.path.display()), &error))
    }

    /// Held from reading a file to saving it, so that two editors do not lose each other's change.
    pub(crate) fn lock(&self) -> Result<DirLock> {
        self.create()?.lock().map_err(|error| Error::io(format_args!("lock {}", self.path.display()), &error))
    }

    /// The names, sorted, whose lower-case form is wanted. Hidden ones are editors' and macOS's leavings.
    pub(crate) fn file_names(&self, wanted: fn(&str) -> bool) -> Result<Vec<String>> {
        let list = || {
            let mut names = Vec::new();
            for entry in std::fs::read_dir(&self.path)? {
                let name = entry?.file_name().to_string_lossy().into_owned();
                if !name.starts_with('.') && wanted(&name.to_ascii_lowercase()) {
                    names.insert(names.partition_point(|other| *other < name), name);
                }
            }
            io::Result::Ok(names)
        };
        match list() {
            Err(error) if error.kind() == io::ErrorKind::NotFound => Ok(Vec::new()),
            result => result.map_err(|error| Error::io(format_args!("read {}", self.path.display()), &error)),
        }
    }

    /// Keeps a path inside the folder relative, so that it stays right when the folder moves.
    pub(crate) fn portable<'a>(&self, path: &'a Path) -> &'a Path {
        path.strip_prefix(&self.path).unwrap_or(path)
    }
}
