//! What tells a camera's card from any other disk.

use std::path::Path;

/// The folders that cameras record into, at the top of a card or in its `PRIVATE`.
const CAMERA_FOLDERS: [&str; 8] = ["DCIM", "AVCHD", "M4ROOT", "XDROOT", "PXROOT", "BPAV", "XFVC", "PANA_GRP"];
/// Computers have folders of these names too, so they are a camera's only beside `DCIM`, or with a camera's in them.
const PLAIN_FOLDERS: [&str; 3] = ["PRIVATE", "CONTENTS", "CRM"];
const IN_PLAIN_FOLDERS: [&str; 5] = ["CLIP", "CLIPS001", "REEL_001", "SONY", "JVC"];

fn is_named(path: &Path, names: &[&str]) -> bool {
    path.file_name().is_some_and(|name| names.iter().any(|known| name.eq_ignore_ascii_case(known)))
}

fn has_folder(folder: &Path, is_it: &dyn Fn(&Path) -> bool) -> bool {
    folder
        .read_dir()
        .into_iter()
        .flatten()
        .flatten()
        .map(|entry| entry.path())
        .any(|path| is_it(&path) && path.is_dir())
}

pub(crate) fn is_camera_folder(path: &Path) -> bool {
    let is_telling = |inner: &Path| is_named(inner, &CAMERA_FOLDERS) || is_named(inner, &IN_PLAIN_FOLDERS);
    let is_beside_dcim = || path.parent().is_some_and(|top| has_folder(top, &|other| is_named(other, &["DCIM"])));
    is_named(path, &CAMERA_FOLDERS)
        // RED names its folder after the reel.
        || path.extension().is_some_and(|ending| ending.eq_ignore_ascii_case("RDM"))
        || (is_named(path, &PLAIN_FOLDERS) && (has_folder(path, &is_telling) || is_beside_dcim()))
}

/// Whether this is the top of a card, or of a copy of one.
pub(crate) fn has_camera_folder(folder: &Path) -> bool {
    has_folder(folder, &is_camera_folder)
}
