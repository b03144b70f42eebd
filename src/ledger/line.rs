//! The journal's format: one JSON object a line, each with the format's version in `v`.

use crate::config::ServerFolder;
use crate::event::{Outcome, Record};
use serde_json::Value;
use std::fmt::Write;
use std::path::{MAIN_SEPARATOR, Path, PathBuf};

const VERSION: u64 = 1;

pub(crate) fn write(folder: &ServerFolder, record: &Record) -> String {
    let portable = |path: &PathBuf| match folder.portable(path) {
        inside if inside.is_relative() => inside.to_string_lossy().replace(MAIN_SEPARATOR, "/"),
        outside => outside.to_string_lossy().into_owned(),
    };
    let fields: [(&str, Value); 16] = [
        ("time", record.time.as_str().into()),
        ("outcome", record.outcome.name().into()),
        ("user", record.user.as_str().into()),
        ("host", record.host.as_str().into()),
        ("address", record.address.to_string().into()),
        ("login_prefix", Some(record.login_prefix.as_str()).filter(|prefix| !prefix.is_empty()).into()),
        ("session", record.session.into()),
        ("original", record.original.as_str().into()),
        ("path", record.path.as_ref().map(portable).into()),
        ("size", record.size.into()),
        ("duration_ms", record.duration_ms.into()),
        ("cut_off", record.cut_off.then_some(true).into()),
        ("renamed_from", record.renamed_from.as_ref().map(portable).into()),
        ("cause", record.cause.as_deref().into()),
        ("mirror_path", record.mirror_path.as_deref().into()),
        ("shot", record.numbered_shot.map(|(key, number)| format!("{key:016x}-{number}")).into()),
    ];
    let mut line = format!("{{\"v\":{VERSION}");
    line.reserve(512);
    for (key, value) in fields.iter().filter(|(_, value)| !value.is_null()) {
        write!(line, ",\"{key}\":{value}").ok(); // A String accepts every write.
    }
    line + "}\n"
}

/// None for a line that is torn, or of a version that this release does not know.
pub(crate) fn read(folder: &ServerFolder, line: &[u8], offset: u64) -> Option<Record> {
    let value: Value = serde_json::from_slice(line.strip_prefix("\u{feff}".as_bytes()).unwrap_or(line)).ok()?;
    let text = |key: &str| value.get(key)?.as_str();
    let owned = |key: &str| text(key).map(str::to_owned);
    let number = |key: &str| value.get(key)?.as_u64();
    let path = |key: &str| text(key).map(|path| folder.path().join(Path::new(path)).components().collect());
    let shot = |(key, number): (&str, &str)| u64::from_str_radix(key, 16).ok().zip(number.parse().ok());
    number("v").filter(|version| *version == VERSION)?;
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
        size: number("size")?,
        duration_ms: number("duration_ms").unwrap_or(0),
        outcome: Outcome::from_name(text("outcome")?)?,
        cut_off: value.get("cut_off") == Some(&Value::Bool(true)),
        renamed_from: path("renamed_from"),
        cause: owned("cause"),
        mirror_path: owned("mirror_path"),
        numbered_shot: text("shot").and_then(|text| text.split_once('-')).and_then(shot),
        shot: text("shot").map(str::to_owned),
        ..Record::new(Outcome::New)
    })
}
