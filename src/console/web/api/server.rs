//! The running server: its state, sessions, warnings and events.

use super::super::access::Caller;
use super::super::feed::Feed;
use super::super::response::Body;
use super::{Answer, Call, Response};
use serde_json::json;
use std::sync::Arc;

pub(super) fn status(call: &Call<'_>) -> Answer {
    Response::json(&call.server.status())
}

pub(super) fn start(call: &Call<'_>) -> Answer {
    call.server.start()?;
    status(call)
}

pub(super) fn stop(call: &Call<'_>) -> Answer {
    call.server.stop();
    status(call)
}

pub(super) fn shutdown(call: &Call<'_>) -> Answer {
    call.server.shutdown();
    status(call)
}

pub(super) fn reset_failover(call: &Call<'_>) -> Answer {
    call.server.reset_failover()?;
    status(call)
}

pub(super) fn sessions(call: &Call<'_>) -> Answer {
    Response::json(&call.server.sessions())
}

pub(super) fn drop_session(call: &Call<'_>) -> Answer {
    let serial = call.number()?;
    call.server.drop_session(serial)?;
    Response::json(&json!({ "serial": serial }))
}

pub(super) fn warnings(call: &Call<'_>) -> Answer {
    Response::json(&call.server.warnings())
}

pub(super) fn clear_warnings(call: &Call<'_>) -> Answer {
    call.server.clear_warnings();
    warnings(call)
}

pub(super) fn events(call: &Call<'_>) -> Answer {
    let feed = Feed {
        events: Arc::new(call.server.subscribe()),
        gallery: call.gallery.clone(),
        is_for_link: matches!(call.caller, Caller::Viewer(_)),
        is_watched: call.query()?.take_switch("watching")?,
    };
    Ok(Response::new("application/x-ndjson", Body::Events(feed)))
}
