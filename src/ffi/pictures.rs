//! Previews and exposure data, of received photos and of any file.

use super::boundary::*;
use super::gallery::GalleryHandle;
use super::result::{Code, Result};
use super::value::{to_value, with};
use crate::{Exposure, Picture, PictureSize};
use std::path::Path;

/// The camera's own, of about 160 pixels. It costs no decoding.
pub const CAMDROP_SIZE_THUMBNAIL: i32 = 1;
/// About 400 pixels on the long side.
pub const CAMDROP_SIZE_TILE: i32 = 2;
/// 1,400 to 2,560 pixels on the long side, if the file has that many.
pub const CAMDROP_SIZE_SCREEN: i32 = 3;
/// The largest that the file holds.
pub const CAMDROP_SIZE_FULL: i32 = 4;

pub type PictureOut = Out<Picture>;

fn picture_size(size: i32) -> Result<PictureSize> {
    match size {
        CAMDROP_SIZE_THUMBNAIL => Ok(PictureSize::Thumbnail),
        CAMDROP_SIZE_TILE => Ok(PictureSize::Tile),
        CAMDROP_SIZE_SCREEN => Ok(PictureSize::Screen),
        CAMDROP_SIZE_FULL => Ok(PictureSize::Full),
        _ => Err(unknown_constant("size")),
    }
}

/// Gives a picture of a record's JPEG, HEIF or RAW file, at a CAMDROP_SIZE_*. Keep it off a UI thread.
///
/// It is made at low priority, and cached. The error's text is a sentence to show in the picture's place.
#[unsafe(no_mangle)]
pub extern "C" fn camdrop_gallery_picture(
    gallery: Option<&GalleryHandle>,
    record: u64,
    size: i32,
    picture: PictureOut,
) -> Code {
    picture.give("picture", &|| Ok(own(gallery, "gallery")?.shots.picture(record, picture_size(size)?)?))
}

/// Returns at once, and makes a new record's pictures in the background, so that they outlast a hot folder's move.
#[unsafe(no_mangle)]
pub extern "C" fn camdrop_gallery_prepare(gallery: Option<&GalleryHandle>, record: u64) -> Code {
    call(&|| own(gallery, "gallery").map(|gallery| gallery.shots.prepare(record)))
}

/// Gives a record's "summary" (one line), "iso", "lens", and as real numbers "shutter" (seconds), "aperture",
/// "focal_length" and "compensation". What the file does not say is null.
#[unsafe(no_mangle)]
pub extern "C" fn camdrop_gallery_exposure(gallery: Option<&GalleryHandle>, record: u64, exposure: ValueOut) -> Code {
    exposure.give("exposure", &|| to_value(&own(gallery, "gallery")?.shots.exposure(record)?))
}

/// Like camdrop_gallery_picture for any file, on the calling thread and with no cache.
#[unsafe(no_mangle)]
pub extern "C" fn camdrop_photo_picture(path: Text, size: i32, picture: PictureOut) -> Code {
    picture.give("picture", &|| Ok(Picture::read(Path::new(path.get("path")?), picture_size(size)?)?))
}

/// Like camdrop_gallery_exposure for any file.
#[unsafe(no_mangle)]
pub extern "C" fn camdrop_photo_exposure(path: Text, exposure: ValueOut) -> Code {
    exposure.give("exposure", &|| to_value(&Exposure::read(Path::new(path.get("path")?))?))
}

/// Gives "width" and "height" before any turning, "orientation" (the EXIF value, 1 to 8) and "size", in bytes.
#[unsafe(no_mangle)]
pub extern "C" fn camdrop_picture_describe(picture: Option<&Picture>, facts: ValueOut) -> Code {
    facts.give("facts", &|| {
        let picture = handle(picture, "picture")?;
        Ok(with(to_value(picture)?, "size", picture.jpeg.len().into()))
    })
}

/// Copies the JPEG, whole or not at all. It holds its orientation and colour profile, and no other metadata.
#[unsafe(no_mangle)]
pub extern "C" fn camdrop_picture_jpeg(
    picture: Option<&Picture>,
    buffer: *mut u8,
    capacity: u32,
    length: *mut u32,
) -> Code {
    call(&|| Buffer::new(buffer, capacity, length).put_bytes(&handle(picture, "picture")?.jpeg))
}

/// Frees the picture.
#[unsafe(no_mangle)]
pub extern "C" fn camdrop_picture_free(picture: *mut Picture) -> Code {
    free(picture)
}
