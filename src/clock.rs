//! Local time, and the one way it is written down.

use crate::error::{Error, Result};
use crate::sys;
use std::fmt;
use std::str::FromStr;
use time::{Month, OffsetDateTime, UtcOffset};

/// A day in the calendar, written `2003-12-20`.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Date(pub(crate) time::Date);

impl Date {
    /// The local date.
    pub fn today() -> Self {
        Self(now().date())
    }

    /// The day before.
    pub fn previous(self) -> Self {
        Self(self.0.previous_day().unwrap_or(self.0))
    }
}

impl FromStr for Date {
    type Err = Error;

    /// Also reads `today` and `yesterday`.
    fn from_str(text: &str) -> Result<Self> {
        match text {
            "today" => return Ok(Self::today()),
            "yesterday" => return Ok(Self::today().previous()),
            _ => {}
        }
        let parse = || {
            let (year, rest) = text.split_once('-').filter(|(year, _)| year.len() == 4)?;
            let (month, day) = rest.split_once('-')?;
            let month = Month::try_from(month.parse::<u8>().ok()?).ok()?;
            time::Date::from_calendar_date(year.parse().ok()?, month, day.parse().ok()?).ok()
        };
        parse()
            .map(Self)
            .ok_or_else(|| Error::invalid("date", format!("{text:?} is not a date; write it as 2003-12-20")))
    }
}

impl fmt::Display for Date {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{:04}-{:02}-{:02}", self.0.year(), u8::from(self.0.month()), self.0.day())
    }
}

/// The offset is asked for each time, so that summer time and a new time zone reach a running server.
pub(crate) fn now() -> OffsetDateTime {
    sys::refresh_time_zone();
    let now = OffsetDateTime::now_utc();
    UtcOffset::local_offset_at(now).ok().and_then(|offset| now.checked_to_offset(offset)).unwrap_or(now)
}

/// The local time in RFC 3339 form: `2003-12-20T09:52:01+01:00`.
pub(crate) fn timestamp() -> String {
    let now = now();
    let (hour, minute, second) = now.to_hms();
    let sign = if now.offset().is_negative() { '-' } else { '+' };
    let ahead = now.offset().whole_minutes().unsigned_abs();
    format!("{}T{hour:02}:{minute:02}:{second:02}{sign}{:02}:{:02}", Date(now.date()), ahead / 60, ahead % 60)
}
