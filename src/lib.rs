//! camdrop: the upload-only FTP server for cameras.

mod error;
mod sys;

pub use error::{Error, ErrorKind, Result};
