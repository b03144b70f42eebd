//! `camdrop set-aside`.

use crate::jobs::to_the_minute;
use crate::output::{Output, listing};
use camdrop::{Result, ServerFolder, SetAside, readable_size};

pub const EXAMPLES: &str = "\
A file that its sender deletes is kept out of sight for seven days.

Examples:
  camdrop set-aside list
  camdrop set-aside restore 5f0c2a9d41e7b368";

#[derive(clap::Subcommand)]
pub enum Command {
    /// List the files that their senders deleted
    List,
    /// Put one back
    Restore {
        /// From the list
        id: String,
    },
}

pub fn run(folder: &ServerFolder, command: Command, out: Output) -> Result<()> {
    match command {
        Command::List => {
            let files = folder.set_aside()?;
            let row = |file: &SetAside| {
                let path = file.path.strip_prefix(folder.path()).unwrap_or(&file.path).display().to_string();
                vec![file.id.clone(), to_the_minute(&file.time), readable_size(file.size), path]
            };
            out.either(&files, || {
                listing(&["ID", "DELETED", "SIZE", "WAS"], files.iter().map(row), "Nothing is set aside.")
            })
        }
        Command::Restore { id } => {
            let path = folder.restore_set_aside(&id)?;
            out.done(&serde_json::json!({ "path": path }), &format!("Restored as {}", path.display()))
        }
    }
}
