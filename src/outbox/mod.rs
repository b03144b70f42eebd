//! What is owed to the mirror and to each destination.

use crate::config::{LiveConfig, Settings};
use crate::event::{EventBus, Record};
use crate::ledger::Journal;
use crate::naming::Login;
use crate::storage::{Store, Unnamed};
use std::sync::Arc;
use std::sync::atomic::AtomicBool;

pub(crate) struct Held;
pub(crate) struct Outbox;

impl Outbox {
    pub fn new(_: Arc<LiveConfig>, _: Arc<Store>, _: Arc<Journal>, _: Arc<EventBus>) -> Self {
        Self
    }
    pub fn resume(&self, _: &Settings) {}
    pub fn hold(&self, _: &Unnamed<'_>, _: &Record, _: &Login, _: &Settings) -> Option<Held> {
        None
    }
    pub fn owe(&self, _: Option<Held>, _: &Record, _: &Settings) {}
    pub fn mirror_waiting(&self) -> u64 {
        0
    }
    pub fn held_bytes(&self) -> u64 {
        0
    }
    pub fn drain(&self, _: &AtomicBool) {}
    pub fn close(&self) {}
}
