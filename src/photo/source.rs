//! Small reads from a file of any size, with a limit on their sum.

use std::fs::File;
use std::io;

/// The least that one read fetches and costs, so that the allowance limits the number of reads too.
pub(super) const BLOCK: usize = 4096;

/// A file, or one that is in memory.
pub(super) trait ReadAt {
    /// Falls short only at the end of the file.
    fn fill_at(&self, buffer: &mut [u8], offset: u64) -> io::Result<usize>;
}

impl ReadAt for File {
    fn fill_at(&self, buffer: &mut [u8], offset: u64) -> io::Result<usize> {
        crate::sys::read_full(self, buffer, offset, buffer.len())
    }
}

impl ReadAt for &[u8] {
    fn fill_at(&self, buffer: &mut [u8], offset: u64) -> io::Result<usize> {
        let mut rest = usize::try_from(offset).ok().and_then(|offset| self.get(offset..)).unwrap_or_default();
        io::Read::read(&mut rest, buffer)
    }
}

/// To a parser, a failed read and a spent allowance look like the end of the file; `finish` tells them apart.
pub(super) struct Source<'a> {
    file: &'a dyn ReadAt,
    len: u64,
    allowance: u64,
    ran_out: bool,
    error: Option<io::Error>,
    window: Vec<u8>,
    window_start: u64,
}

impl<'a> Source<'a> {
    pub fn new(file: &'a dyn ReadAt, len: u64, allowance: u64) -> Self {
        Self { file, len, allowance, ran_out: false, error: None, window: Vec::new(), window_start: 0 }
    }

    /// Exactly `count` bytes, or none.
    pub fn bytes(&mut self, offset: u64, count: usize) -> Option<&[u8]> {
        let end = offset.checked_add(count as u64).filter(|&end| end <= self.len)?;
        if offset < self.window_start || end > self.window_start + self.window.len() as u64 {
            self.move_window(offset, count.max(BLOCK))?;
        }
        self.window.get((offset - self.window_start) as usize..)?.get(..count)
    }

    pub fn array<const N: usize>(&mut self, offset: u64) -> Option<[u8; N]> {
        self.bytes(offset, N)?.try_into().ok()
    }

    /// Whether the parser got all that it asked for and the file holds.
    pub fn finish(self) -> io::Result<bool> {
        self.error.map_or(Ok(!self.ran_out), Err)
    }

    fn move_window(&mut self, offset: u64, size: usize) -> Option<()> {
        self.ran_out |= size as u64 > self.allowance;
        if self.ran_out || self.error.is_some() {
            return None;
        }
        self.allowance -= size as u64;
        self.window_start = offset;
        self.window.resize((size as u64).min(self.len - offset) as usize, 0);
        let filled = self.file.fill_at(&mut self.window, offset).unwrap_or_else(|error| {
            self.error = Some(error);
            0
        });
        self.window.truncate(filled);
        Some(())
    }
}
