//! Finds the earlier files of a name: numbered ones, and those that a camera renamed when it sent them again.

use super::Store;
use super::disk::Call;
use super::error::{Context, StoreResult};
use super::folder::Folder;
use crate::limits::{FILES_OF_ONE_NAME, REMEMBERED_VARIANTS};
use crate::naming::FileName;
use crate::sys::FileInfo;
use std::collections::BTreeSet;
use std::path::PathBuf;

pub(super) struct Member<'a> {
    pub folder: &'a Folder,
    pub name: String,
    /// None for a file of the same frame under another name.
    pub number: Option<u32>,
    pub is_fragment: bool,
    pub info: FileInfo,
}

impl Member<'_> {
    pub fn path(&self) -> PathBuf {
        self.folder.path.join(&self.name)
    }
}

impl Store {
    /// Whatever holds a name of the family, folders and links too. The volume decides whether letter case counts.
    pub(super) fn family<'a>(
        &self,
        folder: &'a Folder,
        name: FileName<'_>,
        is_fragment: bool,
    ) -> StoreResult<Vec<Member<'a>>> {
        self.read_once(folder)?;
        let mut members = Vec::new();
        let mut probe = |name: String, number| {
            let info = self.disk.look_up(&folder.dir, &name).cannot("look into", &folder.path)?;
            members.extend(info.map(|info| Member { folder, name, number, is_fragment, info }));
            StoreResult::Ok(info.is_some())
        };
        let mut known = BTreeSet::from([1]);
        known.extend(self.suffixes(folder, name, is_fragment).iter().filter_map(|suffix| FileName::number_of(suffix)));
        if !is_fragment {
            known.insert(2);
        }
        // Another server's files are not remembered, but each follows one that exists.
        while let Some(number) = known.pop_first() {
            if probe(name.numbered(number, is_fragment), Some(number))? && number < FILES_OF_ONE_NAME {
                known.insert(number + 1);
            }
        }
        if let Some(frame) = name.frame() {
            let suffixes = self.suffixes(folder, FileName { stem: frame, ..name }, is_fragment);
            for suffix in [String::new()]
                .into_iter()
                .chain(suffixes.into_iter().filter(|suffix| FileName::is_copy_suffix(suffix)))
            {
                let stem = format!("{frame}{suffix}");
                let is_own = stem
                    .strip_prefix(name.stem)
                    .is_some_and(|rest| rest.is_empty() || FileName::number_of(rest).is_some());
                if !is_own {
                    probe(FileName { stem: &stem, ..name }.numbered(1, is_fragment), None)?;
                }
            }
        }
        Ok(members)
    }

    /// The numbers at which the stem has a whole file of another type, and so belongs to a shot already.
    pub(super) fn numbers_of_other_types(&self, folder: &Folder, name: FileName<'_>) -> Vec<u32> {
        let endings = self.memos.lock().endings(&folder.path, folder.id, &name.stem.to_lowercase());
        let whole = endings.iter().map(|ending| FileName::on_disk(ending)).filter(|(_, is_fragment)| !is_fragment);
        let others = whole.filter(|(ending, _)| ending.extension != name.extension.to_lowercase());
        others.filter_map(|(ending, _)| FileName::number_of(ending.stem)).collect()
    }

    pub(super) fn remember_name(&self, folder: &Folder, name: &str) {
        let mut memos = self.memos.lock();
        if FileName::on_disk(name).0.has_suffix() && memos.is_read(&folder.path, folder.id) {
            memos.add_variants(&folder.path, folder.id, vec![name.to_lowercase()]);
        }
    }

    fn suffixes(&self, folder: &Folder, name: FileName<'_>, is_fragment: bool) -> Vec<String> {
        let ending = FileName { stem: "", ..name }.numbered(1, is_fragment).to_lowercase();
        let endings = self.memos.lock().endings(&folder.path, folder.id, &name.stem.to_lowercase());
        endings.iter().filter_map(|rest| rest.strip_suffix(&ending)).map(str::to_owned).collect()
    }

    /// One pass over a folder, at its first upload, finds numbered files beyond any gap.
    fn read_once(&self, folder: &Folder) -> StoreResult<()> {
        if self.memos.lock().is_read(&folder.path, folder.id) {
            return Ok(());
        }
        let mut variants = Vec::new();
        let mut visit = |name: &str| {
            if variants.len() < REMEMBERED_VARIANTS && FileName::on_disk(name).0.has_suffix() {
                variants.push(name.to_lowercase());
            }
        };
        self.disk.run(Call::List, || folder.dir.for_each_name(&mut visit)).cannot("list", &folder.path)?;
        self.memos.lock().add_variants(&folder.path, folder.id, variants);
        Ok(())
    }
}
