//! Reads the whole queue into the backlog: at the start, and when another process or a disk has changed it.

use super::dispatch::{Dispatch, called};
use super::restore::Missing;
use super::spool::{Found, Spool};
use super::spools::Spools;
use super::takeover;
use crate::error::Error;
use crate::event::{Subject, Warning, WarningKind};
use std::io;
use std::path::Path;
use std::sync::Arc;

pub(super) fn run(dispatch: &Arc<Dispatch>) {
    let (folder, settings) = (dispatch.folder(), dispatch.config.settings());
    let report = |about: &Path, result: Result<(), Error>| {
        let subject = Subject::Path(about.to_owned());
        match result {
            Ok(()) => dispatch.events.withdraw(&|kind, about| kind == WarningKind::Destination && *about == subject),
            Err(error) => {
                let message = format!("Some waiting photos cannot be delivered: {error}.");
                let fix = "Check the disk and its permissions; \"camdrop outbox\" shows more.";
                dispatch.events.warn(Warning::new(WarningKind::Destination, subject, message, fix));
            }
        }
    };
    if dispatch.is_server() {
        report(folder.path(), takeover::run(dispatch, &settings));
    }
    let spools = Spools::update(folder, &settings).inspect_err(|error| log::info!("{error}"));
    let (present, _) = spools.unwrap_or_else(|_| Spools::load(folder)).find(&settings);
    dispatch.reload_spools();
    dispatch.backlog.begin_survey();
    let (mut missing, mut read) = (Missing::default(), Vec::new());
    for spool in &present {
        let result = read_spool(dispatch, spool, dispatch.must_restore(spool).then_some(&mut missing), settings.sync);
        read.extend(result.is_ok().then(|| spool.clone()));
        report(
            &spool.dir,
            result.map_err(|error| Error::io(format_args!("read all of {}", spool.dir.display()), &error)),
        );
    }
    if dispatch.cancel.is_set() {
        return;
    }
    dispatch.backlog.end_survey(&read);
    missing.restore(dispatch, settings.sync).unwrap_or_else(|error| log::warn!("the history is not restored: {error}"));
    for (key, figures) in dispatch.backlog.figures() {
        match figures.lost {
            0 => dispatch.withdraw_lost(&key),
            1 => dispatch.warn_lost(&key, &format!("One photo can never reach {}.", called(&key))),
            lost => dispatch.warn_lost(&key, &format!("{lost} photos can never reach {}.", called(&key))),
        }
        if figures.waiting == 0 && dispatch.route(&key, &settings).is_none() {
            dispatch.withdraw_held_up(&key);
        }
    }
}

/// One note that cannot be read keeps no other from being read.
fn read_spool<'a>(
    dispatch: &Dispatch,
    spool: &'a Spool,
    mut missing: Option<&mut Missing<'a>>,
    sync: bool,
) -> io::Result<()> {
    let (folder, mut result) = (dispatch.folder(), Ok(()));
    for id in spool.ids()?.into_iter().take_while(|_| !dispatch.cancel.is_set()) {
        let entered = spool.read(folder, id).and_then(|found| match found {
            Found::Note(mut note) => {
                let checked = missing.as_mut().map_or(Ok(()), |missing| missing.check(dispatch, spool, id, &mut note));
                dispatch.backlog.enter(spool, id, &note, None);
                checked?;
                if note.debts.is_empty() { spool.tidy(folder, id, &note, sync) } else { Ok(()) }
            }
            Found::Busy => Ok(()),
            Found::Damaged => {
                Err(io::Error::other(format!("the note of {id:016x}.photo is damaged, or from a later release")))
            }
            Found::Gone => spool.remove(id),
        });
        result = result.and(entered);
    }
    result
}
