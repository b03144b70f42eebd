//! Reads a file as its disk holds it, and not as the system remembers it.

use super::{bypass_cache, file_info, is_held_read_only, is_read_only_volume, read_at, sync_file};
use std::fs::File;
use std::io;
use std::ops::Range;
use std::time::{Duration, SystemTime, UNIX_EPOCH};

/// A direct read wants its memory, its offset and its length to be multiples of the disk's sector.
const ALIGNMENT: usize = 4096;
/// FAT keeps its times to two seconds.
const TIME_LEEWAY: Duration = Duration::from_secs(2);

/// What one direct read has given.
#[derive(Default)]
pub(crate) struct AlignedBuffer {
    bytes: Vec<u8>,
    filled: Range<usize>,
}

impl AlignedBuffer {
    pub fn filled(&self) -> &[u8] {
        &self.bytes[self.filled.clone()]
    }
}

pub(crate) struct DirectReader {
    file: File,
    len: u64,
    offset: u64,
    is_certain: bool,
}

impl DirectReader {
    /// Puts the file on its disk first, so that what is read would outlast a power cut. That is saved if its whole
    /// volume was synced, at `volume_synced`, after the file last changed.
    pub fn after_sync(file: File, volume_synced: Option<SystemTime>) -> io::Result<Self> {
        let info = file_info(&file)?;
        let synced = volume_synced.and_then(|time| time.duration_since(UNIX_EPOCH + TIME_LEEWAY).ok());
        let is_unchanged = synced.is_some_and(|synced| info.changed < synced.as_nanos() as i128);
        let is_synced = match if is_unchanged { Ok(()) } else { sync_file(&file) } {
            Ok(()) => true,
            // A file system that is never written, such as a DVD's, has no sync.
            Err(error) if error.kind() == io::ErrorKind::InvalidInput && is_read_only_volume(&file) => true,
            Err(error) if is_held_read_only(&error) => false,
            Err(error) => return Err(error),
        };
        let (file, is_direct) = bypass_cache(file);
        Ok(Self { file, len: info.len, offset: 0, is_certain: is_synced && is_direct })
    }

    /// False where the system would not sync the file, or may answer from a cache.
    pub fn is_certain(&self) -> bool {
        self.is_certain
    }

    /// Fills the buffer with the next `step` bytes, or fewer at the end. `step` is a multiple of 4,096.
    pub fn read(&mut self, buffer: &mut AlignedBuffer, step: usize) -> io::Result<()> {
        let wanted = self.len.saturating_sub(self.offset).min(step as u64) as usize;
        let (AlignedBuffer { bytes, filled }, room) = (buffer, wanted.next_multiple_of(ALIGNMENT));
        bytes.resize(bytes.len().max(room + ALIGNMENT), 0);
        let start = bytes.as_ptr().addr().wrapping_neg() % ALIGNMENT;
        *filled = start..start + read_full(&self.file, &mut bytes[start..start + room], self.offset, wanted)?;
        self.offset += filled.len() as u64;
        Ok(())
    }
}

/// Reads until `wanted` bytes are there or the file ends, and gives how many it has read.
pub(crate) fn read_full(file: &File, buffer: &mut [u8], offset: u64, wanted: usize) -> io::Result<usize> {
    let mut filled = 0;
    while filled < wanted {
        match read_at(file, &mut buffer[filled..], offset + filled as u64) {
            Ok(0) => break,
            Ok(more) => filled += more,
            Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
            Err(error) => return Err(error),
        }
    }
    Ok(filled)
}
