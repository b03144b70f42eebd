//! The engine, through its public API and real sockets.

#[path = "../support/mod.rs"]
mod support;

mod accounts;
mod confinement;
mod diagnosis;
mod drop_box;
mod failover;
mod filing;
mod folder_files;
mod fragments;
#[cfg(feature = "tls")]
mod ftps;
mod guards;
mod habits;
#[cfg(unix)]
mod hook;
mod journal;
mod lifecycle;
mod mirror;
mod model;
mod pairs;
#[cfg(feature = "exif")]
mod photo_variables;
mod profiles;
mod protection;
mod protocol;
mod releases;
