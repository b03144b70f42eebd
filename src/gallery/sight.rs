//! Who sees which shots, and how much of each. Every rule about links is here, as pure functions.

use super::index::{Entry, Member, Span};
use super::{Shot, ShotFile, ShotFilter, ViewerLink};
use crate::error::{Error, ErrorKind, Result};
use crate::ledger::ratings::Stars;
use crate::photo::{PhotoType, media_type};
use std::net::IpAddr;

/// Whose eyes: the owner's, or those of a link as it is at this moment.
pub(crate) enum Sight {
    Owner,
    Link(ViewerLink),
}

/// What goes beyond looking.
#[derive(Clone, Copy)]
pub(crate) enum Deed {
    Rate,
    Download,
    /// Sending a shot and writing sidecars.
    Manage,
}

/// A filter, prepared for many shots.
pub(super) struct Wanted {
    filter: ShotFilter,
    day: String,
    /// The addresses that have the camera's name now.
    addresses: Vec<IpAddr>,
}

const UNKNOWN_CAMERA: &str = "Camera";

impl Wanted {
    pub fn new(filter: &ShotFilter, addresses: Vec<IpAddr>) -> Self {
        let lower = |text: &Option<String>| text.as_ref().map(|text| text.trim().to_lowercase());
        let (job, camera, name) = (lower(&filter.job), lower(&filter.camera), lower(&filter.name));
        let day = filter.day.map(|day| day.to_string()).unwrap_or_default();
        Self { filter: ShotFilter { job, camera, name, ..*filter }, day, addresses }
    }
}

fn equals(text: &str, lower_case: &str) -> bool {
    if text.is_ascii() { text.eq_ignore_ascii_case(lower_case) } else { text.to_lowercase() == lower_case }
}

fn rating(entry: &Entry, stars: &Stars) -> u8 {
    stars.get(&*entry.id).copied().or(entry.camera_rating).unwrap_or(0)
}

pub(super) fn is_memo(name: &str) -> bool {
    media_type(name).starts_with("audio/")
}

/// Lower is better: a whole JPEG is the picture as it was meant, and of a HEIF only the thumbnail can be shown.
pub(super) fn picture_rank(photo_type: PhotoType, cut_off: bool) -> Option<u8> {
    match photo_type {
        PhotoType::Jpeg => Some(if cut_off { 3 } else { 0 }),
        PhotoType::Raw => Some(1),
        PhotoType::Heif => Some(2),
        _ => None,
    }
}

fn kinds(files: &[Member]) -> String {
    let types = [PhotoType::Video, PhotoType::Raw, PhotoType::Jpeg, PhotoType::Heif].into_iter();
    let present = types.filter(|kind| files.iter().any(|file| file.photo_type == *kind)).map(PhotoType::label);
    let labels: Vec<_> = present.chain(files.iter().any(|file| is_memo(&file.name)).then_some("Memo")).collect();
    if labels.is_empty() { PhotoType::Other.label().to_owned() } else { labels.join("+") }
}

impl Sight {
    pub fn is_owner(&self) -> bool {
        matches!(self, Self::Owner)
    }

    pub fn allow(&self, deed: Deed) -> Result<()> {
        let refusal = match (self, deed) {
            (Self::Link(link), Deed::Rate) if !link.can_rate => "this link cannot give stars",
            (Self::Link(link), Deed::Download) if !link.can_download => "this link cannot download files",
            (Self::Link(_), Deed::Manage) => "a link cannot do this",
            _ => return Ok(()),
        };
        Err(Error::new(ErrorKind::Forbidden, refusal))
    }

    /// The part of the history that must be searched for this filter.
    pub(super) fn span(&self, filter: &ShotFilter) -> Span {
        let own_job = if let Self::Link(link) = self { link.job.as_ref() } else { None };
        Span { job: own_job.or(filter.job.as_ref()).map(|job| job.trim().to_lowercase()), day: filter.day }
    }

