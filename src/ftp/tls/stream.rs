//! One TLS connection over a non-blocking socket.

use super::hello::{HELLO_BYTES, explain};
use crate::ftp::send::send;
use crate::intake::Handshake;
use rustls::{ProtocolVersion, ServerConfig, ServerConnection};
use std::io::{self, ErrorKind, Read, Write};
use std::net::TcpStream;
use std::sync::Arc;
use std::time::{Duration, Instant};

const HEADER_BYTES: usize = 5;
/// A handshake's few kilobytes fit in the socket's buffer, so this is never waited out by an honest client.
const HANDSHAKE_WRITE_TIME: Duration = Duration::from_secs(5);

/// Follows the records' lengths, to know whether the stream stopped between two or inside one.
#[derive(Default)]
struct Records {
    header: [u8; HEADER_BYTES],
    header_len: usize,
    body_left: usize,
}

impl Records {
    fn follow(&mut self, mut bytes: &[u8]) {
        while let Some(first) = bytes.first() {
            let mut step = self.body_left.min(bytes.len());
            self.body_left -= step;
            if step == 0 {
                self.header[self.header_len] = *first;
                self.header_len = (self.header_len + 1) % HEADER_BYTES;
                if self.header_len == 0 {
                    self.body_left = u16::from_be_bytes([self.header[3], self.header[4]]).into();
                }
                step = 1;
            }
            bytes = &bytes[step..];
        }
    }

    fn is_between(&self) -> bool {
        self.header_len == 0 && self.body_left == 0
    }
}

pub(in crate::ftp) struct Tls {
    connection: ServerConnection,
    config: Arc<ServerConfig>,
    is_data: bool,
    /// Read from the socket, and not yet given to rustls from `consumed` up to `filled`.
    incoming: Vec<u8>,
    consumed: usize,
    filled: usize,
    records: Records,
    has_carried_data: bool,
    /// The first bytes that the client sent, until the handshake is done.
    hello: Vec<u8>,
    failure: Option<Handshake>,
    /// An error that came after some bytes, which are handed over first.
    postponed: Option<io::Error>,
}

impl Tls {
    pub(super) fn new(config: Arc<ServerConfig>, is_data: bool) -> io::Result<Box<Self>> {
        Ok(Box::new(Self {
            connection: ServerConnection::new(config.clone()).map_err(io::Error::other)?,
            config,
            is_data,
            incoming: vec![0; if is_data { 128 << 10 } else { 1024 }],
            consumed: 0,
            filled: 0,
            records: Records::default(),
            has_carried_data: false,
            hello: Vec::new(),
            failure: None,
            postponed: None,
        }))
    }

    /// With this connection's certificate and sessions, so that the client can resume one.
    pub fn for_data(&self) -> io::Result<Box<Self>> {
        Self::new(self.config.clone(), true)
    }

    pub fn read(&mut self, socket: &TcpStream, buffer: &mut [u8]) -> io::Result<usize> {
        self.postponed.take().map_or(Ok(()), Err)?;
        let mut len = 0;
        while len < buffer.len() {
            match self.read_some(socket, &mut buffer[len..], len == 0) {
                Ok(0) => break,
                Ok(more) => len += more,
                Err(error) if len == 0 => return Err(error),
                Err(error) => {
                    self.postponed = Some(error).filter(|error| error.kind() != ErrorKind::WouldBlock);
                    break;
                }
            }
        }
        self.has_carried_data |= len > 0;
        Ok(len)
    }

    fn read_some(&mut self, mut socket: &TcpStream, buffer: &mut [u8], may_read_socket: bool) -> io::Result<usize> {
        loop {
            match self.connection.reader().read(buffer) {
                Err(error) if error.kind() == ErrorKind::WouldBlock => {}
                result => return result,
            }
            if self.consumed == self.filled {
                if !may_read_socket {
                    return Err(ErrorKind::WouldBlock.into());
                }
                (self.filled, self.consumed) = (socket.read(&mut self.incoming)?, 0);
                self.records.follow(&self.incoming[..self.filled]);
                match self.connection.is_handshaking() {
                    true => self.hello.extend(self.incoming[..self.filled].iter().take(HELLO_BYTES - self.hello.len())),
                    false => self.hello = Vec::new(),
                }
                if self.filled == 0 {
                    // Many clients leave out close_notify. That is as good an end as plain FTP has, unless a record is cut.
                    let is_clean = self.records.is_between() && !self.connection.is_handshaking();
                    return if is_clean {
                        Ok(0)
                    } else {
                        Err(io::Error::new(ErrorKind::UnexpectedEof, "TLS stopped in mid-flow"))
                    };
                }
            }
            self.consumed += self.connection.read_tls(&mut &self.incoming[self.consumed..self.filled])?;
            let processed = self.connection.process_new_packets().map(drop);
            self.failure = processed.as_ref().err().map(|error| explain(error, &self.hello));
            // A sender that closes with our TLS 1.3 tickets unread resets the connection, and so loses its last
            // bytes. They are held back until the end of the data.
            let holds_back = self.is_data
                && !self.connection.is_handshaking()
                && self.connection.protocol_version() == Some(ProtocolVersion::TLSv1_3);
            if self.connection.wants_write() && !holds_back {
                send(socket, &self.seal(&[])?, Instant::now() + HANDSHAKE_WRITE_TIME)?;
            }
            processed.map_err(|error| io::Error::new(ErrorKind::InvalidData, error))?;
        }
    }

    /// The bytes to put on the wire for `plain`, after whatever else was waiting to go.
    pub fn seal(&mut self, plain: &[u8]) -> io::Result<Vec<u8>> {
        self.connection.writer().write_all(plain)?;
        let mut sealed = Vec::new();
        while self.connection.wants_write() {
            self.connection.write_tls(&mut sealed)?;
        }
        Ok(sealed)
    }

    pub fn goodbye(&mut self) -> io::Result<Vec<u8>> {
        self.connection.send_close_notify();
        self.seal(&[])
    }

    pub fn has_buffered(&mut self) -> bool {
        let has_plain = |state: rustls::IoState| state.plaintext_bytes_to_read() > 0 || state.peer_has_closed();
        self.consumed < self.filled
            || self.postponed.is_some()
            || self.connection.process_new_packets().is_ok_and(has_plain)
    }

    pub fn is_handshaking(&self) -> bool {
        self.connection.is_handshaking()
    }

    pub fn has_carried_data(&self) -> bool {
        self.has_carried_data
    }

    pub fn failure(&self) -> Handshake {
        self.failure.clone().unwrap_or(Handshake::HungUp)
    }
}
