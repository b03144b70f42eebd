//! Getting a camera connected: profiles filled in from this machine, set-up cards, and the doctor.

mod card;
mod doctor;
mod draft;
mod sheet;
mod trial;

pub use card::{CardReport, removable_volumes};
pub use doctor::Finding;
pub use draft::adapters;
