//! Puts photos on disk so that none is lost. Knows no FTP.
//!
//! An [`Upload`] writes to a hidden file in the root's staging folder. Its one `finish` then compares the file with
//! the earlier ones of its name, gives it a name in one step, and syncs it.

mod compare;
mod copy;
pub(crate) mod disk;
mod error;
mod family;
#[cfg(test)]
mod fault_tests;
mod folder;
mod fragments;
mod memos;
mod own_files;
mod publish;
mod recovery;
mod request;
mod roots;
mod shots;
mod staging;
mod upload;
mod volumes;
mod write_back;

pub(crate) use error::{Fault, StoreError};
pub(crate) use own_files::OwnFiles;
pub(crate) use request::Request;
pub(crate) use shots::Shot;
pub(crate) use upload::{Broken, CutOff, Stored, Upload};

use crate::claims::Claims;
use crate::config::ServerFolder;
use crate::error::{Error, Result};
use crate::event::EventBus;
use crate::sys::FileId;
use crate::text::random_bytes;
use parking_lot::Mutex;
use std::collections::{BTreeMap, BTreeSet};
use std::path::PathBuf;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicU64};
use std::time::Instant;

/// What the uploads of one server share.
pub(crate) struct Store {
    folder: ServerFolder,
    folder_id: FileId,
    events: Arc<EventBus>,
    pub disk: disk::Disk,
    volumes: Mutex<volumes::Volumes>,
    memos: Mutex<memos::Memos>,
    /// One session at a time chooses a name for a frame. No claim spans a sync.
    claims: Claims,
    shots: Mutex<shots::Shots>,
    /// The session that may still rename or delete each file.
    creators: Mutex<BTreeMap<FileId, u64>>,
    /// Roots whose staging folder has been cleared of leftovers.
    recovered: Mutex<BTreeSet<PathBuf>>,
    /// The `root` setting that failed, while uploads go to the failover.
    failed_root: Mutex<Option<String>>,
    space_checked: Mutex<Option<Instant>>,
    /// Starts at random, so that two servers never pick one temporary name.
    next_temporary: AtomicU64,
    /// Ends a copy to the mirror early; it is made again at the next start.
    pub closing: AtomicBool,
}

impl Store {
    pub fn new(folder: ServerFolder, events: Arc<EventBus>) -> Result<Self> {
        let failed = |error| Error::io(format_args!("open {}", folder.path().display()), &error);
        Ok(Self {
            folder_id: folder.create()?.info().map_err(failed)?.id,
            next_temporary: AtomicU64::new(u64::from_ne_bytes(random_bytes().map_err(failed)?)),
            volumes: Mutex::new(volumes::Volumes::load(&folder, &events)),
            folder,
            events,
            disk: disk::Disk::default(),
            memos: Mutex::default(),
            claims: Claims::default(),
            shots: Mutex::default(),
            creators: Mutex::default(),
            recovered: Mutex::default(),
            failed_root: Mutex::default(),
            space_checked: Mutex::default(),
            closing: AtomicBool::new(false),
        })
    }
}
