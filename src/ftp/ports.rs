//! The pool of passive ports.

use crate::config::PortRange;
use crate::sys;
use parking_lot::Mutex;
use std::collections::BTreeSet;
use std::io::{self, ErrorKind};
use std::net::{SocketAddr, TcpListener};

const BACKLOG: i32 = 64;

#[derive(Default)]
struct Pool {
    leased: BTreeSet<u16>,
    /// Ports are taken in turn, so that a late connection to an old one does not meet a new transfer.
    turn: u32,
}

#[derive(Default)]
pub(super) struct Ports(Mutex<Pool>);

/// Gives its port back when dropped. The listener is closed first.
pub(super) struct Lease<'a> {
    pub listener: TcpListener,
    pub port: u16,
    _reservation: Option<Reservation<'a>>,
}

struct Reservation<'a>(&'a Ports, u16);

impl Drop for Reservation<'_> {
    fn drop(&mut self) {
        self.0.0.lock().leased.remove(&self.1);
    }
}

impl Ports {
    /// Whether a session can hold on to a port between transfers without leaving another session short.
    pub fn has_plenty(&self, range: Option<PortRange>) -> bool {
        range.is_none_or(|range| usize::from(range.last - range.first) > 2 * self.0.lock().leased.len() + 16)
    }

    /// Listens on `local`'s address. Fails with `AddrInUse` when no port of the range is free.
    pub fn lease(&self, mut local: SocketAddr, range: Option<PortRange>) -> io::Result<Lease<'_>> {
        let Some(PortRange { first, last }) = range else {
            local.set_port(0);
            let listener = sys::listen(local, BACKLOG)?;
            return Ok(Lease { port: listener.local_addr()?.port(), listener, _reservation: None });
        };
        let count = u32::from(last - first) + 1;
        let start = self.0.lock().turn;
        for step in 0..count {
            let turn = (start % count + step) % count;
            let port = first + turn as u16;
            let mut pool = self.0.lock();
            if !pool.leased.insert(port) {
                continue;
            }
            pool.turn = turn + 1;
            drop(pool);
            let reservation = Reservation(self, port);
            local.set_port(port);
            match sys::listen(local, BACKLOG) {
                Ok(listener) => return Ok(Lease { listener, port, _reservation: Some(reservation) }),
                // Another program has it, or Windows has set it aside.
                Err(error) if matches!(error.kind(), ErrorKind::AddrInUse | ErrorKind::PermissionDenied) => {}
                Err(error) => return Err(error),
            }
        }
        Err(io::Error::new(ErrorKind::AddrInUse, format!("every passive port from {first} to {last} is in use")))
    }
}
