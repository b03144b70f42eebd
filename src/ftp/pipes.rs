//! A few large pipes, lent to whichever transfer has bytes waiting.

use crate::storage::Upload;
use crate::sys::Pipe;
use parking_lot::Mutex;
use std::io;
use std::net::TcpStream;

const PIPE_BYTES: usize = 1 << 20;
/// Linux grants an ordinary user 64 MiB of pipes in all, and each costs two descriptors.
const MOST_PIPES: usize = 32;

#[derive(Default)]
struct Pool {
    idle: Vec<Pipe>,
    lent: usize,
}

#[derive(Default)]
pub(crate) struct Pipes(Mutex<Pool>);

pub(super) struct Loan<'a> {
    pipes: &'a Pipes,
    pipe: Option<Pipe>,
    /// A pipe that may still hold one photo's bytes must never reach another transfer.
    is_empty: bool,
}

impl Pipes {
    /// None where there is no pipe to be had; the caller reads into memory instead.
    pub(super) fn borrow(&self) -> Option<Loan<'_>> {
        let mut pool = self.0.lock();
        if pool.lent >= MOST_PIPES {
            return None;
        }
        let pipe = pool
            .idle
            .pop()
            .or_else(|| Pipe::new(PIPE_BYTES).inspect_err(|error| log::trace!("no pipe: {error}")).ok())?;
        pool.lent += 1;
        Some(Loan { pipes: self, pipe: Some(pipe), is_empty: true })
    }

    pub fn close_idle(&self) {
        self.0.lock().idle = Vec::new();
    }
}

impl Loan<'_> {
    /// Like a non-blocking read. Unless it gives 0 or an error, `empty_into` comes next.
    pub fn fill(&mut self, socket: &TcpStream) -> io::Result<usize> {
        let len = self.pipe.as_ref().ok_or(io::ErrorKind::Unsupported)?.fill(socket, PIPE_BYTES)?;
        self.is_empty = len == 0;
        Ok(len)
    }

    pub fn empty_into(&mut self, upload: &mut Upload<'_>, len: usize) -> bool {
        self.is_empty = self.pipe.as_ref().is_some_and(|pipe| upload.write_from(pipe, len));
        self.is_empty
    }
}

impl Drop for Loan<'_> {
    fn drop(&mut self) {
        let mut pool = self.pipes.0.lock();
        pool.lent -= 1;
        pool.idle.extend(self.pipe.take().filter(|_| self.is_empty));
    }
}
