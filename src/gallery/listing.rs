//! Lists and finds shots, and says what an event means for a page of them.

use super::handle::Gallery;
use super::order;
use super::shot::{Shot, ShotNews, ShotPage};
use super::viewer::{Action, Viewer};
use crate::catalogue::{
    ANY_LINK, Asker, Listing, Marked, Selection, ShotFilter, ShotOrder, Span, shot_id, was_sent_whole,
};
use crate::config::mark::STARS;
use crate::error::{Error, ErrorKind, Result};
use crate::event::{Event, Part};
use crate::limits::SHOTS_IN_A_PAGE;
use crate::names::{is_same_name, unknown_name};
use crate::outbox::View;
use std::cmp::Reverse;

const NAMESAKES_SHOWN: usize = 10;

impl Gallery {
    /// At most `count` shots, and at most 1,000, after leaving out the latest `skip`.
    ///
    /// A job or a camera that does not exist is [`NotFound`](ErrorKind::NotFound), with the nearest names. A list has
    /// at most 100,000 shots: see [`ShotPage::is_cut`] and [`all_shots`](Self::all_shots).
    pub fn shots(&self, filter: &ShotFilter, skip: usize, count: usize) -> Result<ShotPage> {
        let (describe, shifts) = self.acting(|_| Ok((self.describer()?, self.shifts()?)))?;
        self.list(filter, |viewer, listing, view| {
            let mut page = ShotPage { total: 0, is_cut: listing.is_cut, shots: Vec::new() };
            let mut add = |shot: Marked<'_>, burst: &[Marked<'_>]| {
                if page.total >= skip && page.shots.len() < count.min(SHOTS_IN_A_PAGE) {
                    let burst = burst.iter().filter(|_| burst.len() > 1).map(|frame| frame.entry.id.to_string());
                    page.shots.push(Shot { burst: burst.collect(), ..describe(viewer, shot, view) });
                }
                page.total += 1;
            };
            if filter.sort == ShotOrder::Bursts {
                for burst in order::bursts(listing.shots, &shifts) {
                    order::cover(&burst).into_iter().for_each(|cover| add(cover, &burst));
                }
            } else {
                listing.shots.for_each(|shot| add(shot, &[]));
            }
            page
        })
    }

    /// How many shots, or bursts, come before this one among those that pass the filter; None if it does not pass.
    pub fn position(&self, filter: &ShotFilter, shot: &str) -> Result<Option<usize>> {
        let (shifts, is_it) = (self.acting(|_| self.shifts())?, |frame: &Marked<'_>| *frame.entry.id == *shot);
        self.list(filter, |_, listing, _| match filter.sort {
            ShotOrder::Bursts => order::bursts(listing.shots, &shifts).iter().position(|burst| burst.iter().any(is_it)),
            _ => listing.shots.enumerate().find(|(_, frame)| is_it(frame)).map(|(place, _)| place),
        })
    }

    /// Each [`Shot::camera`] among the shots that pass the filter, sorted.
    pub fn cameras(&self, filter: &ShotFilter) -> Result<Vec<String>> {
        self.list(filter, |viewer, listing, _| {
            let mut cameras: Vec<String> = Vec::new();
            for camera in listing.shots.map(|shot| viewer.asker().camera(&shot.entry.camera)) {
                if let Err(place) = cameras.binary_search_by(|known| known.as_str().cmp(camera)) {
                    cameras.insert(place, camera.to_owned());
                }
            }
            cameras
        })
    }

    /// The shot with this [`id`](Shot::id).
    pub fn shot(&self, id: &str) -> Result<Shot> {
        self.acting(|viewer| self.describe_one(viewer, self.visible_entry(viewer, id)?))
    }

    /// The shot with this [`id`](Shot::id), or the only one with this name, such as `DSC_0007` or `DSC_0007.NEF`.
    /// Where several have the name, the error lists their ids. A link can give only an id.
    pub fn find(&self, id_or_name: &str) -> Result<Shot> {
        let named = |viewer: &Viewer| {
            let mut named = self.desk.catalogue.named(id_or_name)?;
            let choices = named
                .iter()
                .take(NAMESAKES_SHOWN)
                .map(|shot| format!("\n  {}  {}  {}", shot.id, shot.time, shot.camera.label));
            match named.len() {
                0 => Err(Error::new(
                    ErrorKind::NotFound,
                    format!(
                        "there is no shot {id_or_name:?}; `camdrop shots` lists them, and a very old one needs its ID"
                    ),
                )),
                1 => self.describe_one(viewer, named.remove(0)),
                count => {
                    let message = format!(
                        "{count} shots are named {id_or_name:?}; give the ID of one:{}",
                        choices.collect::<String>()
                    );
                    Err(Error::new(ErrorKind::Invalid, message))
                }
            }
        };
        match self.shot(id_or_name) {
            Err(error) if error.kind() == ErrorKind::NotFound && self.link()?.is_none() => self.acting(named),
            found => found,
        }
    }

    /// The shot to which the file of this record belongs.
    pub fn shot_of(&self, record: u64) -> Result<Shot> {
        self.acting(|viewer| {
            self.describe_one(viewer, self.entry_of_record(viewer, &self.visible_record(viewer, record)?)?)
        })
    }

    /// What a page of these shots should learn of an event. It is all that a link may be told.
    pub fn news(&self, event: &Event) -> Option<ShotNews> {
        let news = match event {
            Event::Stored(record) if was_sent_whole(record) => self.news_of(&shot_id(record), &[]),
            Event::Rated { shot, before, .. } => self.news_of(shot, &[(STARS, &before.to_string())]),
            // Stars alone have had an event of their own.
            Event::Marked { shot, before, .. } if before.keys().any(|key| key != STARS) => self
                .news_of(shot, &before.iter().map(|(key, value)| (key.as_str(), value.as_str())).collect::<Vec<_>>()),
            Event::Deleted(_) | Event::Missed { .. } | Event::Changed { what: Part::History | Part::Clocks } => {
                Ok(Some(ShotNews::Reload))
            }
            // One link may be open on two phones.
            Event::Changed { what: Part::Favourites } => self.acting(|viewer| {
                let all = self.desk.favourites.now()?;
                Ok(viewer.name().is_none_or(|own| own == all.changed_by).then_some(ShotNews::Reload))
            }),
            _ => Ok(None),
        };
        news.inspect_err(|error| log::debug!("no news of \"{event}\": {error}")).ok()?
    }

    /// A link hears that a shot has gone only if it saw it with the marks that it had `before`.
    fn news_of(&self, id: &str, before: &[(&str, &str)]) -> Result<Option<ShotNews>> {
        self.acting(|viewer| {
            let Some(entry) = self.desk.catalogue.find(id, Span::default())? else { return Ok(None) };
            let marks = self.desk.catalogue.marks()?;
            let earlier = marks.given_to(id).map(|given| given.before(before.iter().copied()));
            if viewer.sees(marks.of(&entry)) {
                return Ok(Some(ShotNews::Shot { shot: self.describe_one(viewer, entry)?.into() }));
            }
            Ok(viewer
                .sees(Marked { entry: &entry, given: earlier.as_ref() })
                .then(|| ShotNews::Gone { id: id.to_owned() }))
        })
    }

    pub(super) fn list<T>(
        &self,
        filter: &ShotFilter,
        read: impl FnOnce(&Viewer, Listing<'_, '_>, &View<'_>) -> T,
    ) -> Result<T> {
        self.acting(|viewer| {
            let (wanted, view) = (self.selection(viewer, filter)?, self.desk.standings.view_for(filter)?);
            self.desk.catalogue.list(viewer.span(wanted.span()), filter.sort, |listing| {
                let passes = sieve(viewer, filter, &wanted, &view);
                let shots = &mut listing.shots.filter(|shot| passes(*shot));
                if filter.sort != ShotOrder::Marked {
                    return read(viewer, Listing { shots, is_cut: listing.is_cut }, &view);
                }
                let mut shots: Vec<_> = shots.collect();
                shots.sort_by_cached_key(|shot| Reverse(order::last_touched(*shot)));
                read(viewer, Listing { shots: &mut shots.into_iter(), is_cut: listing.is_cut }, &view)
            })
        })
    }

    /// An error for a filter that this viewer may not use.
    pub(super) fn selection(&self, viewer: &Viewer, filter: &ShotFilter) -> Result<Selection> {
        if filter.sent.is_some() || filter.due.is_some() || filter.destination.is_some() {
            viewer.allow(Action::Manage)?;
        }
        filter.held.map_or(Ok(()), |_| viewer.allow(Action::Caption))?;
        let folder = &self.desk.folder;
        if viewer.is_owner() {
            if let Some(name) = filter.favourites.as_deref().filter(|name| *name != ANY_LINK) {
                let links: Vec<_> = folder.links()?.into_iter().map(|link| link.name).collect();
                if !links.iter().any(|link| is_same_name(link, name)) {
                    return Err(unknown_name("link", name, links).in_field("favourites"));
                }
            }
            return Selection::checked(folder, filter);
        }
        // Whichever name a link gives, it gets its own.
        let all = self.desk.favourites.now()?;
        let own = filter.favourites.as_ref().map(|_| all.shots_of(viewer.name()).cloned().collect());
        let selection = Selection::new(folder, filter, Asker::Link)?.with_captions(viewer.may_caption());
        Ok(selection.among(filter.ids.clone()).among(own))
    }
}

/// Whether a shot is on this viewer's list. The shots that it is asked about must all outlive it.
pub(super) fn sieve<'a>(
    viewer: &Viewer,
    filter: &ShotFilter,
    wanted: &Selection,
    view: &View<'_>,
) -> impl Fn(Marked<'a>) -> bool {
    let (is_wanted, may_ask) = (wanted.for_many(), filter.job.is_none() || viewer.knows_jobs());
    move |shot| may_ask && is_wanted(shot) && viewer.sees(shot) && view.passes(shot)
}
