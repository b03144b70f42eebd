//! Whether a folder's disk or share answers. One that has stopped holds whoever looks at it, for ever.

use crate::limits::FOLDER_PATIENCE;
use crate::sys;
use parking_lot::{Condvar, Mutex};
use std::path::{Path, PathBuf};
use std::thread::{Builder, JoinHandle};
use std::time::{Duration, Instant};

/// The folders that a thread is looking at, and since when. So a silent one costs one thread, and one wait.
static LOOKS: Mutex<Vec<(PathBuf, Instant)>> = Mutex::new(Vec::new());
static LOOK_ENDED: Condvar = Condvar::new();

/// A question to a folder's disk. Several may be put before any is waited for.
pub(crate) struct Look<'a> {
    folder: &'a Path,
    began: Instant,
    /// None if an earlier question is still open. If no thread could be had, the caller finds out by trying.
    thread: Option<JoinHandle<()>>,
}

impl<'a> Look<'a> {
    pub fn at(folder: &'a Path) -> Self {
        let mut looks = LOOKS.lock();
        if let Some((_, began)) = looks.iter().find(|look| look.0 == folder) {
            return Self { folder, began: *began, thread: None };
        }
        let (own, began) = (folder.to_owned(), Instant::now());
        let thread = Builder::new().name("camdrop-look".to_owned()).spawn(move || ask(&own)).ok();
        looks.extend(thread.is_some().then(|| (folder.to_owned(), began)));
        Self { folder, began, thread }
    }

    /// A folder that is missing, or cannot be read, answers too.
    pub fn ends_within(self, patience: Duration) -> bool {
        let mut looks = LOOKS.lock();
        while looks.iter().any(|look| look.0 == self.folder && look.1 == self.began) {
            if self.began.elapsed() >= patience {
                return false;
            }
            LOOK_ENDED.wait_until(&mut looks, self.began + patience);
        }
        drop(looks);
        self.thread.is_none_or(|thread| thread.join().is_ok())
    }
}

fn ask(folder: &Path) {
    // The system may remember a share's files, but asks its server for the free space.
    folder.ancestors().find(|above| sys::free_space(above).is_ok());
    LOOKS.lock().retain(|look| look.0 != folder);
    LOOK_ENDED.notify_all();
}

pub(crate) fn answers(folder: &Path) -> bool {
    Look::at(folder).ends_within(FOLDER_PATIENCE)
}

pub(crate) fn silence_of(folder: &Path) -> Option<String> {
    (!answers(folder)).then(|| format!("the disk or share of {} does not answer", folder.display()))
}
