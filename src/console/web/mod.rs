//! The console's HTTP server: one thread and one request for each connection.

mod access;
mod api;
mod client;
mod connections;
mod link;
mod page;
mod request;
mod response;
mod wire;

pub(super) use link::Link;

use crate::accept::Accepting;
use crate::{Error, ErrorKind, Result, Server, sys};
use connections::Connections;
use std::io;
use std::net::{Ipv4Addr, SocketAddr, TcpListener};
use std::sync::Arc;

const DEFAULT_PORT: u16 = 8021;
const BACKLOG: i32 = 128;

/// The fields are dropped in this order: the port is ours for as long as the claim says so,
/// and no connection comes in while the others are being ended.
pub(super) struct Running {
    link: Link,
    _claim: link::Claim,
    _accepting: Accepting,
    _connections: connections::EndOnDrop,
}

impl Running {
    pub fn start(server: &Arc<Server>, address: Option<SocketAddr>) -> Result<Self> {
        let failed = |error: io::Error| Error::io("start the console", &error);
        let socket = bind(address)?;
        let (link, claim) = Link::publish(server.folder(), socket.local_addr().map_err(failed)?)?;
        let connections = Connections::new(Arc::downgrade(server), link.token.clone()).map_err(failed)?;
        let accepting = Accepting::start("camdrop-console", socket, connections.clone()).map_err(failed)?;
        Ok(Self { link, _claim: claim, _accepting: accepting, _connections: connections::EndOnDrop(connections) })
    }

    pub fn link(&self) -> &Link {
        &self.link
    }
}

fn bind(address: Option<SocketAddr>) -> Result<TcpListener> {
    let Some(address) = address else { return bind_near(DEFAULT_PORT) };
    sys::listen(address, BACKLOG).map_err(|error| match error.kind() {
        io::ErrorKind::AddrInUse => Error::new(
            ErrorKind::AddressInUse,
            format!("the console's port {} is in use by another program; choose another", address.port()),
        ),
        _ => Error::io(format_args!("serve the console on {address}"), &error),
    })
}

fn bind_near(preferred_port: u16) -> Result<TcpListener> {
    let on_loopback = |port| bind(Some((Ipv4Addr::LOCALHOST, port).into()));
    on_loopback(preferred_port).or_else(|_| on_loopback(0))
}

#[cfg(test)]
mod tests {
    #[test]
    fn a_taken_default_port_gives_way_to_another_on_loopback() {
        let holder = std::net::TcpListener::bind("127.0.0.1:0").unwrap();
        let taken = holder.local_addr().unwrap();
        let bound = super::bind_near(taken.port()).unwrap().local_addr().unwrap();
        assert!(bound.ip().is_loopback() && bound.port() != taken.port(), "{bound}");
    }
}
