//! Reads every file that camdrop does, to say what is wrong with any.

use crate::config::{Findings, Report, ServerFolder};
use crate::error::Result;
use crate::server::state_files;

pub(super) fn check(folder: &ServerFolder) -> Result<Report> {
    let mut report = folder.check_configuration()?;
    crate::outbox::note_disks_if_possible(folder);
    if let Err(error) = crate::ftp::check_own_certificate(folder, &report.settings) {
        Findings { file: "settings.json", problems: &mut report.problems }.error(None, error.to_string());
    }
    if cfg!(not(receiver)) {
        state_files::check(folder, &mut report.problems);
    }
    Ok(report)
}
