//! Which earlier photos a destination comes to be owed: by its rule when a shot changes, by `fill`, or by hand.

use super::earlier::Survivors;
use super::filler::{Filled, Filler};
use super::note::{Aim, Note};
use super::queue::Queue;
use super::route::Route;
use super::rule::Rule;
use super::standing::Standings;
use super::state_folders::StateFolders;
use crate::catalogue::{Catalogue, Entry, Selection, ShotFilter};

use crate::config::{ServerFolder, Settings};
use crate::error::{Error, ErrorKind, Result};
use crate::event::Record;
use crate::ledger::HistoryFilter;
use crate::ledger::history::records;
use crate::names::is_same_name;
use std::sync::Arc;

/// Whether the shot has lost the marks for which a destination was owed this file.
pub(super) fn is_called_off(folder: &ServerFolder, catalogue: &Catalogue, note: &Note, key: &str) -> Result<bool> {
    let Some(terms) = note.head.terms.get(key).filter(|_| note.head.is_named) else { return Ok(false) };
    if cfg!(receiver) {
        return Err(crate::Error::new(
            crate::ErrorKind::Unsupported,
            "the receiver cannot tell whether its rule is still met",
        ));
    }
    // A history that was begun anew has forgotten the file that had the stars.
    let Some(entry) = catalogue.known_shot_of(&note.record)? else { return Ok(false) };
    Ok(!terms.rule.selection(folder)?.passes(catalogue.marks()?.of(&entry)))
}

/// Whether the destination has since been given another place and another rule, which this shot does not meet.
pub(super) fn is_for_a_former_client(
    folder: &ServerFolder,
    catalogue: &Catalogue,
    note: &Note,
    route: &Route,
) -> Result<bool> {
    let (key, Aim(place, rule)) = (route.key(), route.aim());
    let is_made_over = note.head.aims.get(&key).is_some_and(|then| then.0 != place && then.1 != rule)
        && !note.debts.get(&key).is_some_and(|debt| debt.is_insisted_on);
    let Some(rule) = Rule::of(&route.destination).filter(|_| is_made_over) else { return Ok(false) };
    let Some(entry) = catalogue.known_shot_of(&note.record)? else { return Ok(true) };
    Ok(!rule.selection(folder)?.passes(catalogue.marks()?.of(&entry)))
}

fn files_of(folder: &ServerFolder, shot: &Entry, is_wanted: impl Fn(&str, bool) -> bool) -> Result<Vec<Record>> {
    let wanted = shot.files.iter().filter(|file| is_wanted(&file.name, file.cut_off));
    records(folder, &wanted.map(|file| file.record).collect::<Vec<_>>())
}

/// Owes each shot's files to the destinations whose rule it meets now, and calls off what waits for the others.
/// Nothing is sent twice, so doing it again makes up for a time that failed.
pub(super) fn apply_rules(
    queue: &Queue,
    catalogue: &Catalogue,
    routes: &[Route],
    settings: &Settings,
    shots: &[Entry],
) -> Result<()> {
    let (folder, mut result) = (&queue.folder, Ok(()));
    for (route, rule) in routes.iter().filter_map(|route| Some((route, Rule::of(&route.destination)?))) {
        // An upload must not wait for a destination's disk. The worker looks which one it is, and sends nothing twice.
        let (marks, mut filler) =
            (catalogue.marks()?, Filler::new(queue, route, settings, StateFolders::of(folder, route).last_met()));
        let applied = shots.iter().try_for_each(|shot| {
            let terms = rule.terms_for(folder, marks.of(shot), route.destination.wait)?;
            for file in files_of(folder, shot, |name, cut_off| route.wants(name, cut_off))? {
                match &terms {
                    None => filler.call_off(&file, &|note| is_called_off(folder, catalogue, note, &route.key()))?,
                    Some(_) if shot.has_later_version_of(file.id) => {}
                    Some(terms) if !filler.offer(&file, Some(terms))? => filler.owe_gone(&file, Some(terms))?,
                    Some(_) => {}
                }
            }
            Ok(())
        });
        result = result.and(filler.finish(applied).map(drop));
    }
    result
}

