//! Fills a profile's values into a template for a card.

use crate::config::Profile;

/// The names that cameras' menus and makers' files have for our keys.
const OTHER_NAMES: [(&str, &str); 5] =
    [("ssid", "network_name"), ("user", "login"), ("username", "login"), ("port", "server_port"), ("netmask", "mask")];

/// How a value must be written so that the file stays readable.
#[derive(Clone, Copy)]
enum Syntax {
    Plain,
    Xml,
    Json,
}

pub(super) struct Filled {
    pub text: String,
    /// What the photographer should know about its placeholders.
    pub notes: Vec<String>,
}

impl Syntax {
    fn of(name: &str, template: &str) -> Self {
        match name.rsplit_once('.').map(|(_, extension)| extension.to_ascii_lowercase()).as_deref() {
            Some("xml" | "plist") => Self::Xml,
            Some("json") => Self::Json,
            _ if template.trim_start().starts_with('<') && template.trim_end().ends_with('>') => Self::Xml,
            _ => Self::Plain,
        }
    }

    fn escape(self, value: &str) -> String {
        let escapes: &[(char, &str)] = match self {
            Self::Plain => &[],
            Self::Xml => &[('&', "&amp;"), ('<', "&lt;"), ('>', "&gt;"), ('"', "&quot;"), ('\'', "&apos;")],
            Self::Json => &[('\\', "\\\\"), ('"', "\\\""), ('\t', "\\t")],
        };
        escapes.iter().fold(value.to_owned(), |value, (special, escaped)| value.replace(*special, escaped))
    }
}

/// Puts each value in place of its `%key%`. A value is never read as a placeholder itself.
pub(super) fn fill(name: &str, template: &str, profile: &Profile) -> Filled {
    let (syntax, mut parts) = (Syntax::of(name, template), template.split('%').peekable());
    let mut filled = Filled { text: parts.next().unwrap_or_default().to_owned(), notes: Vec::new() };
    while let Some(part) = parts.next() {
        let meant = OTHER_NAMES.iter().find(|(other, _)| other.eq_ignore_ascii_case(part)).map(|(_, key)| *key);
        let value = profile.entries().find(|(key, _)| key.eq_ignore_ascii_case(meant.unwrap_or(part)));
        let is_placeholder = parts.peek().is_some() && is_word(part);
        let note = match value.filter(|_| is_placeholder) {
            Some((_, value)) => {
                filled.text.extend([&syntax.escape(value), parts.next().unwrap_or_default()]);
                meant.map(|key| format!("In the template {name}, %{part}% was taken for %{key}%."))
            }
            None => {
                filled.text.extend(["%", part]);
                is_placeholder.then(|| unknown(name, part, profile))
            }
        };
        filled.notes.extend(note.filter(|note| !filled.notes.contains(note)));
    }
    filled
}

fn is_word(text: &str) -> bool {
    text.starts_with(|first: char| first.is_ascii_alphabetic())
        && text.chars().all(|character| character.is_ascii_alphanumeric() || "_-".contains(character))
}

fn unknown(name: &str, placeholder: &str, profile: &Profile) -> String {
    let known = profile.entries().map(|(key, _)| key).collect::<Vec<_>>().join("%, %");
    format!(
        "The template {name} holds the unknown placeholder %{placeholder}%, which was left as it is. There are %{known}%."
    )
}
