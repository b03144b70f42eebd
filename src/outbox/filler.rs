//! Owes one destination photos that were stored earlier. It works with or without a running server.

use super::changes::{self, MOST_NAMED};
use super::earlier::{Earlier, Missing};
use super::folder::has_copy;
use super::note::{Amendment, Head, Note};
use super::parcel::CUT_SHORT;
use super::queue::Queue;
use super::receipts::{Receipt, Receipts};
use super::route::Route;
use super::rule::Terms;
use super::spool::{Found, Id, Spool};
use super::spools::Spools;
use super::state_folders::StateFolders;
use super::tickets::{Ticket, TicketName, Tickets};
use crate::catalogue::file_key;
use crate::config::Settings;
use crate::error::{Error, ErrorKind, Result};
use crate::event::{Outcome, Record};
use std::io;
use std::path::Path;

/// What [`ServerFolder::fill_destination`](crate::ServerFolder::fill_destination) found.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Default, serde::Serialize)]
#[non_exhaustive]
pub struct Filled {
    /// Files that now wait for the destination.
    pub queued: u64,
    /// Files that were waiting for it, or that it was given earlier.
    pub already: u64,
    /// Files that cannot be sent, since they have been moved, changed or deleted.
    pub gone: u64,
    /// Those of them that have been cut short in the photo folder. The outbox lists them as undeliverable.
    pub cut_short: u64,
}

pub(super) struct Filler<'a> {
    queue: &'a Queue,
    route: &'a Route,
    settings: &'a Settings,
    /// Whether a file goes even if the destination has had it.
    pub again: bool,
    receipts: Receipts,
    filled: Filled,
    changed: Vec<(Spool, Id)>,
}

fn failed(record: &Record, error: &io::Error) -> Error {
    Error::io(format_args!("queue {}", record.original_name()), error)
}

impl<'a> Filler<'a> {
    pub fn new(queue: &'a Queue, route: &'a Route, settings: &'a Settings, receipts_in: std::path::PathBuf) -> Self {
        Self {
            queue,
            route,
            settings,
            again: false,
            receipts: Receipts::new(receipts_in),
            filled: Filled::default(),
            changed: Vec::new(),
        }
    }

    /// One that first looks which disk the destination is now.
    pub fn for_present_disk(queue: &'a Queue, route: &'a Route, settings: &'a Settings) -> Result<Self> {
        route.silence(&queue.folder).map_or(Ok(()), |cause| Err(Error::new(ErrorKind::Io, cause)))?;
        Ok(Self::new(queue, route, settings, StateFolders::of(&queue.folder, route).present()))
    }

    /// Its ticket, and the spool of its note unless that is away.
    fn ticket(&self, record: &Record) -> Result<Option<(Ticket, Option<Spool>)>> {
        let tickets = Tickets::open(&self.queue.folder).map_err(|error| failed(record, &error))?;
        let spool_of = |dir: &Path| {
            Spools::load(&self.queue.folder)
                .all(self.settings)
                .into_iter()
                .find(|spool| spool.tickets == dir && spool.dir.exists())
        };
        Ok(tickets
            .find(TicketName::new(&self.route.key(), file_key(record)))
            .map(|(ticket, dir)| (ticket, spool_of(dir))))
    }

    /// Queues a file, unless it waits or has been sent. Gives false for one that has left its place.
    pub fn offer(&mut self, record: &Record, terms: Option<&Terms>) -> Result<bool> {
        let (Some(path), ticket) = (&record.path, self.ticket(record)?) else { return Ok(true) };
        let is_waiting = matches!(ticket, Some((Ticket::Waiting | Ticket::WaitingByRule(_), _)));
        if (is_waiting && matches!(ticket, Some((_, Some(_))))) || self.has_had(record)? {
            self.filled.already += 1;
            return Ok(true);
        }
        match Earlier::find(&self.queue.folder, self.settings, record) {
            Ok(mut earlier) if !self.has_had(&earlier.record)? => {
                if let Some((Ticket::Undeliverable(id), Some(spool))) = ticket {
                    // The new note takes its place.
                    spool
                        .settle(&self.queue.folder, id, &self.route.key(), false)
                        .map_err(|error| failed(record, &error))?;
                    self.note_change((spool, id));
                }
                earlier.record = as_new(&earlier.record);
                let added = self.queue.add_found(&earlier, self.head(&earlier, terms), self.settings.sync);
                self.note_change(added.map_err(|error| failed(record, &error))?);
                self.filled.queued += 1;
            }
            Err(missing) if !is_waiting => {
                self.filled.gone += 1;
                self.filled.cut_short += u64::from(missing == Missing::CutShort);
                if missing == Missing::Gone {
                    return Ok(false);
                }
                if ticket.is_none() {
                    let (spool, id) = self.add_by_path(record, path, terms)?;
                    let (folder, to) = (&self.queue.folder, self.route.key());
                    let lost = Amendment::Lost { to: to.clone(), cause: CUT_SHORT.to_owned() };
                    spool.amend_debt(folder, id, &to, &lost).map_err(|error| failed(record, &error))?;
                    self.note_change((spool, id));
                }
            }
            _ => self.filled.already += 1,
        }
        Ok(true)
    }

