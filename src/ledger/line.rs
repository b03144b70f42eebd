//! The journal's format: one JSON object a line, each with the format's version in `v`.
//!
//! Keys are only ever added, so every release reads the lines of the others.

use crate::clock::Date;
use crate::config::ServerFolder;
use crate::event::{Outcome, Record};
use crate::fingerprint::Fingerprint;
use serde_json::Value;
use std::fmt::{Display, Write};
use std::path::{MAIN_SEPARATOR, Path, PathBuf};

const VERSION: u64 = 1;
/// How every line that camdrop writes begins. The job, if there is one, follows the time at once.
const OPENING: &str = "{\"v\":1,\"time\":\"";
const JOB_AFTER_TIME: &str = ",\"job\":\"";

struct Line(String);

impl Line {
    fn bare(&mut self, key: &str, value: Option<impl Display>) {
        if let Some(value) = value {
            write!(self.0, ",\"{key}\":{value}").ok(); // A String accepts every write.
        }
    }

    fn text(&mut self, key: &str, value: Option<&str>) {
        match value {
            Some(plain) if !needs_escapes(plain) => self.0.extend([",\"", key, "\":\"", plain, "\""]),
            _ => self.bare(key, value.map(Value::from)),
        }
    }
}

fn needs_escapes(text: &str) -> bool {
    text.bytes().any(|byte| byte < b' ' || byte == b'"' || byte == b'\\')
}

pub(crate) fn write(folder: &ServerFolder, record: &Record) -> String {
    let portable = |path: &PathBuf| match folder.portable(path) {
        inside if inside.is_relative() => inside.to_string_lossy().replace(MAIN_SEPARATOR, "/"),
        outside => outside.to_string_lossy().into_owned(),
    };
    let mut line = Line(String::with_capacity(512));
    line.0.push_str("{\"v\":1");
    for (key, text) in [
        ("time", Some(record.time.as_str())),
        ("job", record.job.as_deref()),
        ("outcome", Some(record.outcome.name())),
        ("user", Some(&record.user)),
        ("host", Some(&record.host)),
        ("address", Some(&record.address.to_string())),
        ("login_prefix", Some(record.login_prefix.as_str()).filter(|prefix| !prefix.is_empty())),
        ("original", Some(&record.original)),
        ("path", record.path.as_ref().map(portable).as_deref()),
        ("renamed_from", record.renamed_from.as_ref().map(portable).as_deref()),
        ("cause", record.cause.as_deref()),
        ("shot", record.shot.as_deref()),
        ("make", record.make.as_deref()),
        ("model", record.model.as_deref()),
        ("serial", record.serial.as_deref()),
        ("artist", record.artist.as_deref()),
        ("caption", record.caption.as_deref()),
        ("label", record.label.as_deref()),
        ("captured", record.captured.as_deref()),
        ("filed_on", record.filed_on.map(|day| Date(day).to_string()).as_deref()),
        ("fingerprint", record.fingerprint.map(Fingerprint::to_text).as_deref()),
    ] {
        line.text(key, text);
    }
    for (key, number) in [
        ("session", Some(record.session)),
        ("size", Some(record.size)),
        ("announced", record.announced),
        ("duration_ms", Some(record.duration_ms)),
        ("number", record.number.map(u64::from)),
        ("rating", record.rating.map(u64::from)),
    ] {
        line.bare(key, number);
    }
    for (key, is_set) in [
        ("cut_off", record.cut_off),
        ("imported", record.imported),
        ("redundant", record.redundant),
        ("rejected", record.rejected),
    ] {
        line.bare(key, is_set.then_some(true));
    }
    line.0 + "}\n"
}

