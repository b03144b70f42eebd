//! Shots and their stars. The caller's gallery decides what a link sees and may do.

use super::call::Values;
use super::{Answer, Call, Response};
use crate::{Error, PhotoType, Result, ShotFilter};
use serde_json::json;

fn into_filter(mut values: Values) -> Result<ShotFilter> {
    let unknown_type = |_| Error::invalid("type", "type takes JPEG, RAW, HEIF, Video or Other");
    let photo_type = values.take("type")?.map(|name| serde_json::from_value::<PhotoType>(name.into())).transpose();
    let filter = ShotFilter {
        job: values.take("job")?,
        day: values.take_day()?,
        camera: values.take("camera")?,
        min_rating: values.take_stars("min_rating")?.unwrap_or(0),
        photo_type: photo_type.map_err(unknown_type)?,
        name: values.take("name")?,
    };
    values.finish().map(|()| filter)
}

pub(super) fn caller(call: &Call<'_>) -> Answer {
    let link = call.gallery.link()?;
    let (can_rate, can_download) = link.as_ref().map_or((true, true), |link| (link.can_rate, link.can_download));
    Response::json(&json!({ "is_owner": link.is_none(), "can_rate": can_rate, "can_download": can_download }))
}

pub(super) fn list(call: &Call<'_>) -> Answer {
    let mut query = call.query()?;
    let (count, skip, around) =
        (query.take_count()?, query.take_parsed("skip", "a whole number")?, query.take("around")?);
    let filter = into_filter(query)?;
    let position = around.map(|shot| call.gallery.position(&filter, &shot)).transpose()?.flatten();
    let skip = position.map(|position| position.saturating_sub(count / 2)).or(skip).unwrap_or(0);
    let page = call.gallery.shots(&filter, skip, count)?;
    Response::json(&json!({ "total": page.total, "skip": skip, "shots": page.shots }))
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

pub(super) fn send(call: &Call<'_>) -> Answer {
    let destination = call.body_or_query()?.only("destination")?;
    call.gallery.send(&call.subject, &destination)?;
    Response::json(&json!({ "destination": destination }))
}

pub(super) fn write_sidecars(call: &Call<'_>) -> Answer {
    Response::json(&call.gallery.write_sidecars(&into_filter(call.optional_body()?)?)?)
}
