//! A card as a source of photos: its files take the same way as uploads.

use super::clip_tree::tree_of;
use super::import_paths::{ImportPaths, SESSION};
use super::sender::{Sender, Start};
use super::services::Services;
use crate::config::User;
use crate::config::files::open_plain;
use crate::error::{Error, Result};
use crate::fingerprint::Fingerprint;
use crate::ledger::card::{Check, Meter, Stage, is_in_bin};
use crate::ledger::{CardFile, CardState};
use crate::naming::{ClientPath, is_sidecar};
use crate::photo;
use std::collections::BTreeSet;
use std::io::{self, Read};
use std::path::{Path, PathBuf};

const STEP_BYTES: u64 = 1 << 20;

enum Failure {
    Card(io::Error),
    /// In words for the operator.
    Storage(String),
    Cancelled(Error),
}

pub(super) struct Import<'a> {
    services: &'a Services,
    paths: ImportPaths<'a>,
}

fn path_of(file: &CardFile) -> std::result::Result<ClientPath, &'static str> {
    // No copy would count in a folder that has the name of a bin.
    let (folders, name) = file.path.rsplit_once('/').unwrap_or(("", &file.path));
    let safe = |folder| if is_in_bin(Path::new(folder)) { format!("/Card-{folder}") } else { format!("/{folder}") };
    ClientPath::default().join_file(&format!("{}/{name}", folders.split_terminator('/').map(safe).collect::<String>()))
}

impl<'a> Import<'a> {
    pub fn new(services: &'a Services, login: &str) -> Result<Self> {
        Ok(Self { services, paths: ImportPaths::new(services, login)? })
    }

    pub fn user(&self) -> &User {
        &self.paths.user
    }

    /// Gives how many files it tried to import, and could not.
    pub fn run(&mut self, check: &mut Check<'_>, takes_all: bool, meter: &Meter) -> Result<u64> {
        self.services.filer.prepare();
        self.paths.survey(check.files().filter_map(|(file, content)| Some((path_of(file).ok()?, content))));
        let (chosen, mut not_imported) = (self.choose(check, takes_all), 0);
        meter.begin(Stage::Importing, &mut chosen.iter().map(|(_, content)| content.len));
        for (index, content) in chosen {
            let file = check.file_mut(index);
            match self.store(file, content, meter) {
                Ok(copy) => check.confirm_import(index, copy)?,
                Err(Failure::Cancelled(error)) => return Err(error),
                Err(Failure::Card(error)) => file.set_unreadable(&error),
                Err(Failure::Storage(cause)) => file.note = Some(format!("it could not be imported: {cause}")),
            }
            not_imported += u64::from(!check.file_mut(index).imported);
            meter.finish_file(content.len)?;
        }
        Ok(not_imported)
    }

    /// The files to import, by their index in the check. Sidecars come last, so that each finds its photo.
    fn choose(&self, check: &Check<'_>, takes_all: bool) -> Vec<(usize, Fingerprint)> {
        let is_asked_for = |file: &CardFile| match file.state {
            CardState::Missing => true,
            CardState::Moved | CardState::Different | CardState::TooFewCopies => takes_all,
            CardState::Stored | CardState::Unreadable => false,
        };
        let asked_for = check.files().filter(|(file, _)| is_asked_for(file));
        let trees: BTreeSet<_> =
            asked_for.filter_map(|(file, _)| Some(tree_of(&path_of(file).ok()?)?.to_vec())).collect();
        let completes_tree = |file: &CardFile| {
            let is_needed =
                |path| tree_of(&path).is_some_and(|tree| trees.contains(tree)) && self.paths.tree_needs(&path);
            file.state != CardState::Unreadable && path_of(file).is_ok_and(is_needed)
        };
        let chosen = check.files().enumerate().filter(|(_, (file, _))| is_asked_for(file) || completes_tree(file));
        let (sidecars, pictures): (Vec<_>, Vec<_>) = chosen.partition(|(_, (file, _))| is_sidecar(&file.path));
        pictures.into_iter().chain(sidecars).map(|(index, (_, content))| (index, content)).collect()
    }

    fn store(&mut self, file: &CardFile, content: Fingerprint, meter: &Meter) -> std::result::Result<PathBuf, Failure> {
        let mut source = open_plain(&file.source).map_err(Failure::Card)?;
        let facts = photo::read_facts(&source).map_err(Failure::Card)?;
        let (login, path) = path_of(file)
            .and_then(|on_card| self.paths.of(&on_card, &facts, content))
            .map_err(|cause| Failure::Storage(cause.to_owned()))?;
        io::Seek::rewind(&mut source).map_err(Failure::Card)?;
        let mut sender = Sender::new(self.services, login, self.paths.settings.clone(), SESSION);
        // Nobody is there to ask, and the file of that name may be the only copy of another card's photo.
        let start = Start { announced: Some(file.size), never_overwrites: true, is_import: true, fragment: None };
        let mut arrival = sender.begin(path, start).map_err(|error| Failure::Storage(error.cause))?;
        let mut step = Vec::new();
        let failure = loop {
            step.clear();
            match source.by_ref().take(STEP_BYTES).read_to_end(&mut step) {
                Err(error) => break Failure::Card(error),
                Ok(len) if len == 0 || !arrival.upload.write(&step) => {
                    let path = sender.complete(arrival).map_err(|error| Failure::Storage(error.cause))?.path;
                    return Ok(path.unwrap_or_default());
                }
                Ok(_) => {}
            }
            if let Err(error) = meter.reach(arrival.upload.len()) {
                break Failure::Cancelled(error);
            }
        };
        let cause = if let Failure::Card(error) = &failure {
            format!("the card cannot be read: {error}")
        } else {
            "the import was cancelled".to_owned()
        };
        sender.abandon(arrival, &cause);
        Err(failure)
    }
}
