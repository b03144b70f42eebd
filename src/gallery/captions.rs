//! A shot's caption and crop, and the copy that would be sent.

use super::handle::Gallery;
use super::received;
use super::shot::Shot;
use super::viewer::{Action, Viewer};
use crate::captions::{self, Caption, Source};
use crate::catalogue::{Entry, Marked};
use crate::config::caption::{CROP, Fields};
use crate::config::preparation::{Preparation, check_built};
use crate::config::{CaptionField, bell};
use crate::error::{Error, ErrorKind, Result};
use crate::outbox::{self, PlannedDelivery};
use crate::photo::{PhotoType, Picture, PictureSize};
use crate::prepare::{self, Prepared, Recipe};
use std::collections::BTreeMap;
use std::fs::File;

/// What a shot would be sent with. Each map is by the keys of [`CaptionField::ALL`], and has no empty text.
#[derive(Debug, Clone, PartialEq, Eq, serde::Serialize)]
#[non_exhaustive]
pub struct ShotCaption {
    /// As it is now. Its [`marks`](Shot::marks) have the fields and the crop that it was given, as they were typed.
    pub shot: Shot,
    /// The shot's own over its job's over its file's, with the variables and codes that are known filled in.
    pub fields: BTreeMap<&'static str, String>,
    /// What the camera wrote.
    pub in_file: BTreeMap<&'static str, String>,
    /// For each field that cannot be sent as it is, why.
    pub faults: BTreeMap<&'static str, String>,
    /// For each field with a variable that stood for nothing, a phrase that says so. That holds no shot.
    pub blanks: BTreeMap<&'static str, String>,
    /// The fields that IIM cuts short. XMP has them whole.
    pub too_long: Vec<&'static str>,
    /// The width and height of the upright picture before any crop; None if the file does not tell.
    pub pixels: Option<[u32; 2]>,
    /// The destinations of its job: those that name the job, and those that name none and ask for prepared copies.
    pub destinations: Vec<PlannedDelivery>,
}

/// What helps to type the captions of one job.
#[derive(Debug, Clone, PartialEq, Eq, serde::Serialize)]
#[non_exhaustive]
pub struct CaptionCodes {
    /// What stands on both sides of a code.
    pub delimiter: char,
    /// Each code of the rosters with its replacements, in which further codes are filled in.
    pub codes: BTreeMap<String, Vec<String>>,
    /// The job's fields, as they were typed.
    pub template: BTreeMap<String, String>,
}

/// The copy that a destination would get.
#[derive(Debug, Clone, PartialEq, Eq, serde::Serialize)]
#[non_exhaustive]
pub struct PreparedCopy {
    /// The file itself, with its metadata. A link without `can_download` gets a picture of it, of screen size.
    #[serde(skip)]
    pub picture: Picture,
    /// In pixels, upright.
    pub width: u32,
    /// In pixels, upright.
    pub height: u32,
    /// In bytes.
    pub size: u64,
}

fn joined(fields: &Fields) -> BTreeMap<&'static str, String> {
    CaptionField::ALL.iter().filter_map(|row| Some((row.field.key, row.join(fields.get(row.field.key)?)))).collect()
}

/// All of these are [`Unsupported`](ErrorKind::Unsupported) without the feature `prepare`. A link needs `can_caption`.
impl Gallery {
    /// What a shot would be sent with, and where to.
    pub fn caption(&self, shot: &str) -> Result<ShotCaption> {
        check_built()?;
        self.acting(|viewer| {
            let (entry, marks) = (self.captionable(viewer, shot)?, self.desk.catalogue.marks()?);
            let (shot, (source, file)) = (marks.of(&entry), self.source_of(&entry)?);
            let caption = self.finished(viewer, shot, &source)?;
            Ok(ShotCaption {
                shot: self.describe_one(viewer, entry.clone())?,
                fields: joined(&caption.fields),
                in_file: joined(&source.own),
                too_long: caption.too_long(),
                pixels: file.ok().and_then(|file| prepare::upright_size(&file)),
                destinations: outbox::planned_deliveries(&self.desk.folder, shot, &source, &caption)
                    .map_err(|error| viewer.discreet(error))?,
                blanks: caption.blanks.into_iter().collect(),
                faults: caption.faults.into_iter().collect(),
            })
        })
    }

    /// The codes and the template of a shot's job.
    pub fn caption_codes(&self, shot: &str) -> Result<CaptionCodes> {
        check_built()?;
        self.acting(|viewer| {
            let (entry, marks) = (self.captionable(viewer, shot)?, self.desk.catalogue.marks()?);
            let template = captions::template_for_shots(&self.desk.folder, marks.of(&entry).job());
            let template = template.map_err(|error| viewer.discreet(error))?;
            Ok(CaptionCodes {
                codes: captions::flattened_codes(&template)?,
                delimiter: template.delimiter,
                template: template.fields,
            })
        })
    }

