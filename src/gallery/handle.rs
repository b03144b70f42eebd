//! The [`Gallery`] handle, and the check that each of its calls passes.

use super::links::{LINKS_FILE, ViewerLink};
use super::pictures::Pictures;
use super::received;
use super::shot::Shot;
use super::viewer::Viewer;
use crate::catalogue::{Catalogue, Entry, Favourites, MarkNews, Marked, Shifts, ShotFilter, Span, was_sent_whole};
use crate::config::{ServerFolder, Watched};
use crate::error::{Error, ErrorKind, Result};
use crate::event::Record;
use crate::outbox::{Standings, View};
use parking_lot::Mutex;
use std::fmt;
use std::sync::Arc;

/// What all handles to one gallery share.
pub(super) struct Desk {
    pub folder: ServerFolder,
    pub catalogue: Arc<Catalogue>,
    pub standings: Standings,
    pub pictures: Pictures,
    pub favourites: Favourites,
    links: Watched<Vec<ViewerLink>>,
    /// Held while the whole history is gone through, so that the memory for it is needed once.
    pub walking: Mutex<()>,
    /// Only a server's gallery has subscribers to tell.
    pub news: Option<MarkNews>,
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
    pub(super) desk: Arc<Desk>,
    /// None for the owner.
    token: Option<Arc<str>>,
}

fn no_shot() -> Error {
    Error::new(ErrorKind::NotFound, "there is no such shot")
}

impl Gallery {
    /// For use without a server. A running one has its own, [`Server::gallery`](crate::Server::gallery).
    pub fn new(folder: &ServerFolder) -> Self {
        Self::with(folder, Arc::new(Catalogue::new(folder)), None)
    }

    pub(crate) fn of_server(folder: &ServerFolder, catalogue: Arc<Catalogue>) -> Self {
        Self::with(folder, catalogue, Some(MarkNews::new(folder)))
    }

    fn with(folder: &ServerFolder, catalogue: Arc<Catalogue>, news: Option<MarkNews>) -> Self {
        let (standings, pictures, links) =
            (Standings::new(folder), Pictures::new(folder), Watched::new(folder.state_file(LINKS_FILE)));
        Self {
            desk: Arc::new(Desk {
                folder: folder.clone(),
                catalogue,
                standings,
                pictures,
                favourites: Favourites::new(folder),
                links,
                walking: Mutex::default(),
                news,
            }),
            token: None,
        }
    }

    /// The same gallery as the link with this token sees it; [`NotFound`](ErrorKind::NotFound) if there is none.
    ///
    /// Each of its calls checks that the link is still there. What it may not see is `NotFound`, what it may not do
    /// is [`Forbidden`](ErrorKind::Forbidden), and nothing that it gives holds a path, an address or a user.
    pub fn for_link(&self, token: &str) -> Result<Self> {
        let gallery = Self { desk: self.desk.clone(), token: Some(token.into()) };
        gallery.link().map(|_| gallery)
    }

    /// None for the owner's gallery; an error once its link has been removed, or has ended.
    pub fn link(&self) -> Result<Option<ViewerLink>> {
        let Some(token) = &self.token else { return Ok(None) };
        let link = self.find_link(&|link| link.has_token(token)).filter(|link| !link.has_ended());
        let gone = || Error::new(ErrorKind::NotFound, "this link does not exist, has ended, or has been removed");
        link.map(Some).ok_or_else(gone)
    }

    pub(crate) fn find_link(&self, is_it: &dyn Fn(&ViewerLink) -> bool) -> Option<ViewerLink> {
        let links = self.desk.links.get(|| self.desk.folder.links());
        let links = links.inspect_err(|error| log::warn!("no link works: {error}")).unwrap_or_default();
        links.iter().find(|link| is_it(link)).cloned()
    }

    /// Every call goes through here, so that a removed link gets nothing, and a link never gets an error's path.
    pub(super) fn acting<T>(&self, act: impl FnOnce(&Viewer) -> Result<T>) -> Result<T> {
        let viewer = Viewer::of(&self.desk.folder, self.link()?)?;
        act(&viewer).map_err(|error| match error.kind() {
            ErrorKind::Io if !viewer.is_owner() => {
                log::warn!("{error}");
                Error::new(ErrorKind::Io, "the photographer's computer could not do this just now")
            }
            _ => error,
        })
    }

    pub(super) fn visible_entry(&self, viewer: &Viewer, id: &str) -> Result<Entry> {
        let catalogue = &self.desk.catalogue;
        let found = if viewer.is_owner() {
            catalogue.find_anywhere(id)
        } else {
            catalogue.find(id, viewer.span(Span::default()))
        };
        self.if_visible(viewer, found?)
    }

    pub(super) fn entry_of_record(&self, viewer: &Viewer, record: &Record) -> Result<Entry> {
        self.if_visible(viewer, self.desk.catalogue.find_by_record(record)?)
    }

    fn if_visible(&self, viewer: &Viewer, entry: Option<Entry>) -> Result<Entry> {
        let marks = self.desk.catalogue.marks()?;
        entry.filter(|entry| viewer.sees(marks.of(entry))).ok_or_else(no_shot)
    }

    /// The shots as they are now.
    pub(super) fn describe(&self, viewer: &Viewer, entries: &[Entry]) -> Result<Vec<Shot>> {
        let (marks, view) = (self.desk.catalogue.marks()?, self.desk.standings.view_for(&ShotFilter::default())?);
        let describe = self.describer()?;
        Ok(entries.iter().map(|entry| describe(viewer, marks.of(entry), &view)).collect())
    }

    /// What describes shots in full, with the favourites and the clocks as they are now.
    pub(super) fn describer(&self) -> Result<impl Fn(&Viewer, Marked<'_>, &View<'_>) -> Shot> {
        let (favourites, shifts) = (self.desk.favourites.now()?, self.shifts()?);
        Ok(move |viewer: &Viewer, marked: Marked<'_>, view: &View<'_>| {
            let mut shot = viewer.describe(marked, || view.deliveries(marked, viewer.is_owner()));
            shot.lacks = if viewer.may_caption() { view.lacks(marked) } else { Vec::new() };
            viewer.add_favourites(&mut shot, &favourites);
            Shot { clock_shift: shifts.of(marked), ..shot }
        })
    }

    /// The error of a damaged file names its path, so it is only for the owner.
    pub(super) fn shifts(&self) -> Result<Shifts> {
        let hidden = |error: Error| {
            Error::new(if self.token.is_some() { ErrorKind::Io } else { error.kind() }, error.to_string())
        };
        Shifts::read(&self.desk.folder).map_err(hidden)
    }

    pub(super) fn describe_one(&self, viewer: &Viewer, entry: Entry) -> Result<Shot> {
        self.describe(viewer, &[entry])?.pop().ok_or_else(no_shot)
    }

    /// A link gets one answer for a record that is not there and for one that is not its own.
    pub(super) fn visible_record(&self, viewer: &Viewer, id: u64) -> Result<Record> {
        let record = self.desk.folder.record(id).and_then(|record| match was_sent_whole(&record) {
            true if viewer.is_owner() => Ok(record),
            true => self.entry_of_record(viewer, &record).map(|_| record),
            false => Err(received::no_file(id)),
        });
        record
            .map_err(|error| if error.kind() == ErrorKind::NotFound && !viewer.is_owner() { no_shot() } else { error })
    }
}

impl fmt::Debug for Gallery {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Gallery").field("is_for_link", &self.token.is_some()).finish_non_exhaustive()
    }
}
