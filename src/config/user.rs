//! One account.

use super::field::{Choice, Field, FieldType, SWITCH, check_label};
use super::password::Credential;
use super::{template, typed};
use crate::error::{Error, Result};
use std::path::{Path, PathBuf};

/// What becomes of the camera's own folders in a client's path.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Default, serde::Serialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum CameraFolders {
    /// They are made as sent.
    #[default]
    Keep,
    /// `A/DCIM/100EOS1D` is left out, with any slot letter and folder number.
    DropWftE1,
    /// Any maker's `[slot/]DCIM/nnnXXXXX` is left out.
    DropAll,
}

/// What a client is shown of the files that have been sent.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Default, serde::Serialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Listing {
    /// Nothing: a camera that hears of a name renames or skips its photo.
    #[default]
    None,
    /// What this user sent from this address in the last ten minutes, as desktop clients need.
    Own,
}

const CAMERA_FOLDERS: [(&str, CameraFolders); 3] =
    [("keep", CameraFolders::Keep), ("drop-wft-e1", CameraFolders::DropWftE1), ("drop-all", CameraFolders::DropAll)];

/// An account. Make one with [`User::new`], and save it with [`ServerFolder::add_user`](crate::ServerFolder::add_user).
///
/// Neither its `Debug` nor its serialised form holds the password.
#[derive(Debug, Clone, PartialEq, Eq, serde::Serialize)]
#[non_exhaustive]
pub struct User {
    /// The login name. Spaces count.
    pub name: String,
    /// Relative to the root, or absolute; may hold variables.
    pub home: String,
    /// Replaces the camera's four-character lead; may hold variables.
    pub prefix: String,
    /// Whether `prefix` is used.
    pub prefix_enabled: bool,
    /// Whether a prefix given at login is ignored.
    pub force_prefix: bool,
    /// Whether a complete upload replaces the file of its name.
    pub overwrite: bool,
    /// Whether missing folders are made.
    pub create_paths: bool,
    /// Whether a transcript is kept.
    pub log: bool,
    /// What becomes of the camera's own folders.
    pub camera_folders: CameraFolders,
    /// Whether a broken upload may be continued.
    pub resume: bool,
    /// Whether plain FTP is refused.
    pub require_tls: bool,
    /// What a client is shown of the files that have been sent.
    pub listing: Listing,
    #[serde(skip)]
    pub(crate) credential: Option<Credential>,
}

