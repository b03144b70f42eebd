//! The shots of this run and of the journal's end, shared by all sessions.

use crate::clock;
use crate::event::Record;
use crate::naming::ClientPath;
use crate::shot::{Body, Kinship, Origin, Shot, Shots, Sighting};
use crate::text::{path_key, random_bytes};
use parking_lot::Mutex;
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};

pub(super) struct KnownShots {
    memory: Mutex<Shots>,
    /// Starts at random, so that no two runs or processes give one id.
    next_id: AtomicU64,
}

impl KnownShots {
    pub fn new() -> std::io::Result<Self> {
        Ok(Self { memory: Mutex::default(), next_id: AtomicU64::new(u64::from_ne_bytes(random_bytes()?)) })
    }

    /// Finds or begins the file's shot in one step, so that two sessions that send one frame agree on it.
    pub fn join(&self, new: &Kinship<'_>) -> Shot {
        let mut memory = self.memory.lock();
        let known = memory.find(new).map(|shot| shot.id.clone());
        let id = known.unwrap_or_else(|| format!("{:016x}", self.next_id.fetch_add(1, Ordering::Relaxed)).into());
        memory.add(id, new)
    }

    pub fn ask<T>(&self, question: impl FnOnce(&Shots) -> T) -> T {
        question(&self.memory.lock())
    }

    /// See [`Shots::settle`].
    pub fn settle(&self, id: &Arc<str>, file: &Sighting, stored: (u64, u32), merged: bool) -> Arc<str> {
        self.memory.lock().settle(id, file, stored, merged)
    }

    /// Takes up a file that an earlier run or another process stored.
    pub fn recall(&self, record: &Record) -> Option<()> {
        let (id, path) = record.shot.as_deref().zip(record.path.as_ref()).filter(|_| record.outcome.is_stored())?;
        let original = ClientPath::default().join(&record.original).ok()?;
        let (folders, name) = original.split_file();
        let origin = Origin {
            user: record.user.clone(),
            address: record.address,
            host: record.host.clone(),
            login_prefix: record.login_prefix.clone(),
            job: record.job.clone(),
            day: record.filed_on.or_else(|| Some(clock::read_moment(&record.time)?.date()))?,
            folders: folders.to_vec(),
            body: Body::of_record(record),
            artist: record.artist.clone(),
        };
        let file = Sighting::new(name, &origin, 0, record.size, record.fingerprint);
        let captured = record.captured.as_deref().and_then(clock::read_moment);
        let mut memory = self.memory.lock();
        let shot = memory.add(id.into(), &Kinship { origin: &origin, captured, file: &file, is_from_card: false });
        memory.settle(&shot.id, &file, (path_key(path), record.number.unwrap_or(1)), false);
        Some(())
    }
}
