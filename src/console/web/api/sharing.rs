//! Links for clients and editors, and the listener that takes them.

use super::{Answer, Call, Response};
use serde_json::json;

pub(super) fn show(call: &Call<'_>) -> Answer {
    let sharing = &call.office()?.sharing;
    Response::json(&json!({ "address": sharing.address(), "origins": sharing.origins() }))
}

pub(super) fn open(call: &Call<'_>) -> Answer {
    let mut values = call.optional_body()?;
    let address = values.take_parsed("address", "an address and a port, like 0.0.0.0:8022")?;
    values.finish()?;
    call.office()?.sharing.open(address)?;
    show(call)
}

pub(super) fn close(call: &Call<'_>) -> Answer {
    call.office()?.sharing.close()?;
    show(call)
}
