//! The journal: records and gaps.

use super::call::Values;
use super::{Answer, Call, Response};
use crate::limits::CONSOLE_RECORDS;
use crate::{Error, HistoryFilter, PhotoType, Record, Result};
use std::collections::VecDeque;

const USUAL_COUNT: usize = 100;

#[derive(serde::Serialize)]
struct Typed {
    #[serde(flatten)]
    record: Record,
    r#type: PhotoType,
}

fn typed(record: Record) -> Typed {
    Typed { r#type: PhotoType::of_name(record.original_name()), record }
}

fn take_count(query: &mut Values) -> Result<usize> {
    match query.take_parsed("count", "a whole number")?.unwrap_or(USUAL_COUNT) {
        count @ 1..=CONSOLE_RECORDS => Ok(count),
        _ => Err(Error::invalid("count", format!("count takes a number from 1 to {CONSOLE_RECORDS}"))),
    }
}

fn into_filter(mut query: Values) -> Result<HistoryFilter> {
    let day = query.take_parsed("day", "a date like 2003-12-20")?;
    let filter =
        HistoryFilter { day, user: query.take("user")?, camera: query.take("camera")?, job: query.take("job")? };
    query.finish().map(|()| filter)
}

/// One page, so that memory does not grow with the journal.
pub(super) fn history(call: &Call<'_>) -> Answer {
    let mut query = call.query()?;
    let (count, before) = (take_count(&mut query)?, query.take_parsed("before", "a record's id")?.unwrap_or(u64::MAX));
    let mut page = VecDeque::new();
    for record in call.folder.history(&into_filter(query)?)? {
        let record = record?;
        if record.id >= before {
            break;
        }
        if page.len() == count {
            page.pop_front();
        }
        page.push_back(record);
    }
    Response::json(&page.into_iter().map(typed).collect::<Vec<_>>())
}

pub(super) fn recent(call: &Call<'_>) -> Answer {
    let mut query = call.query()?;
    let count = take_count(&mut query)?;
    query.finish()?;
    Response::json(&call.folder.recent(count)?.into_iter().map(typed).collect::<Vec<_>>())
}

pub(super) fn record(call: &Call<'_>) -> Answer {
    Response::json(&typed(call.folder.record(call.number()?)?))
}

pub(super) fn gaps(call: &Call<'_>) -> Answer {
    Response::json(&call.folder.gaps(&into_filter(call.query()?)?)?)
}
