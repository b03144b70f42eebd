//! LIST, NLST and STAT, none of which looks at the disk.

use super::command::Verb;
use super::control::Control;
use super::data::{DataChannel, Endpoint};
use super::files::Files;
use super::interruption::Interruption;
use super::reply::{Answer, Reply};
use crate::config::Listing;
use crate::intake::Listed;
use crate::sys;
use crate::text::printable;
use std::time::Instant;
use time::OffsetDateTime;

const PLACEHOLDER: &str = "Directory Listings Disabled";
/// As `ls -l` writes it, which is the form that every client parses.
const PLACEHOLDER_DETAILS: &str = "-r--r--r--   1 ftp      ftp             0 Jan 01  2005 ";

/// The time is in UTC, as MDTM's is.
fn details(Listed { len, modified, .. }: &Listed) -> String {
    let (time, now) = (OffsetDateTime::from(*modified), OffsetDateTime::now_utc());
    let is_recent = (0..180).contains(&(now - time).whole_days());
    let hour_or_year =
        if is_recent { format!("{:02}:{:02}", time.hour(), time.minute()) } else { time.year().to_string() };
    let rights = if len.is_some() { "-rw-r--r--" } else { "drwxr-xr-x" };
    format!(
        "{rights}   1 ftp      ftp  {:>12} {:.3} {:02} {hour_or_year:>5} ",
        len.unwrap_or(0),
        time.month().to_string(),
        time.day()
    )
}

/// One line for each entry. `argument` may begin with the flags of `ls`, which are ignored.
fn entries(files: &mut Files<'_>, mut argument: &str, has_details: bool) -> Vec<String> {
    if files.sender.login().user.listing != Listing::Own {
        return vec![format!("{}{PLACEHOLDER}", if has_details { PLACEHOLDER_DETAILS } else { "" })];
    }
    while argument.starts_with('-') {
        argument = argument.split_once(' ').map_or("", |(_, rest)| rest);
    }
    let listed = files.folder().join(argument).map(|path| files.own().list(&path)).unwrap_or_default();
    let line = |entry: &Listed| {
        format!("{}{}", if has_details { details(entry) } else { String::new() }, printable(&entry.name))
    };
    listed.iter().map(line).collect()
}

pub(super) fn list<'a>(
    verb: Verb,
    argument: &str,
    files: &mut Files<'_>,
    data: &mut DataChannel<'a>,
    control: &mut Control<'_>,
) -> Answer {
    let endpoint = data.take_endpoint()?;
    control.send(&Reply::new(150, "Here is the listing"));
    let text: String = entries(files, argument, verb == Verb::List).into_iter().map(|line| line + "\r\n").collect();
    send_data(endpoint, &text, data, control).map_err(|interruption| control.answer_interruption(&interruption))?;
    Ok(Reply::new(226, "Listing sent"))
}

fn send_data<'a>(
    endpoint: Endpoint<'a>,
    text: &str,
    data: &mut DataChannel<'a>,
    control: &mut Control<'_>,
) -> Result<(), Interruption> {
    let mut link = data.open(endpoint, control)?;
    let deadline = Instant::now() + data.timeout();
    while link.is_handshaking() {
        match link.read(&mut [0; 64]) {
            Err(error) if !sys::is_transient(&error) => return Err(Interruption::Broken(error)),
            _ if link.is_handshaking() => drop(control.wait_for(link.readable(), deadline)?),
            _ => {}
        }
    }
    link.write_all(text.as_bytes(), deadline).map_err(Interruption::Broken)?;
    link.close();
    Ok(())
}

/// STAT with a path is a listing on the control connection.
pub(super) fn status_of(path: &str, files: &mut Files<'_>) -> Reply {
    Reply::long(213, "Status", entries(files, path, true))
}
