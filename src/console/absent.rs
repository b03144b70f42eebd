//! Stands in for the console in a build without it: none can be started or found.

use crate::{Error, ErrorKind, Result, Server, ServerFolder};
use std::net::SocketAddr;
use std::sync::Arc;

fn unsupported() -> Error {
    Error::new(ErrorKind::Unsupported, "this build of camdrop has no console")
}

pub(super) enum Running {}

impl Running {
    pub fn start(_: &Arc<Server>, _: Option<SocketAddr>) -> Result<Self> {
        Err(unsupported())
    }

    pub fn link(&self) -> &Link {
        match *self {}
    }

    pub fn sharing(&self) -> &Sharing {
        match *self {}
    }
}

pub(super) enum Sharing {}

impl Sharing {
    pub fn open(&self, _: Option<SocketAddr>) -> Result<SocketAddr> {
        match *self {}
    }

    pub fn close(&self) -> Result<()> {
        match *self {}
    }

    pub fn address(&self) -> Option<SocketAddr> {
        match *self {}
    }

    pub fn url(&self, _: &str) -> Option<String> {
        match *self {}
    }
}

pub(super) enum Link {}

impl Link {
    pub fn find(_: &ServerFolder) -> Result<Self> {
        Err(unsupported())
    }

    pub fn url(&self) -> String {
        match *self {}
    }

    pub fn address(&self) -> SocketAddr {
        match *self {}
    }

    pub fn request(&self, _: &str, _: &str) -> Result<String> {
        match *self {}
    }
}
