//! Stands in for delivery by FTP in a build without it.

use super::courier::{Cancel, Courier};
use crate::config::ftp_address::FtpAddress;
use crate::config::{Destination, ServerFolder};
use std::sync::Arc;

pub(super) fn courier(
    _: &ServerFolder,
    _: &FtpAddress,
    _: &Destination,
    _: &Arc<Cancel>,
) -> Result<Box<dyn Courier>, String> {
    Err("this build has no `deliver`, so it cannot send by FTP".to_owned())
}
