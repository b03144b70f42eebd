//! Paths as people type, paste and drag them.

use crate::error::{Error, Result};
use std::path::{Path, PathBuf};

const QUOTES: [char; 8] = ['"', '\'', '“', '”', '„', '‘', '’', '‚'];

/// The path that was meant, without what a terminal, a file manager or an editor put around it.
pub(crate) fn path(key: &str, text: &str) -> Result<String> {
    // Only a plain name can begin with a space on purpose.
    let is_plain_name = !text.trim_start().starts_with(QUOTES) && !text.contains(['/', '\\']);
    let path = undecorated(if is_plain_name { text.trim_end() } else { text.trim() });
    if path.contains(char::is_control) {
        let message =
            format!("{key} holds a control character such as a tab; in JSON, write each \\ of a path as / or \\\\");
        return Err(Error::invalid(key, message));
    }
    if path.starts_with(['"', '“', '”', '„']) || path.starts_with("'/") {
        return Err(Error::invalid(key, format!("{key} begins with a quotation mark that is never closed")));
    }
    if below_home(&path).is_some() && std::env::home_dir().is_none() {
        return Err(Error::invalid(key, format!("{key} begins with ~, but this account has no home folder")));
    }
    Ok(path)
}

fn undecorated(text: &str) -> String {
    if let Some(quoted) = text.strip_prefix(QUOTES).and_then(|rest| rest.strip_suffix(QUOTES)) {
        // A terminal leaves the quotes for a moment to write an apostrophe.
        return quoted.replace("'\\''", "'").trim().to_owned();
    }
    if let Some(decoded) = text.strip_prefix("file://").filter(|rest| rest.starts_with('/')).and_then(percent_decoded) {
        let has_drive = decoded.get(2..3) == Some(":");
        return decoded[usize::from(has_drive)..].to_owned();
    }
    without_shell_escapes(text).unwrap_or_else(|| text.to_owned())
}

/// None unless every `\` stands before something that a shell would escape; otherwise they are separators.
fn without_shell_escapes(text: &str) -> Option<String> {
    if !text.starts_with('/') && !text.starts_with("~/") {
        return None;
    }
    let (mut plain, mut characters) = (String::new(), text.chars());
    while let Some(character) = characters.next() {
        plain.push(match character {
            '\\' => characters.next().filter(|escaped| " !\"#$&'()*,;<=>?[]^`{|}~".contains(*escaped))?,
            other => other,
        });
    }
    Some(plain)
}

/// Reads the `%20` of a URL. None if that gives no text; a `%` without two hexadecimal digits stands for itself.
pub(crate) fn percent_decoded(text: &str) -> Option<String> {
    let mut parts = text.split('%');
    let mut bytes = parts.next()?.as_bytes().to_vec();
    for part in parts {
        match part.get(..2).and_then(crate::text::from_hex) {
            Some(byte) => bytes.extend(byte.iter().chain(&part.as_bytes()[2..])),
            None => bytes.extend(b"%".iter().chain(part.as_bytes())),
        }
    }
    String::from_utf8(bytes).ok()
}

/// What follows a leading `~/`.
pub(super) fn below_home(path: &str) -> Option<&str> {
    let rest = path.strip_prefix('~')?;
    if rest.is_empty() { Some(rest) } else { rest.strip_prefix(['/', '\\']) }
}

/// Where a typed path leads: from the home of the account that runs camdrop, from `base`, or from the top.
pub(crate) fn resolve(base: &Path, path: &str) -> PathBuf {
    match below_home(path).and_then(|rest| Some((std::env::home_dir()?, rest))) {
        Some((home, rest)) => home.join(rest.trim_start_matches(['/', '\\'])),
        None => base.join(path),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn what_surrounds_a_path_is_taken_off() {
        for (typed, meant) in [
            ("'/x/My Photos' ", "/x/My Photos"),
            ("'/x/Jo'\\''s'", "/x/Jo's"),
            ("\"C:\\Photos\"", "C:\\Photos"),
            ("“/x/My Photos”", "/x/My Photos"),
            ("/x/My\\ Photos\\ \\(2\\) ", "/x/My Photos (2)"),
            ("~/My\\ Photos", "~/My Photos"),
            ("file:///x/My%20Photos", "/x/My Photos"),
            ("file:///C:/Photos", "C:/Photos"),
            ("/x\\%user%", "/x\\%user%"),
            ("C:\\ lead", "C:\\ lead"),
            ("'90s", "'90s"),
            ("Jones'", "Jones'"),
        ] {
            assert_eq!(path("root", typed).unwrap(), meant);
        }
    }
}
