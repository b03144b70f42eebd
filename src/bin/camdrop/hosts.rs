//! `camdrop host`

use crate::output::{Output, exact, listing, remark_on};
use camdrop::{Host, Result, ServerFolder, parse_address};
use clap::{ArgGroup, Subcommand};

pub const EXAMPLES: &str = "\
Examples:
  camdrop host add 'Left body' 192.168.1.20
  camdrop host edit 'Left body' --address 192.168.1.21
  camdrop host remove 192.168.1.21";

#[derive(Subcommand)]
pub enum Command {
    /// Name an address
    Add {
        /// What %host% becomes
        name: String,
        /// The camera's address
        address: String,
    },
    /// Change a host's name or address
    #[command(group = ArgGroup::new("change").required(true).multiple(true))]
    Edit {
        /// Its present name or address
        host: String,
        /// A new name
        #[arg(long, group = "change")]
        name: Option<String>,
        /// A new address
        #[arg(long, group = "change")]
        address: Option<String>,
    },
    /// Remove a host
    Remove {
        /// Its name or address
        host: String,
    },
    /// List the hosts
    List,
}

pub fn run(folder: &ServerFolder, command: Command, out: Output) -> Result<()> {
    let confirm = |host: &Host| out.done(host, &format!("{} is named {}.", host.address, exact(&host.name)));
    match command {
        Command::Add { name, address } => {
            // Either order, as in hosts.cfg.
            let host = match (parse_address(&address), parse_address(&name)) {
                (Err(_), Ok(first)) => Host::new(address, first),
                (second, _) => Host::new(name, second?),
            };
            folder.add_host(&host)?;
            confirm(&host)
        }
        Command::Edit { host, name, address } => confirm(&folder.edit_host(&host, |host| {
            host.address = address.map_or(Ok(host.address), |address| parse_address(&address))?;
            name.into_iter().for_each(|name| host.name = name);
            Ok(())
        })?),
        Command::Remove { host } => {
            folder.remove_host(&host)?;
            out.done(&serde_json::json!({ "host": host }), &format!("Removed the host {}.", exact(&host)))
        }
        Command::List => {
            let report = folder.check()?;
            remark_on(&report, |file| file == "hosts.cfg");
            out.either(&report.hosts, || list(&report.hosts))
        }
    }
}

pub fn list(hosts: &[Host]) -> String {
    let rows = hosts.iter().map(|host| vec![exact(&host.name), host.address.to_string()]);
    listing(&["NAME", "ADDRESS"], rows, "No camera is named. Name one with: camdrop host add NAME ADDRESS")
}
