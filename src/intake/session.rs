//! What other threads can see of a session, and how they cut it.

use crate::sys;
use parking_lot::{Condvar, Mutex};
use std::net::{IpAddr, SocketAddr, TcpStream};
use std::path::PathBuf;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

/// A connected client, as it was when asked.
#[derive(Debug, Clone, PartialEq, Eq, serde::Serialize)]
#[non_exhaustive]
pub struct Session {
    /// Counts from 1, and is never used twice by one server.
    pub serial: u64,
    /// None until it has logged in.
    pub user: Option<String>,
    /// Its name in `hosts.cfg`, else its address.
    pub host: String,
    /// Its address.
    pub address: IpAddr,
    /// Its port.
    pub port: u16,
    /// Its current folder, as it sees it.
    pub path: String,
    /// Whether it uses TLS.
    pub encrypted: bool,
    /// The upload under way.
    pub transfer: Option<Transfer>,
    /// The last file that it stored.
    pub last_stored: Option<PathBuf>,
}

/// An upload under way.
#[derive(Debug, Clone, PartialEq, Eq, serde::Serialize)]
#[non_exhaustive]
pub struct Transfer {
    /// The path as the client sees it.
    pub original: String,
    /// Bytes so far.
    pub bytes: u64,
    /// The size, if the client announced one with ALLO.
    pub expected: Option<u64>,
    /// The mean speed so far.
    pub bytes_per_second: u64,
    #[serde(skip)]
    started: (Instant, u64),
}

impl Transfer {
    pub(crate) fn new(original: String, bytes: u64, expected: Option<u64>) -> Self {
        Self { original, bytes, expected, bytes_per_second: 0, started: (Instant::now(), bytes) }
    }
}

pub(crate) struct SessionHandle {
    pub serial: u64,
    /// An IPv4 client of a dual-stack socket has its IPv4 address here.
    pub remote: SocketAddr,
    pub socket: Arc<TcpStream>,
    is_cut: AtomicBool,
    was_cut: Condvar,
    shown: Mutex<Session>,
    /// Since when it has been waiting for its client's next command.
    idle_since: Mutex<Option<Instant>>,
}

impl SessionHandle {
    pub fn new(serial: u64, socket: TcpStream, remote: SocketAddr) -> Self {
        let remote = canonical(remote);
        let shown = Session {
            serial,
            user: None,
            host: remote.ip().to_string(),
            address: remote.ip(),
            port: remote.port(),
            path: "/".to_owned(),
            encrypted: false,
            transfer: None,
            last_stored: None,
        };
        Self {
            serial,
            remote,
            socket: Arc::new(socket),
            is_cut: AtomicBool::new(false),
            was_cut: Condvar::new(),
            shown: Mutex::new(shown),
            idle_since: Mutex::new(Some(Instant::now())),
        }
    }

    pub fn snapshot(&self) -> Session {
        let mut session = self.shown.lock().clone();
        if let Some(Transfer { bytes, bytes_per_second, started: (since, before), .. }) = &mut session.transfer {
            *bytes_per_second = (*bytes - *before).saturating_mul(1000) / (since.elapsed().as_millis() as u64).max(1);
        }
        session
    }

    pub fn update(&self, change: impl FnOnce(&mut Session)) {
        change(&mut self.shown.lock());
    }

    pub fn set_idle(&self, is_idle: bool) {
        *self.idle_since.lock() = is_idle.then(Instant::now);
    }

    /// Zero while it carries out a command.
    pub fn idle_time(&self) -> Duration {
        self.idle_since.lock().map_or(Duration::ZERO, |since| since.elapsed())
    }

    pub fn is_logged_in(&self) -> bool {
        self.shown.lock().user.is_some()
    }

    /// Every wait of a session includes its control connection, so closing that ends the session at once.
    pub fn cut(&self) {
        let shown = self.shown.lock();
        self.is_cut.store(true, Ordering::SeqCst);
        self.was_cut.notify_all();
        drop(shown);
        sys::cut(&self.socket)
            .unwrap_or_else(|error| log::debug!("session {} was closed already: {error}", self.serial));
    }

    pub fn is_cut(&self) -> bool {
        self.is_cut.load(Ordering::SeqCst)
    }

    /// Goes on when the client hangs up, so that hanging up buys a guesser no time.
    pub(super) fn pause(&self, time: Duration) {
        self.was_cut.wait_while_for(&mut self.shown.lock(), |_| !self.is_cut(), time);
    }
}

/// Keeps the scope of a link-local address.
pub(crate) fn canonical(address: SocketAddr) -> SocketAddr {
    match address.ip().to_canonical() {
        ip @ IpAddr::V4(_) => SocketAddr::new(ip, address.port()),
        IpAddr::V6(_) => address,
    }
}
