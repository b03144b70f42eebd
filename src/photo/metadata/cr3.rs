//! Canon's CR3, which keeps TIFF structures and JPEGs in the boxes of a film.

use super::bmff::{Fields, child, descend, extension};
use super::tags::Found;
use super::tiff::Tiff;
use crate::photo::source::Source;
use std::ops::Range;

pub(super) const CANON_BOX: u128 = 0x85C0B687_820F_11E0_8111_F4CE462B6A48;
const PREVIEW_BOX: u128 = 0xEAF42B5E_1C98_4B88_B9FB_B7DC406E4D16;
pub(super) const XMP_BOX: u128 = 0xBE7ACFCB_97A9_42E8_9C71_999491E3AFAC;

pub(super) fn search(source: &mut Source, len: u64, found: &mut Found) -> Option<()> {
    let movie = child(source, 0..len, b"moov")?;
    let canon = extension(source, movie.clone(), CANON_BOX)?;
    read_tags(source, canon.clone(), found);
    if let Some(packet) = extension(source, movie.end..len, XMP_BOX) {
        found.read_xmp(source, packet);
    }
    let looks = found.looks.as_mut()?;
    looks.offer(thumbnail(source, canon));
    looks.offer(preview(source, movie.end..len));
    looks.offer(first_track(source, movie));
    Some(())
}

/// Canon's clips have the same boxes.
pub(super) fn read_tags(source: &mut Source, canon: Range<u64>, found: &mut Found) -> Option<()> {
    for name in [b"CMT1", b"CMT2"] {
        if let Some(place) = child(source, canon.clone(), name) {
            found.read_tiff(source, place);
        }
    }
    let note = child(source, canon, b"CMT3")?;
    let (tiff, first) = Tiff::open(source, note)?;
    found.read_canon_note(&tiff.directory(source, first)?, source)
}

fn thumbnail(source: &mut Source, canon: Range<u64>) -> Option<Range<u64>> {
    let mut thumbnail = Fields(child(source, canon, b"THMB")?);
    thumbnail.skip(8)?; // version, width and height
    let size = thumbnail.number(source, 4)?;
    thumbnail.skip(4)?;
    thumbnail.take(size)
}

fn preview(source: &mut Source, boxes: Range<u64>) -> Option<Range<u64>> {
    let mut outer = Fields(extension(source, boxes, PREVIEW_BOX)?);
    outer.skip(8)?;
    let mut preview = Fields(child(source, outer.0, b"PRVW")?);
    preview.skip(12)?; // version, width and height
    let size = preview.number(source, 4)?;
    preview.take(size)
}

/// The first track has one sample: the JPEG at full size.
fn first_track(source: &mut Source, movie: Range<u64>) -> Option<Range<u64>> {
    let tables = descend(source, movie, &[b"trak", b"mdia", b"minf", b"stbl"])?;
    let mut sizes = Fields(child(source, tables.clone(), b"stsz")?);
    sizes.version(source)?;
    let common_size = sizes.number(source, 4)?;
    sizes.skip(4)?; // count
    let size = if common_size == 0 { sizes.number(source, 4)? } else { common_size };
    let mut offsets = Fields(child(source, tables, b"co64")?);
    offsets.skip(8)?; // version and count
    let start = offsets.number(source, 8)?;
    Some(start..start.checked_add(size)?)
}
