//! The fixed limits of setting up.

/// Folders that the folder picker lists in one folder.
pub(super) const LISTED_FOLDERS: usize = 2000;
