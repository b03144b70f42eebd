//! Received photos, by the id of their record. Only JPEG goes out, whatever a file is called.

use super::super::response::Body;
use super::{Answer, Call, Refusal, Response};
use crate::{Error, ErrorKind, Outcome, Result, ServerFolder, Thumbnail};
use std::fs::File;
use std::io::{self, Read, Seek};
use std::path::PathBuf;

const JPEG_TYPE: &str = "image/jpeg";
const JPEG_START: [u8; 3] = [0xFF, 0xD8, 0xFF];

pub(super) fn received_file(folder: &ServerFolder, id: u64) -> Result<PathBuf> {
    let record = folder.record(id)?;
    // A `shorter` record names a file that was there before, and three bytes are enough to earn one.
    // Leaving it out stops a home set to someone's picture folder from reading that folder out.
    let was_sent_whole = record.outcome.is_new_content() || record.outcome == Outcome::Duplicate;
    let path = record.path.filter(|path| was_sent_whole && path.is_file());
    path.ok_or_else(|| Error::new(ErrorKind::NotFound, format!("record {id} has no file, or it has been moved")))
}

pub(super) fn picture(call: &Call<'_>) -> Answer {
    let path = received_file(call.folder, call.number()?)?;
    let open_if_jpeg = || {
        let (mut file, mut start) = (File::open(&path)?, Vec::new());
        (&file).take(JPEG_START.len() as u64).read_to_end(&mut start)?;
        file.rewind()?;
        let len = file.metadata()?.len();
        io::Result::Ok((start == JPEG_START).then(|| file.take(len)))
    };
    let file = open_if_jpeg().map_err(|error| Error::io(format_args!("read {}", path.display()), &error))?;
    Ok(Response::new(JPEG_TYPE, Body::File(file.ok_or_else(|| Refusal::new(404, "that file is not a JPEG"))?)))
}

pub(super) fn thumbnail(call: &Call<'_>) -> Answer {
    let Thumbnail { orientation, jpeg } = Thumbnail::read(&received_file(call.folder, call.number()?)?)?;
    let jpeg = jpeg.filter(|jpeg| jpeg.starts_with(&JPEG_START));
    let jpeg = jpeg.ok_or_else(|| Refusal::new(404, "that file holds no thumbnail"))?;
    Ok(Response::new(JPEG_TYPE, Body::Bytes(jpeg.into())).with_header("Camdrop-Orientation", orientation))
}
