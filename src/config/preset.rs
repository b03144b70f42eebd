//! Common ways to file photos.

/// A home and a prefix that go together, to offer in a user's form.
#[derive(Debug, Clone, Copy, PartialEq, Eq, serde::Serialize)]
#[non_exhaustive]
pub struct FilingPreset {
    /// As it is shown.
    pub label: &'static str,
    /// For [`User::home`](crate::User::home).
    pub home: &'static str,
    /// For [`User::prefix`](crate::User::prefix).
    pub prefix: &'static str,
}

impl FilingPreset {
    /// Every preset that this build can use. The first is what a new user has.
    pub const ALL: &'static [Self] = &[
        Self::new("A folder for each user", "%user%", ""),
        Self::new("User, then camera", "%user%/%host%", ""),
        Self::new("User; camera in the file name", "%user%", "%host%_"),
        Self::new("By date", "%datetree%", ""),
        Self::new("Date, then user", "%datetree%%user%", ""),
        Self::new("Date, then user; camera in the file name", "%datetree%%user%", "%host%_"),
        Self::new("One folder; user in the file name", "", "%user%_"),
        Self::new("One folder; user and camera in the file name", "", "%user%.%host%."),
        #[cfg(feature = "exif")]
        Self::new("Day taken, then RAW or JPEG", "%shottree%%type%", ""),
    ];

    const fn new(label: &'static str, home: &'static str, prefix: &'static str) -> Self {
        Self { label, home, prefix }
    }
}
