//! Every shot that passes a filter, one after another, however long the history is.

use super::handle::Gallery;
use super::shot::Shot;
use crate::catalogue::{Selection, ShotFilter, ShotOrder, Walk};
use crate::error::{Error, Result};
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
            self.desk.standings.view_for(filter)?;
            let walk = Some(Walk::begin(&self.desk.folder, &viewer.span(wanted.span()))?);
            Ok(AllShots { gallery: self.clone(), filter: filter.clone(), wanted, walk, ready: Default::default() })
        })
    }
}

impl AllShots {
    fn next_part(&self, walk: &mut Walk) -> Result<Option<Vec<Shot>>> {
        let Self { gallery, filter, wanted, .. } = self;
        gallery.acting(|viewer| {
            let Some(part) = walk.next_part()? else { return Ok(None) };
            let marks = gallery.desk.catalogue.marks()?;
            let (describe, view) = (gallery.describer()?, gallery.desk.standings.view_for(filter)?);
            let passes = super::listing::sieve(viewer, filter, wanted, &view);
            let shots = part.last_arrived_first().map(|entry| marks.of(entry)).filter(|shot| passes(*shot));
            Ok(Some(shots.map(|shot| describe(viewer, shot, &view)).collect()))
        })
    }
}

impl Iterator for AllShots {
    type Item = Result<Shot>;

    fn next(&mut self) -> Option<Self::Item> {
        while self.ready.len() == 0 {
            let mut walk = self.walk.take()?;
            match self.next_part(&mut walk).transpose()? {
                Ok(shots) => (self.ready, self.walk) = (shots.into_iter(), Some(walk)),
                Err(error) => return Some(Err(error)),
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
