//! How far the card reaches, which may be further than the folder that is checked.

use super::contents::Contents;
use super::housekeeping::Housekeeping;
use super::progress::Meter;
use crate::error::Result;
use crate::storage::{Location, PhysicalDisk, has_camera_folder, is_camera_folder, looks_like_card};
use std::io;
use std::path::{Path, PathBuf};

/// The top of the card that a folder lies in: `/media/NIKON` for `/media/NIKON/DCIM/100NZ_9_`.
fn top_of<'a>(folder: &'a Location, server: &Location) -> &'a Path {
    let (path, mount) = (folder.path.as_path(), folder.mount_point.as_path());
    let mut outwards =
        path.ancestors().take_while(|above| above.starts_with(mount)).skip_while(|above| !is_camera_folder(above));
    // The volume of the server folder is no card, whatever somebody has copied to its top.
    let is_on_card = || mount != server.mount_point && !has_camera_folder(path) && looks_like_card(mount);
    outwards
        .find(|above| *above == mount || !is_camera_folder(above))
        .unwrap_or_else(|| if is_on_card() { mount } else { path })
}

/// The files on a card that lie outside the folder that was checked.
#[derive(Debug, Clone, PartialEq, Eq)]
pub(super) struct Unchecked {
    pub top: PathBuf,
    pub files: usize,
}

pub(super) struct Extent {
    /// The folder that is checked, free of links.
    pub folder: PathBuf,
    top: PathBuf,
    /// Whether `top` is a volume's. If not it may be a whole home folder, and only the camera's part of it counts.
    is_volume: bool,
    /// A camera formats the whole card, with any other partition on it.
    erased_disk: Option<PhysicalDisk>,
    /// The volume, if only a part of it is checked and it could be a card of a kind that is not known.
    pub part_of: Option<PathBuf>,
}

impl Extent {
    pub fn of(folder: &Path, server_folder: &Path) -> io::Result<Self> {
        let (folder, server) = (Location::of(&folder.canonicalize()?)?, Location::of(server_folder)?);
        let top = top_of(&folder, &server).to_owned();
        let is_volume = top == folder.mount_point;
        let own = [server, Location::of(Path::new("/"))?];
        let is_own_volume = own.iter().any(|own| own.mount_point == folder.mount_point);
        // A folder of the computer's own disk can be mounted like a card.
        let is_own_disk = own.iter().any(|own| own.disk.overlaps(&folder.disk));
        let part_of = (!is_volume && !is_own_volume && !is_own_disk && !folder.is_share).then_some(folder.mount_point);
        let erased_disk = (is_volume && !is_own_disk && !folder.is_share).then_some(folder.disk);
        Ok(Self { folder: folder.path, top, is_volume, erased_disk, part_of })
    }

    /// The folder that formatting would erase.
    pub fn erased(&self) -> &Path {
        if self.is_volume { &self.top } else { &self.folder }
    }

    /// Whether formatting would erase this place, so that no copy there counts.
    pub fn holds(&self, place: &Location) -> bool {
        let is_erased = |place: &Location| {
            place.path.starts_with(self.erased())
                || self.erased_disk.as_ref().is_some_and(|disk| disk.overlaps(&place.disk))
        };
        is_erased(place) || place.images.iter().any(|image| Location::of(image).is_ok_and(|image| is_erased(&image)))
    }

    /// None when the card has nothing outside the folder.
    pub fn unchecked(&self, housekeeping: &Housekeeping, meter: &Meter) -> Result<Option<Unchecked>> {
        if self.top == self.folder {
            return Ok(None);
        }
        let is_wanted = |path: &Path| {
            path != self.folder && (self.is_volume || path.parent() != Some(&self.top) || is_camera_folder(path))
        };
        let files = Contents::of(&self.top, &is_wanted, housekeeping, meter)?.files.len();
        Ok((files > 0).then(|| Unchecked { top: self.top.clone(), files }))
    }
}
