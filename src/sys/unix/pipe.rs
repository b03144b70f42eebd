//! Moves bytes from a socket to a file without a copy through this process, where the OS can.

use std::fs::File;
use std::io::{self, Read};
use std::net::TcpStream;

pub(crate) struct Pipe {
    reader: File,
    #[cfg(target_os = "linux")]
    writer: std::os::fd::OwnedFd,
}

impl Pipe {
    /// Takes out bytes that the file would not accept directly.
    pub fn read_exact(&self, buffer: &mut [u8]) -> io::Result<()> {
        (&self.reader).read_exact(buffer)
    }
}

#[cfg(target_os = "linux")]
impl Pipe {
    /// Fails where there is no `splice`, or no pipe of this size: the caller then reads and writes.
    pub fn new(capacity: usize) -> io::Result<Self> {
        let (reader, writer) = rustix::pipe::pipe_with(rustix::pipe::PipeFlags::CLOEXEC)?;
        rustix::pipe::fcntl_setpipe_size(&writer, capacity)?;
        Ok(Self { reader: reader.into(), writer })
    }

    /// Like a non-blocking read of up to `len` bytes. The pipe must be empty.
    pub fn fill(&self, socket: &TcpStream, len: usize) -> io::Result<usize> {
        Ok(rustix::pipe::splice(socket, None, &self.writer, None, len, rustix::pipe::SpliceFlags::NONBLOCK)?)
    }

    /// Like `write_at`; what is not written stays in the pipe.
    pub fn drain(&self, file: &File, mut offset: u64, len: usize) -> io::Result<usize> {
        Ok(rustix::pipe::splice(&self.reader, None, file, Some(&mut offset), len, rustix::pipe::SpliceFlags::empty())?)
    }
}

#[cfg(not(target_os = "linux"))]
impl Pipe {
    pub fn new(_: usize) -> io::Result<Self> {
        Err(io::ErrorKind::Unsupported.into())
    }

    pub fn fill(&self, _: &TcpStream, _: usize) -> io::Result<usize> {
        Err(io::ErrorKind::Unsupported.into())
    }

    pub fn drain(&self, _: &File, _: u64, _: usize) -> io::Result<usize> {
        Err(io::ErrorKind::Unsupported.into())
    }
}
