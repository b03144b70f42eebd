//! Received files and their pictures, by the id of their record.

use super::super::response::{Body, most_being_sent, reserve_until_sent};
use super::{Answer, Call, Refusal, Response};
use crate::budget;
use crate::{Error, ErrorKind, PictureSize, Result, Thumbnail};
use std::io::{self, Read, Seek};
use std::path::PathBuf;

const JPEG_TYPE: &str = "image/jpeg";
const JPEG_START: [u8; 3] = [0xFF, 0xD8, 0xFF];
/// What is reserved for a picture of any size but the full one.
const SCALED_BYTES: u64 = 800_000;

pub(super) fn received_path(call: &Call<'_>, id: u64) -> Result<PathBuf> {
    call.gallery.open_file(id)?.path.ok_or_else(|| Error::new(ErrorKind::NotFound, format!("record {id} has no file")))
}

pub(super) fn preview(call: &Call<'_>) -> Answer {
    let mut query = call.query()?;
    let size = query.take_parsed("size", "thumbnail, tile, screen or full")?.unwrap_or(PictureSize::Screen);
    query.finish()?;
    let (record, total) = (call.number()?, most_being_sent());
    let file_bytes = || call.folder.record(record).map_or(0, |record| record.size);
    let most_bytes = if size == PictureSize::Full { file_bytes().max(SCALED_BYTES) } else { SCALED_BYTES };
    let memory = Some(reserve_until_sent(most_bytes)?);
    let picture = call.gallery.picture(record, size)?;
    if picture.jpeg.len() as u64 > total {
        return Err(budget::too_much(picture.jpeg.len() as u64, total).into());
    }
    let response = Response { memory, ..Response::new(JPEG_TYPE, Body::Bytes(picture.jpeg.into())) };
    Ok(response.with_header("Camdrop-Orientation", picture.orientation))
}

pub(super) fn exposure(call: &Call<'_>) -> Answer {
    Response::json(&call.gallery.exposure(call.number()?)?)
}

/// Always as a download, so that a browser never runs what a camera sent, whatever it is called.
pub(super) fn file(call: &Call<'_>) -> Answer {
    let received = call.gallery.open_file(call.number()?)?;
    Ok(Response::new("application/octet-stream", Body::File(received.file.take(received.len))).saved_as(&received.name))
}

/// Only JPEG goes out, whatever a file is called.
pub(super) fn picture(call: &Call<'_>) -> Answer {
    let received = call.gallery.open_file(call.number()?)?;
    let (mut file, mut start) = (received.file, Vec::new());
    let read = (&file).take(JPEG_START.len() as u64).read_to_end(&mut start).and_then(|_| file.rewind());
    read.map_err(|error: io::Error| Error::io(format_args!("read {}", received.name), &error))?;
    if start != JPEG_START {
        return Err(Refusal::new(404, "that file is not a JPEG"));
    }
    Ok(Response::new(JPEG_TYPE, Body::File(file.take(received.len))))
}

pub(super) fn thumbnail(call: &Call<'_>) -> Answer {
    let Thumbnail { orientation, jpeg, .. } = Thumbnail::read(&received_path(call, call.number()?)?)?;
    let jpeg = jpeg.filter(|jpeg| jpeg.starts_with(&JPEG_START));
    let jpeg = jpeg.ok_or_else(|| Refusal::new(404, "that file holds no thumbnail"))?;
    Ok(Response::new(JPEG_TYPE, Body::Bytes(jpeg.into())).with_header("Camdrop-Orientation", orientation))
}
