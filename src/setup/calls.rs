//! The setup's part of [`ServerFolder`].

use super::{CardReport, Finding, Guide, GuideRequest, card, check, doctor, draft, guide};
use crate::config::{Profile, Report, ServerFolder};
use crate::error::Result;
use std::path::Path;

impl ServerFolder {
    /// One maker's menus with this computer's values, for a server that need not be running.
    pub fn guide(&self, request: &GuideRequest) -> Result<Guide> {
        guide::for_folder(self, request)
    }

    /// An unsaved profile, filled in from an adapter (by name or address), the settings, and the user if there is only one.
    ///
    /// `None` takes the only adapter; with several, the error's field is `adapter`. Save it with [`add_profile`](Self::add_profile).
    pub fn draft_profile(&self, name: &str, adapter: Option<&str>) -> Result<Profile> {
        draft::draft_profile(self, name, adapter)
    }

    /// Writes the set-up sheet, the root certificate and the filled-in `templates/` to the top folder of `card`.
    ///
    /// If a different file has one of those names, nothing is written and the error is
    /// [`AlreadyExists`](crate::ErrorKind::AlreadyExists), unless `replace` is given. Photos are never touched.
    pub fn send_profile(&self, name: &str, card: impl AsRef<Path>, replace: bool) -> Result<CardReport> {
        card::send_profile(self, name, card, replace)
    }

    /// Checks the configuration, port, addresses and roots, with a real upload to each root. It leaves nothing behind.
    pub fn doctor(&self) -> Result<Vec<Finding>> {
        doctor::examine(self)
    }

    /// Reads the configuration, the certificates that it names, the history, and the jobs, links and marks. All that it may
    /// write is which disk a folder is on, if that folder has been typed into a file.
    pub fn check(&self) -> Result<Report> {
        check::check(self)
    }
}
