//! What was read from a file, kept until the file changes, so that asking for it with every upload costs one `stat`.

use parking_lot::Mutex;
use std::fs::Metadata;
use std::path::PathBuf;
use std::sync::Arc;
use std::time::{Duration, SystemTime};

/// FAT keeps times to two seconds, so a file younger than this could change again without its time changing.
const SETTLING_TIME: Duration = Duration::from_secs(2);

#[derive(PartialEq, Eq)]
enum Version {
    Missing,
    Present { len: u64, modified: SystemTime, created: Option<SystemTime> },
}

impl Version {
    /// None when a later change might go unseen.
    fn of(found: std::io::Result<Metadata>) -> Option<Self> {
        match found {
            Err(error) => (error.kind() == std::io::ErrorKind::NotFound).then_some(Self::Missing),
            Ok(metadata) => {
                let modified = metadata.modified().ok()?;
                let age = modified.elapsed().unwrap_or_else(|ahead| ahead.duration());
                let version = Self::Present { len: metadata.len(), modified, created: metadata.created().ok() };
                (age > SETTLING_TIME).then_some(version)
            }
        }
    }
}

pub(crate) struct Watched<T> {
    path: PathBuf,
    known: Mutex<Option<(Version, Arc<T>)>>,
}

impl<T> Watched<T> {
    pub fn new(path: PathBuf) -> Self {
        Self { path, known: Mutex::default() }
    }

    /// Calls `read` only if the file may have changed since it last succeeded.
    pub fn get<E>(&self, read: impl FnOnce() -> Result<T, E>) -> Result<Arc<T>, E> {
        let version = Version::of(std::fs::metadata(&self.path));
        if let Some((_, value)) = self.known.lock().as_ref().filter(|(known, _)| Some(known) == version.as_ref()) {
            return Ok(value.clone());
        }
        let value = Arc::new(read()?);
        *self.known.lock() = version.map(|version| (version, value.clone()));
        Ok(value)
    }
}
