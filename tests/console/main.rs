//! The console's HTTP API and the commands that use it. `browser/` tests the page, in the CI stage `console`.

#[path = "../support/mod.rs"]
mod support;

mod access;
mod commands;
mod configuration;
mod desk;
mod limits;
mod photos;
mod running;
