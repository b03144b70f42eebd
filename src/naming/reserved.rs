//! Names that camdrop keeps for itself among the photos.

/// The hidden folder, in each root, that uploads are written to before they get their name.
pub(crate) const STAGING_FOLDER: &str = ".camdrop";

/// The staging folder's name, and that of the file that stands in for a folder's lock.
pub(super) fn is_reserved(name: &str) -> bool {
    [STAGING_FOLDER, ".camdrop-lock"].iter().any(|reserved| reserved.eq_ignore_ascii_case(name))
}
