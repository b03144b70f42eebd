//! What is wrong with the files that camdrop keeps for itself, which people edit too.

use crate::captions;
use crate::catalogue::{Favourites, Shifts};
use crate::config::{Findings, JOURNAL_FILE, Problem, ServerFolder, encoding, files};
use crate::error::{Error, ErrorKind, Result};
use crate::event::{EventBus, Subject, Warning, WarningKind};
use crate::ledger::mark_line::{self, MARKS_FILE};
use crate::ledger::{JOBS_FILE, history};
use crate::outbox;
use crate::storage::Mounts;
use std::net::SocketAddr;

/// A file in `state` that is read as a whole, and what follows while it cannot be.
struct StateFile {
    name: &'static str,
    read: fn(&ServerFolder) -> Result<()>,
    meanwhile: &'static str,
}

/// Holds the address while sharing is on, so that a client's link outlives a restart.
pub(crate) const SHARING_FILE: &str = "sharing-address";

pub(crate) fn sharing_address(folder: &ServerFolder) -> Result<Option<SocketAddr>> {
    let path = folder.state_file(SHARING_FILE);
    let saved = files::read(&path).map_err(|error| Error::io(format_args!("read {}", path.display()), &error))?;
    let parse = |bytes: Vec<u8>| {
        let address = encoding::decode(&bytes).ok().and_then(|(text, _)| text.trim().parse().ok());
        let damaged = || format!("{} holds no address, like 0.0.0.0:8022; correct it, or delete it", path.display());
        address.ok_or_else(|| Error::new(ErrorKind::Invalid, damaged()))
    };
    saved.map(parse).transpose()
}

const FILES: [StateFile; 7] = [
    StateFile {
        name: JOBS_FILE,
        read: |folder| folder.jobs().map(drop),
        meanwhile: "Photos are still stored, outside any job.",
    },
    StateFile {
        name: "links.json",
        read: |folder| folder.links().map(drop),
        meanwhile: "Until then, no link for a client or an editor works.",
    },
    StateFile {
        name: SHARING_FILE,
        read: |folder| sharing_address(folder).map(drop),
        meanwhile: "Links do not work until sharing is turned on again.",
    },
    StateFile {
        name: "volumes.json",
        read: |folder| Mounts::new(folder).read().map(drop),
        meanwhile: "Photos are still stored, but a disk that is missing may go unnoticed.",
    },
    StateFile {
        name: "outbox/roots.json",
        read: outbox::check_list_of_roots,
        meanwhile: "Photos that wait in a former photo folder may not be found.",
    },
    StateFile {
        name: "clocks.json",
        read: |folder| Shifts::read(folder).map(drop),
        meanwhile: "Until then, shots cannot be put in the order of capture.",
    },
    StateFile {
        name: captions::FOLDER,
        read: captions::check_templates,
        meanwhile: "Until then, that job's captioned copies wait.",
    },
];

/// Warns of each that cannot be read now, and takes the warning back once it can.
pub(super) fn review(folder: &ServerFolder, events: &EventBus) {
    for StateFile { name, read, meanwhile } in FILES {
        let subject = Subject::Path(folder.state_file(name));
        match read(folder) {
            Ok(()) => events.withdraw(&|kind, about| kind == WarningKind::Config && *about == subject),
            Err(error) => events.warn(Warning::new(WarningKind::Config, subject, format!("{error}."), meanwhile)),
        }
    }
}

pub(crate) fn check(folder: &ServerFolder, problems: &mut Vec<Problem>) {
    for StateFile { name, read, .. } in FILES {
        read(folder).unwrap_or_else(|error| {
            Findings { file: &format!("state/{name}"), problems }.error(None, error.to_string())
        });
    }
    // A queue that cannot be read at all is the outbox's to report.
    for note in outbox::damaged_notes(folder).unwrap_or_default() {
        let message = "it is damaged, so its photo is not delivered; \"camdrop outbox\" lists it";
        Findings { file: &note.to_string_lossy(), problems }.warning(None, message);
    }
    let logs = [
        (JOURNAL_FILE.to_owned(), history::count_unreadable(folder)),
        (format!("state/{MARKS_FILE}"), mark_line::count_unreadable(folder)),
        ("state/favourites.jsonl".to_owned(), Favourites::new(folder).count_unreadable()),
        ("state/outbox".to_owned(), outbox::count_unreadable_receipts(folder)),
    ];
    for (file, unreadable) in logs {
        let mut findings = Findings { file: &file, problems };
        match unreadable {
            Ok(0) => {}
            Ok(count) => findings.warning(
                None,
                format!("lines that are damaged, from a later release, or not UTF-8, are left out: {count}"),
            ),
            Err(error) => findings.error(None, error.to_string()),
        }
    }
}
