//! What tells a camera's card from any other disk.

use std::path::Path;

/// The folders that cameras record into, at the top of a card or in its `PRIVATE`.
const CAMERA_FOLDERS: [&str; 8] = ["DCIM", "AVCHD", "M4ROOT", "XDROOT", "PXROOT", "BPAV", "XFVC", "PANA_GRP"];
/// Computers have folders of these names too, so they are a camera's only beside `DCIM`, or with a camera's in them.
const PLAIN_FOLDERS: [&str; 4] = ["PRIVATE", "CONTENTS", "CRM", "CINEMA"];
const IN_PLAIN_FOLDERS: [&str; 5] = ["CLIP", "CLIPS001", "REEL_001", "SONY", "JVC"];

fn is_named(path: &Path, names: &[&str]) -> bool {
    path.file_name().is_some_and(|name| names.iter().any(|known| name.eq_ignore_ascii_case(known)))
}

fn has_ending(path: &Path, endings: &[&str]) -> bool {
    path.extension().is_some_and(|ending| endings.iter().any(|known| ending.eq_ignore_ascii_case(known)))
}

fn has_entry(folder: &Path, is_it: &dyn Fn(&Path) -> bool) -> bool {
    folder.read_dir().into_iter().flatten().flatten().any(|entry| is_it(&entry.path()))
}

fn has_folder(folder: &Path, is_it: &dyn Fn(&Path) -> bool) -> bool {
    has_entry(folder, &|path| is_it(path) && path.is_dir())
}

/// ARRI's `A001R1AB` and Sigma's `A001_001`.
fn is_reel(path: &Path) -> bool {
    let is_rest = |byte: &u8| byte.is_ascii_uppercase() || byte.is_ascii_digit() || *byte == b'_';
    match path.file_name().unwrap_or_default().as_encoded_bytes() {
        [b'A'..=b'Z', b'0'..=b'9', b'0'..=b'9', b'0'..=b'9', rest @ ..] => rest.len() == 4 && rest.iter().all(is_rest),
        _ => false,
    }
}

/// Cinema cameras' `A001_C001.mov` and `A001C001_….mxf`, and Atomos's `NINJAV_S001_S001_T001.MOV`.
fn is_numbered_clip(path: &Path) -> bool {
    let stem = path.file_stem().unwrap_or_default().as_encoded_bytes().iter();
    let shape: Vec<u8> = stem.map(|byte| if byte.is_ascii_digit() { b'0' } else { *byte }).collect();
    let is_of_reel = matches!(shape[..], [b'A'..=b'Z', b'0', b'0', b'0', b'_' | b'C', b'C' | b'0', b'0', b'0', ..]);
    has_ending(path, &["mov", "mxf", "mp4"]) && (is_of_reel || shape.ends_with(b"_S000_S000_T000"))
}

pub(crate) fn is_camera_folder(path: &Path) -> bool {
    let is_telling =
        |inner: &Path| is_named(inner, &CAMERA_FOLDERS) || is_named(inner, &IN_PLAIN_FOLDERS) || is_reel(inner);
    let is_beside_dcim = || path.parent().is_some_and(|top| has_folder(top, &|other| is_named(other, &["DCIM"])));
    is_named(path, &CAMERA_FOLDERS)
        // RED names its folder after the reel.
        || has_ending(path, &["RDM"])
        || (is_named(path, &PLAIN_FOLDERS) && (has_folder(path, &is_telling) || is_beside_dcim()))
}

/// Whether it is a copy of a whole card, with the camera's own folders. Loose clips are not enough: a card has folders
/// of those too.
pub(crate) fn has_camera_folder(folder: &Path) -> bool {
    has_folder(folder, &is_camera_folder)
}

/// Whether a volume with this top may be a card. Blackmagic and Atomos record into the top itself, and Nikon
/// leaves a file there when it formats.
pub(crate) fn looks_like_card(folder: &Path) -> bool {
    let is_cameras = |path: &Path| (is_camera_folder(path) || is_reel(path)) && path.is_dir();
    has_entry(folder, &|path| has_ending(path, &["braw", "DSC"]) || is_numbered_clip(path) || is_cameras(path))
}
