//! Proves that a JPEG ends where its file ends.

use super::source::{ReadAt, Source};
use super::{jpeg, mpf};
use std::fs::File;
use std::io;

/// True only for a JPEG whose pictures, with all that its MPF index lists, are each whole, and of which the last ends
/// with the file. Padding or a maker's trailer gives false, since nothing says how long those should be.
/// It reads the whole file.
pub(crate) fn is_whole_jpeg(file: &File, len: u64) -> io::Result<bool> {
    check(file, len)
}

pub(super) fn check(file: &dyn ReadAt, len: u64) -> io::Result<bool> {
    // Twice the file is ample, and stops an index that lists one picture over and over.
    let mut source = Source::new(file, len, len.saturating_mul(2).saturating_add(4 << 20));
    let end = last_end(&mut source, len);
    source.finish()?;
    Ok(end == Some(len))
}

fn last_end(source: &mut Source, len: u64) -> Option<u64> {
    let first = jpeg::Layout::read(source, 0..len)?;
    let mut end = first.end;
    for part in first.parts.iter().filter(|part| part.marker == jpeg::APP2) {
        if mpf::is_index(source, &part.body()) {
            for mpf::Listed { place, .. } in mpf::further_pictures(source, part.body())? {
                end = end.max(jpeg::Layout::read(source, place.start..len).filter(|_| place.end <= len)?.end);
            }
        }
    }
    Some(end)
}
