//! JSON files as people save them.

use super::ServerFolder;
use super::encoding::decode;
use super::files;
use super::problem::Findings;
use serde_json::{Map, Value};

/// The file's text and its one object. A file that is missing, blank or not understood gives an empty one.
pub(super) fn read_object(folder: &ServerFolder, findings: &mut Findings<'_>) -> (String, Map<String, Value>) {
    let decoded = match files::read(&folder.path().join(findings.file)) {
        Ok(bytes) => decode(&bytes.unwrap_or_default()).map_err(str::to_owned),
        Err(error) => Err(format!("it cannot be read: {error}")),
    };
    let text = decoded.map_err(|cause| findings.error(None, cause)).map(|(text, _)| text).unwrap_or_default();
    let text = text.replace("\r\n", "\n").replace('\r', "\n");
    match serde_json::from_slice(text.as_bytes()) {
        Ok(Value::Object(values)) => return (text, values),
        _ if text.trim().is_empty() => {}
        Ok(_) => findings.error(None, "it must hold one JSON object: {\"key\": \"value\"}"),
        Err(error) => {
            let cause = error.to_string();
            let hint = if cause.contains("escape") { "; write each \\ in a path as / or \\\\" } else { "" };
            findings.error(error.line().checked_sub(1), format!("it is not valid JSON: {cause}{hint}"));
        }
    }
    (text, Map::new())
}

/// A value as it would be typed on the command line.
pub(super) fn as_text(value: &Value) -> String {
    match value {
        Value::Null => String::new(),
        Value::String(text) => text.clone(),
        other => other.to_string(),
    }
}
