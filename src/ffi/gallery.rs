//! The picture desk: shots, ratings and sidecars.

use super::boundary::*;
use super::history::unknown_key;
use super::result::{CAMDROP_ERROR_INVALID, Code, Failure, Result};
use super::server::ServerHandle;
use super::value::to_value;
use crate::sys::Process;
use crate::{Gallery, PhotoType, ServerFolder, ShotFilter};
use serde_json::json;

/// The shots of one server folder, as its owner or one link sees them. It may outlive its server.
pub struct GalleryHandle {
    pub(super) shots: Gallery,
    process: Process,
}

impl GalleryHandle {
    fn new(shots: Gallery) -> Self {
        Self { shots, process: Process::current() }
    }
}

impl Owned for GalleryHandle {
    fn owner(&self) -> Process {
        self.process
    }
}

pub type GalleryOut = Out<GalleryHandle>;

pub(super) fn stars(key: &str, text: &str) -> Result<u8> {
    let stars = text.parse().ok().filter(|stars| *stars <= 5);
    stars.ok_or_else(|| Failure::about(CAMDROP_ERROR_INVALID, key, "must be 0 to 5"))
}

fn photo_type(key: &str, label: &str) -> Result<PhotoType> {
    serde_json::from_value(label.into())
        .map_err(|_| Failure::about(CAMDROP_ERROR_INVALID, key, "must be JPEG, RAW, HEIF, Video or Other"))
}

fn shot_filter(pairs: Pairs) -> Result<ShotFilter> {
    let mut filter = ShotFilter::default();
    for (key, value) in pairs.get()? {
        match key {
            "job" => filter.job = Some(value.to_owned()),
            "day" => filter.day = Some(value.parse()?),
            "camera" => filter.camera = Some(value.to_owned()),
            "min_rating" => filter.min_rating = stars(key, value)?,
            "photo_type" => filter.photo_type = Some(photo_type(key, value)?),
            "name" => filter.name = Some(value.to_owned()),
            _ => return Err(unknown_key(key)),
        }
    }
    Ok(filter)
}

/// Gives a folder's gallery, for use without a server.
#[unsafe(no_mangle)]
pub extern "C" fn camdrop_gallery_open(folder: Option<&ServerFolder>, gallery: GalleryOut) -> Code {
    gallery.give("gallery", &|| Ok(GalleryHandle::new(Gallery::new(handle(folder, "folder")?))))
}

/// Gives a new handle to a server's gallery. What is done through it reaches that server's subscribers.
#[unsafe(no_mangle)]
pub extern "C" fn camdrop_server_gallery(server: Option<&ServerHandle>, gallery: GalleryOut) -> Code {
    gallery.give("gallery", &|| Ok(GalleryHandle::new(own(server, "server")?.server.gallery().clone())))
}

/// Gives the same gallery as the link with this token sees it, without any path, address or user.
///
/// What the link may not see is CAMDROP_ERROR_NOT_FOUND, and what it may not do CAMDROP_ERROR_FORBIDDEN.
#[unsafe(no_mangle)]
pub extern "C" fn camdrop_gallery_for_link(
    gallery: Option<&GalleryHandle>,
    token: Text,
    restricted: GalleryOut,
) -> Code {
    restricted
        .give("restricted", &|| Ok(GalleryHandle::new(own(gallery, "gallery")?.shots.for_link(token.get("token")?)?)))
}

/// Frees the handle.
#[unsafe(no_mangle)]
pub extern "C" fn camdrop_gallery_free(gallery: *mut GalleryHandle) -> Code {
    free_own(gallery, |_| Ok(()))
}

