//! The other end of the API, for `camdrop status` and its kin.

use super::link::{Link, not_running};
use super::response::STATUS_OF_KIND;
use crate::limits::{CONSOLE_CALL_TIME, CONSOLE_HEADERS};
use crate::{Error, ErrorKind, Result};
use serde_json::Value;
use std::io::{self, Read, Write};
use std::net::{Ipv4Addr, TcpStream};

impl Link {
    pub fn request(&self, method: &str, route: &str) -> Result<String> {
        if ![method, route].iter().all(|word| word.bytes().all(|byte| byte.is_ascii_graphic())) {
            return Err(Error::new(ErrorKind::Invalid, "a method or route cannot hold spaces; percent-encode them"));
        }
        let mut address = self.address();
        if address.ip().is_unspecified() {
            address.set_ip(Ipv4Addr::LOCALHOST.into());
        }
        let failed = |error: io::Error| Error::io(format_args!("get an answer from the server at {address}"), &error);
        let connected = TcpStream::connect_timeout(&address, CONSOLE_CALL_TIME);
        // Asked after connecting: if the console still has its port now, it is the one that we reached.
        let now = Self::find(&self.folder)?;
        if now.address() != self.address() {
            // A console waits on loopback until its own address has come.
            let has_moved = self.address().ip().is_loopback() && !now.address().ip().is_loopback();
            return if has_moved { now.request(method, route) } else { Err(not_running(&self.folder)) };
        }
        let head =
            format!("{method} {route} HTTP/1.1\r\nHost: localhost\r\nAuthorization: Bearer {}\r\n\r\n", self.token);
        let (status, body) = connected.and_then(|stream| exchange(stream, &head)).map_err(failed)?;
        if (200..300).contains(&status) { Ok(body) } else { Err(refusal(status, &body)) }
    }
}

fn exchange(mut stream: TcpStream, head: &str) -> io::Result<(u16, String)> {
    stream.set_read_timeout(Some(CONSOLE_CALL_TIME))?;
    stream.write_all(head.as_bytes())?;
    let mut reply = String::new();
    stream.read_to_string(&mut reply).map_err(|error| match error.kind() {
        io::ErrorKind::WouldBlock => io::ErrorKind::TimedOut.into(),
        _ => error,
    })?;
    let mut headers = [httparse::EMPTY_HEADER; CONSOLE_HEADERS];
    let mut parsed = httparse::Response::new(&mut headers);
    match (parsed.parse(reply.as_bytes()).map_err(io::Error::other)?, parsed.code) {
        (httparse::Status::Complete(head_len), Some(status)) => Ok((status, reply[head_len..].to_owned())),
        _ => Err(io::ErrorKind::UnexpectedEof.into()),
    }
}

fn refusal(status: u16, body: &str) -> Error {
    let body: Value = serde_json::from_slice(body.as_bytes()).unwrap_or_default();
    let kind = STATUS_OF_KIND.iter().map(|(kind, _)| *kind).find(|kind| serde_json::json!(kind) == body["kind"]);
    let message = body["message"].as_str().map_or_else(|| format!("the server answered {status}"), str::to_owned);
    let error = Error::new(kind.unwrap_or(ErrorKind::Io), message);
    body["field"].as_str().into_iter().fold(error, Error::in_field)
}
