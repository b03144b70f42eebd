//! The handle that every front end holds.

mod delivery;
mod lifecycle;
mod listener;
mod preview;
mod sessions;
pub(crate) mod state_files;
mod status;

#[cfg(feature = "console")]
pub(crate) use listener::is_absent;
pub(crate) use listener::{bind, expected_address};
pub use preview::PreviewRequest;
pub(crate) use status::listen_addresses;
pub use status::{ListenAddress, Status};

use crate::clock;
use crate::config::ServerFolder;
use crate::config::bell::Bell;
use crate::error::{Error, ErrorKind, Result};
use crate::event::{Subscription, Warning, WarningKind};
use crate::gallery::Gallery;
use crate::intake::{AddressWatch, CardCheck, Services, Session, check_clock};
use crate::ledger::CardRequest;
use crate::naming::Login;
use crate::retry::Retry;
use crate::sys::Process;
use lifecycle::{Absent, Lifecycle, unwritable};
use parking_lot::Mutex;
use std::fmt;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::SystemTime;

/// An FTP server for one server folder. Every method may be called from any thread.
///
/// Dropping it shuts it down, and waits for all of its threads. In a forked child it cannot be started or stopped,
/// and dropping it leaves the parent alone.
///
/// ```
/// use camdrop::{Server, ServerFolder, User};
///
/// # let dir = tempfile::tempdir().unwrap();
/// let folder = ServerFolder::open(&dir)?;
/// folder.change_settings(&[("listen", Some("127.0.0.1:0"))])?;
/// let mut user = User::new("jane");
/// user.set_password("secret")?;
/// folder.add_user(&user)?;
///
/// let server = Server::open(&dir)?;
/// let events = server.subscribe();
/// assert!(server.status().running);
/// # drop(server);
/// for event in events {
///     println!("{event}");
/// }
/// # Ok::<(), camdrop::Error>(())
/// ```
pub struct Server {
    pub(crate) services: Arc<Services>,
    lifecycle: Arc<Lifecycle>,
    gallery: Gallery,
    /// None where the loopback address, or the server folder, cannot be used for it.
    bell: Option<Bell>,
    addresses: AddressWatch,
    /// Starts a server that waits for what is not there yet. None for one that fails instead.
    patient_start: Option<fn(&Self) -> Result<()>>,
    /// While it waits for its disk or its address.
    waiting: Mutex<Option<Retry>>,
    /// A forked child has a copy of this value, but none of its threads.
    process: Process,
}

impl Server {
    /// Opens a server folder, making it if need be, and starts unless `auto_start` is false.
    ///
    /// What a crash left behind becomes fragments. Call [`subscribe`](Self::subscribe) next.
    pub fn open(dir: impl AsRef<Path>) -> Result<Self> {
        Self::open_with(dir.as_ref(), None)
    }

    /// Like [`open`](Self::open), for a machine that nobody watches: a disk or an address that is not there yet is a
    /// warning, and the server carries on when it comes. That holds for each later start, and for its console.
    pub fn open_patiently(dir: impl AsRef<Path>) -> Result<Self> {
        Self::open_with(dir.as_ref(), Some(Self::start_patiently))
    }

    fn open_with(dir: &Path, patient_start: Option<fn(&Self) -> Result<()>>) -> Result<Self> {
        let services = Arc::new(Services::new(ServerFolder::open(dir)?)?);
        services.config.folder.remember_locale().unwrap_or_else(|error| log::warn!("{error}"));
        let mut server = Self {
            lifecycle: Arc::new(Lifecycle::new(&services)?),
            gallery: Gallery::of_server(&services.config.folder, services.catalogue.clone()),
            bell: None,
            addresses: AddressWatch::default(),
            patient_start,
            waiting: Mutex::default(),
            services,
            process: Process::current(),
        };
        let settings = server.services.config.settings();
        if settings.auto_start {
            server.start()?;
        } else if let Err(error) = server.lifecycle.prepare(&settings) {
            server.lifecycle.warn_of_root(format!("{error}."), "Then start the server.");
        }
        let (services, gallery) = (server.services.clone(), server.gallery.clone());
        let answer = move || {
            services.catch_up();
            services.outbox.wake();
            gallery.announce_marks();
        };
        let bell = Bell::hang(server.folder(), Box::new(answer));
        server.bell = bell
            .inspect_err(|error| log::warn!("changes by other programs are seen only with the next upload: {error}"))
            .ok();
        server.services.outbox.resume();
        Ok(server)
    }

    /// Its shots, pictures and marks.
    pub fn gallery(&self) -> &Gallery {
        &self.gallery
    }

    /// Its users, hosts, settings, profiles and history.
    pub fn folder(&self) -> &ServerFolder {
        &self.services.config.folder
    }

    /// Listens for cameras. Does nothing if it does already.
    pub fn start(&self) -> Result<()> {
        self.check_process()?;
        self.patient_start.map_or_else(|| self.lifecycle.start(), |start| start(self))?;
        check_clock(&self.services.events);
        self.addresses.look(self.folder(), &self.services.events);
        Ok(())
    }

