//! Shots and their marks. The caller's gallery decides what a link sees and may do.

use super::super::response::reserve_until_sent;
use super::call::{Values, as_pairs};
use super::{Answer, Call, Response};
use crate::{Error, Gallery, Result, Shot, ShotFilter, ShotPage};
use serde_json::json;

/// What a usual screen asks for, which so never waits behind pictures.
const SHOTS_WITHOUT_WAITING: usize = 200;
/// As a value and as text.
const BYTES_OF_A_SHOT: u64 = 4000;

#[derive(serde::Serialize)]
struct PageAt {
    #[serde(flatten)]
    page: ShotPage,
    skip: usize,
}

pub(super) fn into_filter(values: Values) -> Result<ShotFilter> {
    let mut filter = ShotFilter::default();
    values.apply(|key, value| filter.set(key, value)).map(|()| filter)
}

/// Every key that is left is a mark.
fn mark_all(call: &Call<'_>, shots: &[&str], values: Values) -> Result<Vec<Shot>> {
    call.gallery.mark(shots, &as_pairs(&values.into_texts()?))
}

/// A link is not told its name, which is the photographer's own note.
pub(super) fn caller(call: &Call<'_>) -> Answer {
    Response::json(&match call.gallery.link()? {
        None => {
            json!({ "is_owner": true, "can_rate": true, "can_download": true, "can_pick": false, "can_caption": cfg!(feature = "prepare") })
        }
        Some(link) => json!({
            "is_owner": false, "can_rate": link.can_rate, "can_download": link.can_download, "can_pick": link.can_pick,
            "can_caption": link.can_caption && cfg!(feature = "prepare"),
            "min_rating": link.min_rating, "title": link.title, "studio": link.studio, "until": link.until,
        }),
    })
}

pub(super) fn list(call: &Call<'_>) -> Answer {
    let mut query = call.query()?;
    let (count, skip, around) =
        (query.take_count()?, query.take_parsed("skip", "a whole number")?, query.take("around")?);
    let filter = into_filter(query)?;
    let position = around.map(|shot| call.gallery.position(&filter, &shot)).transpose()?.flatten();
    let skip = position.map(|position| position.saturating_sub(count / 2)).or(skip).unwrap_or(0);
    let memory =
        (count > SHOTS_WITHOUT_WAITING).then(|| reserve_until_sent(count as u64 * BYTES_OF_A_SHOT)).transpose()?;
    let page = call.gallery.shots(&filter, skip, count)?;
    Ok(Response { memory, ..Response::json(&PageAt { page, skip })? })
}

pub(super) fn cameras(call: &Call<'_>) -> Answer {
    Response::json(&call.gallery.cameras(&into_filter(call.query()?)?)?)
}

pub(super) fn show(call: &Call<'_>) -> Answer {
    Response::json(&call.gallery.shot(&call.subject)?)
}

pub(super) fn of_record(call: &Call<'_>) -> Answer {
    Response::json(&call.gallery.shot_of(call.number()?)?)
}

pub(super) fn rate(call: &Call<'_>) -> Answer {
    let mut values = call.body_or_query()?;
    let rating = values.take_stars("rating")?.ok_or_else(|| Error::invalid("rating", "rating is missing"))?;
    values.finish()?;
    Response::json(&call.gallery.rate(&call.subject, rating)?)
}

pub(super) fn mark(call: &Call<'_>) -> Answer {
    Response::json(&mark_all(call, &[&call.subject], call.body_or_query()?)?.pop())
}

pub(super) fn mark_many(call: &Call<'_>) -> Answer {
    let mut values = call.body_or_query()?;
    let shots = values.require("shots")?;
    Response::json(&mark_all(call, &shots.split(',').map(str::trim).collect::<Vec<_>>(), values)?)
}

pub(super) fn mark_history(call: &Call<'_>) -> Answer {
    Response::json(&call.gallery.mark_history(&call.subject)?)
}

pub(super) fn undo(call: &Call<'_>) -> Answer {
    Response::json(&call.gallery.undo()?)
}

pub(super) fn redo(call: &Call<'_>) -> Answer {
    Response::json(&call.gallery.redo()?)
}

pub(super) fn send(call: &Call<'_>) -> Answer {
    let mut values = call.body_or_query()?;
    let send = if values.take_switch("again")? { Gallery::send_again } else { Gallery::send };
    let destination = values.only("destination")?;
    send(call.gallery, &call.subject, &destination)?;
    Response::json(&json!({ "destination": destination }))
}

pub(super) fn write_sidecars(call: &Call<'_>) -> Answer {
    Response::json(&call.gallery.write_sidecars(&into_filter(call.optional_body()?)?)?)
}

pub(super) fn favourite(call: &Call<'_>) -> Answer {
    let mut values = call.body_or_query()?;
    let is_on = values.take_parsed("on", "true or false")?.ok_or_else(|| Error::invalid("on", "on is missing"))?;
    values.finish()?;
    Response::json(&call.gallery.set_favourite(&call.subject, is_on)?)
}

pub(super) fn clocks(call: &Call<'_>) -> Answer {
    let mut query = call.query()?;
    let job = query.take("job")?.filter(|job| !job.is_empty());
    query.finish()?;
    Response::json(&call.gallery.clocks(job.as_deref())?)
}

pub(super) fn shift_clock(call: &Call<'_>) -> Answer {
    let mut values = call.body_or_query()?;
    let (job, camera) = (values.take("job")?.filter(|job| !job.is_empty()), values.require("camera")?);
    let seconds = values.take_parsed("seconds", "a whole number")?;
    let seconds = seconds.ok_or_else(|| Error::invalid("seconds", "seconds is missing"))?;
    values.finish()?;
    Response::json(&call.gallery.shift_clock(job.as_deref(), &camera, seconds)?)
}
