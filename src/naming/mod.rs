//! Where a file goes and what it is called. Pure functions: the date and the photo's facts are passed in.

mod camera_folders;
mod client_path;
mod dates;
mod file_name;
mod login;
mod plan;
mod prefix;

pub(crate) use camera_folders::without_unfinished_camera_folder;
pub(crate) use client_path::ClientPath;
pub(crate) use file_name::FileName;
pub(crate) use login::{Login, Place};
pub(crate) use plan::Plan;

/// The hidden folder, in each root, that uploads are written to before they get their name.
pub(crate) const STAGING_FOLDER: &str = ".camdrop";
