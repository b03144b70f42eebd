//! A path as the client sees it: from its home, with variables unexpanded.

use crate::config::template::SEPARATORS;
use crate::limits::{PATH_BYTES, PATH_DEPTH};
use std::fmt;

/// Never holds `.`, `..`, an empty part or a separator.
#[derive(Debug, Clone, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct ClientPath(Vec<String>);

impl ClientPath {
    /// Follows `argument` from here. The error is the cause, fit for the client.
    pub fn join(&self, argument: &str) -> Result<Self, &'static str> {
        let from_home = argument.strip_prefix('~').filter(|rest| rest.is_empty() || rest.starts_with(SEPARATORS));
        let mut parts =
            if from_home.is_some() || argument.starts_with(SEPARATORS) { Vec::new() } else { self.0.clone() };
        for part in from_home.unwrap_or(argument).split(SEPARATORS) {
            match part {
                "" | "." => {}
                // Stops at the home, as `/..` does on Unix: this is what keeps a client inside it.
                ".." => drop(parts.pop()),
                _ if parts.len() > PATH_DEPTH => return Err("The path has too many folders"),
                _ => parts.push(part.to_owned()),
            }
        }
        if parts.iter().map(|part| part.len() + 1).sum::<usize>() > PATH_BYTES {
            return Err("The path is too long");
        }
        Ok(Self(parts))
    }

    pub fn join_folder(&self, argument: &str) -> Result<Self, &'static str> {
        Some(self.join(argument)?).filter(|path| path.0.len() <= PATH_DEPTH).ok_or("The path has too many folders")
    }

    pub fn join_file(&self, argument: &str) -> Result<Self, &'static str> {
        match argument.rsplit(SEPARATORS).next() {
            Some(name) if !matches!(name, "" | "." | "..") && argument != "~" => self.join(argument),
            _ => Err("That is a folder, not a file name"),
        }
    }

    /// Another file in the same folder.
    pub(super) fn with_name(&self, name: String) -> Self {
        Self([self.split_file().0, &[name]].concat())
    }

    pub fn parts(&self) -> &[String] {
        &self.0
    }

    /// The folders and the file name.
    pub fn split_file(&self) -> (&[String], &str) {
        self.0.split_last().map_or((&[], ""), |(name, folders)| (folders, name))
    }
}

impl fmt::Display for ClientPath {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "/{}", self.0.join("/"))
    }
}
