//! The files that a session has sent, under the names that it sent. With `listing=own` a user's sessions share one list.

use crate::limits::{OWN_FILES_PER_SESSION, OWN_LISTING_TIME};
use crate::naming::ClientPath;
use crate::storage::{Store, StoredFile};
use parking_lot::Mutex;
use std::collections::BTreeMap;
use std::net::IpAddr;
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};
use std::time::{Instant, SystemTime};

/// What the sender knows of a file. Replies come from here and not from the disk, so none shows that it merged.
#[derive(Clone)]
pub(super) struct Sent {
    pub file: StoredFile,
    pub len: u64,
    pub modified: SystemTime,
    /// Its record's id.
    pub record: u64,
    /// Whether it merged with an earlier try by this user that nobody else relies on.
    pub merged_with_own: bool,
    pub session: u64,
    pub since: Instant,
}

#[derive(Default)]
struct Entries {
    by_path: BTreeMap<ClientPath, (u64, Sent)>,
    /// The same paths by the serial number beside each, which is the order in which they were sent.
    by_age: BTreeMap<u64, ClientPath>,
}

pub(super) struct SentList {
    /// Stands for the list's sessions where storage notes who created a file.
    pub owner: u64,
    store: Arc<Store>,
    entries: Mutex<Entries>,
}

impl Sent {
    fn is_shown_to(&self, session: u64) -> bool {
        self.session == session || self.since.elapsed() < OWN_LISTING_TIME
    }
}

impl SentList {
    pub fn get(&self, path: &ClientPath, session: u64) -> Option<Sent> {
        self.entries.lock().by_path.get(path).map(|(_, sent)| sent).filter(|sent| sent.is_shown_to(session)).cloned()
    }

    /// Visits the files in this folder and below it.
    pub fn for_each_below(&self, folder: &ClientPath, session: u64, visit: &mut dyn FnMut(&ClientPath, &Sent)) {
        let entries = self.entries.lock();
        let below =
            entries.by_path.range(folder.clone()..).take_while(|(path, _)| path.parts().starts_with(folder.parts()));
        below.filter(|(_, (_, sent))| sent.is_shown_to(session)).for_each(|(path, (_, sent))| visit(path, sent));
    }

    pub fn put(&self, path: ClientPath, sent: Sent) {
        self.remove(&path, Some(&sent.file));
        let mut entries = self.entries.lock();
        let serial = entries.by_age.last_key_value().map_or(0, |(serial, _)| serial + 1);
        let oldest = entries.by_age.first_key_value().filter(|_| entries.by_age.len() >= OWN_FILES_PER_SESSION);
        let (oldest, kept) = (oldest.map(|(_, path)| path.clone()), sent.file.clone());
        entries.by_age.insert(serial, path.clone());
        entries.by_path.insert(path, (serial, sent));
        drop(entries);
        oldest.into_iter().for_each(|oldest| self.remove(&oldest, Some(&kept)));
    }

    /// `kept` stays the owner's: a renamed file keeps its identity, and a new one may get that of one that is gone.
    pub fn remove(&self, path: &ClientPath, kept: Option<&StoredFile>) {
        let mut entries = self.entries.lock();
        let Some((serial, Sent { file, .. })) = entries.by_path.remove(path) else { return };
        entries.by_age.remove(&serial);
        if !kept.is_some_and(|kept| kept.may_be(&file)) {
            self.store.custody.release(&file, self.owner);
        }
    }

    fn has_recent_files(&self) -> bool {
        let entries = self.entries.lock();
        let newest = entries.by_age.last_key_value().and_then(|(_, path)| entries.by_path.get(path));
        newest.is_some_and(|(_, sent)| sent.since.elapsed() < OWN_LISTING_TIME)
    }
}

impl Drop for SentList {
    fn drop(&mut self) {
        self.store.custody.release_all(self.owner);
    }
}

#[derive(Default)]
pub(super) struct SharedLists {
    by_login: Mutex<BTreeMap<(String, IpAddr), Arc<SentList>>>,
    last_owner: AtomicU64,
}

impl SharedLists {
    /// A list that no other session has.
    pub fn private(&self, store: &Arc<Store>) -> Arc<SentList> {
        let owner = self.last_owner.fetch_add(1, Ordering::Relaxed) + 1;
        Arc::new(SentList { owner, store: store.clone(), entries: Mutex::default() })
    }

    /// The list of this user's sessions from this address.
    pub fn shared(&self, store: &Arc<Store>, user: &str, address: IpAddr) -> Arc<SentList> {
        let mut lists = self.by_login.lock();
        lists.retain(|_, list| Arc::strong_count(list) > 1 || list.has_recent_files());
        lists.entry((user.to_owned(), address)).or_insert_with(|| self.private(store)).clone()
    }
}
