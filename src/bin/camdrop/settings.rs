//! `camdrop config`

use crate::output::{Output, remark, table};
use camdrop::{Result, ServerFolder, Settings, printable};
use clap::Subcommand;

pub const EXAMPLES: &str = "\
Examples:
  camdrop config list
  camdrop config set listen 0.0.0.0:2121
  camdrop config set failover /media/card/Photos
  camdrop config set on_stored '[\"python3\", \"send-to-desk.py\"]'
  camdrop config unset failover";

#[derive(Subcommand)]
pub enum Command {
    /// Print one setting; nothing if it is unset
    Get {
        /// Its key
        key: String,
    },
    /// Change one setting
    Set {
        /// Its key
        key: String,
        /// Its new value
        #[arg(allow_hyphen_values = true)]
        value: String,
    },
    /// Put one setting back to its default
    Unset {
        /// Its key
        key: String,
    },
    /// List every setting, with what it does
    List,
}

pub fn run(folder: &ServerFolder, command: Command, out: Output) -> Result<()> {
    match command {
        Command::Get { key } => {
            let settings = folder.settings()?;
            let text = settings.get(&key)?;
            out.either(&serde_json::json!(settings)[&key], || printable(&text).into_owned())
        }
        Command::Set { key, value } => change(folder, &key, Some(&value), out),
        Command::Unset { key } => change(folder, &key, None, out),
        Command::List => {
            let settings = folder.settings()?;
            let explained = values(&settings).into_iter().zip(Settings::FIELDS);
            out.either(&settings, || {
                table(
                    &explained
                        .map(|(row, field)| [row, vec![format!("{}. {}", field.label, field.help)]].concat())
                        .collect::<Vec<_>>(),
                )
            })
        }
    }
}

fn change(folder: &ServerFolder, key: &str, value: Option<&str>, out: Output) -> Result<()> {
    folder.change_settings(&[(key, value)])?;
    let report = folder.check()?;
    let about_settings = report.problems.iter().filter(|problem| problem.file == "settings.json");
    about_settings.for_each(|problem| remark(&format!("warning: {problem}")));
    let now = report.settings.get(key).ok().filter(|value| !value.is_empty()).unwrap_or("unset".to_owned());
    let when = if key == "listen" { " A running server uses it from its next start." } else { "" };
    out.done(&report.settings, &format!("{key} is now {now}.{when}"))
}

pub fn values(settings: &Settings) -> Vec<Vec<String>> {
    let shown = |key| settings.get(key).ok().filter(|value| !value.is_empty()).unwrap_or("(unset)".to_owned());
    Settings::FIELDS.iter().map(|field| vec![field.key.to_owned(), shown(field.key)]).collect()
}
