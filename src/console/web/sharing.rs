//! The viewers' listener, which is opened and closed while the console runs.

use super::late::Late;
use super::listener::{Listener, bind, bind_near};
use crate::config::files::{self, Access};
use crate::server::state_files::{SHARING_FILE, sharing_address};
use crate::server::{is_absent, listen_addresses};
use crate::{Result, Server, ServerFolder};
use parking_lot::Mutex;
use std::net::{IpAddr, Ipv4Addr, SocketAddr, TcpListener};
use std::sync::{Arc, Weak};

const DEFAULT_ADDRESS: SocketAddr = SocketAddr::new(IpAddr::V4(Ipv4Addr::UNSPECIFIED), 8022);

/// Starts to answer viewers on a socket. It is handed in, since the routes that it serves control the sharing.
type Listen = Arc<dyn Fn(TcpListener) -> Result<Listener> + Send + Sync>;

pub(in crate::console) struct Sharing {
    listen: Listen,
    server: Weak<Server>,
    folder: ServerFolder,
    /// While its address has not come yet.
    late: Mutex<Option<Late>>,
    listener: Arc<Mutex<Option<Listener>>>,
}

impl Sharing {
    pub(super) fn new(server: &Arc<Server>, listen: Listen) -> Self {
        Self {
            listen,
            server: Arc::downgrade(server),
            folder: server.folder().clone(),
            late: Mutex::default(),
            listener: Arc::default(),
        }
    }

    /// Opens the listener again if it was open when the last console ended.
    pub(super) fn resume(&self) -> Result<()> {
        let Some(address) = sharing_address(&self.folder)? else { return Ok(()) };
        if let Some(server) = self.server.upgrade().filter(|_| is_absent(address)) {
            return self.wait_for(&server, address);
        }
        *self.listener.lock() = Some((self.listen)(bind_near(address)?)?);
        Ok(())
    }

    fn wait_for(&self, server: &Server, address: SocketAddr) -> Result<()> {
        let (listen, listener) = (self.listen.clone(), self.listener.clone());
        let open = move || {
            let opened = listen(bind_near(address)?)?;
            let _earlier = listener.lock().replace(opened);
            Ok(())
        };
        let mut late = self.late.lock();
        *late = None;
        *late = Some(Late::start(server, "The page for links", address, open)?);
        Ok(())
    }

    fn remember(&self, address: SocketAddr) -> Result<()> {
        files::write(&self.folder.state_file(SHARING_FILE), address.to_string().as_bytes(), Access::Ordinary)
    }

    /// A listener that is open stays, unless another address is asked for.
    pub fn open(&self, wanted: Option<SocketAddr>) -> Result<SocketAddr> {
        let patient = self.server.upgrade().filter(|server| server.is_patient());
        if let Some((server, address)) = patient.zip(wanted.filter(|wanted| is_absent(*wanted))) {
            return self.remember(address).and_then(|()| self.wait_for(&server, address)).map(|()| address);
        }
        *self.late.lock() = None;
        let mut listener = self.listener.lock();
        let will_do = |open: &SocketAddr| {
            wanted.is_none_or(|wanted| wanted.ip() == open.ip() && [0, open.port()].contains(&wanted.port()))
        };
        if let Some(address) = listener.as_ref().map(Listener::address).filter(will_do) {
            return Ok(address);
        }
        let socket = wanted.map_or_else(|| bind_near(DEFAULT_ADDRESS), bind)?;
        let opened = (self.listen)(socket)?;
        let address = opened.address();
        self.remember(address)?;
        let earlier = listener.replace(opened);
        // Ending it waits for its threads, which nobody should wait for with it.
        drop(listener);
        drop(earlier);
        Ok(address)
    }

    /// Ends every viewer's page.
    pub fn close(&self) -> Result<()> {
        *self.late.lock() = None;
        let open = self.listener.lock().take();
        drop(open);
        let path = self.folder.state_file(SHARING_FILE);
        if path.exists() { files::remove(&path) } else { Ok(()) }
    }

    pub fn address(&self) -> Option<SocketAddr> {
        self.listener.lock().as_ref().map(Listener::address)
    }

    /// How a link begins on each network, the likeliest first. Empty while the listener is closed.
    pub fn origins(&self) -> Vec<String> {
        let mut addresses = self.address().map(listen_addresses).unwrap_or_default();
        if let Some(settings) = self.server.upgrade().map(|server| server.services.config.settings()) {
            addresses.sort_by_key(|local| !settings.is_chosen_address(local.address));
        }
        addresses.iter().map(|local| format!("http://{}", SocketAddr::new(local.address, local.port))).collect()
    }

    pub fn url(&self, token: &str) -> Option<String> {
        self.origins().first().map(|origin| format!("{origin}/#token={token}"))
    }
}
