//! Network profiles, and what goes onto a memory card.

use super::{Answer, Call, Refusal, Response};
use crate::Profile;
use serde_json::{Value, json};
use std::path::PathBuf;

/// The command line prints the cautions as warnings.
fn with_cautions(profile: &Profile) -> Value {
    let mut value = json!(profile);
    value["cautions"] = profile.cautions().into();
    value
}

pub(super) fn list(call: &Call<'_>) -> Answer {
    Response::json(&call.folder.profiles()?.iter().map(with_cautions).collect::<Value>())
}

pub(super) fn show(call: &Call<'_>) -> Answer {
    Response::json(&with_cautions(&call.folder.profile(&call.subject)?))
}

pub(super) fn draft(call: &Call<'_>) -> Answer {
    let mut query = call.query()?;
    let (name, adapter) = (query.require("name")?, query.take("adapter")?);
    query.finish()?;
    Response::json(&with_cautions(&call.folder.draft_profile(&name, adapter.as_deref())?))
}

pub(super) fn add(call: &Call<'_>) -> Answer {
    let mut values = call.body()?;
    let mut profile = call.folder.draft_profile(&values.require("name")?, values.take("adapter")?.as_deref())?;
    values.apply(|key, value| profile.set(key, value))?;
    call.folder.add_profile(&profile)?;
    Response::json(&with_cautions(&profile))
}

pub(super) fn edit(call: &Call<'_>) -> Answer {
    let changes = call.body()?;
    let edited = call.folder.edit_profile(&call.subject, |profile| changes.apply(|key, value| profile.set(key, value)));
    Response::json(&with_cautions(&edited?))
}

pub(super) fn remove(call: &Call<'_>) -> Answer {
    call.folder.remove_profile(&call.subject)?;
    Response::json(&json!({ "name": call.subject }))
}

pub(super) fn clone(call: &Call<'_>) -> Answer {
    Response::json(&with_cautions(&call.folder.clone_profile(&call.subject, &call.body()?.only("name")?)?))
}

pub(super) fn send(call: &Call<'_>) -> Answer {
    let mut values = call.body()?;
    let card = PathBuf::from(values.require("card")?);
    let replace = values.take_switch("replace")?;
    values.finish()?;
    // Stops a request from writing files, and the profile's secrets, into any folder on the machine.
    if !crate::removable_volumes()?.contains(&card) {
        let message = "the console writes only to a mounted card or stick; for a folder, use `camdrop profile send`";
        return Err(Refusal::forbidden("card", message));
    }
    Response::json(&call.folder.send_profile(&call.subject, card, replace)?)
}

pub(super) fn adapters(_: &Call<'_>) -> Answer {
    Response::json(&crate::adapters()?)
}

pub(super) fn removable_volumes(_: &Call<'_>) -> Answer {
    Response::json(&crate::removable_volumes()?)
}

pub(super) fn certificate(call: &Call<'_>) -> Answer {
    Response::json(&json!({ "certificate": call.folder.root_certificate()? }))
}
