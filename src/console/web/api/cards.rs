//! The card check, and what senders have deleted.

use super::{Answer, Call, Refusal, Response};
use crate::config::typed;
use crate::storage::looks_like_card;
use crate::{CardRequest, Result, ServerFolder};
use serde_json::json;
use std::num::NonZeroU32;
use std::path::PathBuf;

/// Fast card readers pass for fixed disks, so a disk with a camera's folder at its top counts too.
fn mounted_cards(folder: &ServerFolder) -> Result<Vec<PathBuf>> {
    let mut cards = crate::removable_volumes()?;
    let disks = crate::places().into_iter().filter(|place| place.is_disk).map(|place| place.path);
    for disk in disks.filter(|disk| !folder.path().starts_with(disk) && looks_like_card(disk)) {
        if !cards.contains(&disk) {
            cards.push(disk);
        }
    }
    Ok(cards)
}

pub(super) fn list(call: &Call<'_>) -> Answer {
    Response::json(&mounted_cards(call.folder)?)
}

pub(super) fn report(call: &Call<'_>) -> Answer {
    Response::json(&call.owner()?.card_reader.report())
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
    request.copies = values.take_parsed("copies", "a whole number from 1")?.map(NonZeroU32::get);
    values.finish()?;
    // Stops a request from listing, or importing and so downloading, the photos of any folder on the machine.
    if !mounted_cards(call.folder)?.contains(&card) {
        let message = "the console reads only a mounted card or stick; for a folder, use `camdrop verify`";
        return Err(Refusal::forbidden("card", message));
    }
    call.owner()?.card_reader.start(call.server, &request)?;
    report(call)
}

pub(super) fn cancel(call: &Call<'_>) -> Answer {
    call.owner()?.card_reader.cancel();
    report(call)
}

pub(super) fn set_aside(call: &Call<'_>) -> Answer {
    Response::json(&call.folder.set_aside()?)
}

pub(super) fn restore(call: &Call<'_>) -> Answer {
    Response::json(&json!({ "path": call.folder.restore_set_aside(&call.subject)? }))
}
