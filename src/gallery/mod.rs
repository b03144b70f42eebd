//! The picture desk: shots as tiles, their pictures, ratings, and the links that show them to others.

mod cache;
mod catalogue;
mod files;
mod index;
mod links;
mod pictures;
mod received;
mod shot;
mod sidecars;
mod sight;
mod workers;

pub use links::ViewerLink;
pub use received::ReceivedFile;
pub use shot::{Shot, ShotFile, ShotFilter, ShotNews, ShotPage};
pub use sidecars::Sidecars;
pub(crate) use sight::Deed;

use crate::config::{ServerFolder, Watched, parse_address};
use crate::error::{Error, ErrorKind, Result};
use crate::event::{Event, Part, Record};
use crate::ledger::ratings::Stars;
use crate::limits::SHOTS_IN_A_PAGE;
use catalogue::Catalogue;
use index::{Entry, Span, shot_id};
use pictures::Pictures;
use sight::{Sight, Wanted};
use std::collections::BTreeSet;
use std::fmt;
use std::sync::Arc;

struct Desk {
    folder: ServerFolder,
    catalogue: Catalogue,
    pictures: Pictures,
    links: Watched<Vec<ViewerLink>>,
}

/// The shots of one server folder, for its owner or for one link. It costs nothing until it is asked.
///
/// Clones share their memory, cache and threads. Every method may be called from any thread.
///
/// ```
/// use camdrop::{Gallery, PictureSize, ServerFolder, ShotFilter};
///
/// # let dir = tempfile::tempdir().unwrap();
/// let gallery = Gallery::new(&ServerFolder::open(&dir)?);
/// for shot in gallery.shots(&ShotFilter::default(), 0, 20)?.shots {
///     if let Some(record) = shot.picture {
///         std::fs::write(format!("{}.jpg", shot.name), gallery.picture(record, PictureSize::Screen)?.jpeg)?;
///     }
/// }
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone)]
pub struct Gallery {
    desk: Arc<Desk>,
    /// None for the owner.
    token: Option<Arc<str>>,
}

fn no_shot() -> Error {
    Error::new(ErrorKind::NotFound, "there is no such shot")
}

impl Gallery {
    /// For use without a server. A running one has its own, [`Server::gallery`](crate::Server::gallery).
    pub fn new(folder: &ServerFolder) -> Self {
        let (catalogue, pictures) = (Catalogue::new(folder), Pictures::new(folder));
        let links = Watched::new(folder.state_file(links::LINKS_FILE));
        Self { desk: Arc::new(Desk { folder: folder.clone(), catalogue, pictures, links }), token: None }
    }

    /// The same gallery as the link with this token sees it; [`NotFound`](ErrorKind::NotFound) if there is none.
    ///
    /// Each of its calls checks that the link is still there. What it may not see is `NotFound`, what it may not do
    /// is [`Forbidden`](ErrorKind::Forbidden), and nothing that it gives holds a path, an address or a user.
    pub fn for_link(&self, token: &str) -> Result<Self> {
        let gallery = Self { desk: self.desk.clone(), token: Some(token.into()) };
        gallery.link().map(|_| gallery)
    }

    /// None for the owner's gallery; an error once its link has been removed.
    pub fn link(&self) -> Result<Option<ViewerLink>> {
        let Some(token) = &self.token else { return Ok(None) };
        let links = self.desk.links.get(|| self.desk.folder.links());
        let links = links.inspect_err(|error| log::warn!("no link works: {error}")).unwrap_or_default();
        let link = links.iter().find(|link| link.has_token(token)).cloned();
        link.map(Some).ok_or_else(|| Error::new(ErrorKind::NotFound, "this link does not exist, or has been removed"))
    }

    /// At most `count` shots, and at most 1,000, after leaving out the newest `skip`.
    ///
    /// Without a job or a day, a long history gives only its latest 100,000 shots or so.
    pub fn shots(&self, filter: &ShotFilter, skip: usize, count: usize) -> Result<ShotPage> {
        self.list(filter, |sight, entries, stars| {
            let mut page = ShotPage { total: 0, shots: Vec::new() };
            for entry in entries {
                if page.total >= skip && page.shots.len() < count.min(SHOTS_IN_A_PAGE) {
                    page.shots.push(sight.describe(entry, stars));
                }
                page.total += 1;
            }
            page
        })
    }

    /// How many newer shots pass the filter; None if this one does not.
    pub fn position(&self, filter: &ShotFilter, shot: &str) -> Result<Option<usize>> {
        self.list(filter, |_, entries, _| entries.map(|entry| &*entry.id).position(|id| id == shot))
    }

    /// Each [`Shot::camera`] among the shots that pass the filter, sorted.
    pub fn cameras(&self, filter: &ShotFilter) -> Result<Vec<String>> {
        self.list(filter, |sight, entries, _| {
            let mut cameras = BTreeSet::new();
            cameras.extend(entries.map(|entry| sight.camera(entry)));
            cameras.into_iter().map(str::to_owned).collect()
        })
    }