/// For shots whose marks have just changed.
pub(crate) fn follow_marks(folder: &ServerFolder, catalogue: &Catalogue, shots: &[Entry]) -> Result<()> {
    apply_rules(&Queue::new(folder, Arc::default()), catalogue, &Route::read_all(folder)?, &folder.settings()?, shots)
}

/// Owes a shot's files to one destination, whatever its rule says, and without its wait.
pub(crate) fn send_shot(folder: &ServerFolder, destination: &str, shot: &Entry, again: bool) -> Result<()> {
    let (route, queue, settings) =
        (Route::read(folder, destination)?, Queue::new(folder, Arc::default()), folder.settings()?);
    let mut files = files_of(folder, shot, |name, _| route.takes(name))?;
    files.retain(|file| !shot.has_later_version_of(file.id));
    if files.is_empty() {
        return Err(Error::new(ErrorKind::Invalid, route.why_unwanted(shot)));
    }
    let mut filler = Filler::for_present_disk(&queue, &route, &settings)?;
    filler.again = again;
    let mut send = || {
        let mut gone = Vec::new();
        for file in &files {
            filler.call_off(file, &|_| Ok(file.path.as_ref().is_some_and(|path| path.exists())))?;
            gone.extend((!filler.offer(file, None)?).then_some(file));
        }
        match filler.filled() {
            Filled { queued: 0, already: 0, cut_short: 1.., .. } => Err(Error::new(
                ErrorKind::Invalid,
                "the shot has been cut short in the photo folder, so it is not sent",
            )),
            Filled { queued: 0, already: 0, .. } => {
                Err(Error::new(ErrorKind::NotFound, "the shot is no longer in the photo folder, so it cannot be sent"))
            }
            // That only a part of the shot is on its way must not pass in silence.
            _ => gone.into_iter().try_for_each(|file| filler.owe_gone(file, None)),
        }
    };
    let sent = send();
    filler.finish(sent).map(drop)
}

/// Owes a destination the files of every shot that passes both the filter and its own rule, however long the history.
pub(super) fn fill(folder: &ServerFolder, name: &str, filter: &ShotFilter, again: bool) -> Result<Filled> {
    let (route, queue, settings) = (Route::read(folder, name)?, Queue::new(folder, Arc::default()), folder.settings()?);
    let (catalogue, selection, rule) =
        (Catalogue::new(folder), Selection::checked(folder, filter)?, Rule::of(&route.destination));
    let (marks, standings, rule_filter) =
        (catalogue.marks()?, Standings::new(folder), rule.as_ref().map(Rule::filter).transpose()?);
    let (view, job) =
        (standings.view_for(filter)?, filter.job.as_ref().or(rule_filter.as_ref().and_then(|rule| rule.job.as_ref())));
    // Spares looking up the shots that cannot pass.
    let may_pass = |record: &Record| {
        filter.day.is_none_or(|day| record.time >= day.to_string())
            && job.is_none_or(|job| marks.job_of(record).is_some_and(|own| is_same_name(own, job)))
    };
    let survivors = Survivors::of(folder.history(&HistoryFilter::default())?, may_pass)?;
    let mut filler = Filler::for_present_disk(&queue, &route, &settings)?;
    filler.again = again;
    let offered = survivors.displaced.iter().chain(&survivors.standing).try_for_each(|id| {
        let record = folder.record(*id)?;
        let stored_name =
            record.path.as_deref().and_then(std::path::Path::file_name).unwrap_or_default().to_string_lossy();
        if !route.wants(&stored_name, record.cut_off) {
            return Ok(());
        }
        if rule.is_none() && *filter == ShotFilter::default() {
            return filler.offer(&record, None).map(drop);
        }
        let entry = catalogue.shot_of(&record)?;
        let Some(shot) =
            entry.as_ref().map(|entry| marks.of(entry)).filter(|shot| selection.passes(*shot) && view.passes(*shot))
        else {
            return Ok(());
        };
        match rule.as_ref().map(|rule| rule.terms_for(folder, shot, 0)).transpose()? {
            Some(None) => Ok(()),
            Some(_) if shot.entry.has_later_version_of(record.id) => Ok(()),
            terms => filler.offer(&record, terms.flatten().as_ref()).map(drop),
        }
    });
    filler.finish(offered)
}
