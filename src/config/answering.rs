//! Whether a folder's disk or share answers. One that has stopped holds whoever looks at it, for ever.

use crate::limits::FOLDER_PATIENCE;
use crate::sys;
use parking_lot::{Condvar, Mutex};
use std::path::{Path, PathBuf};
use std::thread::Builder;
use std::time::Instant;

/// The folders that a thread is looking at, and until when it is waited for. A silent one costs one thread and one wait.
static LOOKS: Mutex<Vec<(PathBuf, Instant)>> = Mutex::new(Vec::new());
static LOOK_ENDED: Condvar = Condvar::new();

/// A folder that is missing, or cannot be read, answers too.
pub(crate) fn answers(folder: &Path) -> bool {
    let (mut looks, mut thread) = (LOOKS.lock(), None);
    let deadline = |looks: &[(PathBuf, Instant)]| looks.iter().find(|look| look.0 == folder).map(|look| look.1);
    if deadline(&looks).is_none() {
        let own = folder.to_owned();
        // Without a thread, the caller has to find out by trying.
        thread = Builder::new().name("camdrop-look".to_owned()).spawn(move || look_at(&own)).ok();
        looks.extend(thread.is_some().then(|| (folder.to_owned(), Instant::now() + FOLDER_PATIENCE)));
    }
    let awaited = deadline(&looks);
    while let Some(until) = deadline(&looks).filter(|until| Some(*until) == awaited) {
        if Instant::now() >= until {
            return false;
        }
        LOOK_ENDED.wait_until(&mut looks, until);
    }
    drop(looks);
    thread.is_none_or(|thread| thread.join().is_ok())
}

fn look_at(folder: &Path) {
    // The system may remember a share's files, but asks its server for the free space.
    folder.ancestors().find(|above| sys::free_space(above).is_ok());
    LOOKS.lock().retain(|look| look.0 != folder);
    LOOK_ENDED.notify_all();
}

pub(crate) fn silence_of(folder: &Path) -> Option<String> {
    (!answers(folder)).then(|| format!("the disk or share of {} does not answer", folder.display()))
}
