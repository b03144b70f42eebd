//! What a folder picker shows. It gives the names of folders, and never those of files.

use crate::config::places::holds_mount_points;
use crate::config::{answers, silence_of, typed};
use crate::error::{Error, ErrorKind, Result};
use crate::limits::{LABEL_BYTES, LISTED_FOLDERS};
use crate::storage::Location;
use crate::sys;
use crate::text::safe_name;
use std::io;
use std::path::{Path, PathBuf};

/// A folder from which to begin looking.
#[derive(Debug, Clone, PartialEq, Eq, serde::Serialize)]
#[non_exhaustive]
pub struct Place {
    /// `Home`, `Pictures`, or a disk's name.
    pub label: String,
    /// Absolute.
    pub path: PathBuf,
    /// In bytes; None if the disk does not say.
    pub free_space: Option<u64>,
    /// Whether it is the top of a mounted disk or card.
    pub is_disk: bool,
}

/// The folders in one folder.
#[derive(Debug, Clone, PartialEq, Eq, serde::Serialize)]
#[non_exhaustive]
pub struct Subfolders {
    /// The folder that was listed.
    pub path: PathBuf,
    /// None at the top.
    pub parent: Option<PathBuf>,
    /// In bytes; None if the disk does not say.
    pub free_space: Option<u64>,
    /// Sorted, without hidden ones.
    pub names: Vec<String>,
    /// Whether there are more than the 2,000 that are listed.
    pub more: bool,
}

/// The home folder, its Pictures, and each mounted disk, as far as they exist.
pub fn places() -> Vec<Place> {
    let place =
        |label: String, path: PathBuf, is_disk| Place { label, free_space: sys::free_space(&path).ok(), path, is_disk };
    let mut places = Vec::new();
    if let Some(home) = std::env::home_dir().filter(|home| home.is_dir()) {
        let pictures = pictures_in(&home);
        places.push(place("Home".to_owned(), home, false));
        places.extend(pictures.map(|path| place("Pictures".to_owned(), path, false)));
    }
    let label = |path: &Path| path.file_name().unwrap_or(path.as_os_str()).to_string_lossy().into_owned();
    places.extend(disks().into_iter().map(|path| place(label(&path), path, true)));
    places.retain(|place| place.path.to_str().is_some());
    places
}

/// A Linux desktop names it in the user's language, and Windows may have moved it to OneDrive.
fn pictures_in(home: &Path) -> Option<PathBuf> {
    let listed = std::fs::read_to_string(home.join(".config/user-dirs.dirs")).unwrap_or_default();
    let named = listed.lines().find_map(|line| line.strip_prefix("XDG_PICTURES_DIR=\"")?.strip_suffix('"'));
    let names =
        named.map(|path| path.trim_start_matches("$HOME/")).into_iter().chain(["Pictures", "OneDrive/Pictures"]);
    names.map(|name| home.join(name).components().collect::<PathBuf>()).find(|path| path.is_dir() && path != home)
}

fn disks() -> Vec<PathBuf> {
    let mut disks =
        sys::removable_volumes().inspect_err(|error| log::warn!("cannot list the cards: {error}")).unwrap_or_default();
    if cfg!(windows) {
        disks.extend(('C'..='Z').map(|letter| PathBuf::from(format!(r"{letter}:\"))).filter(|top| top.is_dir()));
    } else {
        for folder in ["/Volumes", "/media", "/run/media", "/mnt"] {
            mounted_below(Path::new(folder), 2, &mut disks);
        }
    }
    disks.sort();
    disks.dedup();
    disks
}

/// Desktops mount a disk one folder further down, under the user's name.
fn mounted_below(folder: &Path, depth: u8, disks: &mut Vec<PathBuf>) {
    if !answers(folder) {
        return;
    }
    let is_mounted = sys::mount_point(folder).is_ok_and(|mount| mount == folder);
    // Some systems keep the folder of their mount points in memory.
    let is_disk = is_mounted && !(holds_mount_points(folder) && Location::of(folder).is_ok_and(|place| place.is_ram));
    if is_disk {
        disks.push(folder.to_owned());
    } else if depth > 0 {
        // Most of these folders exist on one system only, and those of other users are closed.
        let (names, _) = folder_names(folder).unwrap_or_default();
        names.iter().for_each(|name| mounted_below(&folder.join(name), depth - 1, disks));
    }
}

fn folder_names(folder: &Path) -> io::Result<(Vec<String>, bool)> {
    let mut names = Vec::new();
    for entry in std::fs::read_dir(folder)? {
        let entry = entry?;
        let is_folder =
            entry.file_type().is_ok_and(|kind| kind.is_dir() || (kind.is_symlink() && entry.path().is_dir()));
        let is_shown = |name: &String| !name.starts_with(['.', '$']) && name != "System Volume Information";
        names.extend(entry.file_name().into_string().ok().filter(|name| is_folder && is_shown(name)));
        if names.len() > LISTED_FOLDERS {
            break;
        }
    }
    let more = names.len() > LISTED_FOLDERS;
    names.truncate(LISTED_FOLDERS);
    names.sort_by_cached_key(|name| name.to_lowercase());
    Ok((names, more))
}

fn absolute(path: &Path) -> Result<PathBuf> {
    silence_of(path).map_or(Ok(()), |cause| Err(Error::new(ErrorKind::Io, cause).in_field("path")))?;
    // A folder whose name only looks decorated, with a space at its end perhaps, is taken as it is.
    let text = path.to_string_lossy();
    let meant = if path.is_dir() { text.into_owned() } else { typed::path("path", &text)? };
    let whole: PathBuf = typed::resolve(Path::new(""), &meant).components().collect();
    if whole.is_absolute() {
        return Ok(whole);
    }
    Err(Error::invalid("path", format!("{path:?} is not the full path of a folder")))
}

impl Subfolders {
    /// Takes a full path, or one that begins with `~`. For a folder that does not exist yet, it lists the nearest
    /// one above it that does.
    pub fn read(path: &Path) -> Result<Self> {
        let wanted = absolute(path)?;
        let path = wanted.ancestors().find(|folder| folder.is_dir()).ok_or_else(|| {
            Error::new(ErrorKind::NotFound, format!("the disk of {} is not there", wanted.display())).in_field("path")
        })?;
        let (names, more) = folder_names(path)
            .map_err(|error| Error::io(format_args!("look into {}", path.display()), &error).in_field("path"))?;
        let (parent, free_space) = (path.parent().map(Path::to_owned), sys::free_space(path).ok());
        Ok(Self { path: path.to_owned(), parent, free_space, names, more })
    }

    /// Makes one new folder in one that exists, and lists the new one.
    pub fn make(parent: &Path, name: &str) -> Result<Self> {
        let name = name.trim();
        // A `%` would be read as the start of a variable.
        if name != safe_name(name) || name.starts_with('.') || name.contains('%') || name.len() > LABEL_BYTES {
            let rule = "use letters, digits and spaces, and none of / \\ : * ? \" < > | %";
            return Err(Error::invalid("name", format!("{name:?} cannot be a folder's name; {rule}")));
        }
        let path = absolute(parent)?.join(name);
        std::fs::create_dir(&path).map_err(|error| {
            match error.kind() {
                io::ErrorKind::AlreadyExists => {
                    Error::new(ErrorKind::AlreadyExists, format!("{} exists already", path.display()))
                }
                _ => Error::io(format_args!("make {}", path.display()), &error),
            }
            .in_field("name")
        })?;
        Self::read(&path)
    }
}
