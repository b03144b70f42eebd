//! How far the card reaches, when the folder that is checked is only a part of it.

use super::contents::Contents;
use super::progress::Meter;
use crate::error::Result;
use crate::sys;
use std::path::{Path, PathBuf};

/// The folders at the top of a card that cameras record into.
const CAMERA_FOLDERS: [&str; 7] = ["DCIM", "PRIVATE", "AVCHD", "M4ROOT", "XDROOT", "CRM", "CONTENTS"];

fn is_camera_folder(path: &Path) -> bool {
    path.file_name().is_some_and(|name| CAMERA_FOLDERS.iter().any(|known| name.eq_ignore_ascii_case(known)))
}

/// The top of the card that a folder lies in: `/media/NIKON` for `/media/NIKON/DCIM/100NZ_9_`.
fn top_above(folder: &Path) -> Option<&Path> {
    let mut tops = folder.ancestors().filter(|above| is_camera_folder(above)).filter_map(Path::parent);
    tops.find(|top| ["DCIM", "dcim"].iter().any(|name| top.join(name).is_dir()))
}

/// What formatting would erase, and so where no copy counts. The folder must be free of links.
pub(crate) fn erased_with(folder: &Path) -> &Path {
    top_above(folder).filter(|top| sys::mount_point(top).is_ok_and(|mounted| mounted == *top)).unwrap_or(folder)
}

/// The photos and clips on a card that lie outside the folder that was checked.
#[derive(Debug, Clone, PartialEq, Eq)]
pub(super) struct Unchecked {
    pub top: PathBuf,
    pub files: usize,
}

impl Unchecked {
    /// None when there are none.
    pub fn beside(folder: &Path, meter: &Meter) -> Result<Option<Self>> {
        let Some(top) = top_above(folder) else { return Ok(None) };
        // Where the top is no volume's, it may be a whole home folder, and only the camera's part of it counts.
        let is_volume = erased_with(folder) == top;
        let is_wanted =
            |path: &Path| path != folder && (is_volume || path.parent() != Some(top) || is_camera_folder(path));
        let files = Contents::among(top, &is_wanted, meter)?.files.len();
        Ok((files > 0).then(|| Self { top: top.to_owned(), files }))
    }
}