    /// Owes a file that has left its place, so that it waits for its disk or comes to be listed as undeliverable.
    pub fn owe_gone(&mut self, record: &Record, terms: Option<&Terms>) -> Result<()> {
        if let (Some(path), None) = (&record.path, self.ticket(record)?) {
            let added = self.add_by_path(record, path, terms)?;
            self.note_change(added);
        }
        Ok(())
    }

    /// Takes a file that waits because of the destination's rule out of the queue, if `is_meant` says so of its note.
    pub fn call_off(&mut self, record: &Record, is_meant: &dyn Fn(&Note) -> Result<bool>) -> Result<()> {
        let Some((Ticket::WaitingByRule(id), Some(spool))) = self.ticket(record)? else { return Ok(()) };
        let folder = &self.queue.folder;
        if let Found::Note(note) = spool.read(folder, id).map_err(|error| failed(record, &error))?
            && is_meant(&note)?
        {
            spool.settle(folder, id, &self.route.key(), false).map_err(|error| failed(record, &error))?;
            self.note_change((spool, id));
        }
        Ok(())
    }

    fn add_by_path(&self, record: &Record, path: &Path, terms: Option<&Terms>) -> Result<(Spool, Id)> {
        let earlier = Earlier::at(&self.queue.folder, self.settings, record, path);
        let mut note = Note::new(self.head(&earlier, terms), as_new(record));
        self.queue
            .add_by_path(&mut note, Some(&earlier.root), self.settings.sync)
            .map_err(|error| failed(record, &error))
    }

    fn head(&self, earlier: &Earlier, terms: Option<&Terms>) -> Head {
        let terms = terms.map(|terms| (self.route.key(), terms.clone())).into_iter().collect();
        Head { again: self.again, terms, ..earlier.head(std::slice::from_ref(self.route)) }
    }

    fn note_change(&mut self, note: (Spool, Id)) {
        self.changed.extend((self.changed.len() < MOST_NAMED).then_some(note));
    }

    /// The mirror is looked at; any other destination may have passed its photos on.
    fn has_had(&self, record: &Record) -> Result<bool> {
        let (folder, Some(path)) = (&self.queue.folder, record.path.as_ref().filter(|_| !self.again)) else {
            return Ok(false);
        };
        let receipts = self.receipts.like(&path.file_name().unwrap_or_default().to_string_lossy());
        let mirror = self.route.folder_path(folder).filter(|_| self.route.is_mirror());
        let is_it = |receipt: &Receipt| {
            receipt.original_fingerprint() == record.fingerprint
                && receipt.path.as_deref() == Some(folder.portable(path))
                && mirror.as_ref().is_none_or(|mirror| has_copy(mirror, receipt))
        };
        Ok(receipts.map_err(|error| Error::io("read what the destination has had", &error))?.iter().any(is_it))
    }

    pub fn filled(&self) -> Filled {
        self.filled
    }

    /// Tells the server of what was queued, even if `result` says that not all could be.
    pub fn finish(self, result: Result<()>) -> Result<Filled> {
        let announced = changes::announce_notes(&self.queue.folder, &self.changed);
        result.and(announced).map(|()| self.filled)
    }
}

/// The file takes the place of nothing at the destination.
fn as_new(record: &Record) -> Record {
    Record { outcome: Outcome::New, renamed_from: None, ..record.clone() }
}
