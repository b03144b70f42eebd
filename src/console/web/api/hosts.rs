//! Names for camera addresses.

use super::{Answer, Call, Response};
use crate::{Host, parse_address};
use serde_json::json;

pub(super) fn list(call: &Call<'_>) -> Answer {
    Response::json(&call.folder.hosts()?)
}

pub(super) fn add(call: &Call<'_>) -> Answer {
    let mut values = call.body()?;
    let host = Host::new(values.require("name")?, parse_address(&values.require("address")?)?);
    values.finish()?;
    call.folder.add_host(&host)?;
    Response::json(&host)
}

pub(super) fn edit(call: &Call<'_>) -> Answer {
    let mut values = call.body()?;
    Response::json(&call.folder.edit_host(&call.subject, |host| {
        host.address = values.take("address")?.map_or(Ok(host.address), |text| parse_address(&text))?;
        values.take("name")?.into_iter().for_each(|name| host.name = name);
        values.finish()
    })?)
}

pub(super) fn remove(call: &Call<'_>) -> Answer {
    call.folder.remove_host(&call.subject)?;
    Response::json(&json!({ "host": call.subject }))
}
