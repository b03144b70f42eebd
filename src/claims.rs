//! A lock for each key, so that only threads with the same key wait for each other.

use parking_lot::{Condvar, Mutex};

#[derive(Default)]
pub(crate) struct Claims {
    held: Mutex<Vec<u64>>,
    released: Condvar,
}

pub(crate) struct Claim<'a> {
    claims: &'a Claims,
    key: u64,
}

impl Claims {
    pub fn take(&self, key: u64) -> Claim<'_> {
        let mut held = self.held.lock();
        while held.contains(&key) {
            self.released.wait(&mut held);
        }
        held.push(key);
        Claim { claims: self, key }
    }
}

impl Drop for Claim<'_> {
    fn drop(&mut self) {
        self.claims.held.lock().retain(|key| *key != self.key);
        self.claims.released.notify_all();
    }
}
