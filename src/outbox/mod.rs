//! What is owed to the mirror and to each destination.
//!
//! `holding` gives each upload a hard link and a `note` in a `spool`, and `tickets` in the server folder, before the
//! camera hears that it is safe; `release` does the same for earlier photos. The `backlog` indexes those notes, and the
//! `watch` keeps it in step with the disk. While photos wait for a destination, a `worker` hands them to its `courier`
//! and keeps `receipts`. An upload never waits for any of those.

mod alerts;
mod backlog;
mod calls;
mod census;
mod changes;
mod command;
mod courier;
mod damage;
mod delivery;
mod draft;
mod earlier;
mod entry;
mod failure;
#[cfg(test)]
mod fault_tests;
mod filler;
mod folder;
#[cfg_attr(not(feature = "deliver"), path = "ftp/absent.rs")]
mod ftp;
mod holding;
mod hook;
mod kinds;
mod manage;
mod note;
#[cfg(feature = "deliver")]
mod overlap;
mod parcel;
mod planned;
mod prepared;
mod program;
mod queue;
mod receipts;
mod release;
mod restore;
mod route;
mod rule;
mod running;
mod spool;
mod spools;
mod standing;
mod state_folders;
mod status;
mod survey;
mod takeover;
mod tickets;
mod totals;
mod trial;
mod watch;
mod worker;
mod workers;

pub use census::AwayQueue;
pub use courier::UntrustedCertificate;
pub(crate) use damage::{count_unreadable_receipts, damaged_notes};
pub use filler::Filled;
pub(crate) use holding::Held;
pub use manage::Owed;
pub(crate) use manage::note_disks_if_possible;
pub use planned::PlannedDelivery;
pub(crate) use planned::{destinations_of, planned_deliveries};
pub(crate) use release::{follow_marks, send_shot};
pub(crate) use running::Outbox;
pub(crate) use spools::check_list_of_roots;
pub use standing::{DeliveryState, ShotDelivery};
pub(crate) use standing::{Standings, View};
pub(crate) use status::from_disk as read_status;
pub use status::{DestinationStatus, OutboxStatus};

/// The outbox's folder in `state`, and in each root's hidden folder.
const STATE_FOLDER: &str = "outbox";
