//! The protocol: RFC 959, 1123, 2389, 2428, 2640, 3659 and 4217, as far as an upload-only server goes.

mod command;
mod control;
mod data;
mod diagnosis;
mod files;
#[cfg(fuzzing)]
pub mod fuzzing;
mod gate;
mod handle;
mod lines;
mod link;
mod listing;
mod login;
mod options;
mod pipes;
mod ports;
mod receive;
mod reply;
mod session;
#[cfg_attr(not(feature = "tls"), path = "tls/absent.rs")]
mod tls;
mod transcript;
mod upload;

pub(crate) use handle::SessionHandle;
pub use handle::{Session, Transfer};
pub(crate) use session::serve;
pub(crate) use tls::check_own_certificate;

use crate::config::{LiveConfig, ServerFolder};
use crate::error::{Error, Result};
use crate::event::EventBus;
use crate::ledger::Ingest;
use crate::storage::Store;
use parking_lot::Mutex;
use std::sync::Arc;

/// What the sessions of one server share.
pub(crate) struct Services {
    pub config: Arc<LiveConfig>,
    pub events: Arc<EventBus>,
    pub store: Arc<Store>,
    pub ingest: Ingest,
    pub pipes: pipes::Pipes,
    ports: ports::Ports,
    gate: gate::Gate,
    tls: tls::Acceptor,
    /// Held while a transcript is rotated.
    rotation: Mutex<()>,
}

impl Services {
    pub fn new(folder: ServerFolder) -> Result<Self> {
        let events = Arc::new(EventBus::default());
        let folder = folder.announcing_to(&events);
        let config = Arc::new(LiveConfig::new(folder.clone(), events.clone())?);
        let store = Arc::new(Store::new(folder, events.clone())?);
        Ok(Self {
            ingest: Ingest::new(config.clone(), store.clone(), events.clone()),
            gate: gate::Gate::new().map_err(|error| Error::io("start the server", &error))?,
            pipes: pipes::Pipes::default(),
            ports: ports::Ports::default(),
            tls: tls::Acceptor::default(),
            rotation: Mutex::default(),
            config,
            events,
            store,
        })
    }
}
