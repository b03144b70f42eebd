//! HEIF and CR3, which are both made of nested boxes (ISO/IEC 14496-12).

use super::tags::Found;
use crate::photo::source::Source;
use std::ops::Range;

/// Of boxes side by side, or of items. A tiled HEIF has a few hundred.
const MOST_SIBLINGS: u64 = 4096;
const CANON_UUID: [u8; 16] = 0x85C0B687_820F_11E0_8111_F4CE462B6A48_u128.to_be_bytes();

pub(super) fn search(source: &mut Source, len: u64, found: &mut Found) -> Option<()> {
    if source.bytes(8, 4)? == b"crx " { search_cr3(source, len, found) } else { search_heif(source, len, found) }
}

fn search_cr3(source: &mut Source, len: u64, found: &mut Found) -> Option<()> {
    let movie = child(source, 0..len, b"moov")?;
    let canon = find_box(source, movie, b"uuid", |source, mut body| {
        (source.array(body.skip(16)?)? == CANON_UUID).then_some(body.0)
    })?;
    for name in [b"CMT1", b"CMT2"] {
        if let Some(place) = child(source, canon.clone(), name) {
            found.read_tiff(source, place);
        }
    }
    if let Some(place) = child(source, canon.clone(), b"CMT3") {
        found.read_canon_tiff(source, place);
    }
    let mut thumbnail = Fields(child(source, canon, b"THMB")?);
    thumbnail.skip(8)?; // version, width and height
    let size = thumbnail.number(source, 4)?;
    thumbnail.skip(4)?;
    found.offer_thumbnail(thumbnail.skip(size)?..thumbnail.0.start);
    Some(())
}

fn search_heif(source: &mut Source, len: u64, found: &mut Found) -> Option<()> {
    let mut meta = Fields(child(source, 0..len, b"meta")?);
    meta.version(source)?;
    let id = exif_item(source, meta.0.clone())?;
    let mut exif = Fields(locate_item(source, meta.0, id, len)?);
    let lead = exif.number(source, 4)?;
    exif.skip(lead)?;
    found.read_tiff(source, exif.0)
}

fn exif_item(source: &mut Source, meta: Range<u64>) -> Option<u64> {
    let mut list = Fields(child(source, meta, b"iinf")?);
    let count_size = if list.version(source)? == 0 { 2 } else { 4 };
    list.skip(count_size)?;
    find_box(source, list.0, b"infe", |source, mut item| {
        let id_size = if item.version(source)? < 3 { 2 } else { 4 };
        let id = item.number(source, id_size)?;
        item.skip(2)?; // protection
        (source.bytes(item.skip(4)?, 4)? == b"Exif").then_some(id)
    })
}

/// The item's first extent; cameras write EXIF data in one.
fn locate_item(source: &mut Source, meta: Range<u64>, wanted: u64, len: u64) -> Option<Range<u64>> {
    let mut table = Fields(child(source, meta.clone(), b"iloc")?);
    let version = table.version(source)?;
    let sizes = table.number(source, 2)?;
    let [offset_size, length_size, base_size, index_size] = [12, 8, 4, 0].map(|shift| sizes >> shift & 15);
    let (method_size, index_size) = if version == 0 { (0, 0) } else { (2, index_size) };
    let id_size = if version < 2 { 2 } else { 4 };
    for _ in 0..table.number(source, id_size)?.min(MOST_SIBLINGS) {
        let id = table.number(source, id_size)?;
        let method = table.number(source, method_size)? & 15;
        table.skip(2)?; // data reference
        let base = table.number(source, base_size)?;
        let extents = table.number(source, 2)?;
        if id != wanted || extents == 0 {
            table.skip(extents * (index_size + offset_size + length_size))?;
            continue;
        }
        table.skip(index_size)?;
        let offset = base.checked_add(table.number(source, offset_size)?)?;
        let length = table.number(source, length_size)?;
        let mut data = Fields(match method {
            0 => 0..len,
            1 => child(source, meta, b"idat")?,
            _ => return None,
        });
        data.skip(offset)?;
        // A length of zero stands for all that follows.
        return Some(if length == 0 {
            data.0
        } else {
            data.0.start..data.0.start.saturating_add(length).min(data.0.end)
        });
    }
    None
}

fn child(source: &mut Source, parent: Range<u64>, name: &[u8; 4]) -> Option<Range<u64>> {
    find_box(source, parent, name, |_, body| Some(body.0))
}

/// Offers the body of each box of that name to `accept`, until it gives a value.
fn find_box<T>(
    source: &mut Source,
    parent: Range<u64>,
    name: &[u8; 4],
    accept: impl Fn(&mut Source, Fields) -> Option<T>,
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
struct Fields(Range<u64>);

impl Fields {
    /// Gives the place of what it passed.
    fn skip(&mut self, size: u64) -> Option<u64> {
        let start = self.0.start;
        self.0.start = start.checked_add(size).filter(|&end| end <= self.0.end)?;
        Some(start)
    }

    fn number(&mut self, source: &mut Source, size: u64) -> Option<u64> {
        let bytes = source.bytes(self.skip(size)?, size as usize)?;
        Some(bytes.iter().fold(0, |number, &byte| number << 8 | u64::from(byte)))
    }

    /// Passes the flags too.
    fn version(&mut self, source: &mut Source) -> Option<u64> {
        Some(self.number(source, 4)? >> 24)
    }
}
