//! JSON files as people save them.

use super::ServerFolder;
use super::encoding::{FOREIGN_CODE_PAGE, decode, looks_foreign};
use super::files;
use super::problem::Findings;
use crate::error::{Error, ErrorKind, Result};
use serde_json::{Map, Value};

const CURLY_QUOTES: [char; 3] = ['“', '”', '„'];

/// The file's text and its one object. A file that is missing, blank or not understood gives an empty one.
pub(crate) fn read_object(folder: &ServerFolder, findings: &mut Findings<'_>) -> (String, Map<String, Value>) {
    let bytes = files::read(&folder.path().join(findings.file)).unwrap_or_else(|error| {
        findings.error(None, format!("it cannot be read: {error}"));
        None
    });
    let (is_there, bytes) = (bytes.is_some(), bytes.unwrap_or_default());
    let text = decode(&bytes).map_err(|cause| findings.error(None, cause)).map(|(text, _)| text).unwrap_or_default();
    if looks_foreign(&bytes) {
        findings.warning(None, FOREIGN_CODE_PAGE);
    }
    let text = text.replace("\r\n", "\n").replace('\r', "\n");
    let json = Meant::of(&text).json;
    match serde_json::from_slice(json.as_bytes()) {
        Ok(Value::Object(values)) => return (text, values),
        _ if json.trim().is_empty() && is_there => {
            findings.warning(None, "it is empty, as after a power cut, so it sets nothing; put it back or delete it")
        }
        _ if json.trim().is_empty() => {}
        Ok(_) => findings.error(None, "it must hold one JSON object: {\"key\": \"value\"}"),
        Err(error) => {
            let index = error.line().checked_sub(1);
            let line = index.and_then(|index| json.lines().nth(index)).unwrap_or_default();
            let hint = match () {
                () if json.contains(CURLY_QUOTES) => {
                    "; if a curly quote (“ or ”) stands for a straight one (\"), change it"
                }
                () if line.contains('\\') => "; write each \\ in a path as / or \\\\",
                () => "",
            };
            findings.error(index, format!("it is not valid JSON: {error}{hint}"));
        }
    }
    (text, Map::new())
}

/// One of camdrop's own files in `state`, which `understand` reads if it has this version, or if its format has
/// none. None when there is none.
pub(crate) fn read_state<T>(
    folder: &ServerFolder,
    file: &str,
    version: Option<u64>,
    understand: fn(Value) -> Option<T>,
) -> Result<Option<T>> {
    let path = folder.state_file(file);
    let bytes = files::read(&path).map_err(|error| Error::io(format_args!("read {}", path.display()), &error))?;
    let parse = |bytes: Vec<u8>| {
        if looks_foreign(&bytes) {
            return Err("it is not UTF-8, and names in it would come out wrong".to_owned());
        }
        let value: Value =
            serde_json::from_slice(Meant::of(&decode(&bytes)?.0).json.as_bytes()).map_err(|error| error.to_string())?;
        if let Some(version) = version.filter(|version| value["version"] != *version) {
            return Err(format!("its version is not {version}, so it may be from a later release"));
        }
        understand(value).ok_or_else(|| "a value is missing, or of the wrong type".to_owned())
    };
    bytes.map(parse).transpose().map_err(|cause| {
        let message = format!("{} is damaged: {cause}; correct it, or move it away to begin anew", path.display());
        Error::new(ErrorKind::Invalid, message)
    })
}

/// An object to save in place of `earlier`, whose comments are kept at the top.
pub(crate) fn write_object(earlier: &str, values: Map<String, Value>) -> String {
    let comments: String = Meant::of(earlier).comments.iter().flat_map(|comment| [comment, "\n"]).collect();
    format!("{comments}{:#}\n", Value::Object(values))
}

/// What somebody meant who wrote comments, curly quotes or a Windows path with single backslashes.
struct Meant<'a> {
    /// Everything stays on its line.
    json: String,
    comments: Vec<&'a str>,
    /// Whether a curly quote may end a text that a straight one began, as when an editor has changed only that one.
    mixes_quotes: bool,
}

impl<'a> Meant<'a> {
    fn of(text: &'a str) -> Self {
        let is_json = |meant: &Self| serde_json::from_slice::<Value>(meant.json.as_bytes()).is_ok();
        let plain = Self::read(text, false);
        let may_be_mixed = text.contains(CURLY_QUOTES) && !is_json(&plain);
        may_be_mixed.then(|| Self::read(text, true)).filter(is_json).unwrap_or(plain)
    }

    fn read(mut rest: &'a str, mixes_quotes: bool) -> Self {
        let mut meant = Self { json: String::new(), comments: Vec::new(), mixes_quotes };
        while let Some(first) = rest.chars().next() {
            let after = &rest[first.len_utf8()..];
            rest = if let Some(len) = comment_len(rest) {
                meant.comments.push(&rest[..len]);
                meant.json.extend(rest[..len].matches('\n'));
                &rest[len..]
            } else if first == '"' || CURLY_QUOTES.contains(&first) {
                meant.take_string(first, after)
            } else {
                meant.json.push(first);
                after
            };
        }
        meant
    }

    /// Gives what follows the closing quote.
    fn take_string(&mut self, opening: char, rest: &'a str) -> &'a str {
        let is_plain_path =
            matches!(rest.as_bytes(), [drive, b':', b'\\', next, ..] if drive.is_ascii_alphabetic() && *next != b'\\');
        self.json.push('"');
        let mut characters = rest.chars();
        while let Some(character) = characters.next() {
            let ends_value = || {
                self.mixes_quotes
                    && characters.as_str().trim_start_matches([' ', '\t']).starts_with([',', ':', '}', ']', '\r', '\n'])
            };
            if character == '"' || (CURLY_QUOTES.contains(&character) && (opening != '"' || ends_value())) {
                self.json.push('"');
                break;
            }
            self.json.push(character);
            if character == '\\' {
                self.json.extend(if is_plain_path { Some('\\') } else { characters.next() });
            }
        }
        characters.as_str()
    }
}

fn comment_len(text: &str) -> Option<usize> {
    match text.get(..2)? {
        "//" => Some(text.find('\n').unwrap_or(text.len())),
        "/*" => Some(text[2..].find("*/")? + 4),
        _ => None,
    }
}

/// A value as it would be typed on the command line.
pub(crate) fn as_text(value: &Value) -> String {
    match value {
        Value::Null => String::new(),
        Value::String(text) => text.clone(),
        other => other.to_string(),
    }
}

/// A JSON list of texts, such as a program and its arguments.
pub(crate) fn parse_list(text: &str) -> Option<Vec<String>> {
    let list: Value = serde_json::from_slice(Meant::of(text).json.as_bytes()).ok()?;
    list.as_array()?.iter().map(|item| item.as_str().map(str::to_owned)).collect()
}