/// Gives "total", and as "shots" at most `count` (and 1,000) of them, newest first, after the newest `skip`.
///
/// `filter` has any of "job", "day", "camera", "min_rating", "photo_type" and "name" (a part of it). A shot is all
/// files of one frame: "id", "name", "kinds" (like RAW+JPEG), "time", "captured", "job", "camera", "rating", "picture"
/// (the record to show; null for a clip) and "files", each with "record", "name", "photo_type", "media_type", "size",
/// "cut_off" and "path".
#[unsafe(no_mangle)]
pub extern "C" fn camdrop_gallery_shots(
    gallery: Option<&GalleryHandle>,
    filter: Pairs,
    skip: u32,
    count: u32,
    page: ValueOut,
) -> Code {
    page.give("page", &|| {
        to_value(&own(gallery, "gallery")?.shots.shots(&shot_filter(filter)?, skip as usize, count as usize)?)
    })
}

/// Gives how many newer shots pass the filter, or null if this one does not.
#[unsafe(no_mangle)]
pub extern "C" fn camdrop_gallery_position(
    gallery: Option<&GalleryHandle>,
    filter: Pairs,
    shot: Text,
    position: ValueOut,
) -> Code {
    position.give("position", &|| {
        to_value(&own(gallery, "gallery")?.shots.position(&shot_filter(filter)?, shot.get("shot")?)?)
    })
}

/// Lists each "camera" among the shots that pass the filter.
#[unsafe(no_mangle)]
pub extern "C" fn camdrop_gallery_cameras(gallery: Option<&GalleryHandle>, filter: Pairs, cameras: ValueOut) -> Code {
    cameras.give("cameras", &|| to_value(&own(gallery, "gallery")?.shots.cameras(&shot_filter(filter)?)?))
}

/// Gives the shot with this "id".
#[unsafe(no_mangle)]
pub extern "C" fn camdrop_gallery_shot(gallery: Option<&GalleryHandle>, id: Text, shot: ValueOut) -> Code {
    shot.give("shot", &|| to_value(&own(gallery, "gallery")?.shots.shot(id.get("id")?)?))
}

/// Gives the shot to which the file of a record belongs.
#[unsafe(no_mangle)]
pub extern "C" fn camdrop_gallery_shot_of(gallery: Option<&GalleryHandle>, record: u64, shot: ValueOut) -> Code {
    shot.give("shot", &|| to_value(&own(gallery, "gallery")?.shots.shot_of(record)?))
}

/// Gives "name", "size", "media_type" and "path" of a record's original, if that is still the file that was stored.
#[unsafe(no_mangle)]
pub extern "C" fn camdrop_gallery_file(gallery: Option<&GalleryHandle>, record: u64, file: ValueOut) -> Code {
    file.give("file", &|| {
        let file = own(gallery, "gallery")?.shots.open_file(record)?;
        Ok(json!({"name": file.name, "size": file.len, "media_type": file.media_type, "path": to_value(&file.path)?}))
    })
}

/// Gives a shot 0 to 5 stars, and gives it back. Its files become owed to each destination that wants that many.
#[unsafe(no_mangle)]
pub extern "C" fn camdrop_gallery_rate(gallery: Option<&GalleryHandle>, id: Text, rating: i32, shot: ValueOut) -> Code {
    shot.give("shot", &|| {
        to_value(&own(gallery, "gallery")?.shots.rate(id.get("id")?, stars("rating", &rating.to_string())?)?)
    })
}

/// Owes a shot's files to one destination, whatever its rating.
#[unsafe(no_mangle)]
pub extern "C" fn camdrop_gallery_send(gallery: Option<&GalleryHandle>, id: Text, destination: Text) -> Code {
    call(&|| Ok(own(gallery, "gallery")?.shots.send(id.get("id")?, destination.get("destination")?)?))
}

/// Writes each shot's stars into an .xmp file beside it, and never changes an original or another program's sidecar.
///
/// The report has "written", "unchanged" and "skipped" (a list of sentences).
#[unsafe(no_mangle)]
pub extern "C" fn camdrop_gallery_write_sidecars(
    gallery: Option<&GalleryHandle>,
    filter: Pairs,
    report: ValueOut,
) -> Code {
    report.give("report", &|| to_value(&own(gallery, "gallery")?.shots.write_sidecars(&shot_filter(filter)?)?))
}
