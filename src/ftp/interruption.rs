//! Why a transfer did not run to its end.

use std::fmt;
use std::io;

pub(super) enum Interruption {
    Aborted,
    Dropped,
    ClientGone,
    Stalled,
    NoConnection(String),
    Broken(io::Error),
    /// The upload knows why.
    NotWritten,
}

impl fmt::Display for Interruption {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Aborted => f.write_str("the camera aborted it"),
            Self::Dropped => f.write_str("the session was dropped"),
            Self::ClientGone => f.write_str("the camera hung up"),
            Self::Stalled => f.write_str("nothing arrived for too long"),
            Self::NoConnection(cause) => write!(f, "no data connection: {cause}"),
            Self::Broken(error) => write!(f, "the data connection broke: {error}"),
            Self::NotWritten => f.write_str("it could not be written"),
        }
    }
}
