//! Moves a transfer's bytes, while still answering ABOR, STAT and NOOP.

use super::command::Verb;
use super::link::Link;
use super::reply::Reply;
use super::session::{Conversation, seconds};
use crate::event::Event;
use crate::limits::WAITING_COMMANDS;
use crate::storage::Upload;
use crate::sys::{self, Interest, SocketRef};
use std::fmt;
use std::io::{self, ErrorKind};
use std::time::{Duration, Instant};

const BUFFER_BYTES: usize = 128 << 10;
const PROGRESS_EVERY: Duration = Duration::from_millis(250);
/// How long a sender that never pauses can keep the control connection from being read.
const LISTEN_EVERY: Duration = Duration::from_millis(50);

/// Why a transfer did not run to its end.
pub(super) enum Interruption {
    Aborted,
    Dropped,
    ClientGone,
    Stalled,
    NoConnection(String),
    Broken(io::Error),
    /// The upload knows why.
    NotWritten,
}

impl fmt::Display for Interruption {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Aborted => f.write_str("the camera aborted it"),
            Self::Dropped => f.write_str("the session was dropped"),
            Self::ClientGone => f.write_str("the camera hung up"),
            Self::Stalled => f.write_str("nothing arrived for too long"),
            Self::NoConnection(cause) => write!(f, "no data connection: {cause}"),
            Self::Broken(error) => write!(f, "the data connection broke: {error}"),
            Self::NotWritten => f.write_str("it could not be written"),
        }
    }
}

