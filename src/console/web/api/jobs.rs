//! Jobs.

use super::{Answer, Call, Response};

pub(super) fn list(call: &Call<'_>) -> Answer {
    Response::json(&call.folder.jobs()?)
}

pub(super) fn start(call: &Call<'_>) -> Answer {
    Response::json(&call.folder.start_job(&call.body()?.only("name")?)?)
}

pub(super) fn end(call: &Call<'_>) -> Answer {
    Response::json(&call.folder.end_job()?)
}
