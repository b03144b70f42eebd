//! The one error type of the public API.

use std::fmt;
use std::io;

/// The result of a camdrop call.
pub type Result<T> = std::result::Result<T, Error>;

/// What kind of thing went wrong.
#[derive(Debug, Clone, Copy, PartialEq, Eq, serde::Serialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum ErrorKind {
    /// A value, or the content of a file, is not accepted.
    Invalid,
    /// No such user, host, profile, session or file.
    NotFound,
    /// That name is taken.
    AlreadyExists,
    /// The operating system refused, or a disk failed.
    Io,
    /// Another program listens on the port.
    AddressInUse,
    /// This build leaves the feature out.
    Unsupported,
    /// A viewer's link does not allow it.
    Forbidden,
    /// The caller cancelled it.
    Cancelled,
}

/// An error whose text names the cause and, where there is one, the fix. It never holds a password.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Error {
    kind: ErrorKind,
    message: String,
    field: Option<String>,
}

impl Error {
    /// An error of the caller's own, for example to cancel an edit from inside its closure.
    pub fn new(kind: ErrorKind, message: impl Into<String>) -> Self {
        Self { kind, message: message.into(), field: None }
    }

    pub(crate) fn invalid(field: &str, message: impl Into<String>) -> Self {
        Self::new(ErrorKind::Invalid, message).in_field(field)
    }

    /// `action` completes "cannot …", and names the path.
    pub(crate) fn io(action: impl fmt::Display, cause: &io::Error) -> Self {
        Self::new(ErrorKind::Io, format!("cannot {action}: {cause}"))
    }

    pub(crate) fn in_field(mut self, field: &str) -> Self {
        self.field = Some(field.to_owned());
        self
    }

    /// What kind of thing went wrong.
    pub fn kind(&self) -> ErrorKind {
        self.kind
    }

    /// The key of the field at fault, so that a form can show the error beside it.
    pub fn field(&self) -> Option<&str> {
        self.field.as_deref()
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.message)
    }
}

impl std::error::Error for Error {}
