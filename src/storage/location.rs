//! Which disk a folder is on.

use crate::sys;
use std::collections::BTreeSet;
use std::io;
use std::path::{Path, PathBuf};

/// Where a file or folder is now.
#[derive(Debug, Clone, PartialEq, Eq)]
pub(crate) struct Location {
    /// The path, free of links.
    pub path: PathBuf,
    /// The deepest part of `path` that exists.
    pub existing: PathBuf,
    /// Where its volume is mounted.
    pub mount_point: PathBuf,
    pub disk: PhysicalDisk,
    /// Whether it is on a RAM disk, which a power cut empties.
    pub is_ram: bool,
    /// Whether another machine keeps it.
    pub is_share: bool,
    /// The disk images that hold it, one inside another.
    pub images: Vec<PathBuf>,
}

/// The part of a [`Location`] that is cheap to find out.
#[derive(Debug, Clone, PartialEq, Eq)]
pub(crate) struct Mounted {
    pub path: PathBuf,
    pub existing: PathBuf,
    pub mount_point: PathBuf,
}

fn folder_of(existing: &Path) -> &Path {
    existing.parent().filter(|_| !existing.is_dir()).unwrap_or(existing)
}

impl Mounted {
    pub fn of(path: &Path) -> io::Result<Self> {
        let path = std::path::absolute(path)?;
        let found = path.ancestors().find(|above| above.exists()).ok_or(io::ErrorKind::NotFound)?;
        let existing = found.canonicalize()?;
        let path = existing.iter().chain(path.strip_prefix(found).unwrap_or(&path)).collect();
        Ok(Self { path, mount_point: sys::mount_point(folder_of(&existing))?, existing })
    }
}

impl Location {
    /// A path that does not exist yet is where the deepest existing folder above it is.
    pub fn of(path: &Path) -> io::Result<Self> {
        let Mounted { path, existing, mount_point } = Mounted::of(path)?;
        let sys::Medium { disks, is_ram, is_share, images } = sys::medium_of(folder_of(&existing))?;
        Ok(Self { path, existing, mount_point, disk: PhysicalDisk(disks), is_ram, is_share, images })
    }
}

/// What would fail as one: a disk with all its partitions, the disks under a RAID, or a share's server.
///
/// It compares what is plugged in at one time, and is not to be stored: the next disk in that port may get the same
/// key. All disks that the system cannot tell apart are equal.
#[derive(Debug, Clone, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct PhysicalDisk(BTreeSet<String>);

impl PhysicalDisk {
    /// Whether the system tells which disk this is.
    pub fn is_known(&self) -> bool {
        !self.0.is_empty()
    }

    /// Whether the two are known to have a disk in common.
    pub fn overlaps(&self, other: &Self) -> bool {
        !self.0.is_disjoint(&other.0)
    }

    /// How many of these are known to be separate from each other. An unknown one may be any of the others.
    pub fn count_separate<'a>(disks: impl IntoIterator<Item = &'a Self>) -> usize {
        let mut disks: Vec<_> = disks.into_iter().collect();
        // Narrow ones first, so that a volume across two disks does not hide a copy on each of them.
        disks.sort_by_key(|disk| disk.0.len());
        let mut separate: Vec<&Self> = Vec::new();
        for disk in disks.iter().filter(|disk| disk.is_known()) {
            if !separate.iter().any(|counted| counted.overlaps(disk)) {
                separate.push(disk);
            }
        }
        separate.len().max(disks.len().min(1))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_folder_that_is_not_made_yet_is_where_the_one_above_it_is() {
        let folder = tempfile::tempdir().unwrap();
        let (above, below) = (Location::of(folder.path()).unwrap(), Location::of(&folder.path().join("a/b")).unwrap());
        assert_eq!(below, Location { path: above.path.join("a").join("b"), ..above.clone() });
        assert!(above.path == above.existing && above.path.starts_with(&above.mount_point));
    }

    #[test]
    fn only_disks_that_are_known_to_be_separate_add_up() {
        let count = |disks: &[&str]| {
            let disks: Vec<_> =
                disks.iter().map(|parts| PhysicalDisk(parts.chars().map(String::from).collect())).collect();
            PhysicalDisk::count_separate(&disks)
        };
        assert_eq!([count(&[]), count(&["a", "a"]), count(&["a", "b"])], [0, 1, 2]);
        assert_eq!([count(&[""]), count(&["", ""]), count(&["", "a"])], [1, 1, 1]);
        assert_eq!([count(&["ab", "b"]), count(&["ab", "a", "b"]), count(&["ab", "c"])], [1, 2, 2]);
    }
}