    /// Gives these shots fields of [`CaptionField::ALL`] and a `crop`, all or none, as one step for
    /// [`undo`](Self::undo). Empty text takes the shot's own value away, so that its job's counts again.
    ///
    /// `seen` has the values of [`Shot::marks`] that the caller began from, with empty text for none. If a shot has
    /// another by now, nothing is saved, and the error is [`AlreadyExists`](ErrorKind::AlreadyExists) with that field.
    pub fn set_caption(&self, shots: &[&str], values: &[(&str, &str)], seen: &[(&str, &str)]) -> Result<Vec<Shot>> {
        check_built()?;
        let mut keys = values.iter().chain(seen).map(|(key, _)| *key).filter(|key| *key != CROP);
        keys.try_for_each(|key| CaptionField::find(key).map(drop))?;
        if values.is_empty() {
            return Err(Error::new(ErrorKind::Invalid, "no field is given"));
        }
        // The shot may have been held for this.
        self.mark_unless_changed(shots, values, seen).inspect(|_| bell::ring(&self.desk.folder))
    }

    /// Makes the JPEG that a destination would get now, even of a shot that it holds, and sends nothing. Without a
    /// destination, it has the fields and the crop. It takes a moment, so keep it off a UI thread.
    pub fn prepared_copy(&self, shot: &str, destination: Option<&str>) -> Result<PreparedCopy> {
        check_built()?;
        self.acting(|viewer| {
            let (entry, marks) = (self.captionable(viewer, shot)?, self.desk.catalogue.marks()?);
            let (shot, (source, file)) = (marks.of(&entry), self.source_of(&entry)?);
            let asked = match destination {
                Some(name) => {
                    self.check_may_send(viewer, shot, name)
                        .and_then(|()| self.desk.folder.destination(name))?
                        .preparation
                }
                None => Preparation { captions: true, from_raw: true, ..Preparation::default() },
            };
            let is_raw = captions::main_file(&entry).is_some_and(|file| file.photo_type != PhotoType::Jpeg);
            if !asked.is_asked() || (is_raw && !asked.from_raw) {
                return Err(Error::invalid(
                    "destination",
                    "this destination gets no prepared JPEG of this shot; that takes `captions` or `long_edge`, and for a RAW `from_raw`",
                ));
            }
            let (writing, file) = (self.finished(viewer, shot, &source)?.to_writing(shot, &source), file?);
            let recipe = Recipe::new(&asked, &writing, captions::crop_of(shot)?);
            let Prepared { jpeg, width, height, orientation, .. } = prepare::in_background(&|| match is_raw {
                true => prepare::copy_of_raw(&file, &source.record, &recipe),
                false => prepare::copy_of_jpeg(&file, &recipe),
            })?;
            let (size, stored) = (jpeg.len() as u64, if orientation >= 5 { (height, width) } else { (width, height) });
            let picture = match viewer.allow(Action::Download) {
                Ok(()) => Picture { jpeg, width: stored.0, height: stored.1, orientation },
                Err(_) => Picture::of_bytes(&jpeg, PictureSize::Screen)?,
            };
            Ok(PreparedCopy { picture, width, height, size })
        })
    }

    fn captionable(&self, viewer: &Viewer, shot: &str) -> Result<Entry> {
        viewer.allow(Action::Caption)?;
        self.visible_entry(viewer, shot)
    }

    fn finished(&self, viewer: &Viewer, shot: Marked<'_>, source: &Source) -> Result<Caption> {
        let template =
            captions::template_for_shots(&self.desk.folder, shot.job()).map_err(|error| viewer.discreet(error))?;
        Ok(Caption::of(shot, &template, source, &|| captions::sequence_number(&self.desk.catalogue, shot)))
    }

    /// A shot can be captioned even if its file has been moved away, since the outbox may still hold it.
    fn source_of(&self, shot: &Entry) -> Result<(Source, Result<File>)> {
        let main = captions::main_file(shot);
        let record = self.desk.folder.record(
            main.ok_or_else(|| Error::new(ErrorKind::Invalid, "this shot has no whole JPEG or RAW file to caption"))?
                .record,
        )?;
        let file = received::open(&record);
        Ok((
            file.as_ref()
                .map_or_else(|_| Ok(Source::without_file(record.clone())), |file| Source::read(record.clone(), file))?,
            file,
        ))
    }
}