impl User {
    /// The keys of [`get`](Self::get) and [`set`](Self::set), apart from `name` and `password`.
    pub const FIELDS: &'static [Field] = &[
        Field::new(
            "home",
            "a folder, which may hold variables",
            "Where this user's photos go, inside the photo folder.",
        )
        .labelled("Subfolder")
        .of_type(FieldType::Folder),
        Field::new("prefix", "text, which may hold variables", "Replaces the camera's DSC_ or IMG_.")
            .labelled("Start of each name"),
        Field::new("prefix_enabled", SWITCH, "Off keeps the camera's own file names.").labelled("Rename photos"),
        Field::new("force_prefix", SWITCH, "Ignore a prefix given at login, as in jim/D2H1_.")
            .labelled("Always this start of names")
            .for_experts(),
        Field::new("overwrite", SWITCH, "Let an upload destroy a different photo of the same name.")
            .labelled("Overwrite")
            .for_experts(),
        Field::new("create_paths", SWITCH, "Off refuses a photo whose folder does not exist yet.")
            .labelled("Make folders")
            .for_experts(),
        Field::new("log", SWITCH, "Write down every command and reply, to find out why a camera fails.")
            .labelled("Keep a transcript")
            .for_experts(),
        Field::new("camera_folders", "keep, drop-wft-e1 or drop-all", "What becomes of paths like A/DCIM/100EOS1D.")
            .labelled("The camera's folders")
            .one_of(&[
                Choice::new("keep", "Keep them"),
                Choice::new("drop-wft-e1", "Leave out those of Canon's WFT-E1"),
                Choice::new("drop-all", "Leave them out"),
            ]),
        Field::new("resume", SWITCH, "A client may send only the rest. Unsafe once frame numbers repeat.")
            .labelled("Continue broken uploads")
            .for_experts(),
        Field::new("require_tls", SWITCH, "Refuse plain FTP from this user; the camera must use FTPS.")
            .labelled("Encrypted logins only")
            .for_experts(),
        Field::new(
            "listing",
            "none or own",
            "Desktop programs like rclone need to see their uploads; cameras must not.",
        )
        .labelled("Files shown to the sender")
        .one_of(&[Choice::new("none", "None"), Choice::new("own", "Its own, of the last ten minutes")])
        .for_experts(),
    ];

    /// A user with the default options and, until [`set_password`](Self::set_password), no password.
    pub fn new(name: impl Into<String>) -> Self {
        Self {
            name: name.into(),
            home: "%user%".to_owned(),
            prefix: String::new(),
            prefix_enabled: true,
            force_prefix: false,
            overwrite: false,
            create_paths: true,
            log: false,
            camera_folders: CameraFolders::Keep,
            resume: false,
            require_tls: false,
            listing: Listing::None,
            credential: None,
        }
    }

    /// Any text but an empty one. Only its salted hash is saved.
    pub fn set_password(&mut self, password: &str) -> Result<()> {
        self.credential = Some(Credential::plain(password)?);
        Ok(())
    }

    /// The value of `name` or one of [`FIELDS`](Self::FIELDS), as [`set`](Self::set) takes it.
    pub fn get(&self, key: &str) -> Result<String> {
        Ok(match key {
            "name" => self.name.clone(),
            "home" => self.home.clone(),
            "prefix" => self.prefix.clone(),
            "camera_folders" => {
                CAMERA_FOLDERS.iter().filter(|(_, mode)| *mode == self.camera_folders).map(|(name, _)| *name).collect()
            }
            "listing" => if self.listing == Listing::Own { "own" } else { "none" }.to_owned(),
            _ => self.clone().switch(key)?.to_string(),
        })
    }

    /// Sets `name`, `password` or one of [`FIELDS`](Self::FIELDS) from text.
    pub fn set(&mut self, key: &str, value: &str) -> Result<()> {
        match key {
            "name" => self.name = check_label(value).map(|()| value.to_owned())?,
            "password" => self.set_password(value)?,
            "home" => {
                let home = typed::path(key, value)?;
                self.home = check_home(&home).map(|()| home)?;
            }
            "prefix" => self.prefix = template::check(key, value).map(|()| value.to_owned())?,
            "camera_folders" => {
                let wanted = value.trim().replace(['_', ' '], "-");
                match CAMERA_FOLDERS.iter().find(|(name, _)| name.eq_ignore_ascii_case(&wanted)) {
                    Some((_, mode)) => self.camera_folders = *mode,
                    None => return Err(Field::find(Self::FIELDS, key)?.refuse(value)),
                }
            }
            "listing" => match value.trim().to_ascii_lowercase().as_str() {
                "none" => self.listing = Listing::None,
                "own" => self.listing = Listing::Own,
                _ => return Err(Field::find(Self::FIELDS, key)?.refuse(value)),
            },
            _ => *self.switch(key)? = Field::find(Self::FIELDS, key)?.switch(value)?,
        }
        Ok(())
    }

    fn switch(&mut self, key: &str) -> Result<&mut bool> {
        Ok(match Field::find(Self::FIELDS, key)?.key {
            "prefix_enabled" => &mut self.prefix_enabled,
            "force_prefix" => &mut self.force_prefix,
            "overwrite" => &mut self.overwrite,
            "create_paths" => &mut self.create_paths,
            "log" => &mut self.log,
            "resume" => &mut self.resume,
            "require_tls" => &mut self.require_tls,
            _ => return Err(Error::invalid(key, format!("{key} is not a switch"))),
        })
    }

    /// The fixed part of an absolute home, which stands in for the root.
    pub(crate) fn own_root(&self, base: &Path) -> Option<PathBuf> {
        template::is_absolute(&self.home).then(|| template::split_fixed(base, &self.home).0)
    }

    /// Catches what was assigned to the public fields directly.
    pub(crate) fn check(&self) -> Result<()> {
        check_label(&self.name)?;
        check_home(&self.home)?;
        template::check("prefix", &self.prefix)
    }
}

fn check_home(home: &str) -> Result<()> {
    template::check("home", home)?;
    let below_a_handle = if template::is_absolute(home) { template::split_fixed(Path::new(""), home).1 } else { home };
    template::check_stays_below("home", below_a_handle)
}
