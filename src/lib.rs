//! camdrop: the upload-only FTP server for cameras.

mod error;
mod photo;
mod sys;

pub use error::{Error, ErrorKind, Result};
pub use photo::{PhotoType, Preview};
pub use sys::{Adapter, Battery};
