//! Answers questions about shots from the index and the ratings, as they are at that moment.

use super::index::{Entry, Index, Span};
use crate::config::ServerFolder;
use crate::error::Result;
use crate::ledger::ratings::{Ratings, Stars};
use parking_lot::Mutex;

/// Jobs and days from before the recent end that are kept in memory at once.
const EARLIER_SPANS: usize = 3;

#[derive(Default)]
struct Indexes {
    recent: Index,
    /// The one that was used last comes first.
    earlier: Vec<Index>,
}

pub(super) struct Catalogue {
    folder: ServerFolder,
    pub ratings: Ratings,
    indexes: Mutex<Indexes>,
}

impl Catalogue {
    pub fn new(folder: &ServerFolder) -> Self {
        Self { folder: folder.clone(), ratings: Ratings::new(folder), indexes: Mutex::default() }
    }

    /// Gives `read` an index that has all shots of the span, and perhaps others.
    pub fn list<T>(&self, span: Span, read: impl FnOnce(&Index, &Stars) -> T) -> Result<T> {
        let mut indexes = self.indexes.lock();
        let index = indexes.covering(span, &self.folder)?;
        self.ratings.with(|stars| read(index, stars))
    }

    /// Looks among the shots in memory, and then through `span`, where the caller expects it.
    pub fn find<T>(&self, id: &str, span: Span, read: impl FnOnce(&Entry, &Stars) -> T) -> Result<Option<T>> {
        let mut guard = self.indexes.lock();
        let Indexes { recent, earlier } = &mut *guard;
        for index in [recent].into_iter().chain(earlier) {
            index.catch_up(&self.folder)?;
            if let Some(entry) = index.get(id) {
                return self.ratings.with(|stars| Some(read(entry, stars)));
            }
        }
        let entry = guard.covering(span, &self.folder)?.get(id);
        self.ratings.with(|stars| entry.map(|entry| read(entry, stars)))
    }
}

impl Indexes {
    fn covering(&mut self, span: Span, folder: &ServerFolder) -> Result<&Index> {
        self.recent.catch_up(folder)?;
        if !self.recent.is_partial || span == Span::default() {
            return Ok(&self.recent);
        }
        let known = self.earlier.iter().position(|index| index.span == span);
        let index = known.map_or_else(|| Index::of(span), |place| self.earlier.remove(place));
        self.earlier.insert(0, index);
        self.earlier.truncate(EARLIER_SPANS);
        self.earlier[0].catch_up(folder)?;
        Ok(&self.earlier[0])
    }
}
