//! One line for each photo, and on a terminal the transfers under way below them.

use super::Notice;
use crate::output::{self, Output};
use crate::wrap;
use camdrop::{Event, Outcome, Record, Server, Session, Subscription, WaitError, printable, readable_size};
use std::io::{self, Write};
use std::sync::Weak;
use std::sync::mpsc::Sender;
use std::time::{Duration, Instant};

const REDRAW_EVERY: Duration = Duration::from_millis(200);
/// A burst of events is printed in one go, so that its uploads need not wake this thread for each.
const GATHER_TIME: Duration = Duration::from_millis(10);
const MOST_PROGRESS_LINES: usize = 8;

/// Runs until the server is gone. A closed terminal or pipe ends the printing, never the receiving.
pub(super) fn run(server: &Weak<Server>, events: &Subscription, notices: &Sender<Notice>, out: Output) {
    let shows_progress = !out.json && output::takes_escape_codes();
    let mut progress = Progress { lines: 0, drawn_at: Instant::now(), is_stale: false };
    let mut has_complained = false;
    loop {
        let next = events.wait(Some(Duration::ZERO)).or_else(|_| {
            std::thread::sleep(GATHER_TIME);
            events.wait((progress.lines > 0 || progress.is_stale).then_some(REDRAW_EVERY))
        });
        let event = match next {
            Err(WaitError::Closed) => break,
            event => event.ok(),
        };
        if event == Some(Event::ShutDown) {
            notices.send(Notice::ShutDown).ok(); // The main thread may have left already.
        }
        progress.is_stale |=
            shows_progress && matches!(event, Some(Event::TransferStarted { .. } | Event::Progress { .. }));
        let mut printed = event.map_or(Ok(()), |event| print(&event, &mut progress, out));
        if shows_progress && (progress.lines > 0 || progress.is_stale) && progress.drawn_at.elapsed() >= REDRAW_EVERY {
            let sessions = server.upgrade().map(|server| server.sessions()).unwrap_or_default();
            printed = printed.and(progress.draw(&sessions));
        }
        if let Err(error) = printed.as_ref().map_err(|error| output::unprintable(error))
            && !std::mem::replace(&mut has_complained, true)
        {
            output::complain(&error);
        }
    }
    notices.send(Notice::FeedEnded).ok();
}

fn print(event: &Event, progress: &mut Progress, out: Output) -> io::Result<()> {
    if out.json {
        return writeln!(io::stdout().lock(), "{}", serde_json::json!(event));
    }
    let line = match event {
        Event::Stored(record) | Event::Failed(record) | Event::Deleted(record) => describe(record),
        Event::Warning { .. } | Event::Failover { .. } | Event::Missed { .. } => {
            progress.erase()?;
            output::remark(&format!("warning: {event}"));
            return Ok(());
        }
        Event::Started { address, .. } => format!("Listening on port {}.", address.port()),
        Event::Stopped => "Stopped listening.".to_owned(),
        Event::ShutDown => "Shut down.".to_owned(),
        _ => return Ok(()),
    };
    progress.erase()?;
    writeln!(io::stdout().lock(), "{}", output::for_stream(&printable(&line), &io::stdout()))
}

fn describe(record: &Record) -> String {
    let (name, size) = (record.original_name(), readable_size(record.size));
    let path = record.path.as_ref().map(|path| path.display().to_string()).unwrap_or_default();
    let cause = record.cause.as_deref().unwrap_or_default();
    let speed = readable_size(record.size.saturating_mul(1000) / record.duration_ms.max(1));
    let remark = match record.outcome {
        Outcome::Numbered => "  (numbered: another shot has that name)",
        Outcome::Duplicate | Outcome::Shorter => "  (it was here already)",
        Outcome::Completed => "  (in place of a failed try)",
        Outcome::Replaced => "  (replaced the earlier file)",
        _ => "",
    };
    let what = match record.outcome {
        Outcome::Fragment => format!("{name} BROKE OFF after {size}, kept as {path}: {cause}"),
        Outcome::Failed => format!("{name} FAILED: {cause}"),
        Outcome::Deleted => format!("deleted {path}"),
        _ if record.renamed_from.is_some() => format!("renamed to {path}{remark}"),
        _ => format!("{path}  {size}  {speed}/s{remark}{}", if record.cut_off { "  CUT OFF" } else { "" }),
    };
    format!("{}  {}  {}  {what}", record.time.get(11..19).unwrap_or_default(), record.user, record.host)
}

struct Progress {
    lines: usize,
    drawn_at: Instant,
    is_stale: bool,
}

impl Progress {
    fn erase(&mut self) -> io::Result<()> {
        if self.lines > 0 {
            let mut stdout = io::stdout().lock();
            write!(stdout, "\x1b[{}F\x1b[J", std::mem::take(&mut self.lines))?;
            stdout.flush()?;
            self.is_stale = true;
        }
        Ok(())
    }

    fn draw(&mut self, sessions: &[Session]) -> io::Result<()> {
        self.erase()?;
        (self.drawn_at, self.is_stale) = (Instant::now(), false);
        // A line that wrapped could not be erased by counting lines.
        let width = output::terminal_columns().unwrap_or(wrap::COLUMNS).saturating_sub(1);
        let transfers = sessions.iter().filter_map(|session| Some((session, session.transfer.as_ref()?)));
        for (session, transfer) in transfers.take(MOST_PROGRESS_LINES) {
            let name = transfer.original.rsplit('/').next().unwrap_or_default();
            let of = transfer.expected.map(|size| format!(" of {}", readable_size(size))).unwrap_or_default();
            let (bytes, speed) = (readable_size(transfer.bytes), readable_size(transfer.bytes_per_second));
            let line = format!(
                "     ...  {}  {}  {name}  {bytes}{of}  {speed}/s",
                session.user.as_deref().unwrap_or_default(),
                session.host
            );
            let mut columns = 0;
            let fitting = printable(&line)
                .chars()
                .take_while(|character| {
                    columns += wrap::columns(*character);
                    columns <= width
                })
                .collect::<String>();
            writeln!(io::stdout().lock(), "{fitting}")?;
            self.lines += 1;
        }
        Ok(())
    }
}
