//! Users, their transcripts, and where their uploads would land.

use super::{Answer, Call, Refusal, Response, pictures};
use crate::limits::CONSOLE_TRANSCRIPT_BYTES;
use crate::{Error, PreviewRequest, User, parse_address};
use serde_json::json;
use std::fs::File;
use std::io::{self, Read, Seek, SeekFrom};
use std::path::Path;

pub(super) fn list(call: &Call<'_>) -> Answer {
    Response::json(&call.folder.users()?)
}

pub(super) fn show(call: &Call<'_>) -> Answer {
    Response::json(&call.folder.user(&call.subject)?)
}

pub(super) fn add(call: &Call<'_>) -> Answer {
    let mut user = User::new("");
    call.body()?.apply(|key, value| user.set(key, value))?;
    call.folder.add_user(&user)?;
    Response::json(&user)
}

pub(super) fn edit(call: &Call<'_>) -> Answer {
    let changes = call.body()?;
    Response::json(&call.folder.edit_user(&call.subject, |user| changes.apply(|key, value| user.set(key, value)))?)
}

pub(super) fn remove(call: &Call<'_>) -> Answer {
    call.folder.remove_user(&call.subject)?;
    Response::json(&json!({ "name": call.subject }))
}

pub(super) fn clone(call: &Call<'_>) -> Answer {
    Response::json(&call.folder.clone_user(&call.subject, &call.body()?.only("name")?)?)
}

/// It is not saved: the form shows it, to be noted down first.
pub(super) fn generate_password(_: &Call<'_>) -> Answer {
    Response::json(&json!({ "password": crate::generate_password()? }))
}

pub(super) fn transcript(call: &Call<'_>) -> Answer {
    // The file is named after a saved user, never after the request.
    let path = call.folder.transcript_path(&call.folder.user(&call.subject)?.name);
    let text = last_lines(&path).map_err(|error| Error::io(format_args!("read {}", path.display()), &error))?;
    Response::json(&json!({ "path": path, "transcript": text }))
}

fn last_lines(path: &Path) -> io::Result<String> {
    let mut file = match File::open(path) {
        Err(error) if error.kind() == io::ErrorKind::NotFound => return Ok(String::new()),
        file => file?,
    };
    let start = file.seek(SeekFrom::Start(file.metadata()?.len().saturating_sub(CONSOLE_TRANSCRIPT_BYTES)))?;
    let mut bytes = Vec::new();
    file.take(CONSOLE_TRANSCRIPT_BYTES).read_to_end(&mut bytes)?;
    let text = String::from_utf8_lossy(&bytes);
    Ok(text.split_once('\n').filter(|_| start > 0).map_or(&*text, |(_, whole_lines)| whole_lines).to_owned())
}

pub(super) fn preview(call: &Call<'_>) -> Answer {
    let mut values = call.body()?;
    // Stops the photo variables from reading out any file on the machine.
    if values.has("photo") {
        return Err(Refusal::forbidden("photo", "no path is read over HTTP; give a received photo's id as \"record\""));
    }
    let mut request = PreviewRequest::new(values.require("login")?, values.require("path")?);
    request.address = values.take("address")?.map_or(Ok(request.address), |text| parse_address(&text))?;
    request.date = values.take("date")?.map_or(Ok(request.date), |text| text.parse())?;
    request.root = values.take("root")?;
    if let Some(id) = values.take_parsed("record", "a record's id")? {
        request.photo = Some(pictures::received_path(call, id)?);
    }
    if let Some(fields) = values.take_object("user")? {
        let user = request.user.insert(User::new(""));
        fields.apply(|key, value| user.set(key, value))?;
    }
    values.finish()?;
    Response::json(&json!({ "path": call.server.preview(&request)? }))
}
