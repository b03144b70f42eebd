//! The one way from a record to the bytes of its file.

use crate::clock::write_moment;
use crate::error::{Error, ErrorKind, Result};
use crate::event::{Outcome, Record};
use crate::fingerprint::Fingerprint;
use crate::photo::{PhotoType, read_facts};
use std::fs::File;
use std::io;
use std::path::PathBuf;

/// An original, opened for reading. From [`Gallery::open_file`](super::Gallery::open_file).
#[derive(Debug)]
#[non_exhaustive]
pub struct ReceivedFile {
    /// At its start.
    pub file: File,
    /// In bytes.
    pub len: u64,
    /// As in [`ShotFile::name`](super::ShotFile::name).
    pub name: String,
    /// As in [`ShotFile::media_type`](super::ShotFile::media_type).
    pub media_type: &'static str,
    /// None for a link.
    pub path: Option<PathBuf>,
}

/// A `shorter` record names a file that was there before, and three bytes are enough to earn one. Leaving it out stops
/// a home that is set to somebody's picture folder from reading that folder out.
pub(super) fn was_sent_whole(record: &Record) -> bool {
    record.outcome.is_new_content() || record.outcome == Outcome::Duplicate
}

pub(super) fn no_file(id: u64) -> Error {
    Error::new(ErrorKind::NotFound, format!("record {id} has no file"))
}

/// Version 1 noted only the size.
fn is_content_of(record: &Record, file: &File) -> io::Result<bool> {
    Ok(match record.fingerprint {
        Some(known) => Fingerprint::of(file)? == known && !tells_of_another_moment(record, file)?,
        None => file.metadata()?.len() == record.size,
    })
}

/// A DNG or a HEIF can keep its metadata in the middle, so that two photos begin and end alike.
fn tells_of_another_moment(record: &Record, file: &File) -> io::Result<bool> {
    if !matches!(PhotoType::of_name(record.original_name()), PhotoType::Raw | PhotoType::Heif) {
        return Ok(false);
    }
    let own = read_facts(file)?.shot.map(write_moment);
    Ok(own.zip(record.captured.as_ref()).is_some_and(|(own, recorded)| own != *recorded))
}

/// Captions and stars that another program writes into a file change its beginning, but neither its end, nor what it
/// says of camera and moment.
fn is_edit_of(record: &Record, file: &File) -> io::Result<bool> {
    let (Some(known), Some(captured)) = (record.fingerprint, &record.captured) else { return Ok(false) };
    let facts = read_facts(file)?;
    Ok(facts.shot.map(write_moment).as_ref() == Some(captured)
        && (&facts.model, &facts.serial) == (&record.model, &record.serial)
        && Fingerprint::of(file)?.ends_like(known))
}

/// Opens the file only if it is still the one that arrived, or that one with its metadata edited: after a hot folder,
/// another photo may have its name.
pub(super) fn open(record: &Record) -> Result<File> {
    let path = record.path.as_ref().filter(|_| was_sent_whole(record)).ok_or_else(|| no_file(record.id))?;
    let open_if_same = || {
        // Opening a FIFO would wait for ever.
        if !std::fs::metadata(path)?.is_file() {
            return Ok(None);
        }
        let file = File::open(path)?;
        io::Result::Ok((is_content_of(record, &file)? || is_edit_of(record, &file)?).then_some(file))
    };
    match open_if_same() {
        Ok(Some(file)) => Ok(file),
        Ok(None) => Err(Error::new(ErrorKind::NotFound, "the file has been changed or replaced since it arrived")),
        Err(error) if matches!(error.kind(), io::ErrorKind::NotFound | io::ErrorKind::NotADirectory) => {
            Err(Error::new(ErrorKind::NotFound, "the file has been moved away, or its disk is unplugged"))
        }
        Err(error) => Err(Error::io(format_args!("read {}", path.display()), &error)),
    }
}
