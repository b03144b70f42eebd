//! Every shot that passes a filter, one after another, however long the history is.

use super::handle::Gallery;
use super::shot::Shot;
use super::viewer::Viewer;
use crate::catalogue::{Marked, Selection, ShotFilter, ShotOrder, Walk};
use crate::error::{Error, Result};
use crate::outbox::View;
use std::fmt;

/// The shots that had arrived when it was made, the latest first. From [`Gallery::all_shots`]. It ends after an error.
pub struct AllShots {
    gallery: Gallery,
    filter: ShotFilter,
    wanted: Selection,
    walk: Option<Walk>,
    ready: std::vec::IntoIter<Shot>,
}

impl Gallery {
    /// Like [`shots`](Self::shots), but without its limits, and with only a few shots in memory at a time. It first
    /// skims the whole journal. The only order that it has is [`Arrived`](ShotOrder::Arrived).
    pub fn all_shots(&self, filter: &ShotFilter) -> Result<AllShots> {
        if filter.sort != ShotOrder::Arrived {
            return Err(Error::invalid("sort", "all shots can be listed only in the order in which they arrived"));
        }
        self.acting(|viewer| {
            let wanted = self.selection(viewer, filter)?;
            // So that an unknown destination is an error now, and not with the first shot.
            self.desk.standings.view_for(filter)?;
            let walk = Some(Walk::begin(&self.desk.folder, &viewer.span(wanted.span()))?);
            Ok(AllShots { gallery: self.clone(), filter: filter.clone(), wanted, walk, ready: Default::default() })
        })
    }

    /// Visits every shot that passes, the latest first. Where they are more than a list holds, that is by arrival.
    pub(super) fn each_shot(&self, filter: &ShotFilter, visit: Visit<'_>) -> Result<()> {
        let is_done = self.list(filter, |viewer, listing, view| {
            if !listing.is_cut {
                listing.shots.for_each(|shot| visit(viewer, shot, view));
            }
            !listing.is_cut
        })?;
        if !is_done {
            let (_turn, mut by_arrival) = (self.desk.walking.lock(), filter.clone());
            by_arrival.sort = ShotOrder::Arrived;
            let mut all = self.all_shots(&by_arrival)?;
            while all.visit_next_part(visit)? {}
        }
        Ok(())
    }
}

type Visit<'a> = &'a mut dyn FnMut(&Viewer, Marked<'_>, &View<'_>);

impl AllShots {
    /// False at the end, which an error is too.
    fn visit_next_part(&mut self, visit: Visit<'_>) -> Result<bool> {
        let Self { gallery, filter, wanted, walk: kept, .. } = self;
        let Some(mut walk) = kept.take() else { return Ok(false) };
        gallery.acting(|viewer| {
            let Some(part) = walk.next_part()? else { return Ok(false) };
            let (marks, view) = (gallery.desk.catalogue.marks()?, gallery.desk.standings.view_for(filter)?);
            let passes = super::listing::sieve(viewer, filter, wanted, &view);
            let shots = part.last_arrived_first().map(|entry| marks.of(entry)).filter(|shot| passes(*shot));
            shots.for_each(|shot| visit(viewer, shot, &view));
            *kept = Some(walk);
            Ok(true)
        })
    }

    fn describe_next_part(&mut self) -> Result<()> {
        let (gallery, mut shots) = (self.gallery.clone(), Vec::new());
        let describe = gallery.acting(|_| gallery.describer()).inspect_err(|_| self.walk = None)?;
        self.visit_next_part(&mut |viewer, shot, view| shots.push(describe(viewer, shot, view)))?;
        self.ready = shots.into_iter();
        Ok(())
    }
}

impl Iterator for AllShots {
    type Item = Result<Shot>;

    fn next(&mut self) -> Option<Self::Item> {
        while self.ready.len() == 0 && self.walk.is_some() {
            if let Err(error) = self.describe_next_part() {
                return Some(Err(error));
            }
        }
        self.ready.next().map(Ok)
    }
}

impl fmt::Debug for AllShots {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("AllShots").field("filter", &self.filter).finish_non_exhaustive()
    }
}
