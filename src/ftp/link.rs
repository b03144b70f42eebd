//! A non-blocking connection, plain or encrypted.

use super::send::send;
use super::tls::Tls;
use crate::sys::{self, Interest, SocketRef};
use std::io;
use std::net::TcpStream;
use std::sync::Arc;
use std::time::Instant;

pub(super) struct Link {
    pub socket: Arc<TcpStream>,
    pub tls: Option<Box<Tls>>,
}

impl Link {
    pub fn new(socket: Arc<TcpStream>) -> io::Result<Self> {
        socket.set_nonblocking(true)?;
        Ok(Self { socket, tls: None })
    }

    /// A handshake is small writes that the peer waits for, so none may be held back.
    pub fn secure(&mut self, tls: Box<Tls>) -> io::Result<()> {
        self.tls = Some(tls);
        self.socket.set_nodelay(true)
    }

    pub fn readable(&self) -> (SocketRef<'_>, Interest) {
        (sys::socket_ref(&*self.socket), Interest::Read)
    }

    /// Fails with `WouldBlock` only when waiting on the socket is the way to get more.
    pub fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        match &mut self.tls {
            Some(tls) => tls.read(&self.socket, buffer),
            None => sys::read(&self.socket, buffer),
        }
    }

    /// Whether `read` has something although the socket may not.
    pub fn has_buffered(&mut self) -> bool {
        self.tls.as_mut().is_some_and(|tls| tls.has_buffered())
    }

    pub fn is_handshaking(&self) -> bool {
        self.tls.as_ref().is_some_and(|tls| tls.is_handshaking())
    }

    pub fn write_all(&mut self, bytes: &[u8], deadline: Instant) -> io::Result<()> {
        let sealed = self.tls.as_mut().map(|tls| tls.seal(bytes)).transpose()?;
        send(&self.socket, sealed.as_deref().unwrap_or(bytes), deadline)
    }

    /// Says goodbye where the link is encrypted. The peer may be gone already, which is no fault.
    pub fn close(&mut self) {
        if let Some(tls) = &mut self.tls
            && let Err(error) = tls.goodbye().and_then(|bytes| send(&self.socket, &bytes, Instant::now()))
        {
            log::debug!("cannot send close_notify: {error}");
        }
    }
}
