//! The outbox's part of [`ServerFolder`].

use super::courier::UntrustedCertificate;
use super::filler::Filled;
use super::manage::{self, Owed};
use super::running::Outbox;
use super::status::{self, OutboxStatus};
use super::{release, trial};
use crate::catalogue::ShotFilter;
use crate::config::destination::MIRROR;
use crate::config::{Destination, ServerFolder, destinations, settings_file};
use crate::error::Result;
use crate::ledger::HistoryFilter;
use crate::limits::FOLDER_PATIENCE;
use std::sync::atomic::AtomicBool;

/// Once a folder is saved, its disk is noted.
fn then_note_disks<T>(folder: &ServerFolder, destination: Option<&str>, saved: Result<T>) -> Result<T> {
    let saved = saved?;
    manage::note_disks(folder, FOLDER_PATIENCE)?;
    destination.into_iter().for_each(|name| manage::note_place(folder, name));
    Ok(saved)
}

fn mirror_among(changes: &[(&str, Option<&str>)]) -> Option<&'static str> {
    changes.iter().any(|(key, _)| *key == MIRROR).then_some(MIRROR)
}

impl ServerFolder {
    /// Sets keys from text, all or none. `None` puts a key back to its default, or removes an unknown one.
    ///
    /// A running server uses the roots from the next upload, `listen` from its next start, and the rest from the next
    /// connection. A root that could take no photo is refused; [`check`](Self::check) warns of one whose disk is absent.
    pub fn change_settings(&self, changes: &[(&str, Option<&str>)]) -> Result<()> {
        then_note_disks(self, mirror_among(changes), settings_file::change(self, changes))
    }

    /// Saves a new destination. It is owed each photo from the next upload on; for earlier ones there is
    /// [`fill_destination`](Self::fill_destination).
    pub fn add_destination(&self, destination: &Destination) -> Result<()> {
        then_note_disks(self, Some(destination.name()), destinations::add(self, destination))
    }

    /// Changes a destination. What waits for it goes to its new place. The folder is locked while `edit` runs.
    pub fn edit_destination(
        &self,
        name: &str,
        edit: impl FnOnce(&mut Destination) -> Result<()>,
    ) -> Result<Destination> {
        then_note_disks(self, Some(name), destinations::edit(self, name, edit))
    }

    /// Removes a destination, gives up what waits for it, and forgets what it was sent. Its copies stay there.
    pub fn remove_destination(&self, name: &str) -> Result<()> {
        manage::remove_destination(self, name)
    }

    /// Reads the whole queue. With a server at hand, [`Server::outbox`](crate::Server::outbox) is quicker.
    pub fn outbox(&self) -> Result<OutboxStatus> {
        manage::note_disks_if_possible(self);
        status::from_disk(self)
    }

    /// At most `limit` of the files that are owed to one destination or to any: first those that can never be
    /// delivered, then the oldest. Those in a queue that is away are only counted, in [`outbox`](Self::outbox).
    pub fn owed(&self, destination: Option<&str>, limit: usize) -> Result<Vec<Owed>> {
        manage::owed(self, destination, limit)
    }

    /// Gives up the file with this [`id`](Owed::id), even if it only waits; without one, every file that can never be
    /// delivered. Gives how many. The photos in the root stay.
    ///
    /// With neither a destination nor an id, it also forgets the queues in [`OutboxStatus::away`].
    pub fn dismiss(&self, destination: Option<&str>, id: Option<&str>) -> Result<u64> {
        manage::dismiss(self, destination, id)
    }

    /// Has everything that failed for a destination, or for `mirror`, tried again now: the undeliverable files too.
    pub fn retry_destination(&self, name: &str) -> Result<()> {
        manage::retry(self, name)
    }

    /// [`fill_shots`](Self::fill_shots), with the keys that the history's filter has.
    pub fn fill_destination(&self, name: &str, filter: &HistoryFilter, again: bool) -> Result<Filled> {
        release::fill(self, name, &filter.into(), again)
    }

    /// Owes a destination, or `mirror`, its types of file of the earlier shots that pass the filter and its own rule.
    ///
    /// What it has been given before is left out, unless `again`. The photos then wait like any others.
    pub fn fill_shots(&self, name: &str, filter: &ShotFilter, again: bool) -> Result<Filled> {
        release::fill(self, name, filter, again)
    }

    /// Delivers what can be delivered now, and returns when every waiting file has had its try or `cancelled` is set.
    ///
    /// It is for when no server runs, but is safe beside one. [`outbox`](Self::outbox) then tells what is left.
    pub fn deliver_waiting(&self, cancelled: &AtomicBool) -> Result<()> {
        Outbox::deliver_waiting(self, cancelled)
    }

    /// Delivers a small file to a destination, or to `mirror`, and takes it back where it can.
    ///
    /// It gives a sentence on what that has shown, or an error that names the cause. The error's
    /// [`field`](crate::Error::field) is `fingerprint` if that is an [untrusted certificate](Self::untrusted_certificate).
    pub fn test_destination(&self, name: &str) -> Result<String> {
        trial::test_destination(self, name)
    }

    /// Connects to a destination's FTPS server, and gives its certificate if that is not trusted. Such a server is not
    /// sent the password. To trust it, [`set`](crate::Destination::set) the destination's `fingerprint`.
    ///
    /// None if the certificate is trusted, or there is none. It fails if the server cannot be used for another reason.
    pub fn untrusted_certificate(&self, name: &str) -> Result<Option<UntrustedCertificate>> {
        trial::untrusted_certificate(self, name)
    }
}
