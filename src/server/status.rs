//! The server at a glance.

use super::Server;
use super::listener::expected_address;
use crate::sys::{self, Battery};
use std::net::{IpAddr, SocketAddr};
use std::path::PathBuf;

/// One address to type into a camera.
#[derive(Debug, Clone, PartialEq, Eq, serde::Serialize)]
#[non_exhaustive]
pub struct ListenAddress {
    /// The network adapter's name; empty if it is not known.
    pub adapter: String,
    /// The address.
    pub address: IpAddr,
    /// The port.
    pub port: u16,
}

/// What [`Server::status`] gives.
#[derive(Debug, Clone, PartialEq, Eq, serde::Serialize)]
#[non_exhaustive]
pub struct Status {
    /// Whether it listens.
    pub running: bool,
    /// The port that it listens on, or will.
    pub port: u16,
    /// Every address that it answers on: IPv4 first, loopback last.
    pub addresses: Vec<ListenAddress>,
    /// Connected clients.
    pub clients: u32,
    /// The root in use, up to its first variable.
    pub root: PathBuf,
    /// Free bytes there; None when it is not there.
    pub free_space: Option<u64>,
    /// Whether that is the failover.
    pub failed_over: bool,
    /// Photos not yet copied to the mirror; None when there is no mirror.
    pub mirror_waiting: Option<u64>,
    /// None when the machine has none.
    pub battery: Option<Battery>,
}

pub(crate) fn listen_addresses(bound: SocketAddr) -> Vec<ListenAddress> {
    let adapters =
        sys::adapters().inspect_err(|error| log::warn!("cannot list the addresses: {error}")).unwrap_or_default();
    let answers = |address: IpAddr| {
        address == bound.ip() || (bound.ip().is_unspecified() && (bound.is_ipv6() || address.is_ipv4()))
    };
    let mut found: Vec<ListenAddress> = Vec::new();
    for adapter in adapters.into_iter().filter(|adapter| answers(adapter.address)) {
        let rank = |address: IpAddr| (address.is_loopback(), address.is_ipv6());
        let place = found.partition_point(|earlier| rank(earlier.address) <= rank(adapter.address));
        found.insert(place, ListenAddress { adapter: adapter.name, address: adapter.address, port: bound.port() });
    }
    if found.is_empty() {
        found.push(ListenAddress { adapter: String::new(), address: bound.ip(), port: bound.port() });
    }
    found
}

impl Server {
    /// Running or not, addresses, clients, free space and battery.
    pub fn status(&self) -> Status {
        let (settings, store) = (self.services.config.settings(), &self.services.store);
        let bound = *self.bound.lock();
        let (running, bound) = (bound.is_some(), bound.unwrap_or_else(|| expected_address(self.folder(), &settings)));
        let root = store.active_root(&settings);
        Status {
            running,
            port: bound.port(),
            addresses: listen_addresses(bound),
            clients: self.sessions.count() as u32,
            free_space: store.free_space(&root),
            root,
            failed_over: store.is_failed_over(&settings),
            mirror_waiting: settings.mirror.as_ref().map(|_| self.services.ingest.mirror.waiting()),
            battery: sys::battery(),
        }
    }
}
