//! The only files that a card check passes over: those that a camera or a computer is known to keep for itself.

use crate::config::{ServerFolder, TEMPLATES_FOLDER};
use crate::naming::{CERTIFICATE_FILES, SHEET_FILE, is_reserved};
use crate::photo::PhotoType;
use std::ffi::OsStr;
use std::path::Path;

/// Catalogues and thumbnails, which a camera makes again. Each is the end of a path, in any letter case, and a `*` stands
/// for any part of a name. An ending alone is not enough: a `.DAT` can be a recording that was cut short.
const OF_CAMERAS: &[&str] = &[
    // Print orders, of any maker.
    "misc/*.mrk",
    // Canon.
    "*.ctg",
    // Nikon.
    "nikon*.dsc",
    "nc_fllst.dat",
    // Sony.
    "avf_info/*.bnp",
    "avf_info/*.inp",
    "avf_info/*.int",
    "avf_info/prv*.bin",
    "database/database.bin",
    "m4root/status.bin",
    "thmbnl/*.jpg",
    "sonycard.ind",
    "memstick.ind",
    "mstk_pro.ind",
    "cueup.xml",
    "discmeta.xml",
    "mediapro.xml",
    "index.xml",
    // Panasonic.
    "avchdtn/thumb.tdt",
    "avchdtn/thumb.tid",
    "pana_grp/*/backup.hst",
    "pana_grp/*/backup.tmp",
    "pana_grp/*/index.dat",
    "lastclip.txt",
    // Fujifilm.
    "ffdb/*.dat",
    "ffdb/*.db",
    // GoPro.
    "misc/version.txt",
    "leinfo.sav",
    "get_started_with_gopro.url",
    // DJI.
    "misc/*.db",
    "misc/thm/*/*.scr",
    "misc/thm/*/*.thm",
    // Insta360.
    "fileinfo_list.list",
];
const OF_COMPUTERS: [&str; 5] = ["._*", ".ds_store", ".metadata_never_index", "desktop.ini", "thumbs.db"];
const FOLDERS_OF_COMPUTERS: [&str; 4] =
    [".fseventsd", ".spotlight-v100", ".temporaryitems", "system volume information"];
const BINS: [&str; 4] = [".trashes", ".trash", ".trash-*", "$recycle.bin"];
/// The bins of home folders, editors and file servers. On a card these could be anybody's folders, and are checked.
const OTHER_BINS: [&str; 7] =
    ["trash", ".dtrash", "recycler", "#recycle", "@recycle", ".recycle", "network trash folder"];

fn fits(pattern: &str, name: &OsStr) -> bool {
    let (name, is) = (name.as_encoded_bytes(), |part: &[u8], text: &str| part.eq_ignore_ascii_case(text.as_bytes()));
    let Some((start, end)) = pattern.split_once('*') else { return is(name, pattern) };
    name.len() >= start.len() + end.len() && is(&name[..start.len()], start) && is(&name[name.len() - end.len()..], end)
}

fn ends_like(path: &Path, pattern: &str) -> bool {
    let mut names = path.iter().rev();
    pattern.rsplit('/').all(|part| names.next().is_some_and(|name| fits(part, name)))
}

/// Whether the path leads through a bin, which may be emptied at any time.
pub(crate) fn is_in_bin(path: &Path) -> bool {
    path.iter().any(|name| BINS.iter().chain(&OTHER_BINS).any(|bin| fits(bin, name)))
}

pub(super) struct Housekeeping {
    /// What `profile send` puts at the top of a card. It can hold passwords, so an import must not pass it on.
    set_up_files: Vec<String>,
}

impl Housekeeping {
    pub fn new(folder: &ServerFolder) -> Self {
        // A template that cannot be listed is checked like any other file.
        let templates = folder.path().join(TEMPLATES_FOLDER).read_dir().into_iter().flatten().flatten();
        let templates = templates.map(|entry| entry.file_name().to_string_lossy().into_owned());
        let own = CERTIFICATE_FILES.into_iter().chain([SHEET_FILE]).map(str::to_owned);
        Self {
            set_up_files: own.chain(templates.filter(|name| PhotoType::of_name(name) == PhotoType::Other)).collect(),
        }
    }

    pub fn has_folder(&self, path: &Path) -> bool {
        FOLDERS_OF_COMPUTERS.iter().chain(&BINS).any(|pattern| ends_like(path, pattern))
            || path.file_name().and_then(OsStr::to_str).is_some_and(is_reserved)
    }

    pub fn has_file(&self, path: &Path, is_at_top: bool) -> bool {
        let name = path.file_name().unwrap_or_default().to_string_lossy();
        OF_CAMERAS.iter().chain(&OF_COMPUTERS).any(|pattern| ends_like(path, pattern))
            || is_reserved(&name)
            || (is_at_top && self.set_up_files.iter().any(|known| known.eq_ignore_ascii_case(&name)))
    }
}