    pub(super) fn covers_job(&self, entry: &Entry) -> bool {
        let Self::Link(ViewerLink { job: Some(own), .. }) = self else { return true };
        entry.job.as_deref().is_some_and(|job| job == own || job.to_lowercase() == own.to_lowercase())
    }

    pub(super) fn sees(&self, entry: &Entry, stars: &Stars) -> bool {
        let Self::Link(link) = self else { return true };
        self.covers_job(entry) && rating(entry, stars) >= link.min_rating
    }

    /// A filter matches only what the asker could see anyway, so that it cannot be used to probe for the rest.
    pub(super) fn wants(&self, wanted: &Wanted, entry: &Entry, stars: &Stars) -> bool {
        let (filter, camera) = (&wanted.filter, &entry.camera);
        let is_own_camera = |text: &str| {
            equals(&camera.host, text)
                || camera.serial.as_ref().is_some_and(|serial| equals(serial, text))
                || wanted.addresses.contains(&camera.address)
        };
        let is_named = |file: &Member, part: &str| {
            let holds = |name: &str| name.to_lowercase().contains(part);
            holds(file.original()) || (self.is_owner() && file.original() != &*file.name && holds(&file.name))
        };
        entry.time.starts_with(&wanted.day)
            && filter.job.as_ref().is_none_or(|wanted| self.job(entry).is_some_and(|job| equals(job, wanted)))
            && filter
                .camera
                .as_ref()
                .is_none_or(|text| equals(self.camera(entry), text) || (self.is_owner() && is_own_camera(text)))
            && filter.photo_type.is_none_or(|kind| entry.files.iter().any(|file| file.photo_type == kind))
            && (filter.min_rating == 0 || rating(entry, stars) >= filter.min_rating)
            && self.sees(entry, stars)
            && filter.name.as_ref().is_none_or(|part| entry.files.iter().any(|file| is_named(file, part)))
    }

    pub(super) fn camera<'a>(&self, entry: &'a Entry) -> &'a str {
        match self {
            Self::Owner => &entry.camera.label,
            Self::Link(_) => entry.camera.model.as_deref().unwrap_or(UNKNOWN_CAMERA),
        }
    }

    /// A link to all shots learns no job's name, which is often that of another client.
    fn job<'a>(&self, entry: &'a Entry) -> Option<&'a String> {
        entry.job.as_deref().filter(|_| !matches!(self, Self::Link(ViewerLink { job: None, .. })))
    }

    pub(super) fn describe(&self, entry: &Entry, stars: &Stars) -> Shot {
        let describe_file = |file: &Member| ShotFile {
            record: file.record,
            name: if self.is_owner() { &file.name } else { file.original() }.to_owned(),
            photo_type: file.photo_type,
            media_type: media_type(&file.name),
            size: file.size,
            cut_off: file.cut_off,
            path: self.is_owner().then(|| file.path()),
        };
        let files: Vec<_> = entry.files.iter().map(describe_file).collect();
        let ranked = files.iter().filter_map(|file| Some((picture_rank(file.photo_type, file.cut_off)?, file)));
        let picture = ranked.min_by_key(|(rank, _)| *rank).map(|(_, file)| file);
        // Of a clip and its proxy, the larger is the clip.
        let clip = files.iter().filter(|file| file.photo_type == PhotoType::Video).max_by_key(|file| file.size);
        let main = clip.or(picture).or(files.first()).map_or("", |file| &file.name);
        Shot {
            id: entry.id.to_string(),
            name: main.rsplit_once('.').map_or(main, |(stem, _)| stem).to_owned(),
            kinds: kinds(&entry.files),
            time: entry.time.to_string(),
            captured: entry.captured.as_deref().map(str::to_owned),
            job: self.job(entry).cloned(),
            camera: self.camera(entry).to_owned(),
            rating: rating(entry, stars),
            picture: picture.map(|file| file.record),
            files,
        }
    }
}
