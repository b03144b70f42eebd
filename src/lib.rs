//! camdrop is the FTP server that photographers point their cameras at. It takes uploads only, files and renames
//! each photo as it arrives, and never loses one.
//!
//! # How the types fit together
//!
//! - A [`ServerFolder`] is the folder on disk that holds everything but the photos: [`Settings`], each [`User`],
//!   [`Host`], [`Job`] and [`Destination`], and the history. Its calls work whether or not a server runs.
//! - A [`Server`] is opened on such a folder and receives the photos. [`Server::subscribe`] gives a [`Subscription`] to
//!   its [`Event`]s, among them each [`Warning`].
//! - Every upload leaves a [`Record`]; [`ServerFolder::history`] reads them, and [`ServerFolder::gaps`] finds the frames
//!   that never came.
//! - The files of one exposure are a [`Shot`]. A [`Gallery`] lists the shots that pass a [`ShotFilter`], shows them,
//!   and gives each [`Mark`] and caption. Through a [`ViewerLink`] somebody else sees a part of them.
//! - The mirror and each [`Destination`] are owed photos, which wait in a queue on disk: see [`OutboxStatus`].
//! - A [`CardCheck`] compares a memory card with what is stored. Only its [`CardVerdict`] says that a card is safe to format.
//! - A [`Console`] serves all of this to a browser.
//!
//! The library never prints, exits or handles signals, and two servers can share a process. Every call that can fail
//! gives an [`Error`], whose [`ErrorKind`] is for programs and whose text is for people.

mod accept;
mod append_log;
mod budget;
mod captions;
mod catalogue;
mod claims;
mod clock;
mod config;
mod console;
mod error;
mod event;
mod ffi;
mod fingerprint;
mod ftp;
mod gallery;
mod intake;
mod ledger;
mod limits;
mod names;
mod naming;
mod outbox;
mod photo;
mod pool;
mod prepare;
mod retry;
mod server;
mod setup;
mod shot;
mod storage;
mod sys;
mod text;
mod threads;

// The fault tests need the library's insides and the same rig as the other tests.
#[cfg(test)]
extern crate self as camdrop;
#[cfg(test)]
#[path = "../tests/support/mod.rs"]
mod support;

#[cfg(all(fuzzing, feature = "prepare"))]
pub use captions::fuzz_captions;
pub use captions::{CaptionTemplate, Roster};
pub use catalogue::{MarkChange, ShotFilter, ShotOrder};
pub use clock::Date;
pub use config::{
    CameraFolders, CaptionField, Choice, Destination, DestinationKind, Field, FieldType, FilingPreset, Host, Listing,
    Mark, NotNeeded, PortRange, Problem, Profile, Report, ServerFolder, Settings, Severity, User, VariableInfo,
    generate_password, parse_address,
};
pub use console::{Console, RemoteConsole};
pub use error::{Error, ErrorKind, Result};
pub use event::{
    Event, Outcome, Part, Record, Subscription, TimedEvent, WaitError, Warning, WarningKind, enable_escape_codes,
};
#[cfg(fuzzing)]
pub use ftp::fuzzing;
pub use gallery::{
    AllShots, Archive, ArchiveReport, CameraClock, CaptionCodes, Gallery, PreparedCopy, ReceivedFile, Shot,
    ShotCaption, ShotFile, ShotNews, ShotPage, Sidecars, ViewerLink,
};
pub use intake::{CardCheck, Session, SetAside, Transfer};
pub use ledger::{
    CardFile, CardProgress, CardRequest, CardState, CardVerdict, Flaw, FrameRange, Gaps, History, HistoryFilter,
    Incomplete, Job, SeenCamera, write_csv,
};
pub use outbox::{
    AwayQueue, DeliveryState, DestinationStatus, Filled, OutboxStatus, Owed, PlannedDelivery, ShotDelivery,
    UntrustedCertificate,
};
#[cfg(all(fuzzing, feature = "preview"))]
pub use photo::fuzz_photo;
pub use photo::{Exposure, PhotoType, Picture, PictureSize, Thumbnail};
pub use server::{ListenAddress, PreviewRequest, Server, Status};
pub use setup::{
    CardReport, Finding, Guide, GuideRequest, GuideStep, GuideValue, LikelyCause, Maker, NetworkAddress, Place,
    Subfolders, adapters, places, removable_volumes,
};
pub use sys::{Adapter, Battery};
pub use text::{printable, readable_size};
