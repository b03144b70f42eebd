//! Stands in for TLS in a build without it: no connection can ever hold a `Tls`.

use crate::config::{ServerFolder, Settings};
use crate::error::{Error, ErrorKind, Result};
use crate::intake::Handshake;
use std::io;
use std::net::{IpAddr, TcpStream};

fn unsupported() -> Error {
    Error::new(ErrorKind::Unsupported, "this build of camdrop has no TLS")
}

pub(crate) fn check_own_certificate(_: &ServerFolder, settings: &Settings) -> Result<()> {
    if settings.require_tls || settings.tls_certificate.is_some() { Err(unsupported()) } else { Ok(()) }
}

#[derive(Default)]
pub(super) struct Acceptor {}

impl Acceptor {
    pub fn accept(&self, _: &ServerFolder, _: &Settings, _: IpAddr) -> Result<Box<Tls>> {
        Err(unsupported())
    }
}

pub(super) enum Tls {}

impl Tls {
    pub fn for_data(&self) -> io::Result<Box<Self>> {
        match *self {}
    }

    pub fn read(&mut self, _: &TcpStream, _: &mut [u8]) -> io::Result<usize> {
        match *self {}
    }

    pub fn seal(&mut self, _: &[u8]) -> io::Result<Vec<u8>> {
        match *self {}
    }

    pub fn goodbye(&mut self) -> io::Result<Vec<u8>> {
        match *self {}
    }

    pub fn has_buffered(&mut self) -> bool {
        match *self {}
    }

    pub fn is_handshaking(&self) -> bool {
        match *self {}
    }

    pub fn has_carried_data(&self) -> bool {
        match *self {}
    }

    pub fn failure(&self) -> Handshake {
        match *self {}
    }
}

impl ServerFolder {
    /// The certificate that cameras import. This build has no TLS, so it fails with [`ErrorKind::Unsupported`].
    pub fn root_certificate(&self) -> Result<String> {
        Err(unsupported())
    }
}
