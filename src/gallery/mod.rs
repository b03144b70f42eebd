//! The picture desk: shots as tiles, their pictures and marks, and the links that show them to others.

mod all_shots;
mod archive;
mod cache;
mod captions;
mod clocks;
mod favourites;
mod files;
mod handle;
mod links;
mod listing;
mod marking;
mod order;
mod pictures;
mod received;
mod shot;
mod sidecars;
mod viewer;
#[cfg(feature = "zip")]
mod zip;

pub use all_shots::AllShots;
pub use archive::{Archive, ArchiveReport};
pub use captions::{CaptionCodes, PreparedCopy, ShotCaption};
pub use clocks::CameraClock;
pub use handle::Gallery;
pub use links::ViewerLink;
pub use received::ReceivedFile;
pub use shot::{Shot, ShotFile, ShotNews, ShotPage};
pub use sidecars::Sidecars;
