//! A running server in a temporary folder, with the user `jane`, whose password is `pw`.

use super::{Client, PATIENCE, Tree, wait_until};
use camdrop::{Event, Record, Server, ServerFolder, Subscription, Warning, WarningKind};
use std::net::SocketAddr;
use std::path::{Path, PathBuf};
use tempfile::TempDir;

pub struct Rig {
    pub server: Server,
    pub events: Subscription,
    pub address: SocketAddr,
    pub dir: TempDir,
}

/// Loopback, ephemeral ports and English, then `settings`.
pub fn write_settings(dir: &Path, settings: &[(&str, &str)]) {
    let base = [("listen", "127.0.0.1:0"), ("passive_ports", "0"), ("locale", "en")];
    let changes: Vec<_> = base.iter().chain(settings).map(|(key, value)| (*key, Some(*value))).collect();
    ServerFolder::open(dir).unwrap().change_settings(&changes).unwrap();
}

impl Rig {
    /// Jane's home is the root.
    pub fn new() -> Self {
        Self::with(&[], "home=")
    }

    /// `jane` holds further lines of her `.usr` file.
    pub fn with(settings: &[(&str, &str)], jane: &str) -> Self {
        let dir = tempfile::tempdir().unwrap();
        write_settings(dir.path(), settings);
        std::fs::write(dir.path().join("jane.usr"), format!("password=pw\n{jane}\n")).unwrap();
        Self::open(dir)
    }

    pub fn open(dir: TempDir) -> Self {
        let server = Server::open(&dir).unwrap();
        let local = server.status().addresses.pop().unwrap();
        Self { events: server.subscribe(), address: SocketAddr::new(local.address, local.port), server, dir }
    }

    /// A second server, with its own folder, on the same root.
    pub fn neighbour(&self) -> Self {
        Self::with(&[("root", self.root().to_str().unwrap())], "home=")
    }

    /// Closes the server, lets `meanwhile` at its folder, and opens it again.
    pub fn restart(self, meanwhile: impl FnOnce(&Path)) -> Self {
        drop(self.server);
        meanwhile(self.dir.path());
        Self::open(self.dir)
    }

    pub fn path(&self, relative: &str) -> PathBuf {
        self.dir.path().join(relative)
    }

    pub fn root(&self) -> PathBuf {
        self.path("Images")
    }

    /// Writes a file in the server folder.
    pub fn put(&self, relative: &str, bytes: impl AsRef<[u8]>) {
        std::fs::create_dir_all(self.path(relative).parent().unwrap()).unwrap();
        std::fs::write(self.path(relative), bytes).unwrap();
    }

    pub fn set(&self, key: &str, value: &str) {
        self.server.folder().change_settings(&[(key, Some(value))]).unwrap();
    }

    #[track_caller]
    pub fn connect(&self) -> Client {
        Client::connect(self.address)
    }

    #[track_caller]
    pub fn login(&self) -> Client {
        self.login_as("jane")
    }

    #[track_caller]
    pub fn login_as(&self, login: &str) -> Client {
        self.connect().logged_in(login, "pw")
    }

    pub fn tree(&self) -> Tree {
        super::tree(&self.root())
    }

    pub fn names(&self) -> Vec<String> {
        self.tree().into_keys().collect()
    }

    #[track_caller]
    pub fn assert_tree(&self, expected: &[(&str, &[u8])]) {
        super::assert_tree(&self.root(), expected);
    }

    /// Passes over events until one is wanted.
    #[track_caller]
    pub fn event<T>(&self, mut wanted: impl FnMut(Event) -> Option<T>) -> T {
        loop {
            if let Some(found) = wanted(self.events.wait(Some(PATIENCE)).expect("the event never came")) {
                return found;
            }
        }
    }

    #[track_caller]
    pub fn stored(&self) -> Record {
        self.event(|event| if let Event::Stored(record) = event { Some(record) } else { None })
    }

    #[track_caller]
    pub fn failed(&self) -> Record {
        self.event(|event| if let Event::Failed(record) = event { Some(record) } else { None })
    }

    #[track_caller]
    pub fn warning(&self, kind: WarningKind) -> Warning {
        self.event(|event| match event {
            Event::Warning { warning } if warning.kind == kind => Some(warning),
            _ => None,
        })
    }

    #[track_caller]
    pub fn wait_for_no_sessions(&self) {
        wait_until("every session has ended", || self.server.sessions().is_empty());
    }
}