impl Conversation<'_> {
    /// Sends what precedes the last reply, and gives that. ABOR gets 426, then 226 (RFC 959 section 4.1.3).
    pub(super) fn answer_interruption(&mut self, interruption: &Interruption) -> Reply {
        match interruption {
            Interruption::Aborted => {
                self.control.send(&Reply::new(426, "Transfer aborted"));
                Reply::new(226, "Abort done")
            }
            Interruption::NoConnection(_) => Reply::new(425, "The data connection could not be opened"),
            Interruption::Stalled => Reply::new(426, "Nothing arrived for too long"),
            _ => Reply::new(426, "The data connection broke"),
        }
    }

    /// `Ok` only when the sender closed the data connection and still waits for the verdict.
    pub(super) fn receive(&mut self, link: &mut Link, upload: &mut Upload<'_>) -> Result<(), Interruption> {
        let mut buffer = Vec::new();
        let mut moved_at = Instant::now();
        let (mut listened_at, mut announced_at) = (moved_at, moved_at);
        let interruption = loop {
            let moved = match self.pump(link, upload, &mut buffer)? {
                // A sender that crashes closes both connections cleanly, and one that aborts may close this one first.
                Some(0) => return self.wait_for_control(None, Duration::ZERO).map(drop),
                moved => moved.is_some(),
            };
            let now = Instant::now();
            if moved {
                moved_at = now;
                self.handle.shown().transfer.iter_mut().for_each(|transfer| transfer.bytes = upload.len());
                if now - announced_at >= PROGRESS_EVERY {
                    announced_at = now;
                    self.services.events.publish(Event::Progress { session: self.handle.serial, bytes: upload.len() });
                }
            }
            let waited = match moved {
                true if now - listened_at < LISTEN_EVERY && !self.handle.is_cut() => continue,
                true => self.wait_for_control(None, Duration::ZERO),
                false => self.wait_during_transfer(link.readable(), moved_at + seconds(self.settings.data_timeout)),
            };
            listened_at = now;
            if let Err(interruption) = waited {
                break interruption;
            }
        };
        // What has arrived already belongs in the fragment.
        let until = Instant::now() + LISTEN_EVERY;
        while matches!(self.pump(link, upload, &mut buffer), Ok(Some(1..))) && Instant::now() < until {}
        Err(interruption)
    }

    /// Stores what has arrived. None when there is nothing yet, and 0 at the end of the data.
    fn pump(
        &self,
        link: &mut Link,
        upload: &mut Upload<'_>,
        buffer: &mut Vec<u8>,
    ) -> Result<Option<usize>, Interruption> {
        let loan = (link.tls.is_none() && upload.takes_pipes()).then(|| self.services.pipes.borrow()).flatten();
        if let Some(mut loan) = loan {
            match loan.fill(&link.socket) {
                // A sandbox may have pipes but no `splice`.
                Err(error)
                    if matches!(
                        error.kind(),
                        ErrorKind::Unsupported | ErrorKind::InvalidInput | ErrorKind::PermissionDenied
                    ) => {}
                // `splice` also gives 0 when it meets urgent data, so only a read may declare the end.
                Ok(0) => return self.read_into(link, upload, &mut [0; 256]),
                Ok(len) => return loan.empty_into(upload, len).then_some(Some(len)).ok_or(Interruption::NotWritten),
                Err(error) if sys::is_transient(&error) => return Ok(None),
                Err(error) => return Err(Interruption::Broken(error)),
            }
        }
        buffer.resize(BUFFER_BYTES, 0);
        self.read_into(link, upload, buffer)
    }

    fn read_into(
        &self,
        link: &mut Link,
        upload: &mut Upload<'_>,
        buffer: &mut [u8],
    ) -> Result<Option<usize>, Interruption> {
        match link.read(buffer) {
            Ok(len) => upload.write(&buffer[..len]).then_some(Some(len)).ok_or(Interruption::NotWritten),
            Err(error) if sys::is_transient(&error) => Ok(None),
            Err(error) => Err(Interruption::Broken(error)),
        }
    }

    /// Waits until `data` is ready (true), or something else has been dealt with (false).
    pub(super) fn wait_during_transfer(
        &mut self,
        data: (SocketRef<'_>, Interest),
        deadline: Instant,
    ) -> Result<bool, Interruption> {
        let left = deadline.checked_duration_since(Instant::now()).ok_or(Interruption::Stalled)?;
        self.wait_for_control(Some(data), left)
    }

    fn wait_for_control(
        &mut self,
        data: Option<(SocketRef<'_>, Interest)>,
        time: Duration,
    ) -> Result<bool, Interruption> {
        self.answer_during_transfer()?;
        let is_listening = !self.control.closed && self.control.waiting.len() < WAITING_COMMANDS;
        let is_buffered = is_listening && self.control.link.has_buffered();
        let time = Some(match (is_listening, is_buffered) {
            (true, true) => Duration::ZERO,
            (true, false) => time,
            // A drop cannot end this wait, so it is kept short.
            (false, _) => time.min(PROGRESS_EVERY),
        });
        let control = self.control.link.readable();
        let [has_command, has_data] = match data {
            Some(data) if is_listening => sys::wait([control, data], time),
            Some(data) => sys::wait([data], time).map(|[ready]| [false, ready]),
            None => sys::wait([control], time).map(|[ready]| [ready && is_listening, false]),
        }
        .map_err(Interruption::Broken)?;
        // Urgent data stops a read short, so one ABOR can take several.
        for _ in 0..if has_command || is_buffered { 4 } else { 0 } {
            if !self.control.closed && self.control.waiting.len() < WAITING_COMMANDS {
                self.control.read();
                self.answer_during_transfer()?;
            }
        }
        Ok(has_data)
    }

    fn answer_during_transfer(&mut self) -> Result<(), Interruption> {
        while self.control.waiting.len() < WAITING_COMMANDS
            && let Some(parsed) = self.control.take()
        {
            match parsed.as_ref().map(|command| command.verb) {
                Ok(Verb::Abor) => return Err(Interruption::Aborted),
                Ok(Verb::Noop) if self.control.waiting.is_empty() => self.control.send(&Reply::ok()),
                Ok(Verb::Stat) if self.control.waiting.is_empty() => self.control.send(&self.describe()),
                _ => self.control.waiting.push_back(parsed),
            }
        }
        // After QUIT the transfer runs to its end (RFC 959 section 4.1.1), whether or not the client stays to hear.
        let has_quit = || self.control.waiting.iter().flatten().any(|command| command.verb == Verb::Quit);
        match () {
            () if self.handle.is_cut() => Err(Interruption::Dropped),
            () if self.control.closed && !has_quit() => Err(Interruption::ClientGone),
            () => Ok(()),
        }
    }
}
