//! Writes to a non-blocking socket.

use crate::sys::{self, Interest};
use std::io::{self, ErrorKind, Write};
use std::net::TcpStream;
use std::time::Instant;

/// Uses plain `write`, which never raises SIGPIPE in the host.
pub(super) fn send(mut socket: &TcpStream, mut bytes: &[u8], deadline: Instant) -> io::Result<()> {
    while !bytes.is_empty() {
        match socket.write(bytes) {
            Ok(0) => return Err(ErrorKind::WriteZero.into()),
            Ok(written) => bytes = &bytes[written..],
            Err(error) if sys::is_transient(&error) => {
                let left = deadline.checked_duration_since(Instant::now()).ok_or(ErrorKind::TimedOut)?;
                sys::wait([(sys::socket_ref(socket), Interest::Write)], Some(left))?;
            }
            Err(error) => return Err(error),
        }
    }
    Ok(())
}
