//! Which tags hold the facts and the thumbnails.

use super::tiff::{Directory, Tiff};
use super::{LARGEST_THUMBNAIL, values};
use crate::photo::Facts;
use crate::photo::source::Source;
use std::ops::Range;
use time::PrimitiveDateTime;

const SUBFILE_TYPE: u16 = 0x00FE;
const COMPRESSION: u16 = 0x0103;
const MAKE: u16 = 0x010F;
const MODEL: u16 = 0x0110;
const STRIP_OFFSET: u16 = 0x0111;
const ORIENTATION: u16 = 0x0112;
const STRIP_LENGTH: u16 = 0x0117;
const ARTIST: u16 = 0x013B;
const SUB_DIRECTORIES: u16 = 0x014A;
const JPEG_OFFSET: u16 = 0x0201;
const JPEG_LENGTH: u16 = 0x0202;
const EXIF_DIRECTORY: u16 = 0x8769;
const DATE_ORIGINAL: u16 = 0x9003;
const DATE_DIGITIZED: u16 = 0x9004;
const MAKER_NOTE: u16 = 0x927C;
const BODY_SERIAL: u16 = 0xA431;
const DNG_SERIAL: u16 = 0xC62F;

const CANON_SERIAL: u16 = 0x000C;
const NIKON_PREVIEW_DIRECTORY: u16 = 0x0011;
const NIKON_SERIAL: u16 = 0x001D;
const NIKON_OLD_SERIAL: u16 = 0x00A0;
const OLYMPUS_THUMBNAIL: u16 = 0x0100;
const PANASONIC_JPEG: u16 = 0x002E;

/// How far a chain or list of images is followed; this also ends a chain that loops.
const MOST_IMAGES: u32 = 6;

/// What a search has come across. The first value for each fact stands.
#[derive(Default)]
pub(super) struct Found {
    facts: Facts,
    digitized: Option<PrimitiveDateTime>,
    pub orientation: Option<u8>,
    /// Where an RW2 file has the JPEG that holds the rest of its tags.
    pub panasonic_jpeg: Option<u64>,
    /// Looking for them takes more reads, which an upload should not wait for.
    wants_thumbnails: bool,
    /// Places that claim to hold a JPEG of a size we accept.
    pub thumbnails: Vec<Range<u64>>,
}

fn fill<T>(slot: &mut Option<T>, read: impl FnOnce() -> Option<T>) {
    if slot.is_none() {
        *slot = read();
    }
}

impl Found {
    pub fn with_thumbnails() -> Self {
        Self { wants_thumbnails: true, ..Self::default() }
    }

    /// The plain `DateTime` tag is no fallback: editors set it to the time of saving.
    pub fn into_facts(self) -> Facts {
        Facts { shot: self.facts.shot.or(self.digitized), ..self.facts }
    }

    pub fn read_tiff(&mut self, source: &mut Source, place: Range<u64>) -> Option<()> {
        let (tiff, first) = Tiff::open(source, place)?;
        let main = tiff.directory(source, first)?;
        self.read_standard_tags(source, &main);
        fill(&mut self.panasonic_jpeg, || Some(main.place(PANASONIC_JPEG)?.start));
        if let Some(exif) = main.child(source, EXIF_DIRECTORY) {
            self.read_standard_tags(source, &exif);
            if self.facts.serial.is_none() || self.wants_thumbnails {
                self.read_maker_note(source, &exif);
            }
        }
        if self.wants_thumbnails {
            self.visit_images(source, main);
        }
        Some(())
    }

    /// A CR3 file keeps the maker note as a TIFF structure of its own.
    pub fn read_canon_tiff(&mut self, source: &mut Source, place: Range<u64>) -> Option<()> {
        let (tiff, first) = Tiff::open(source, place)?;
        self.read_canon_note(&tiff.directory(source, first)?);
        Some(())
    }

    pub fn offer_thumbnail(&mut self, place: Range<u64>) {
        if self.wants_thumbnails && (4..=LARGEST_THUMBNAIL).contains(&place.end.saturating_sub(place.start)) {
            self.thumbnails.push(place);
        }
    }

