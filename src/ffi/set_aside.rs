//! Files that were set aside rather than destroyed.

use super::boundary::{Text, ValueOut, handle};
use super::result::Code;
use super::value::to_value;
use crate::ServerFolder;

/// Lists the files that a client deleted or replaced, and that are kept: "id", "path", "size" and "time".
#[unsafe(no_mangle)]
pub extern "C" fn camdrop_set_aside_list(folder: Option<&ServerFolder>, files: ValueOut) -> Code {
    files.give("files", &|| to_value(&handle(folder, "folder")?.set_aside()?))
}

/// Puts one of those back, and gives its path. It is numbered if its name is taken.
#[unsafe(no_mangle)]
pub extern "C" fn camdrop_set_aside_restore(folder: Option<&ServerFolder>, id: Text, path: ValueOut) -> Code {
    path.give("path", &|| to_value(&handle(folder, "folder")?.restore_set_aside(id.get("id")?)?))
}
