//! The console's HTTP API and the commands that use it. `browser/` tests the page, in the CI stage `console`.

#[path = "../support/mod.rs"]
mod support;

mod access;
mod commands;
mod configuration;
mod delivery;
mod desk;
mod guide;
mod limits;
mod links;
mod photos;
mod running;
