//! Everything that was understood in a server folder, and everything that was not.

use super::{Host, Problem, ServerFolder, Settings, Severity, User};
use crate::error::Result;

/// What [`ServerFolder::check`] found.
#[derive(Debug, Clone, serde::Serialize)]
#[non_exhaustive]
pub struct Report {
    /// The settings; a key with a problem shows its default.
    pub settings: Settings,
    /// The users who can log in.
    pub users: Vec<User>,
    /// The hosts.
    pub hosts: Vec<Host>,
    /// What was not understood, with file and line.
    pub problems: Vec<Problem>,
}

impl Report {
    /// Whether any problem is more than a warning.
    pub fn has_errors(&self) -> bool {
        self.problems.iter().any(|problem| problem.severity == Severity::Error)
    }
}

impl ServerFolder {
    /// Reads every configuration file, and changes none.
    pub fn check(&self) -> Result<Report> {
        let mut problems = Vec::new();
        let settings = self.load_settings(&mut problems);
        let users = self.load_users(&mut problems)?;
        let hosts = self.load_hosts(&mut problems)?;
        self.load_profiles(&mut problems);
        Ok(Report { settings, users, hosts, problems })
    }
}
