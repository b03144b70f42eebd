//! Which sender created each file and is the only one to rely on it, and so may still rename or delete it.

use crate::sys::FileId;
use parking_lot::Mutex;
use std::collections::BTreeMap;

#[derive(Default)]
pub(super) struct Creators(Mutex<BTreeMap<FileId, u64>>);

impl Creators {
    pub fn note(&self, file: FileId, owner: u64) {
        self.0.lock().insert(file, owner);
    }

    pub fn is_owner(&self, file: FileId, owner: u64) -> bool {
        self.0.lock().get(&file) == Some(&owner)
    }

    /// Another sender has been told that the file is safe, so it is nobody's to take away.
    pub fn make_common(&self, file: FileId) {
        self.0.lock().remove(&file);
    }

    pub fn release(&self, file: FileId, owner: u64) {
        let mut creators = self.0.lock();
        if creators.get(&file) == Some(&owner) {
            creators.remove(&file);
        }
    }

    pub fn release_all(&self, owner: u64) {
        self.0.lock().retain(|_, creator| *creator != owner);
    }
}
