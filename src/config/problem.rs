//! What was not understood in a configuration file.

use crate::error::{Error, ErrorKind};
use crate::text::printable;
use std::fmt;

/// How much a [`Problem`] matters.
#[derive(Debug, Clone, Copy, PartialEq, Eq, serde::Serialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Severity {
    /// Everything loaded, but look at it.
    Warning,
    /// A value or a whole file could not be used.
    Error,
}

impl Severity {
    /// Every severity, the mildest first.
    pub const ALL: &'static [Self] = &[Self::Warning, Self::Error];

    /// Its name in JSON and the C API.
    pub fn name(self) -> &'static str {
        match self {
            Self::Warning => "warning",
            Self::Error => "error",
        }
    }
}

/// One fault in one file. It never quotes a password.
#[derive(Debug, Clone, PartialEq, Eq, serde::Serialize)]
#[non_exhaustive]
pub struct Problem {
    /// How much it matters.
    pub severity: Severity,
    /// The file's name in the server folder.
    pub file: String,
    /// The line, counted from 1, when one line is at fault.
    pub line: Option<u32>,
    /// The cause.
    pub message: String,
}

impl fmt::Display for Problem {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&printable(&self.file))?;
        if let Some(line) = self.line {
            write!(f, " line {line}")?;
        }
        write!(f, ": {}", printable(&self.message))
    }
}

/// Collects the problems of one file. Lines are given by index, from 0.
pub(crate) struct Findings<'a> {
    pub file: &'a str,
    pub problems: &'a mut Vec<Problem>,
}

impl Findings<'_> {
    pub fn error(&mut self, index: Option<usize>, message: impl Into<String>) {
        self.add(Severity::Error, index, message.into());
    }

    pub fn warning(&mut self, index: Option<usize>, message: impl Into<String>) {
        self.add(Severity::Warning, index, message.into());
    }

    /// Other programs' files allow quotes and trailing comments. Here they are part of the value, so say so.
    pub fn note_if_decorated(&mut self, index: usize, value: &str) {
        let is_quoted = value.len() > 1 && value.starts_with('"') && value.ends_with('"');
        if is_quoted || value.contains(" # ") || value.contains(" ; ") {
            self.warning(Some(index), "quotes, or a comment after the value, count as part of it");
        }
    }

    fn add(&mut self, severity: Severity, index: Option<usize>, message: String) {
        let line = index.map(|index| index as u32 + 1);
        self.problems.push(Problem { severity, file: self.file.to_owned(), line, message });
    }
}

impl Problem {
    /// All the errors among `problems` as one, if there is any.
    pub(crate) fn to_error(problems: &[Self]) -> Option<Error> {
        let errors = problems.iter().filter(|problem| problem.severity == Severity::Error);
        let texts: Vec<String> = errors.map(Self::to_string).collect();
        (!texts.is_empty()).then(|| Error::new(ErrorKind::Invalid, texts.join("\n")))
    }
}
