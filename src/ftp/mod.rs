//! The protocol: RFC 959, 1123, 2389, 2428, 2640, 3659 and 4217, as far as an upload-only server goes.
//!
//! `session` reads each command and hands it to one of its parts: `control`, `data`, `login`, `files` or `upload`.

mod command;
mod control;
mod data;
mod files;
#[cfg(fuzzing)]
pub mod fuzzing;
mod interruption;
mod lines;
mod link;
mod listing;
mod login;
mod options;
mod pipes;
mod ports;
mod receive;
mod reply;
mod send;
mod session;
mod shared;
mod size_questions;
#[cfg_attr(not(feature = "tls"), path = "tls/absent.rs")]
mod tls;
mod transcript;
mod upload;

pub(crate) use session::serve;
pub(crate) use shared::Shared;
pub(crate) use tls::check_own_certificate;