    /// The shot with this [`id`](Shot::id).
    pub fn shot(&self, id: &str) -> Result<Shot> {
        self.acting(|sight| self.find(sight, id, sight.span(&ShotFilter::default())))
    }

    /// The shot to which the file of this record belongs.
    pub fn shot_of(&self, record: u64) -> Result<Shot> {
        self.acting(|sight| self.shot_of_record(sight, &self.visible_record(sight, record)?))
    }

    /// What a page of these shots should learn of an event. It is all that a link may be told.
    pub fn news(&self, event: &Event) -> Option<ShotNews> {
        let of_shot = |id: &str, may_be_gone: bool| {
            let news = self.acting(|sight| {
                self.desk.catalogue.find(id, Span::default(), |entry, stars| match sight.sees(entry, stars) {
                    true => Some(ShotNews::Shot { shot: Box::new(sight.describe(entry, stars)) }),
                    false => (may_be_gone && sight.covers_job(entry)).then(|| ShotNews::Gone { id: id.to_owned() }),
                })
            });
            news.inspect_err(|error| log::debug!("no news of shot {id}: {error}")).ok()??
        };
        match event {
            Event::Stored(record) if received::was_sent_whole(record) => of_shot(&shot_id(record), false),
            Event::Rated { shot, .. } => of_shot(shot, true),
            Event::Deleted(_) | Event::Missed { .. } | Event::Changed { what: Part::History } => Some(ShotNews::Reload),
            _ => None,
        }
    }

    /// Keeps a rating, and gives the shot as it is now.
    pub(crate) fn keep_rating(&self, id: &str, rating: u8) -> Result<Shot> {
        self.acting(|sight| {
            sight.allow(Deed::Rate)?;
            let shot = self.shot(id)?;
            self.desk.catalogue.ratings.set(id, rating)?;
            Ok(Shot { rating, ..shot })
        })
    }

    pub(crate) fn folder(&self) -> &ServerFolder {
        &self.desk.folder
    }

    /// Every call goes through here, so that a removed link gets nothing, and a link never gets an error's path.
    pub(crate) fn acting<T>(&self, act: impl FnOnce(&Sight) -> Result<T>) -> Result<T> {
        let sight = self.link()?.map_or(Sight::Owner, Sight::Link);
        act(&sight).map_err(|error| match error.kind() {
            ErrorKind::Io if !sight.is_owner() => {
                log::warn!("{error}");
                Error::new(ErrorKind::Io, "the photographer's computer could not do this just now")
            }
            _ => error,
        })
    }

    fn list<T>(
        &self,
        filter: &ShotFilter,
        read: impl for<'a> FnOnce(&Sight, &mut dyn Iterator<Item = &'a Entry>, &Stars) -> T,
    ) -> Result<T> {
        self.acting(|sight| {
            let mut addresses = Vec::new();
            if let Some(camera) = filter.camera.as_ref().filter(|_| sight.is_owner()) {
                let hosts = self.desk.folder.hosts()?.into_iter();
                let named = hosts.filter(|host| host.name.to_lowercase() == camera.to_lowercase());
                addresses.extend(named.map(|host| host.address).chain(parse_address(camera).ok()));
            }
            let wanted = Wanted::new(filter, addresses);
            self.desk.catalogue.list(sight.span(filter), |index, stars| {
                read(sight, &mut index.newest_first().filter(|entry| sight.wants(&wanted, entry, stars)), stars)
            })
        })
    }

    fn find(&self, sight: &Sight, id: &str, span: Span) -> Result<Shot> {
        let describe = |entry: &Entry, stars: &Stars| sight.sees(entry, stars).then(|| sight.describe(entry, stars));
        self.desk.catalogue.find(id, span, describe)?.flatten().ok_or_else(no_shot)
    }

    fn shot_of_record(&self, sight: &Sight, record: &Record) -> Result<Shot> {
        let day = record.time.get(..10).and_then(|day| day.parse().ok()).filter(|_| record.job.is_none());
        self.find(sight, &shot_id(record), Span { job: record.job.as_ref().map(|job| job.to_lowercase()), day })
    }

    /// A link gets one answer for a record that is not there and for one that is not its own.
    fn visible_record(&self, sight: &Sight, id: u64) -> Result<Record> {
        let record = self.desk.folder.record(id).and_then(|record| match received::was_sent_whole(&record) {
            true if sight.is_owner() => Ok(record),
            true => self.shot_of_record(sight, &record).map(|_| record),
            false => Err(received::no_file(id)),
        });
        record.map_err(|error| if error.kind() == ErrorKind::NotFound && !sight.is_owner() { no_shot() } else { error })
    }
}

impl fmt::Debug for Gallery {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Gallery").field("is_for_link", &self.token.is_some()).finish_non_exhaustive()
    }
}
