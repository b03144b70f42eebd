//! Replies, and the one place where a storage fault becomes one.

use crate::storage::{Fault, StoreError};
use crate::text::printable;
use std::borrow::Cow;

/// A handler's answer. Both sides are sent alike; the error side is there for `?`.
pub(crate) type Answer = Result<Reply, Reply>;

#[derive(Debug, Clone, PartialEq, Eq)]
pub(crate) struct Reply {
    pub code: u16,
    pub text: Cow<'static, str>,
    /// The lines between the first and the last of a long reply.
    body: Option<Vec<String>>,
}

impl Reply {
    /// Stands for a reply that the handler has had to send itself.
    pub const SENT: Self = Self { code: 0, text: Cow::Borrowed(""), body: None };

    pub fn ok() -> Self {
        Self::new(200, "OK")
    }

    pub fn not_logged_in() -> Self {
        Self::new(530, "Log in with USER and PASS first")
    }

    pub fn new(code: u16, text: impl Into<Cow<'static, str>>) -> Self {
        Self { code, text: text.into(), body: None }
    }

    pub fn long(code: u16, heading: &'static str, body: Vec<String>) -> Self {
        Self { code, text: heading.into(), body: Some(body) }
    }

    /// The same for a file that is missing and for one that is somebody else's.
    pub fn no_such_file() -> Self {
        Self::new(550, "No such file")
    }

    /// The server closes the connection after 221 and 421 (RFC 959 section 4.2).
    pub fn ends_session(&self) -> bool {
        matches!(self.code, 221 | 421)
    }

    /// Control characters are spelled out, so that a client's text can never make a line of its own.
    pub fn lines(&self) -> Vec<String> {
        let (code, text) = (self.code, printable(&self.text));
        let Some(body) = &self.body else { return vec![format!("{code} {text}")] };
        let body = body.iter().map(|line| format!(" {}", printable(line)));
        [format!("{code}-{text}")].into_iter().chain(body).chain([format!("{code} End")]).collect()
    }
}

/// Only the kind of fault is told: its cause names real paths.
impl From<&StoreError> for Reply {
    fn from(error: &StoreError) -> Self {
        match error.fault {
            Fault::Full => Self::new(452, "The disk is full; the file was not stored"),
            Fault::Unavailable => Self::new(451, "The disk cannot be written; the file was not stored"),
            Fault::Exhausted => Self::new(451, "The server is busy; try again"),
            Fault::MissingFolder => Self::new(550, "The folder does not exist, and this user may not create folders"),
            Fault::BadPath => Self::new(553, "Files cannot be stored under that path"),
            Fault::TooLarge => Self::new(452, "The disk takes no file this large; the file was not stored"),
            Fault::Locked => Self::new(450, "Another program holds that file; try again"),
        }
    }
}