    fn start_patiently(&self) -> Result<()> {
        let mut waiting = self.waiting.lock();
        *waiting = None;
        let mut absent = self.lifecycle.start_patiently(Absent::default())?;
        let lifecycle = self.lifecycle.clone();
        let try_again = move || {
            let tried = lifecycle.start_patiently(absent).inspect_err(|error| lifecycle.warn_of_failed_start(error));
            absent = *tried.as_ref().unwrap_or(&absent);
            tried.is_ok() && !absent.is_anything()
        };
        let retry = absent.is_anything().then(|| Retry::start(Box::new(try_again))).transpose();
        *waiting = retry.map_err(|error| Error::io("wait for the disk or the address", &error))?;
        Ok(())
    }

    /// Whether it waits for what is not there yet.
    #[cfg(feature = "console")]
    pub(crate) fn is_patient(&self) -> bool {
        self.patient_start.is_some()
    }

    /// Closes the listener, and lets connected sessions finish.
    pub fn stop(&self) {
        if self.process.is_current() {
            *self.waiting.lock() = None;
            self.lifecycle.stop();
        }
    }

    /// Stops, drops everyone, and returns once their broken uploads are fragments. It can be started again.
    pub fn shutdown(&self) {
        if self.process.is_current() {
            *self.waiting.lock() = None;
            self.lifecycle.shut_down();
        }
    }

    /// The connected clients, oldest first.
    pub fn sessions(&self) -> Vec<Session> {
        let mut sessions = self.lifecycle.sessions.snapshot();
        // Looked up now, so that a camera shows its name as soon as it is given one.
        if let Some(hosts) = (!sessions.is_empty()).then(|| self.folder().hosts().ok()).flatten() {
            sessions.iter_mut().for_each(|session| session.host = Login::host_name(&hosts, session.address));
        }
        sessions
    }

    /// Cuts one session at once. An upload under way is kept as a fragment.
    pub fn drop_session(&self, serial: u64) -> Result<()> {
        self.check_process()?;
        self.lifecycle
            .sessions
            .drop_one(serial)
            .then_some(())
            .ok_or_else(|| Error::new(ErrorKind::NotFound, format!("there is no session {serial}")))
    }

    /// Events from now on, after one for each current warning.
    pub fn subscribe(&self) -> Subscription {
        self.services.events.subscribe()
    }

    /// The warnings whose cause may still be there, newest first.
    pub fn warnings(&self) -> Vec<Warning> {
        self.look_around();
        if cfg!(not(receiver)) {
            state_files::review(self.folder(), &self.services.events);
            self.services.store.review_warnings(&self.services.config.settings());
        }
        self.services.events.warnings()
    }

    /// Takes note of what changes without a word to the server. It has no timer, so it looks when it is asked.
    fn look_around(&self) {
        self.services.catch_up();
        self.services.outbox.note_edited_folders();
        self.addresses.look(self.folder(), &self.services.events);
        if clock::is_plausible(SystemTime::now()) {
            check_clock(&self.services.events);
        }
    }

    /// Forgets the current warnings. One whose cause remains comes back when it next happens.
    pub fn clear_warnings(&self) {
        self.services.events.withdraw(&|_, _| true);
    }

    /// Sends uploads to the first root again. Fails, and changes nothing, if that still cannot be written.
    pub fn reset_failover(&self) -> Result<()> {
        self.services.store.reset_failover(&self.services.config.settings()).map_err(|error| unwritable(&error))?;
        self.services.events.withdraw(&|kind, _| kind == WarningKind::Storage);
        Ok(())
    }

    /// Like [`ServerFolder::preview`], but under the failover while that is in use.
    pub fn preview(&self, request: &PreviewRequest) -> Result<PathBuf> {
        let settings = self.services.config.settings();
        let failover = settings.failover.as_ref().filter(|_| self.services.store.roots.is_failed_over(&settings));
        preview::preview(self.folder(), &settings, failover.unwrap_or(&settings.root), request)
    }

    /// Like [`ServerFolder::check_card`], but what it imports reaches this server's subscribers and destinations.
    pub fn check_card(&self, request: &CardRequest) -> Result<CardCheck> {
        self.check_process()?;
        CardCheck::start(self.folder().clone(), Some(self.services.clone()), request)
    }

    fn check_process(&self) -> Result<()> {
        let message = "this server belongs to the process that this one was forked from";
        self.process.is_current().then_some(()).ok_or_else(|| Error::new(ErrorKind::Invalid, message))
    }
}

impl Drop for Server {
    fn drop(&mut self) {
        if !self.process.is_current() {
            // The sockets and files are the parent's too, so nothing is closed or shut down.
            return std::mem::forget((
                self.services.clone(),
                self.lifecycle.clone(),
                self.bell.take(),
                self.waiting.get_mut().take(),
            ));
        }
        self.shutdown();
        self.bell = None;
        self.services.close();
        self.services.events.close();
    }
}

impl fmt::Debug for Server {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Server").field("folder", &self.folder().path()).finish_non_exhaustive()
    }
}
