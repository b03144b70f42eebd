//! Windows has no call that moves bytes from a socket to a file, so the caller reads and writes.

use std::fs::File;
use std::io;
use std::net::TcpStream;

/// There is never a value of this type.
pub(crate) enum Pipe {}

impl Pipe {
    pub fn new(_capacity: usize) -> io::Result<Self> {
        Err(io::ErrorKind::Unsupported.into())
    }

    pub fn fill(&self, _: &TcpStream, _len: usize) -> io::Result<usize> {
        match *self {}
    }

    pub fn drain(&self, _: &File, _offset: u64, _len: usize) -> io::Result<usize> {
        match *self {}
    }

    pub fn read_exact(&self, _: &mut [u8]) -> io::Result<()> {
        match *self {}
    }
}
