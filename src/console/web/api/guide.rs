//! The set-up guide, and the folder picker.

use super::{Answer, Call, Response};
use crate::{GuideRequest, Maker, Subfolders, parse_address};
use serde_json::{Value, json};
use std::path::Path;

pub(super) fn makers(_: &Call<'_>) -> Answer {
    let describe = |maker: &Maker| json!({ "name": maker.name(), "label": maker.label() });
    Response::json(&Maker::ALL.iter().map(describe).collect::<Value>())
}

pub(super) fn guide(call: &Call<'_>) -> Answer {
    let mut query = call.query()?;
    let mut request = GuideRequest::new(query.require("maker")?.parse()?);
    request.user = query.take("user")?;
    request.address = query.take("address")?.map(|text| parse_address(&text)).transpose()?;
    request.tls = query.take_switch("tls")?;
    query.finish()?;
    Response::json(&call.server.guide(&request)?)
}

pub(super) fn places(_: &Call<'_>) -> Answer {
    Response::json(&crate::places())
}

/// Each name comes with its path, so that a page need not know how this system joins them.
fn with_paths(folder: &Subfolders) -> Answer {
    let child = |name: &String| json!({ "name": name, "path": folder.path.join(name) });
    Response::json(&json!({
        "path": folder.path,
        "parent": folder.parent,
        "free_space": folder.free_space,
        "children": folder.names.iter().map(child).collect::<Value>(),
        "more": folder.more,
    }))
}

pub(super) fn folders(call: &Call<'_>) -> Answer {
    with_paths(&Subfolders::read(Path::new(&call.query()?.only("path")?))?)
}

pub(super) fn make_folder(call: &Call<'_>) -> Answer {
    let mut values = call.body()?;
    let parent = values.require("parent")?;
    with_paths(&Subfolders::make(Path::new(&parent), &values.only("name")?)?)
}
