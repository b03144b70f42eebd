//! Notices a JPEG that stops in the middle of its image.

use super::jpeg::{self, END_OF_IMAGE, START_OF_SCAN};
use super::source::{BLOCK, ReadAt, Source};
use std::fs::File;
use std::io;
use std::ops::Range;

/// Header reads that the caller's budget does not pay for; a camera's header takes a handful.
const HEADER_ALLOWANCE: u64 = 64 * BLOCK as u64;
const LARGEST_READ: u64 = 256 * 1024;

/// True for a JPEG whose image data never ends; false for a whole one and for any other file.
/// `None` if it takes more than `budget` bytes of image data to know.
pub(crate) fn is_cut_off(file: &File, len: u64, budget: u64) -> io::Result<Option<bool>> {
    check(file, len, budget)
}

pub(super) fn check(file: &dyn ReadAt, len: u64, budget: u64) -> io::Result<Option<bool>> {
    let mut source = Source::new(file, len, budget.saturating_add(HEADER_ALLOWANCE));
    let is_jpeg = jpeg::begins_at(&mut source, 0);
    let image_start = if is_jpeg { image_start(&mut source) } else { None };
    if !source.finish()? {
        return Ok(None);
    }
    match image_start {
        Some(start) => lacks_end(file, start..len, budget),
        None => Ok(Some(is_jpeg)),
    }
}

/// Steps over whole segments, and so over the thumbnail, which has an end marker of its own.
fn image_start(source: &mut Source) -> Option<u64> {
    let mut segment = jpeg::next_segment(source, 2)?;
    while segment.marker != START_OF_SCAN {
        segment = jpeg::next_segment(source, segment.body.end)?;
    }
    Some(segment.body.end)
}

/// Coded data escapes each 0xFF, so an end marker is the image's own or lies in a trailer behind it.
fn lacks_end(file: &dyn ReadAt, mut unread: Range<u64>, mut budget: u64) -> io::Result<Option<bool>> {
    let mut buffer = Vec::new();
    let mut step = BLOCK as u64;
    // The byte behind the buffer, for a marker that two reads split.
    let mut following = 0;
    while !unread.is_empty() {
        let size = step.min(unread.end - unread.start).min(budget);
        if size == 0 {
            return Ok(None);
        }
        budget -= size;
        unread.end -= size;
        buffer.resize(size as usize, 0);
        let filled = file.fill_at(&mut buffer, unread.end)?;
        for &byte in buffer[..filled].iter().rev() {
            if byte == 0xFF && following == END_OF_IMAGE {
                return Ok(Some(false));
            }
            following = byte;
        }
        step = (step * 8).min(LARGEST_READ);
    }
    Ok(Some(true))
}
