//! The card check: for each file on a card, on how many disks an identical one is stored.

mod arrivals;
mod check;
mod compare;
mod contents;
mod extent;
mod file;
mod housekeeping;
mod likeness;
mod places;
mod progress;
mod request;
mod search;
mod sought;
mod verdict;

pub(crate) use check::Check;
pub use file::{CardFile, CardState};
pub(crate) use housekeeping::is_in_bin;
pub use progress::CardProgress;
pub(crate) use progress::{Meter, Stage};
pub use request::CardRequest;
pub use verdict::CardVerdict;
pub(crate) use verdict::MirrorLack;
