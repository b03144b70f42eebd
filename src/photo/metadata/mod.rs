//! Finds the EXIF data in each kind of file.

mod bmff;
mod tags;
mod tiff;
mod values;

use super::source::{ReadAt, Source};
use super::{Facts, Thumbnail, jpeg};
use std::io;
use std::ops::Range;
use tags::Found;

/// The most that is read in search of tags, whatever the file claims. A camera's file takes a few blocks.
pub(super) const READ_ALLOWANCE: u64 = 512 * 1024;
pub(super) const LARGEST_THUMBNAIL: u64 = 256 * 1024;

const APP1: u8 = 0xE1;
/// Where a RAF header keeps the offset of its JPEG, which holds the EXIF data.
const RAF_JPEG_POINTER: u64 = 84;

pub(super) fn facts(file: &dyn ReadAt, len: u64) -> io::Result<Facts> {
    Ok(search(file, len, Found::default())?.into_facts())
}

pub(super) fn preview(file: &dyn ReadAt, len: u64) -> io::Result<Thumbnail> {
    let mut found = search(file, len, Found::with_thumbnails())?;
    let mut source = Source::new(file, len, READ_ALLOWANCE + LARGEST_THUMBNAIL);
    found.thumbnails.sort_by_key(|place| place.end - place.start);
    let thumbnail = found.thumbnails.iter().find_map(|place| read_thumbnail(&mut source, place));
    source.finish()?;
    Ok(Thumbnail { orientation: found.orientation.unwrap_or(1), jpeg: thumbnail })
}

fn read_thumbnail(source: &mut Source, place: &Range<u64>) -> Option<Vec<u8>> {
    if !jpeg::begins_at(source, place.start) {
        return None;
    }
    source.bytes(place.start, (place.end - place.start) as usize).map(<[u8]>::to_vec)
}

fn search(file: &dyn ReadAt, len: u64, mut found: Found) -> io::Result<Found> {
    let mut source = Source::new(file, len, READ_ALLOWANCE);
    search_by_format(&mut source, len, &mut found);
    source.finish()?;
    Ok(found)
}

/// Like every search here, it gives `None` where the data stops making sense, and `found` keeps what came before.
fn search_by_format(source: &mut Source, len: u64, found: &mut Found) -> Option<()> {
    match &source.array::<8>(0)? {
        [0xFF, 0xD8, ..] => search_jpeg(source, 0, found),
        [_, _, _, _, b'f', b't', b'y', b'p'] => bmff::search(source, len, found),
        b"FUJIFILM" => {
            let start = u32::from_be_bytes(source.array(RAF_JPEG_POINTER)?);
            search_jpeg(source, start.into(), found)
        }
        _ => {
            found.read_tiff(source, 0..len);
            search_jpeg(source, found.panasonic_jpeg?, found)
        }
    }
}

fn search_jpeg(source: &mut Source, start: u64, found: &mut Found) -> Option<()> {
    if !jpeg::begins_at(source, start) {
        return None;
    }
    let mut segment = jpeg::next_segment(source, start + 2)?;
    while segment.marker != jpeg::START_OF_SCAN {
        if segment.marker == APP1 && source.bytes(segment.body.start, 5)? == b"Exif\0" {
            return found.read_tiff(source, segment.body.start + 6..segment.body.end);
        }
        segment = jpeg::next_segment(source, segment.body.end)?;
    }
    None
}
