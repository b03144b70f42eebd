//! Moves a transfer's bytes from its data connection into an upload.

use super::control::Control;
use super::interruption::Interruption;
use super::link::Link;
use super::pipes::Pipes;
use crate::limits::HANG_UP_PATIENCE;
use crate::storage::Upload;
use crate::sys;
use std::io::ErrorKind;
use std::time::{Duration, Instant};

const BUFFER_BYTES: usize = 128 << 10;
/// How long a sender that never pauses can keep the control connection from being read.
const LISTEN_EVERY: Duration = Duration::from_millis(50);

enum Pumped {
    Bytes,
    NothingYet,
    End,
}

pub(super) struct Receiver<'r, 'a> {
    pipes: &'r Pipes,
    link: &'r mut Link,
    upload: &'r mut Upload<'a>,
    /// Stays empty where the bytes can go through a pipe.
    buffer: Vec<u8>,
    /// The sender has closed the data connection cleanly.
    has_ended: bool,
}

impl<'r, 'a> Receiver<'r, 'a> {
    pub fn new(pipes: &'r Pipes, link: &'r mut Link, upload: &'r mut Upload<'a>) -> Self {
        Self { pipes, link, upload, buffer: Vec::new(), has_ended: false }
    }

    /// `Ok` only when the sender closed the data connection and still waits for the verdict. ABOR, STAT and NOOP are
    /// answered meanwhile, and `on_progress` is told the length so far.
    pub fn run(
        &mut self,
        control: &mut Control<'_>,
        timeout: Duration,
        on_progress: &mut dyn FnMut(u64, Instant),
    ) -> Result<(), Interruption> {
        let mut moved_at = Instant::now();
        let mut listened_at = moved_at;
        let interruption = loop {
            let (pumped, now) = (self.pump()?, Instant::now());
            let listened = match pumped {
                // A sender that crashes closes both connections cleanly, and one that aborts may close this one first.
                Pumped::End => return control.look_for_commands(),
                Pumped::NothingYet => control.wait_for(self.link.readable(), moved_at + timeout).map(drop),
                Pumped::Bytes => {
                    moved_at = now;
                    on_progress(self.upload.len(), now);
                    if now - listened_at < LISTEN_EVERY && control.is_usable() {
                        continue;
                    }
                    control.look_for_commands()
                }
            };
            listened_at = now;
            if let Err(interruption) = listened {
                break interruption;
            }
        };
        // What has arrived already belongs in the fragment.
        let until = Instant::now() + LISTEN_EVERY;
        while matches!(self.pump()?, Pumped::Bytes) && Instant::now() < until {}
        Err(interruption)
    }

    /// After the sender has hung up: takes what it had sent before that. True if the data then ended cleanly.
    pub fn take_the_rest(&mut self, is_cut: &dyn Fn() -> bool) -> bool {
        let mut moved_at = Instant::now();
        while !self.has_ended && !is_cut() && moved_at.elapsed() < HANG_UP_PATIENCE {
            match self.pump() {
                Ok(Pumped::NothingYet) if sys::wait([self.link.readable()], Some(LISTEN_EVERY)).is_ok() => {}
                Ok(Pumped::NothingYet) | Err(_) => break,
                Ok(Pumped::Bytes | Pumped::End) => moved_at = Instant::now(),
            }
        }
        self.has_ended
    }

    /// Stores what has arrived.
    fn pump(&mut self) -> Result<Pumped, Interruption> {
        let loan = (self.link.tls.is_none() && self.upload.takes_pipes()).then(|| self.pipes.borrow()).flatten();
        let mut buffer_bytes = BUFFER_BYTES;
        if let Some(mut loan) = loan {
            match loan.fill(&self.link.socket) {
                // A sandbox may have pipes but no `splice`.
                Err(error)
                    if [ErrorKind::Unsupported, ErrorKind::InvalidInput, ErrorKind::PermissionDenied]
                        .contains(&error.kind()) => {}
                // `splice` also gives 0 when it meets urgent data, so only a read may declare the end.
                Ok(0) => buffer_bytes = 256,
                Ok(len) => {
                    return loan.empty_into(self.upload, len).then_some(Pumped::Bytes).ok_or(Interruption::NotWritten);
                }
                Err(error) if sys::is_transient(&error) => return Ok(Pumped::NothingYet),
                Err(error) => return Err(Interruption::Broken(error)),
            }
        }
        self.buffer.resize(buffer_bytes.max(self.buffer.len()), 0);
        match self.link.read(&mut self.buffer) {
            Ok(0) => {
                self.has_ended = true;
                Ok(Pumped::End)
            }
            Ok(len) => self.upload.write(&self.buffer[..len]).then_some(Pumped::Bytes).ok_or(Interruption::NotWritten),
            Err(error) if sys::is_transient(&error) => Ok(Pumped::NothingYet),
            Err(error) => Err(Interruption::Broken(error)),
        }
    }
}
