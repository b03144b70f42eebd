//! A verified second copy of a stored file, published by the same rules as an upload.

use super::Store;
use super::compare::{Unreadable, common_length};
use super::disk::Call;
use super::error::{Context, Fault, StoreError, StoreResult};
use super::family::Member;
use super::folder::{CREATE_ALL, CREATE_NONE};
use super::fragments::split_relative;
use super::publish::{Rule, Target};
use super::staging::Staged;
use super::volumes::IfMissing;
use crate::config::{Settings, template};
use crate::event::{Outcome, Record};
use crate::sys;
use std::fs::File;
use std::io::ErrorKind;
use std::path::{Path, PathBuf};
use std::sync::atomic::Ordering;

/// How much is copied between looks at whether the server is closing.
const STEP_BYTES: u64 = 16 << 20;

impl Store {
    /// Makes the mirror if it is new, and fails if it is away.
    pub fn open_mirror(&self, mirror: &str, settings: &Settings) -> StoreResult<PathBuf> {
        let path = template::split_fixed(self.folder.path(), mirror).0;
        let anchor = self.open_anchor(&path, IfMissing::CreateUnlessEverSeen, settings.sync)?;
        self.recover(&anchor, settings);
        Ok(path)
    }

    /// The stored file, for reading. None if it has been moved or deleted; an error if its whole root is away.
    pub fn open_stored(&self, path: &Path) -> StoreResult<Option<File>> {
        let Some((folder, name)) = path.parent().zip(path.file_name().and_then(|name| name.to_str())) else {
            return Ok(None);
        };
        let dir = self.disk.run(Call::OpenFolder, || sys::Dir::open(folder));
        match dir.and_then(|dir| self.disk.open_in(&dir, name)) {
            Err(error) if error.kind() == ErrorKind::NotFound => self.check_root_of(path).map(|()| None),
            file => file.map(Some).cannot("open", path),
        }
    }

    /// `previous` is the mirror path under which a renamed file may have been copied already.
    pub fn copy_to_mirror(
        &self,
        mirror: &Path,
        source: &File,
        record: &Record,
        previous: Option<&str>,
        settings: &Settings,
    ) -> StoreResult<()> {
        let open = || self.open_anchor(mirror, IfMissing::Fail, settings.sync);
        let Some((folders, name)) = record.mirror_path.as_deref().and_then(split_relative) else {
            return Err(StoreError::new(Fault::BadPath, "the journal's entry for it is damaged"));
        };
        let len = sys::file_info(source).cannot("inspect the original for", mirror)?.len;
        if sys::free_space(mirror).is_ok_and(|free| free < len) {
            return Err(StoreError::new(Fault::Full, format!("the disk of {} is full", mirror.display())));
        }
        let mut staged = self.stage(&open()?, None)?;
        while staged.len < len {
            if self.closing.load(Ordering::Relaxed) {
                self.discard(staged);
                return Err(StoreError::new(Fault::Unavailable, "the server is closing"));
            }
            let step_end = len.min(staged.len + STEP_BYTES);
            staged = self.fill(staged, source, step_end)?;
        }
        let rule =
            if record.outcome == Outcome::Replaced { Rule::Overwrite } else { Rule::Protect { threshold: None } };
        let copied = self.verify(&mut staged, source, settings).and_then(|()| {
            let folder = self.walk(open()?, &folders, CREATE_ALL)?;
            let copy = self.publish(&mut staged, &Target::plain(&folder, name, rule, settings.sync))?.member;
            // Where letter case is ignored, two spellings are one file.
            let previous =
                previous.filter(|previous| previous.to_lowercase() != folder.relative(&copy.name).to_lowercase());
            let Some((folders, name)) = previous.and_then(split_relative) else { return Ok(()) };
            let Ok(folder) = self.walk(open()?, &folders, CREATE_NONE) else { return Ok(()) };
            if let Some(info) = self.disk.look_up(&folder.dir, name).cannot("look into", &folder.path)? {
                let old = Member { folder: &folder, name: name.to_owned(), number: None, is_fragment: false, info };
                if info.id != copy.info.id && info.len == len && self.shared_bytes(&staged, &old)? == Some(len) {
                    self.remove_superseded(&old);
                }
            }
            Ok(())
        });
        self.discard(staged);
        copied
    }

    /// Reads the copy back, from the medium where the OS allows, before it gets its name.
    fn verify(&self, staged: &mut Staged, source: &File, settings: &Settings) -> StoreResult<()> {
        if settings.sync {
            self.sync_staged(staged)?;
            sys::forget_cached(&staged.file);
        }
        match common_length(&self.disk, &staged.file, source, staged.len) {
            Ok(same) if same == staged.len => Ok(()),
            Ok(same) => Err(StoreError::new(
                Fault::Unavailable,
                format!("the copy in {} differs at byte {same}", staged.folder.display()),
            )),
            Err(Unreadable::New(error) | Unreadable::Earlier(error)) => {
                Err(error).cannot("verify the copy in", &staged.folder)
            }
        }
    }
}
