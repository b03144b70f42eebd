//! What one reading of each folder showed, kept up to date with our own changes, so that no upload has to read it again.
//!
//! It only says which names are worth asking the disk about. Being out of date can cost a duplicate, never a photo.

use crate::limits::{REMEMBERED_FOLDERS, REMEMBERED_VARIANTS};
use crate::naming::{FileName, is_from_camera};
use crate::sys::FileId;
use std::collections::{BTreeMap, BTreeSet};
use std::ffi::OsString;
use std::ops::Bound;
use std::path::Path;

/// Each ending costs every upload one look, and a real archive has a handful.
const MOST_ENDINGS: usize = 32;

#[derive(Default)]
pub(super) struct Listings {
    /// For each folder, the `sort_key` of each name that carries a suffix.
    folders: BTreeMap<OsString, (FileId, BTreeSet<String>)>,
    variant_count: usize,
    /// How the names of photos, clips and sidecars end, in any folder: `.NEF`, `M01.XML`. The latest is last.
    endings: Vec<String>,
}

/// Sorts the files of one stem and kind next to each other.
fn sort_key(name: FileName<'_>, is_fragment: bool) -> String {
    format!("{}{}/{}", name.extension, if is_fragment { "/" } else { "" }, name.stem).to_lowercase()
}

impl Listings {
    pub fn is_read(&self, path: &Path, id: FileId) -> bool {
        self.folders.get(path.as_os_str()).is_some_and(|(known, _)| *known == id)
    }

    /// Notes a name that is in a folder which `begin` has been called for.
    pub fn add(&mut self, path: &Path, id: FileId, on_disk: &str) {
        let (name, is_fragment) = FileName::on_disk(on_disk);
        if !is_fragment {
            self.add_ending(on_disk);
        }
        if name.has_suffix()
            && let Some((_, variants)) = self.folders.get_mut(path.as_os_str()).filter(|(known, _)| *known == id)
            && variants.len() < REMEMBERED_VARIANTS
        {
            self.variant_count += usize::from(variants.insert(sort_key(name, is_fragment)));
        }
    }

    pub fn add_ending(&mut self, name: &str) {
        let ending = FileName::of_shot(name).extension;
        if !self.endings.iter().any(|known| known == ending) && is_from_camera(name) {
            self.endings.drain(..usize::from(self.endings.len() >= MOST_ENDINGS));
            self.endings.push(ending.to_owned());
        }
    }

    pub fn endings(&self) -> &[String] {
        &self.endings
    }

    /// Makes room for a folder that is not known yet.
    pub fn begin(&mut self, path: &Path, id: FileId) {
        if self.is_read(path, id) {
            return;
        }
        if self.folders.len() >= REMEMBERED_FOLDERS || self.variant_count >= REMEMBERED_VARIANTS {
            (self.folders, self.variant_count) = (BTreeMap::new(), 0);
        }
        let replaced = self.folders.insert(path.into(), (id, BTreeSet::new()));
        self.variant_count -= replaced.map_or(0, |(_, variants)| variants.len());
    }

    /// What follows the stem in each remembered name of this stem and kind: `-2`, `_1`. In lower case.
    pub fn suffixes(&self, path: &Path, name: FileName<'_>, is_fragment: bool) -> Vec<String> {
        let Some((_, variants)) = self.folders.get(path.as_os_str()).filter(|(_, variants)| !variants.is_empty())
        else {
            return Vec::new();
        };
        let plain = sort_key(name, is_fragment);
        let mut suffixes = Vec::new();
        for start in [format!("{plain}-"), format!("{plain}_")] {
            let from = variants.range::<str, _>((Bound::Included(start.as_str()), Bound::Unbounded));
            suffixes.extend(from.take_while(|key| key.starts_with(&start)).map(|key| key[plain.len()..].to_owned()));
        }
        suffixes
    }
}
