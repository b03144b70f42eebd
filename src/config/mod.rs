//! The server folder: settings, users, hosts and profiles, and the files that hold them.

mod check;
pub(crate) mod encoding;
mod field;
pub(crate) mod files;
mod folder;
mod hosts;
mod json;
mod live;
mod locale;
pub(crate) mod password;
mod problem;
mod profile;
mod profiles;
mod settings;
mod settings_file;
pub(crate) mod template;
mod user;
mod user_file;
mod users;
mod watched;

pub use check::Report;
pub use field::Field;
pub use folder::ServerFolder;
pub(crate) use folder::{JOURNAL_FILE, TEMPLATES_FOLDER, is_own_name};
pub use hosts::{Host, parse_address};
pub(crate) use live::LiveConfig;
pub(crate) use locale::Locale;
pub use password::generate_password;
pub use problem::{Problem, Severity};
pub use profile::Profile;
pub(crate) use settings::check_root;
pub use settings::{PortRange, Settings};
pub use template::VariableInfo;
pub use user::{CameraFolders, Listing, User};
pub(crate) use users::{find_login, near_miss};
pub(crate) use watched::Watched;