/// None for a line that is torn, or of a version that this release does not know.
pub(crate) fn read(folder: &ServerFolder, line: &[u8], offset: u64) -> Option<Record> {
    let value: Value = serde_json::from_slice(line.strip_prefix("\u{feff}".as_bytes()).unwrap_or(line)).ok()?;
    let text = |key: &str| value.get(key)?.as_str();
    let owned = |key: &str| text(key).map(str::to_owned);
    let number = |key: &str| value.get(key)?.as_u64();
    let is_set = |key: &str| value.get(key) == Some(&Value::Bool(true));
    let path = |key: &str| text(key).map(|path| folder.path().join(Path::new(path)).components().collect());
    number("v").filter(|version| *version == VERSION)?;
    let size = number("size")?;
    // Release 1.0 has the number at the end of `shot`.
    let in_shot = || text("shot").filter(|_| text("fingerprint").is_none())?.split_once('-')?.1.parse().ok();
    Some(Record {
        id: offset + 1,
        time: owned("time")?,
        session: number("session").unwrap_or(0),
        user: owned("user")?,
        host: owned("host")?,
        address: text("address")?.parse().ok()?,
        login_prefix: owned("login_prefix").unwrap_or_default(),
        original: owned("original")?,
        path: path("path"),
        size,
        duration_ms: number("duration_ms").unwrap_or(0),
        outcome: Outcome::from_name(text("outcome")?)?,
        cut_off: is_set("cut_off"),
        renamed_from: path("renamed_from"),
        cause: owned("cause"),
        job: owned("job"),
        shot: owned("shot"),
        make: owned("make"),
        model: owned("model"),
        serial: owned("serial"),
        captured: owned("captured"),
        rating: number("rating").and_then(|stars| stars.try_into().ok()),
        rejected: is_set("rejected"),
        label: owned("label"),
        announced: number("announced"),
        imported: is_set("imported"),
        fingerprint: text("fingerprint").and_then(|digests| Fingerprint::from_text(digests, size)),
        number: number("number").and_then(|number| number.try_into().ok()).or_else(in_shot),
        artist: owned("artist"),
        caption: owned("caption"),
        filed_on: text("filed_on").and_then(|day| day.parse::<Date>().ok()).map(|day| day.0),
        redundant: is_set("redundant"),
        replaced: None,
        mirror_path: owned("mirror_path"),
    })
}

/// A line's day and job, without parsing it. None for a line in any other form, which has to be parsed.
pub(super) fn peek_day_and_job(line: &[u8]) -> Option<(&str, Option<&str>)> {
    fn up_to_quote(bytes: &[u8]) -> Option<(&str, &[u8])> {
        let end = bytes.iter().position(|byte| matches!(byte, b'"' | b'\\')).filter(|end| bytes[*end] == b'"')?;
        Some((str::from_utf8(&bytes[..end]).ok()?, &bytes[end + 1..]))
    }
    let (time, rest) = up_to_quote(line.strip_prefix(OPENING.as_bytes())?)?;
    let job = match rest.strip_prefix(JOB_AFTER_TIME.as_bytes()) {
        Some(name) => Some(up_to_quote(name)?.0),
        None => rest.starts_with(b",\"outcome\":").then_some(None)?,
    };
    Some((time.get(..10)?, job))
}

/// The text of a key, given as `,"key":"`, and the rest of the line. None if it is missing or has an escape.
fn peek_text<'a>(line: &'a str, key: &str) -> Option<(&'a str, &'a str)> {
    line.split_once(key)?.1.split_once('"').filter(|(text, _)| !text.contains('\\'))
}

/// The path that the camera sent, without parsing the line. None for a line that has to be parsed, as a rename's does.
pub(crate) fn peek_original(line: &[u8]) -> Option<&str> {
    let (original, rest) = peek_text(str::from_utf8(line).ok()?, ",\"original\":\"")?;
    (!rest.contains(",\"renamed_from\":")).then_some(original)
}

/// The shot and the stored path of a line that only adds a whole file. None for any other, which has to be parsed.
pub(crate) fn peek_arrival(line: &[u8]) -> Option<(&str, &str)> {
    let line = str::from_utf8(line).ok()?.strip_prefix(OPENING)?.strip_suffix('}')?;
    let (outcome, rest) = peek_text(line, ",\"outcome\":\"")?;
    let (path, rest) = peek_text(rest, ",\"path\":\"")?;
    // A rename's earlier path would stand between the two.
    let (shot, _) = rest.strip_prefix(",\"shot\":\"")?.split_once('"')?;
    let is_added = matches!(Outcome::from_name(outcome)?, Outcome::New | Outcome::Numbered | Outcome::Duplicate);
    (is_added && !shot.contains('\\')).then_some((shot, path))
}

/// The unparsed value of a key, given as `,"key":`, up to the next comma. No text can hold such a key, since its
/// quotes would be escaped there.
pub(super) fn peek<'a>(line: &'a str, key: &str) -> Option<&'a str> {
    let value = &line[line.rfind(key)? + key.len()..];
    Some(value[..value.find([',', '}'])?].trim_matches('"'))
}
