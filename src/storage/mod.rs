//! Puts photos on disk so that none is lost. Knows no FTP.
//!
//! An [`Upload`] writes to a hidden file in the root's staging folder. When it is complete, the file is compared with
//! the earlier ones of its name, synced, and given a name in one step.

mod card_signs;
mod compare;
mod copy;
mod creators;
mod custody;
pub(crate) mod disk;
mod error;
#[cfg(test)]
mod fault_tests;
mod folder;
mod fragments;
mod handles;
mod identity;
mod listing;
mod location;
mod mounts;
mod names;
mod numbering;
mod placer;
mod protection;
mod publish;
mod recovery;
mod request;
mod roots;
mod set_aside;
mod staging;
mod steady_clock;
mod store;
mod target;
mod upload;
#[cfg(test)]
mod volume_tests;
mod volumes;
mod write_back;

pub(crate) use card_signs::{has_camera_folder, is_camera_folder, looks_like_card};
pub(crate) use copy::{Copied, CopyRequest};
pub(crate) use error::{Fault, StoreError, StoreResult};
pub(crate) use handles::HandleLease;
pub(crate) use identity::{folder_id, give_folder_id};
pub(crate) use location::{Location, PhysicalDisk};
pub(crate) use mounts::{IfMissing, Mounts};
pub(crate) use request::{Filing, Request, StoredFile, Unnamed};
pub(crate) use set_aside::{Aside, AsideNote};
pub(crate) use store::Store;
pub(crate) use target::Pairing;
pub(crate) use upload::{Broken, Upload};
