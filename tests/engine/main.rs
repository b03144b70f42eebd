//! The engine, through its public API and real sockets.

#[path = "../support/mod.rs"]
mod support;

mod protection;
