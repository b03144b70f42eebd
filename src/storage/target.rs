//! Where a staged file is to get its name, and by which rules.

use super::folder::Folder;
use crate::naming::FileName;
use crate::text::quick_key;
use std::fs::File;
use std::io;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Rule {
    Protect {
        threshold: Option<u64>,
    },
    /// For a file that is known to be whole, and so is kept even if an earlier one begins with it.
    ProtectWhole,
    Overwrite,
    /// Protection among the `.part` files of the name.
    Fragment,
}

/// What keeps a file at one number with the rest of its shot.
#[derive(Clone, Copy)]
pub(crate) struct Pairing<'a> {
    /// The number that the shot's other files were given, if that is known.
    pub number: Option<u32>,
    /// Whether the file says when it was taken, so that `is_partner` can be sure.
    pub is_timed: bool,
    /// Whether a stored file of the same stem is of this shot.
    pub is_partner: &'a dyn Fn(&File) -> io::Result<bool>,
}

/// For an ending, each existing folder that a file of the same stem would go to, with its name there.
pub(super) type SortedPlaces<'a> = &'a dyn Fn(&str) -> Vec<(Folder, String)>;

pub(super) struct Target<'a> {
    pub folder: &'a Folder,
    /// The same folder under the root that is not in use, if it exists there.
    pub twin: Option<&'a Folder>,
    /// Without a number.
    pub name: &'a str,
    pub rule: Rule,
    pub sync: bool,
    /// Files with one key could want the same number, so they choose their names one at a time.
    pub claim: u64,
    /// The digest of the new file's first block, if it is known.
    pub head: Option<u64>,
    pub pairing: Option<Pairing<'a>>,
    /// Given where RAW and JPEG are sorted into different folders.
    pub sorted: Option<SortedPlaces<'a>>,
    /// The sender that may rename or delete the file if it turns out to be new.
    pub owner: Option<u64>,
}

impl<'a> Target<'a> {
    pub fn plain(folder: &'a Folder, name: &'a str, rule: Rule, sync: bool) -> Self {
        let parts = FileName::of_shot(name);
        let claim = folder.id.inode ^ quick_key(parts.frame().unwrap_or(parts.stem));
        Self { folder, twin: None, name, rule, sync, claim, head: None, pairing: None, sorted: None, owner: None }
    }

    pub fn folders(&self) -> impl Iterator<Item = &'a Folder> + use<'a> {
        [self.folder].into_iter().chain(self.twin)
    }

    pub fn file_name(&self) -> FileName<'a> {
        FileName::of_shot(self.name)
    }
}
