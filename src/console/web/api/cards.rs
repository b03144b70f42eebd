//! The card check, and what senders have deleted.

use super::{Answer, Call, Refusal, Response};
use crate::CardRequest;
use crate::config::typed;
use serde_json::json;
use std::path::PathBuf;

pub(super) fn list(_: &Call<'_>) -> Answer {
    Response::json(&crate::removable_volumes()?)
}

pub(super) fn report(call: &Call<'_>) -> Answer {
    Response::json(&call.office()?.card_reader.report())
}

pub(super) fn start(call: &Call<'_>) -> Answer {
    let mut values = call.body()?;
    let card = PathBuf::from(values.require("card")?);
    let mut request = CardRequest::new(&card);
    let also = values.take("also")?.map(|text| typed::path("also", &text)).transpose()?;
    request.also.extend(also.map(|path| typed::resolve(call.folder.path(), &path)));
    request.allow_moved = values.take_switch("allow_moved")?;
    request.import_as = values.take("import_as")?;
    request.import_all = values.take_switch("import_all")?;
    values.finish()?;
    // Stops a request from listing, or importing and so downloading, the photos of any folder on the machine.
    if !crate::removable_volumes()?.contains(&card) {
        let message = "the console reads only a mounted card or stick; for a folder, use `camdrop verify`";
        return Err(Refusal::forbidden("card", message));
    }
    call.office()?.card_reader.start(call.server, &request)?;
    report(call)
}

pub(super) fn cancel(call: &Call<'_>) -> Answer {
    call.office()?.card_reader.cancel();
    report(call)
}

pub(super) fn set_aside(call: &Call<'_>) -> Answer {
    Response::json(&call.folder.set_aside()?)
}

pub(super) fn restore(call: &Call<'_>) -> Answer {
    Response::json(&json!({ "path": call.folder.restore_set_aside(&call.subject)? }))
}
