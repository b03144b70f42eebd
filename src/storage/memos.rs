//! What is remembered about each folder in use, so that no upload has to read it again.
//!
//! It only says which names are worth asking the disk about. Being out of date can cost a duplicate, never a photo.

use crate::limits::{REMEMBERED_FOLDERS, REMEMBERED_VARIANTS};
use crate::sys::FileId;
use std::collections::{BTreeMap, BTreeSet};
use std::ffi::OsString;
use std::ops::Bound;
use std::path::Path;

struct Memo {
    id: FileId,
    durable: bool,
    /// The lower-case names that carry a suffix; None until the folder has been read.
    variants: Option<BTreeSet<String>>,
}

#[derive(Default)]
pub(super) struct Memos {
    folders: BTreeMap<OsString, Memo>,
    variant_count: usize,
}

impl Memos {
    fn get(&self, path: &Path, id: FileId) -> Option<&Memo> {
        self.folders.get(path.as_os_str()).filter(|memo| memo.id == id)
    }

    fn entry(&mut self, path: &Path, id: FileId) -> &mut Memo {
        if self.get(path, id).is_none() {
            self.forget(path);
            if self.folders.len() >= REMEMBERED_FOLDERS || self.variant_count >= REMEMBERED_VARIANTS {
                *self = Self::default();
            }
        }
        self.folders.entry(path.into()).or_insert(Memo { id, durable: false, variants: None })
    }

    pub fn forget(&mut self, path: &Path) {
        let variants = self.folders.remove(path.as_os_str()).and_then(|memo| memo.variants);
        self.variant_count -= variants.map_or(0, |variants| variants.len());
    }

    pub fn is_durable(&self, path: &Path, id: FileId) -> bool {
        self.get(path, id).is_some_and(|memo| memo.durable)
    }

    pub fn set_durable(&mut self, path: &Path, id: FileId) {
        self.entry(path, id).durable = true;
    }

    pub fn is_read(&self, path: &Path, id: FileId) -> bool {
        self.get(path, id).is_some_and(|memo| memo.variants.is_some())
    }

    pub fn add_variants(&mut self, path: &Path, id: FileId, names: Vec<String>) {
        let variants = self.entry(path, id).variants.get_or_insert_default();
        let before = variants.len();
        variants.extend(names.into_iter().take(REMEMBERED_VARIANTS.saturating_sub(before)));
        let added = variants.len() - before;
        self.variant_count += added;
    }

    /// The rest of each remembered name that begins with the lower-case `stem` and then a `-` or `_`.
    pub fn endings(&self, path: &Path, id: FileId, stem: &str) -> Vec<String> {
        let Some(variants) = self.get(path, id).and_then(|memo| memo.variants.as_ref()) else { return Vec::new() };
        let mut endings = Vec::new();
        for start in [format!("{stem}-"), format!("{stem}_")] {
            let from = variants.range::<str, _>((Bound::Included(start.as_str()), Bound::Unbounded));
            endings.extend(from.take_while(|name| name.starts_with(&start)).map(|name| name[stem.len()..].to_owned()));
        }
        endings
    }
}
