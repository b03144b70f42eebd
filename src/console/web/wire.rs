//! A connection whose every wait ends, at a deadline or with the console.

use crate::limits::{CONSOLE_LINGER_TIME, CONSOLE_REQUEST_TIME, CONSOLE_STALL_TIME};
use crate::sys::{self, Interest, Waker};
use std::io::{self, Read, Write};
use std::net::{Shutdown, TcpStream};
use std::time::Instant;

pub(super) struct Wire<'a> {
    stream: &'a TcpStream,
    ending: &'a Waker,
    /// For all reads together, so that a trickle of bytes holds no thread for long.
    read_deadline: Instant,
}

impl<'a> Wire<'a> {
    pub fn new(stream: &'a TcpStream, ending: &'a Waker) -> io::Result<Self> {
        stream.set_nonblocking(true)?;
        stream.set_nodelay(true)?;
        Ok(Self { stream, ending, read_deadline: Instant::now() + CONSOLE_REQUEST_TIME })
    }

    /// Closing with unread bytes would reset the connection, and could cost the client the reply (RFC 9112 9.6).
    pub fn finish(mut self) -> io::Result<()> {
        self.stream.shutdown(Shutdown::Write)?;
        self.read_deadline = Instant::now() + CONSOLE_LINGER_TIME;
        io::copy(&mut self, &mut io::sink()).map(drop)
    }

    /// Tries before it waits, so that the reply to a shutdown gets out of a console that is ending.
    fn patiently(
        &self,
        interest: Interest,
        deadline: Instant,
        mut attempt: impl FnMut(&TcpStream) -> io::Result<usize>,
    ) -> io::Result<usize> {
        loop {
            let left = deadline.checked_duration_since(Instant::now()).ok_or(io::ErrorKind::TimedOut)?;
            match attempt(self.stream) {
                Err(error) if sys::is_transient(&error) => {}
                result => return result,
            }
            let sockets = [(self.ending.socket(), Interest::Read), (sys::socket_ref(self.stream), interest)];
            if let [true, _] = sys::wait(sockets, Some(left))? {
                return Err(io::ErrorKind::ConnectionAborted.into());
            }
        }
    }
}

impl Read for Wire<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.patiently(Interest::Read, self.read_deadline, |mut stream| stream.read(buffer))
    }
}

/// Only `TcpStream::write` is used: a vectored write or `sendfile` could raise SIGPIPE in the host.
impl Write for Wire<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.patiently(Interest::Write, Instant::now() + CONSOLE_STALL_TIME, |mut stream| stream.write(bytes))
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}
