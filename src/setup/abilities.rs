//! Tries the operations that not every disk has. Network shares and memory cards lack some.

use crate::sys::Dir;
use std::fs;
use std::io;
use std::path::Path;

/// What one disk can do.
#[derive(Clone, Copy)]
pub(super) struct Abilities {
    links: bool,
    exclusive_rename: bool,
    folder_locks: bool,
}

impl Abilities {
    /// `scratch` is an empty folder of ours on that disk.
    pub fn try_in(scratch: &Path) -> io::Result<Self> {
        let folder = Dir::open(scratch)?;
        ["first", "second"].into_iter().try_for_each(|name| fs::write(scratch.join(name), name))?;
        // Some volumes take the request and replace the file all the same.
        let refuses_taken_name = folder.rename_new("first", &folder, "second").is_err();
        Ok(Self {
            exclusive_rename: refuses_taken_name && folder.rename_new("first", &folder, "third").is_ok(),
            links: fs::hard_link(scratch.join("second"), scratch.join("link")).is_ok(),
            // On Unix, `Dir::lock` would make a lock file where the disk refuses, and so hide the answer.
            folder_locks: if cfg!(unix) { fs::File::open(scratch)?.try_lock().is_ok() } else { folder.lock().is_ok() },
        })
    }

    /// Whether other programs can write to a folder there too. Two camdrops always can: they take turns by a lock.
    pub fn is_safe_to_share(self) -> bool {
        self.exclusive_rename
    }

    /// Completes "the disk of … ".
    pub fn describe(self) -> String {
        let all =
            [(self.links, "links"), (self.exclusive_rename, "exclusive rename"), (self.folder_locks, "folder locks")];
        let listed = |has: bool| all.iter().filter(|(able, _)| *able == has).map(|(_, name)| *name).collect::<Vec<_>>();
        let mut text = match (listed(true).join(", "), listed(false).join(", no ")) {
            (has, lacks) if lacks.is_empty() => format!("has {has}"),
            (has, lacks) if has.is_empty() => format!("has no {lacks}"),
            (has, lacks) => format!("has {has}, but no {lacks}"),
        };
        if !self.folder_locks {
            text += "; lock files are used in their place";
        }
        if !self.links {
            text += "; there, a photo that another program moves away at once may miss its second copy";
        }
        if !self.is_safe_to_share() {
            text += "; let no other program put photos into that folder at the same time";
        }
        text
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn what_a_disk_lacks_is_named_with_what_follows_from_it() {
        let card = Abilities { links: false, exclusive_rename: true, folder_locks: true };
        assert!(
            card.is_safe_to_share() && card.describe().starts_with("has exclusive rename, folder locks, but no links;")
        );
        let share = Abilities { links: false, exclusive_rename: false, folder_locks: false };
        assert!(share.describe().starts_with("has no links, no exclusive rename, no folder locks;"));
        assert!(!share.is_safe_to_share() && share.describe().ends_with("at the same time"));
    }
}
