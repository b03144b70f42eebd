//! The picture desk: shots, ratings and sidecars.

use super::boundary::*;
use super::history::{HistoryHandle, HistoryOut, JournalReader};
use super::result::{CAMDROP_ERROR_INVALID, Code, Failure, Result};
use super::server::ServerHandle;
use super::value::to_value;
use crate::sys::Process;
use crate::{AllShots, Gallery, ServerFolder, ShotFilter};
use serde_json::{Value, json};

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

fn stars(key: &str, text: &str) -> Result<u8> {
    let stars = text.parse().ok().filter(|stars| *stars <= 5);
    stars.ok_or_else(|| Failure::about(CAMDROP_ERROR_INVALID, key, "must be 0 to 5"))
}

pub(super) fn shot_filter(pairs: Pairs) -> Result<ShotFilter> {
    let mut filter = ShotFilter::default();
    pairs.get()?.into_iter().try_for_each(|(key, value)| filter.set(key, value))?;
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
/// `filter` has the keys of CAMDROP_FIELDS_SHOT_FILTER. "is_cut" says that the history has earlier shots than one list
/// holds. A shot is all files of one frame: "id", "name", "kinds" (like RAW+JPEG), "time", "captured", "job", "camera",
/// "rating", "marks" (by the keys of CAMDROP_FIELDS_MARK), "deliveries" (each with "destination" and "state": sent,
/// waiting or undeliverable), "picture" (the record to show; null for a clip) and "files", each with "record", "name",
/// "photo_type", "media_type", "size", "cut_off" and "path". It also has "clock_shift" (seconds to add to "captured"),
/// "favourite", "favourite_of" (the names of links) and, with the sort "bursts", "burst" (the ids that it stands for).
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

impl JournalReader for AllShots {
    fn next_value(&mut self) -> Option<Result<Value>> {
        self.next().map(|shot| to_value(&shot?))
    }
}

/// Begins to read every shot that passes the filter, newest first, however many there are, in little memory.
///
/// camdrop_history_next then gives one shot at a time, as camdrop_gallery_shots describes it, and camdrop_history_free
/// ends the reading. Any "sort" but "arrived" is CAMDROP_ERROR_INVALID.
#[unsafe(no_mangle)]
pub extern "C" fn camdrop_gallery_all_shots(gallery: Option<&GalleryHandle>, filter: Pairs, shots: HistoryOut) -> Code {
    shots.give("shots", &|| {
        Ok(HistoryHandle::new(Box::new(own(gallery, "gallery")?.shots.all_shots(&shot_filter(filter)?)?)))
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

/// Gives the shot with this "id", or the only one with this name, such as DSC_0007.
#[unsafe(no_mangle)]
pub extern "C" fn camdrop_gallery_find(gallery: Option<&GalleryHandle>, id_or_name: Text, shot: ValueOut) -> Code {
    shot.give("shot", &|| to_value(&own(gallery, "gallery")?.shots.find(id_or_name.get("id_or_name")?)?))
}

/// Sets keys of CAMDROP_FIELDS_MARK on the shots whose ids `ids` has, with commas between them, all or none. Lists the
/// shots as they are now. Their files become owed to each destination whose rule they meet.
#[unsafe(no_mangle)]
pub extern "C" fn camdrop_gallery_mark(
    gallery: Option<&GalleryHandle>,
    ids: Text,
    marks: Pairs,
    shots: ValueOut,
) -> Code {
    shots.give("shots", &|| {
        let ids: Vec<_> = ids.get("ids")?.split(',').map(str::trim).collect();
        to_value(&own(gallery, "gallery")?.shots.mark(&ids, &marks.get()?)?)
    })
}

/// Takes back the last marks that the owner, or this link, has given, and lists their shots.
#[unsafe(no_mangle)]
pub extern "C" fn camdrop_gallery_undo(gallery: Option<&GalleryHandle>, shots: ValueOut) -> Code {
    shots.give("shots", &|| to_value(&own(gallery, "gallery")?.shots.undo()?))
}

/// Takes back the last undo, and lists its shots.
#[unsafe(no_mangle)]
pub extern "C" fn camdrop_gallery_redo(gallery: Option<&GalleryHandle>, shots: ValueOut) -> Code {
    shots.give("shots", &|| to_value(&own(gallery, "gallery")?.shots.redo()?))
}

/// Lists every change of a shot's marks, oldest first: "shot", "mark", "value", "before", "by" and "time".
#[unsafe(no_mangle)]
pub extern "C" fn camdrop_gallery_mark_history(gallery: Option<&GalleryHandle>, id: Text, changes: ValueOut) -> Code {
    changes.give("changes", &|| to_value(&own(gallery, "gallery")?.shots.mark_history(id.get("id")?)?))
}

/// Owes a shot's files to one destination, whatever its rule.
#[unsafe(no_mangle)]
pub extern "C" fn camdrop_gallery_send(gallery: Option<&GalleryHandle>, id: Text, destination: Text) -> Code {
    call(&|| Ok(own(gallery, "gallery")?.shots.send(id.get("id")?, destination.get("destination")?)?))
}

/// Writes each shot's marks into an .xmp file beside it, and never changes an original or another program's sidecar.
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

/// Adds a shot to the favourites of a gallery from camdrop_gallery_for_link, or with `on` 0 takes it out, and gives it
/// back. The link needs "can_pick". No mark changes; the filter's "favourites" finds them.
#[unsafe(no_mangle)]
pub extern "C" fn camdrop_gallery_set_favourite(
    gallery: Option<&GalleryHandle>,
    id: Text,
    on: i32,
    shot: ValueOut,
) -> Code {
    shot.give("shot", &|| to_value(&own(gallery, "gallery")?.shots.set_favourite(id.get("id")?, flag(on, "on")?)?))
}

/// Lists the clock of each camera in a job, or with NULL among the shots of no job: "camera", "shots", "shift" (the
/// seconds added to its times) and "suggested" (the shift that the arrival of its frames shows, or null).
#[unsafe(no_mangle)]
pub extern "C" fn camdrop_gallery_clocks(gallery: Option<&GalleryHandle>, job: Text, clocks: ValueOut) -> Code {
    clocks.give("clocks", &|| to_value(&own(gallery, "gallery")?.shots.clocks(job.optional("job")?)?))
}

/// Adds `seconds` to one camera's times of capture in a job (or NULL), for the order of shots, and lists the clocks.
#[unsafe(no_mangle)]
pub extern "C" fn camdrop_gallery_shift_clock(
    gallery: Option<&GalleryHandle>,
    job: Text,
    camera: Text,
    seconds: i64,
    clocks: ValueOut,
) -> Code {
    clocks.give("clocks", &|| {
        to_value(&own(gallery, "gallery")?.shots.shift_clock(job.optional("job")?, camera.get("camera")?, seconds)?)
    })
}

/// Writes the originals of the shots that pass the filter into a new zip file. A link needs "can_download".
///
/// The report has "files", "bytes" and "missing" (a sentence for each file that was left out).
#[unsafe(no_mangle)]
pub extern "C" fn camdrop_gallery_write_zip(
    gallery: Option<&GalleryHandle>,
    filter: Pairs,
    path: Text,
    report: ValueOut,
) -> Code {
    report.give("report", &|| {
        let archive = own(gallery, "gallery")?.shots.archive(&shot_filter(filter)?)?;
        to_value(&archive.save(path.get("path")?.as_ref())?)
    })
}
