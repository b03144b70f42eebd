//! Whether a folder that the operator names can take photos.

use super::{ServerFolder, answers, is_own_name, silence_of, template};
use crate::error::{Error, Result};
use crate::limits::FOLDER_NAME_LETTERS;
use crate::sys;
use crate::text::{hex, random_bytes};
use std::fs;
use std::io::ErrorKind;
use std::path::{Path, PathBuf};

pub(super) enum Trouble {
    /// It will do once its disk is plugged in.
    Absent(String),
    /// No photo could ever be stored there.
    Hopeless(String),
}

/// Where desktops put removable volumes: what is missing here is a disk that is not plugged in.
pub(crate) fn holds_mount_points(folder: &Path) -> bool {
    let is = |folder: &Path, known: &[&str]| known.iter().any(|known| folder == Path::new(known));
    is(folder, &["/media", "/mnt", "/Volumes", "/run/media"])
        || folder.parent().is_some_and(|up| is(up, &["/media", "/run/media"]))
}

fn deepest_existing(path: &Path) -> Option<&Path> {
    path.ancestors().find(|ancestor| ancestor.exists())
}

/// The same for every spelling of a folder, whether or not it exists yet.
fn real(path: &Path) -> PathBuf {
    let spelled = |existing: &Path| Some(existing.canonicalize().ok()?.join(path.strip_prefix(existing).ok()?));
    deepest_existing(path).and_then(spelled).unwrap_or_else(|| path.to_owned())
}

impl ServerFolder {
    /// Looks, and writes nothing. `root` may hold variables.
    pub(super) fn trouble_with(&self, root: &str) -> Option<Trouble> {
        let path = template::split_fixed(self.path(), root).0;
        let shown = path.display();
        let absent = || Some(Trouble::Absent(format!("the disk of {shown} is not there")));
        if path.iter().any(|name| name.to_string_lossy().chars().count() > FOLDER_NAME_LETTERS) {
            return Some(Trouble::Hopeless(format!("a folder's name may have {FOLDER_NAME_LETTERS} letters")));
        }
        if let Some(silence) = silence_of(&path) {
            return Some(Trouble::Absent(silence));
        }
        let Some(existing) = deepest_existing(&path) else { return absent() };
        if !existing.is_dir() {
            return Some(Trouble::Hopeless(format!("{} is a file, not a folder", existing.display())));
        }
        let inside =
            real(&path).strip_prefix(real(self.path())).ok().and_then(|inner| Some(inner.iter().next()?.to_owned()));
        if inside.is_some_and(|name| is_own_name(&name.to_string_lossy())) {
            return Some(Trouble::Hopeless(format!("{shown} is among the server's own files")));
        }
        let is_mounted = sys::mount_point(existing).is_ok_and(|mount| mount == existing);
        let is_broken_link = path.ancestors().any(|ancestor| ancestor.is_symlink() && !ancestor.exists());
        if is_broken_link || (existing != path && !is_mounted && holds_mount_points(existing)) {
            return absent();
        }
        let has_drive = root.get(1..3).is_some_and(|drive| matches!(drive, ":\\" | ":/"));
        (cfg!(unix) && has_drive)
            .then(|| Trouble::Absent(format!("this system has no Windows drives, so it means {shown}")))
    }

    /// Refuses a folder that would refuse every photo. One whose disk is absent passes, and `check` warns of it.
    pub(crate) fn check_takes_photos(&self, key: &str, root: &str) -> Result<()> {
        let cause = match self.trouble_with(root) {
            Some(Trouble::Absent(_)) => None,
            Some(Trouble::Hopeless(cause)) => Some(cause),
            None => deepest_existing(&template::split_fixed(self.path(), root).0).and_then(refusal_to_write),
        };
        cause.map_or(Ok(()), |cause| Err(Error::invalid(key, format!("{key} could take no photo: {cause}"))))
    }

    pub(crate) fn is_same_place(&self, one: &str, other: &str) -> bool {
        let place = |root| {
            let (fixed, rest) = template::split_fixed(self.path(), root);
            (if answers(&fixed) { real(&fixed) } else { fixed }, rest)
        };
        place(one) == place(other)
    }
}

/// Only trying tells, on every system, whether a folder can be written. A full disk is no refusal: room can be made.
fn refusal_to_write(folder: &Path) -> Option<String> {
    let probe = folder.join(format!(".camdrop-{}", hex(&random_bytes::<8>().ok()?)));
    let error = fs::create_dir(&probe).and_then(|()| fs::remove_dir(&probe)).err()?;
    let passes = matches!(error.kind(), ErrorKind::StorageFull | ErrorKind::QuotaExceeded);
    (!passes).then(|| format!("{} cannot be written ({error})", folder.display()))
}
