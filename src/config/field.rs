//! Describes keys, so that every front end shows the same names, help and errors.

use crate::error::{Error, Result};

/// One key of the settings, a user or a profile.
#[derive(Debug, Clone, Copy, PartialEq, Eq, serde::Serialize)]
#[non_exhaustive]
pub struct Field {
    /// The name in files, commands and JSON.
    pub key: &'static str,
    /// The accepted values, in words.
    pub accepts: &'static str,
    /// One line on what it does.
    pub help: &'static str,
}

pub(super) const SWITCH: &str = "true or false";

impl Field {
    pub(super) const fn new(key: &'static str, accepts: &'static str, help: &'static str) -> Self {
        Self { key, accepts, help }
    }

    /// Whether it is on or off, and so is shown as a switch.
    pub fn is_switch(&self) -> bool {
        self.accepts == SWITCH
    }

    pub(super) fn find(fields: &'static [Self], key: &str) -> Result<&'static Self> {
        fields.iter().find(|field| field.key == key).ok_or_else(|| {
            let keys: Vec<_> = fields.iter().map(|field| field.key).collect();
            Error::invalid(key, format!("unknown key {key:?}; the keys are {}", keys.join(", ")))
        })
    }

    pub(super) fn refuse(&self, value: &str) -> Error {
        Error::invalid(self.key, format!("{} cannot be {value:?}; it takes {}", self.key, self.accepts))
    }

    pub(super) fn switch(&self, value: &str) -> Result<bool> {
        match value.trim().to_ascii_lowercase().as_str() {
            "true" | "yes" | "on" | "1" => Ok(true),
            "false" | "no" | "off" | "0" => Ok(false),
            _ => Err(self.refuse(value)),
        }
    }
}

/// Refuses what could not be written on one line of a file.
pub(super) fn check_one_line(key: &str, value: &str) -> Result<()> {
    if value.contains(|character: char| character.is_control() && character != '\t') {
        return Err(Error::invalid(key, format!("{key} cannot hold a line break or another control character")));
    }
    Ok(())
}

/// The rules that the names of users and hosts share.
pub(super) fn check_label(name: &str) -> Result<()> {
    check_one_line("name", name)?;
    match name.len() {
        0 => Err(Error::invalid("name", "the name cannot be empty")),
        1..=crate::limits::LABEL_BYTES => Ok(()),
        _ => Err(Error::invalid("name", format!("the name is longer than {} bytes", crate::limits::LABEL_BYTES))),
    }
}
