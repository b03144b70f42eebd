//! What the FTP sessions of one server share.

use super::pipes::Pipes;
use super::ports::Ports;
use super::tls::Acceptor;
use super::transcript::Transcripts;
use crate::error::{Error, Result};
use crate::intake::{Door, Services};

pub(crate) struct Shared {
    pub pipes: Pipes,
    pub(super) ports: Ports,
    pub(super) door: Door,
    pub(super) tls: Acceptor,
    pub(super) transcripts: Transcripts,
}

impl Shared {
    pub fn new(Services { config, events, .. }: &Services) -> Result<Self> {
        Ok(Self {
            door: Door::new(config.clone(), events.clone()).map_err(|error| Error::io("start the server", &error))?,
            transcripts: Transcripts::new(config.folder.clone(), events.clone()),
            pipes: Pipes::default(),
            ports: Ports::default(),
            tls: Acceptor::default(),
        })
    }
}
