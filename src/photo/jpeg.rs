//! The segments in front of a JPEG's image data (ITU-T T.81, annex B).

use super::source::Source;
use std::ops::Range;

pub(super) const END_OF_IMAGE: u8 = 0xD9;
pub(super) const START_OF_SCAN: u8 = 0xDA;

pub(super) struct Segment {
    pub marker: u8,
    /// As claimed: it may reach past the end of the file.
    pub body: Range<u64>,
}

pub(super) fn begins_at(source: &mut Source, offset: u64) -> bool {
    source.array(offset) == Some([0xFF, 0xD8, 0xFF])
}

/// The first segment at or after `offset`; none once the image or the file ends.
pub(super) fn next_segment(source: &mut Source, mut offset: u64) -> Option<Segment> {
    loop {
        match source.array(offset)? {
            [0xFF, END_OF_IMAGE] => return None,
            [0xFF, marker @ (0xC0..=0xCF | 0xDA..=0xFE)] => {
                let len = u16::from_be_bytes(source.array(offset + 2)?).max(2);
                return Some(Segment { marker, body: offset + 4..offset + 2 + u64::from(len) });
            }
            // Fill bytes, markers without a body, and the stray bytes that decoders pass over too.
            _ => offset += 1,
        }
    }
}