    /// Makers disagree on which directory holds which tag, so each is asked for all.
    fn read_standard_tags(&mut self, source: &mut Source, directory: &Directory) {
        let mut text = |tag| directory.text(source, tag);
        fill(&mut self.facts.make, || text(MAKE));
        fill(&mut self.facts.model, || text(MODEL));
        fill(&mut self.facts.artist, || text(ARTIST));
        fill(&mut self.facts.shot, || values::date(&text(DATE_ORIGINAL)?));
        fill(&mut self.digitized, || values::date(&text(DATE_DIGITIZED)?));
        fill(&mut self.facts.serial, || text(BODY_SERIAL).or_else(|| text(DNG_SERIAL)));
        fill(&mut self.orientation, || {
            u8::try_from(directory.number(ORIENTATION)?).ok().filter(|value| (1..=8).contains(value))
        });
    }

    fn read_maker_note(&mut self, source: &mut Source, exif: &Directory) -> Option<()> {
        let start = exif.place(MAKER_NOTE)?.start;
        match &source.array::<8>(start)? {
            [b'N', b'i', b'k', b'o', b'n', 0, 2, _] => {
                let (tiff, first) = Tiff::open(source, start + 10..exif.tiff.place.end)?;
                let note = tiff.directory(source, first)?;
                let mut text = |tag| note.text(source, tag);
                let serial = text(NIKON_SERIAL).or_else(|| text(NIKON_OLD_SERIAL));
                // The D70 puts a label in front, which ExifTool spells this way.
                fill(&mut self.facts.serial, || Some(serial?.replacen("NO=", "No=", 1)));
                if self.wants_thumbnails {
                    self.offer_image(&note.child(source, NIKON_PREVIEW_DIRECTORY)?);
                }
            }
            signature @ (b"OLYMPUS\0" | b"OM SYSTE") if self.wants_thumbnails => {
                let first = if signature == b"OLYMPUS\0" { 12 } else { 16 };
                self.offer_thumbnail(exif.tiff.rebased(start).directory(source, first)?.place(OLYMPUS_THUMBNAIL)?);
            }
            _ if self.facts.make.as_ref()?.starts_with("Canon") => {
                let offset = u32::try_from(start - exif.tiff.place.start).ok()?;
                self.read_canon_note(&exif.tiff.directory(source, offset)?);
            }
            _ => {}
        }
        Some(())
    }

    /// Canon stores a number; the spellings are those that ExifTool shows for each body.
    fn read_canon_note(&mut self, note: &Directory) {
        let model = self.facts.model.as_deref().unwrap_or_default();
        fill(&mut self.facts.serial, || {
            Some(match note.number(CANON_SERIAL).filter(|&number| number != 0)? {
                number if model.ends_with("EOS D30") => format!("{:04x}{:05}", number >> 16, number & 0xFFFF),
                number if model.contains("EOS-1D") => format!("{number:06}"),
                number => format!("{number:010}"),
            })
        });
    }

    fn visit_images(&mut self, source: &mut Source, main: Directory) {
        for index in 0..MOST_IMAGES {
            let Some(offset) = main.offset(source, SUB_DIRECTORIES, index) else { break };
            if let Some(image) = main.tiff.directory(source, offset) {
                self.offer_image(&image);
            }
        }
        let chain = std::iter::successors(Some(main), |image| image.tiff.directory(source, image.next?));
        for image in chain.take(MOST_IMAGES as usize) {
            self.offer_image(&image);
        }
    }

    fn offer_image(&mut self, image: &Directory) {
        let span = |offset, length| image.tiff.span(image.number(offset)?, image.number(length)?.into());
        // Sensor data can be a JPEG strip too, of a kind that no browser shows; previews are marked as reduced.
        let is_reduced_jpeg = image.number(SUBFILE_TYPE) == Some(1) && matches!(image.number(COMPRESSION), Some(6 | 7));
        let strip = || span(STRIP_OFFSET, STRIP_LENGTH).filter(|_| is_reduced_jpeg);
        if let Some(place) = span(JPEG_OFFSET, JPEG_LENGTH).or_else(strip) {
            self.offer_thumbnail(place);
        }
    }
}
