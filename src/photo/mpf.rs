//! The index of the pictures that follow a JPEG's first one (CIPA DC-007, Multi-Picture Format).

use super::source::Source;
use std::ops::Range;

const PICTURE_LIST: u32 = 0xB002;
const LIST_ENTRY_BYTES: u32 = 16;
/// A camera lists two or three; a multi-angle file some dozens.
const MOST_PICTURES: u32 = 64;

/// The types of a smaller copy of the first picture. Others are gain maps, depth maps and further views.
#[cfg(feature = "exif")]
const PREVIEW_TYPES: std::ops::RangeInclusive<u32> = 0x01_0001..=0x01_0005;

pub(super) struct Listed {
    /// As claimed: it may reach past the end of the file.
    pub place: Range<u64>,
    #[cfg(feature = "exif")]
    pub is_preview: bool,
}

pub(super) fn is_index(source: &mut Source, segment: &Range<u64>) -> bool {
    source.array(segment.start) == Some(*b"MPF\0")
}

/// All pictures but the first. None if the index makes no sense.
pub(super) fn further_pictures(source: &mut Source, segment: Range<u64>) -> Option<Vec<Listed>> {
    let base = segment.start + 4;
    let big_endian = source.array(base)? == *b"MM";
    let mut number = |offset: u64, size: usize| {
        let bytes = source.bytes(base + offset, size).filter(|_| base + offset < segment.end)?.iter();
        let append = |number: u32, byte: &u8| number << 8 | u32::from(*byte);
        Some(if big_endian { bytes.fold(0, append) } else { bytes.rev().fold(0, append) })
    };
    let directory = u64::from(number(4, 4)?);
    let mut tags = (0..u64::from(number(directory, 2)?)).map(|index| directory + 2 + index * 12);
    // A picture that was taken out of such a file keeps the segment, without a list.
    let Some(tag) = tags.find(|tag| number(*tag, 2) == Some(PICTURE_LIST)) else { return Some(Vec::new()) };
    let count = Some(number(tag + 4, 4)? / LIST_ENTRY_BYTES).filter(|count| *count <= MOST_PICTURES)?;
    let list = u64::from(number(tag + 8, 4)?);
    let listed = |index: u32| {
        let entry = list + u64::from(index * LIST_ENTRY_BYTES);
        let start = base + u64::from(number(entry + 8, 4)?);
        Some(Listed {
            place: start..start + u64::from(number(entry + 4, 4)?),
            #[cfg(feature = "exif")]
            is_preview: PREVIEW_TYPES.contains(&(number(entry, 4)? & 0xFF_FFFF)),
        })
    };
    (1..count).map(listed).filter(|listed| listed.as_ref().is_none_or(|listed| !listed.place.is_empty())).collect()
}
