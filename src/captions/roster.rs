//! A file of code replacements, as Photo Mechanic's users have them: a code, a tab, and what it stands for.

use crate::config::caption::is_unwritable;
use crate::config::encoding::{self, Encoding};
use crate::error::{Error, Result};
use crate::limits::ROSTER_BYTES;
use std::collections::BTreeMap;

const NOTES_KEPT: usize = 10;

/// A team's names by their codes. See [`ServerFolder::add_roster`](crate::ServerFolder::add_roster).
#[derive(Debug, Clone, PartialEq, Eq, serde::Serialize, serde::Deserialize)]
#[non_exhaustive]
pub struct Roster {
    /// Usually that of its file.
    pub name: String,
    /// Each code with its replacements: `=h7=` is the first, and `=h7#2=` the second.
    pub codes: BTreeMap<String, Vec<String>>,
    /// Sentences on a code page that was guessed, and on the first lines that were left out, or that gave a code a second time.
    #[serde(default)]
    pub notes: Vec<String>,
}

/// A spreadsheet puts quotes round a cell that has a quote or a comma in it.
fn cell(text: &str) -> String {
    let text = text.trim_matches(|letter: char| letter.is_whitespace() || "\u{feff}\u{200b}".contains(letter));
    let inner = text.strip_prefix('"').and_then(|rest| rest.strip_suffix('"'));
    let inner = inner.filter(|inner| !inner.replace("\"\"", "").contains('"'));
    inner.map_or_else(|| text.to_owned(), |inner| inner.trim().replace("\"\"", "\"")).replace(is_unwritable, "")
}

impl Roster {
    pub(super) fn read(name: &str, bytes: &[u8]) -> Result<Self> {
        let refuse = |cause: &str| Error::invalid("roster", format!("{name} cannot be used as a roster: {cause}"));
        if bytes.len() > ROSTER_BYTES {
            return Err(refuse(&format!("it is larger than {ROSTER_BYTES} bytes")));
        }
        if bytes.starts_with(b"PK\x03\x04") {
            return Err(refuse("it is a spreadsheet or a document; save it as text with tabs"));
        }
        if encoding::looks_foreign(bytes) {
            return Err(refuse(encoding::FOREIGN_CODE_PAGE));
        }
        let (text, saved_as) = encoding::decode(bytes).map_err(refuse)?;
        let text = text.replace("\r\n", "\n");
        let mut roster = Self { name: name.to_owned(), codes: BTreeMap::new(), notes: Vec::new() };
        for (number, line) in (1..).zip(text.split(['\n', '\r'])) {
            let mut cells: Vec<_> = line.split('\t').map(cell).skip_while(String::is_empty).collect();
            while cells.pop_if(|last| last.is_empty()).is_some() {}
            let note = match cells.split_first() {
                None => continue,
                Some((code, _)) if code.starts_with("//") => continue,
                Some((_, [])) => format!("Line {number} is left out: it has no tab with a name behind it."),
                Some((code, names))
                    if names.iter().any(|name| name.starts_with('"') && name.matches('"').count() % 2 == 1) =>
                {
                    return Err(refuse(&format!(
                        "the name for {code} in line {number} opens a quote and does not close it; \
                         a cell may not hold a tab or a line break"
                    )));
                }
                Some((code, names)) => {
                    let names = names.to_vec();
                    match roster.codes.insert(code.clone(), names.clone()) {
                        Some(earlier) if earlier != names => format!("Line {number} gives {code} again, and counts."),
                        _ => continue,
                    }
                }
            };
            roster.notes.extend((roster.notes.len() < NOTES_KEPT).then_some(note));
        }
        if roster.codes.is_empty() {
            return Err(refuse(
                "no line has a code, a tab and a name; save it as text with tabs, not commas or semicolons",
            ));
        }
        // Where no code has a second name, further tabs only line the names up.
        if roster.codes.values().all(|names| names.iter().filter(|name| !name.is_empty()).count() == 1) {
            roster.codes.values_mut().for_each(|names| names.retain(|name| !name.is_empty()));
        }
        let guessed: Vec<_> =
            roster.codes.values().flatten().filter(|name| !name.is_ascii()).take(3).cloned().collect();
        if saved_as == Encoding::Windows1252 && !guessed.is_empty() {
            let names = guessed.join("; ");
            roster.notes.insert(
                0,
                format!("It is not UTF-8, and was read as Windows-1252: {names}. If that is wrong, save it as UTF-8."),
            );
        }
        Ok(roster)
    }
}
