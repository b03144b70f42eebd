//! The control connection: commands in, replies out, and both into the transcript.

use super::command::Command;
use super::lines::Lines;
use super::link::Link;
use super::reply::Reply;
use super::transcript::Transcript;
use crate::sys;
use std::collections::VecDeque;
use std::time::{Duration, Instant};

/// A client that speaks something other than FTP.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Foreign {
    Ssh,
    ImplicitTls,
    Http,
}

impl Foreign {
    fn recognise(first_bytes: &[u8]) -> Option<Self> {
        match first_bytes {
            [0x16, ..] | [0x80..=0x83, _, 0x01, ..] => Some(Self::ImplicitTls),
            _ if first_bytes.starts_with(b"SSH-") => Some(Self::Ssh),
            // Also stops a web page from making a browser send commands in a request's body.
            _ if [&b"GET /"[..], b"POST /", b"PUT /", b"HEAD /", b"OPTIONS "]
                .iter()
                .any(|start| first_bytes.starts_with(start)) =>
            {
                Some(Self::Http)
            }
            _ => None,
        }
    }
}

pub(super) struct Control<'a> {
    pub link: Link,
    pub transcript: Transcript<'a>,
    /// Commands that came during a transfer, and wait for its end.
    pub waiting: VecDeque<Result<Command, Reply>>,
    /// Nothing more will be read.
    pub closed: bool,
    /// Nothing more can be written.
    pub broken: bool,
    pub foreign: Option<Foreign>,
    pub write_timeout: Duration,
    lines: Lines,
    first_bytes: Vec<u8>,
}

impl<'a> Control<'a> {
    pub fn new(link: Link, transcript: Transcript<'a>, write_timeout: Duration) -> Self {
        let (waiting, lines, first_bytes) = Default::default();
        Self {
            link,
            transcript,
            waiting,
            closed: false,
            broken: false,
            foreign: None,
            write_timeout,
            lines,
            first_bytes,
        }
    }

    /// A command that has been read already. The error is the reply to a line that is none.
    pub fn take(&mut self) -> Option<Result<Command, Reply>> {
        let parsed = std::iter::from_fn(|| self.lines.next_line()).find_map(|line| Command::parse(&line))?;
        // A line that was not understood may be a mistyped PASS, so it is not written down.
        self.transcript.write(&|| {
            parsed.as_ref().map_or("> (not a command)".to_owned(), |command| format!("> {}", command.masked()))
        });
        Some(parsed)
    }

    /// Reads once, without waiting. Call it only when `take` has nothing.
    pub fn read(&mut self) {
        let mut buffer = [0; 1024];
        match self.link.read(&mut buffer) {
            Ok(0) => self.closed = true,
            Ok(len) => {
                if self.first_bytes.len() < 8 {
                    self.first_bytes.extend(buffer[..len].iter().take(8));
                    self.foreign = Foreign::recognise(&self.first_bytes);
                    self.closed = self.foreign.is_some();
                }
                if !self.closed {
                    self.lines.push(&buffer[..len]);
                }
            }
            Err(error) if sys::is_transient(&error) => {}
            Err(error) => {
                log::debug!("the control connection failed: {error}");
                self.closed = true;
            }
        }
    }

    pub fn send(&mut self, reply: &Reply) {
        let mut text = String::new();
        for line in reply.lines() {
            self.transcript.write(&|| format!("< {line}"));
            text += &line;
            text += "\r\n";
        }
        if !self.broken
            && let Err(error) = self.link.write_all(text.as_bytes(), Instant::now() + self.write_timeout)
        {
            log::debug!("a reply cannot be sent: {error}");
            (self.broken, self.closed) = (true, true);
        }
    }

    /// Stops commands that an attacker put behind AUTH in the clear from running as if they came over TLS.
    pub fn forget_unread(&mut self) {
        self.lines = Lines::default();
        self.waiting.clear();
    }
}
