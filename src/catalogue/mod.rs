//! The one owner of shots: their files, marks, order and filter. The outbox and the gallery ask it.
//!
//! The journal's records become entries in an `index`, and the `marks` are laid over them. A `filter` becomes a
//! `selection`, which is put to each entry. `frames` finds one shot's records without any index in memory, and a
//! `walk` goes through all shots with a small one.

mod entry;
mod favourites;
mod filter;
mod frames;
mod index;
mod marks;
pub(crate) mod original;
mod selection;
mod shifts;
mod shots;
mod walk;

pub(crate) use crate::ledger::mark_line::MARKS_FILE;
pub(crate) use entry::{Camera, Entry, Marked, Member, file_key, shot_id, was_sent_whole};
pub(crate) use favourites::{ANY_LINK, AllFavourites, Favourites};
pub use filter::{ShotFilter, ShotOrder};
pub(crate) use index::Span;
pub use marks::MarkChange;
pub(crate) use marks::{Direction, MarkNews};
pub(crate) use selection::{Asker, Selection};
pub(crate) use shifts::{Shifts, wall_seconds};
pub(crate) use shots::{Catalogue, Listing};
pub(crate) use walk::Walk;
