//! The nested boxes that HEIF, CR3 and clips are made of (ISO/IEC 14496-12).

use crate::photo::source::Source;
use std::ops::Range;

/// Of boxes side by side, or of items. A tiled HEIF has a few hundred.
pub(super) const MOST_SIBLINGS: u64 = 4096;
const LONGEST_TEXT: u64 = 256;

pub(super) fn descend(source: &mut Source, parent: Range<u64>, path: &[&[u8; 4]]) -> Option<Range<u64>> {
    path.iter().try_fold(parent, |parent, name| child(source, parent, name))
}

/// A maker's own box, which is known by 16 bytes in front of its body.
pub(super) fn extension(source: &mut Source, parent: Range<u64>, id: u128) -> Option<Range<u64>> {
    find_box(source, parent, b"uuid", |source, mut body| {
        (source.array(body.skip(16)?)? == id.to_be_bytes()).then_some(body.0)
    })
}

pub(super) fn child(source: &mut Source, parent: Range<u64>, name: &[u8; 4]) -> Option<Range<u64>> {
    find_box(source, parent, name, |_, body| Some(body.0))
}

/// Offers the body of each box of that name to `accept`, until it gives a value.
pub(super) fn find_box<T>(
    source: &mut Source,
    parent: Range<u64>,
    name: &[u8; 4],
    mut accept: impl FnMut(&mut Source, Fields) -> Option<T>,
) -> Option<T> {
    let mut rest = Fields(parent);
    for _ in 0..MOST_SIBLINGS {
        let start = rest.0.start;
        let size = rest.number(source, 4)?;
        let is_wanted = source.bytes(rest.skip(4)?, 4)? == name;
        let size = match size {
            0 => u64::MAX,
            1 => rest.number(source, 8)?,
            size => size,
        };
        // A box that was cut short still yields its beginning.
        let end = start.saturating_add(size).min(rest.0.end);
        let body = rest.skip(end.checked_sub(rest.0.start)?)?..end;
        if is_wanted && let Some(value) = accept(source, Fields(body)) {
            return Some(value);
        }
    }
    None
}

/// The unread part of a box.
pub(super) struct Fields(pub Range<u64>);

impl Fields {
    /// Gives the place of what it passed.
    pub fn skip(&mut self, size: u64) -> Option<u64> {
        let start = self.0.start;
        self.0.start = start.checked_add(size).filter(|&end| end <= self.0.end)?;
        Some(start)
    }

    pub fn take(&mut self, size: u64) -> Option<Range<u64>> {
        Some(self.skip(size)?..self.0.start)
    }

    /// All that is left.
    pub fn text(&mut self, source: &mut Source) -> Option<String> {
        let size = (self.0.end - self.0.start).min(LONGEST_TEXT);
        super::values::text(source.bytes(self.skip(size)?, size as usize)?)
    }

    pub fn number(&mut self, source: &mut Source, size: u64) -> Option<u64> {
        let bytes = source.bytes(self.skip(size)?, size as usize)?;
        Some(bytes.iter().fold(0, |number, &byte| number << 8 | u64::from(byte)))
    }

    /// Passes the flags too.
    pub fn version(&mut self, source: &mut Source) -> Option<u64> {
        Some(self.number(source, 4)? >> 24)
    }
}
