//! What a gallery gives of each file: pictures, exposure data, the original, and a sidecar.

use super::handle::Gallery;
use super::received::{self, ReceivedFile};
use super::sidecars::{self, Sidecars};
use super::viewer::{Action, Viewer, is_memo, picture_rank};
use crate::budget;
use crate::catalogue::ShotFilter;
use crate::error::{Error, ErrorKind, Result};
use crate::event::Record;
use crate::photo::{Exposure, PhotoType, Picture, PictureSize, media_type};
use std::collections::HashSet;
use std::io::Seek;
use std::path::{Path, PathBuf};
use std::rc::Rc;

/// Why a shot got no sidecar, as a value and as text. After photos have been archived, that is each of them.
const BYTES_OF_A_REFUSAL: u64 = 300;

fn stored_name(record: &Record) -> String {
    record.path.as_deref().and_then(Path::file_name).unwrap_or_default().to_string_lossy().into_owned()
}

/// As in [`ShotFile::name`](super::ShotFile::name).
pub(super) fn shown_name(viewer: &Viewer, record: &Record) -> String {
    if viewer.is_owner() { stored_name(record) } else { record.original_name().to_owned() }
}

impl Gallery {
    /// The picture of a record's file. It waits while a thread of low priority makes it.
    ///
    /// Of a file that has been moved away, it gives the best that the cache has. The errors are those of
    /// [`Picture::read`], in words that fit on a tile. A link without `can_download` gets no more than
    /// [`Screen`](PictureSize::Screen).
    pub fn picture(&self, record: u64, size: PictureSize) -> Result<Picture> {
        let may_have_all =
            size != PictureSize::Full || self.acting(|viewer| Ok(viewer.allow(Action::Download).is_ok()))?;
        let size = if may_have_all { size } else { PictureSize::Screen };
        self.of_file_or_partner(record, |record| self.desk.pictures.picture(record, size))
    }

    /// The exposure data of a record's file, which the cache keeps with its pictures.
    pub fn exposure(&self, record: u64) -> Result<Exposure> {
        self.of_file_or_partner(record, |record| self.desk.pictures.exposure(record))
    }

    /// Opens a new photo now, and makes its pictures when there is time, so that it stays visible if a hot folder
    /// takes it. Call it for each [`Stored`](crate::Event::Stored) event while somebody is watching.
    pub fn prepare(&self, record: u64) {
        let prepared = self.acting(|viewer| {
            let record = self.visible_record(viewer, record)?;
            let has_picture = picture_rank(PhotoType::of_name(&stored_name(&record)), record.cut_off).is_some();
            if has_picture { self.desk.pictures.prepare(&record) } else { Ok(()) }
        });
        prepared.unwrap_or_else(|error| log::debug!("record {record} is not prepared: {error}"));
    }

    /// The original, if it is still where it was stored and is still that file, if perhaps with a new caption. A
    /// link needs `can_download`, except for a voice memo.
    pub fn open_file(&self, record: u64) -> Result<ReceivedFile> {
        self.acting(|viewer| {
            let record = self.visible_record(viewer, record)?;
            let stored = stored_name(&record);
            if !is_memo(&stored) {
                viewer.allow(Action::Download)?;
            }
            let mut file = received::open(&record)?;
            // On Windows, reading at an offset moves the position.
            let measured = file.rewind().and_then(|()| file.metadata());
            let len = measured.map_err(|error| Error::io(format_args!("read {stored}"), &error))?.len();
            let media_type = media_type(&stored);
            let name = shown_name(viewer, &record);
            Ok(ReceivedFile { file, len, name, media_type, path: record.path.filter(|_| viewer.is_owner()) })
        })
    }

    /// Writes the stars, label and reject of each shot that was marked at the desk, or has any, into `NAME.xmp` beside its files.
    ///
    /// Originals are never changed, and neither is a sidecar that another program has written or edited.
    pub fn write_sidecars(&self, filter: &ShotFilter) -> Result<Sidecars> {
        self.acting(|viewer| viewer.allow(Action::Manage))?;
        // The records of each shot's photos, with its text. Few texts differ.
        let (mut shots, mut texts) = (Vec::new(), HashSet::<Rc<str>>::new());
        self.each_shot(filter, &mut |_, shot, _| {
            let Some(text) = sidecars::text_for(shot) else { return };
            let text = texts.get(&*text).cloned().unwrap_or_else(|| text.into());
            let photos = shot.entry.files.iter().filter(|file| file.photo_type != PhotoType::Other);
            shots.push((photos.map(|file| file.record).collect::<Box<[_]>>(), text.clone()));
            texts.insert(text);
        })?;
        let (_memory, mut report) = (budget::reserve(shots.len() as u64 * BYTES_OF_A_REFUSAL)?, Sidecars::default());
        for (records, text) in shots.iter().rev() {
            let (mut done, mut failure) = (Vec::<PathBuf>::new(), None);
            for id in records {
                let record = self.desk.folder.record(*id)?;
                let Some(path) = record.path.as_ref().filter(|path| !done.contains(&path.with_extension(""))) else {
                    continue;
                };
                match received::open(&record) {
                    Ok(_) => {
                        report.write_beside(path, text);
                        done.push(path.with_extension(""));
                    }
                    Err(error) => {
                        let name = path.file_stem().unwrap_or_default().display();
                        failure = Some(format!("{name} got no sidecar: {error}."));
                    }
                }
            }
            report.skipped.extend(failure.filter(|_| done.is_empty()));
        }
        Ok(report)
    }

    /// Where a file is gone or holds no picture, another of its shot shows the same frame.
    fn of_file_or_partner<T>(&self, id: u64, read: impl Fn(&Record) -> Result<T>) -> Result<T> {
        self.acting(|viewer| {
            let record = self.visible_record(viewer, id)?;
            match read(&record) {
                Err(error) if error.kind() == ErrorKind::NotFound => {
                    let files = self.entry_of_record(viewer, &record).map(|shot| shot.files).unwrap_or_default();
                    let mut partners =
                        files.iter().filter(|file| file.record != id && picture_rank(file.photo_type, false).is_some());
                    partners.find_map(|file| read(&self.desk.folder.record(file.record).ok()?).ok()).ok_or(error)
                }
                result => result,
            }
        })
    }
}
