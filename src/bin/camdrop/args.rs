//! The commands and their help. Each command's own options stand beside its code.

use crate::{check, history, hosts, profiles, remote, serve, settings, users};
use clap::{Parser, Subcommand};
use std::path::PathBuf;

#[derive(Parser)]
#[command(
    name = "camdrop",
    version,
    about = "The FTP server for cameras: takes uploads only, files and renames each photo, and never loses one",
    after_help = "\
Examples:
  camdrop serve                                    receive photos
  camdrop user add jane --home '%datetree%%user%'  a user whose photos are filed by date
  camdrop host add 'Left body' 192.168.1.20        name a camera
  camdrop where jane DSC_0001.NEF                  see where a photo would go
  camdrop gaps --day today                         frames to send again

Exit status: 0 on success, 1 on an error, 2 for a wrong command line."
)]
pub struct Cli {
    /// The server folder [default: $CAMDROP_DIR, else camdrop in your home]
    #[arg(long, global = true, value_name = "DIR")]
    pub dir: Option<PathBuf>,
    /// Print JSON
    #[arg(long, global = true)]
    pub json: bool,
    #[command(subcommand)]
    pub command: Command,
}

#[derive(Subcommand)]
pub enum Command {
    /// Receive photos, and show what to type into the camera
    #[command(after_help = "\
The first Ctrl-C lets uploads finish; a second one, or ten quiet seconds, drops everyone.

Examples:
  camdrop serve
  camdrop --dir /media/card/job serve
  camdrop serve --json                    one event a line, for scripts
  camdrop serve --console 0.0.0.0:8021    the web console on a phone too")]
    Serve(serve::Options),
    #[command(flatten)]
    Remote(remote::Command),
    /// Add, clone, edit, remove, list and show users
    #[command(subcommand, after_help = users::EXAMPLES)]
    User(users::Command),
    /// Name cameras by their address
    #[command(subcommand, after_help = hosts::EXAMPLES)]
    Host(hosts::Command),
    /// Read and change settings
    #[command(subcommand, after_help = settings::EXAMPLES)]
    Config(settings::Command),
    /// Show what was understood from every file, and each problem; exit 1 on an error
    #[command(after_help = "Example:\n  camdrop --dir old-pocketitp-folder check")]
    Check,
    /// Check the configuration, port, addresses and disks, with a trial upload; exit 1 on an error
    #[command(after_help = "Example:\n  camdrop doctor")]
    Doctor,
    /// Keep the network set-up of each venue, and write it to a memory card
    #[command(subcommand, after_help = profiles::EXAMPLES)]
    Profile(profiles::Command),
    /// Show where an upload would be stored
    #[command(after_help = "\
Examples:
  camdrop where jane DSC_0001.NEF
  camdrop where jane/MC1_ /DCIM/100NCZ_9/DSC_0001.NEF --address 192.168.1.20 --date 2003-12-13")]
    Where(check::Upload),
    /// List every upload
    #[command(after_help = "\
Examples:
  camdrop history --day today
  camdrop history --user jane --camera 'Left body' --csv > jane.csv")]
    History(history::Query),
    /// List the frame numbers that never arrived, for each camera
    #[command(after_help = "Example:\n  camdrop gaps --day today")]
    Gaps(history::Filter),
    /// Print the root certificate that cameras import for FTPS
    #[command(after_help = "Example:\n  camdrop certificate > ROOT.PEM")]
    Certificate,
    /// Print the completion script for a shell
    #[command(after_help = "Example:\n  source <(camdrop completions bash)")]
    Completions {
        /// The shell
        shell: clap_complete::Shell,
    },
}
