//! `camdrop destination`

use crate::fields::Flags;
use crate::output::{Output, ask, exact, listing, remark, remark_on};
use crate::{outbox, users};
use camdrop::{
    Destination, DestinationKind, Error, ErrorKind, Filled, Gallery, Result, ServerFolder, ShotFilter,
    UntrustedCertificate, printable,
};
use clap::{Args, Subcommand};
use serde_json::json;

pub const EXAMPLES: &str = "\
The name \"mirror\" stands for the mirror in test, pause, resume, retry and fill.

Examples:
  camdrop destination add backup --to /media/backup/Photos
  camdrop destination add desk --to ftps://jane@ftp.example.com/in \\
    --types jpeg --min-rating 1                 asks for the password
  camdrop destination add cloud --run '[\"sh\", \"to-cloud.sh\"]'
  camdrop destination test desk
  camdrop destination fill mirror --day today";

#[derive(Subcommand)]
pub enum Command {
    /// Add a folder, an FTP server or a command that gets each photo
    Add {
        /// What to call it
        name: String,
        #[command(flatten)]
        options: Options,
    },
    /// Change a destination. An empty value unsets an option
    Edit {
        /// The destination
        name: String,
        #[command(flatten)]
        options: Options,
    },
    /// Remove a destination, and give up what waits for it
    Remove {
        /// The destination
        name: String,
    },
    /// List the destinations
    List,
    /// Send a small file there, and name the cause if that fails
    Test {
        /// The destination
        name: String,
    },
    /// Show the fingerprint of an FTPS server's certificate that is not trusted
    Certificate {
        /// The destination
        name: String,
    },
    /// Keep its photos waiting
    Pause {
        /// The destination
        name: String,
    },
    /// End a pause
    Resume {
        /// The destination
        name: String,
    },
    /// Try now whatever has failed, undeliverable photos too
    Retry {
        /// The destination
        name: String,
    },
    /// Send earlier photos that it has not had
    Fill {
        /// The destination
        #[arg(id = "filled", value_name = "NAME")]
        name: String,
        #[command(flatten)]
        filter: Flags<ShotFilter>,
        /// Also send those that it has had
        #[arg(long)]
        again: bool,
    },
}

#[derive(Args)]
pub struct Options {
    #[command(flatten)]
    flags: Flags<Destination>,
    /// Read the password from the first line of standard input
    #[arg(long, conflicts_with = "password")]
    password_stdin: bool,
}

impl Options {
    /// What to set, with the password asked for if a new FTP login lacks it.
    fn into_values(self, mut destination: Destination) -> Result<Vec<(&'static str, String)>> {
        let mut values = self.flags.values;
        let has = |wanted: &str| values.iter().any(|(key, value)| *key == wanted && !value.is_empty());
        if has("to") && has("run") {
            return Err(Error::new(ErrorKind::Invalid, "give --to or --run, not both"));
        }
        apply(&values, &mut destination)?;
        let is_anonymous = destination.get("to")?.contains("://anonymous@");
        let lacks_password =
            destination.kind() == DestinationKind::Ftp && !is_anonymous && json!(destination)["has_password"] == false;
        if self.password_stdin || (has("to") && lacks_password && values.iter().all(|(key, _)| *key != "password")) {
            values.push(("password", users::read_password(false)?));
        }
        Ok(values)
    }
}

fn apply(values: &[(&'static str, String)], destination: &mut Destination) -> Result<()> {
    values.iter().try_for_each(|(key, value)| destination.set(key, value))
}

pub fn run(folder: &ServerFolder, command: Command, out: Output) -> Result<()> {
    let done = |name: &str, words: &str| out.done(&json!({ "name": name }), words);
    match command {
        Command::Add { name, options } => {
            let mut destination = Destination::new(&name);
            apply(&options.into_values(destination.clone())?, &mut destination)?;
            folder.add_destination(&destination)?;
            show_problems(folder)?;
            offer_earlier_shots(folder, &name);
            let name = exact(&name);
            out.done(
                &destination,
                &format!(
                    "Added {name}; it gets photos from the next upload on. Try it: camdrop destination test {name}"
                ),
            )
        }
        Command::Edit { name, options } => {
            let values = options.into_values(folder.destination(&name)?)?;
            if values.is_empty() {
                return Err(Error::new(ErrorKind::Invalid, "nothing to change; see camdrop destination edit --help"));
            }
            let destination = folder.edit_destination(&name, |destination| apply(&values, destination))?;
            show_problems(folder)?;
            offer_earlier_shots(folder, &name);
            out.done(&destination, &format!("Changed {}.", destination.name()))
        }
        Command::Remove { name } => {
            let status = folder.outbox()?;
            let line = status.destinations.iter().find(|line| line.name.to_lowercase() == name.to_lowercase());
            let given_up = line.map_or(0, |line| line.waiting + line.undeliverable);
            folder.remove_destination(&name)?;
            let rest = if given_up > 0 { format!(" It never got {}.", outbox::files(given_up)) } else { String::new() };
            out.done(&json!({ "name": name, "given_up": given_up }), &format!("Removed {name}.{rest}"))
        }
        Command::List => {
            let destinations = folder.destinations()?;
            remark_on(&folder.check()?, |file| file == "destinations.json");
            out.either(&destinations, || list(&destinations))
        }
        Command::Test { name } => {
            let result = match folder.test_destination(&name) {
                Err(error) if error.field() == Some("fingerprint") && !out.json => {
                    test_if_trusted(folder, &name, error)
                }
                result => result,
            }?;
            out.prose(&json!({ "name": name, "result": result }), || printable(&result).into_owned())
        }
        Command::Certificate { name } => {
            let untrusted = folder.untrusted_certificate(&name)?;
            out.either(&untrusted, || match &untrusted {
                Some(certificate) => format!("{}\n{}", described(certificate), how_to_trust(&name, certificate)),
                None => format!("{} has no certificate that is not trusted.", printable(&name)),
            })
        }
        Command::Pause { name } => {
            folder.pause_destination(&name)?;
            done(&name, &format!("Paused {name}. Its photos wait until: camdrop destination resume {name}"))
        }
        Command::Resume { name } => {
            folder.resume_destination(&name)?;
            done(&name, &format!("Resumed {name}. \"camdrop outbox\" shows what waits."))
        }
        Command::Retry { name } => {
            folder.retry_destination(&name)?;
            let standing = have_delivered(folder, &name)?;
            done(&name, &standing)
        }
        Command::Fill { name, filter, again } => {
            let filled @ Filled { queued, already, gone, cut_short, .. } =
                folder.fill_shots(&name, &filter.filter()?, again)?;
            let mut words = format!("Queued {} for {name}.", outbox::files(queued));
            if already > 0 {
                words += &format!(" {already} had been sent or queued before.");
            }
            if gone > cut_short {
                words += &format!(" {} cannot be sent: moved, changed or deleted since.", gone - cut_short);
            }
            if cut_short > 0 {
                words += &format!(
                    " {cut_short} cannot be sent: cut short in the photo folder. \"camdrop outbox\" names them; keep the card."
                );
            }
            if queued > 0 {
                words += &format!(" {}", have_delivered(folder, &name)?);
            }
            out.prose(&filled, || printable(&words).into_owned())
        }
    }
}

fn described(UntrustedCertificate { problem, fingerprint, .. }: &UntrustedCertificate) -> String {
    format!("No photo is sent, since {problem}. Its SHA-256 fingerprint is {fingerprint}")
}

fn how_to_trust(name: &str, certificate: &UntrustedCertificate) -> String {
    let (name, fingerprint) = (printable(name), &certificate.fingerprint);
    format!("If the desk confirms it: camdrop destination edit \"{name}\" --fingerprint {fingerprint}")
}

/// Offers to trust the certificate that has made a test fail, and then tests again.
fn test_if_trusted(folder: &ServerFolder, name: &str, error: Error) -> Result<String> {
    let Some(certificate) = folder.untrusted_certificate(name)? else { return Err(error) };
    let answer = ask(&format!("{}. Trust it, if the desk confirms that? [y/N]", described(&certificate)))?;
    if !answer.is_some_and(|answer| ["y", "yes"].contains(&answer.to_lowercase().as_str())) {
        return Err(Error::new(
            error.kind(),
            format!("{}\n{}", described(&certificate), how_to_trust(name, &certificate)),
        ));
    }
    folder.edit_destination(name, |destination| destination.set("fingerprint", &certificate.fingerprint))?;
    folder.retry_destination(name)?;
    folder.test_destination(name)
}

/// Leaves it to the server if one runs. Gives a sentence on how the destination then stands.
fn have_delivered(folder: &ServerFolder, name: &str) -> Result<String> {
    if outbox::has_server(folder)? {
        return Ok("The server is at it; \"camdrop outbox\" shows how far it has come.".to_owned());
    }
    let status = outbox::deliver(folder)?;
    let line = status.destinations.iter().find(|line| line.name.to_lowercase() == name.to_lowercase());
    Ok(match line.map_or(0, |line| line.waiting + line.undeliverable) {
        0 => format!("Nothing waits for {name} now."),
        left => format!("{} did not get there; \"camdrop outbox\" shows why.", outbox::files(left)),
    })
}

fn offer_earlier_shots(folder: &ServerFolder, name: &str) {
    let mut due = ShotFilter::default();
    due.due = Some(name.to_owned());
    match Gallery::new(folder).shots(&due, 0, 0).map(|page| page.total) {
        Ok(0) => {}
        Ok(count) => remark(&format!(
            "Earlier shots that fit, and are not sent: {count}. To send them: camdrop destination fill {}",
            exact(name)
        )),
        Err(error) if error.field() == Some("job") => remark(&format!("warning: it gets nothing yet, as {error}")),
        Err(error) => remark(&format!("warning: {error}")),
    }
}

fn show_problems(folder: &ServerFolder) -> Result<()> {
    let problems = folder.check()?.problems.into_iter().filter(|problem| problem.file == "destinations.json");
    problems.for_each(|problem| remark(&format!("warning: {problem}")));
    Ok(())
}

fn list(destinations: &[Destination]) -> String {
    let defaults = Destination::new("");
    let row = |destination: &Destination| {
        let value = |key: &str| destination.get(key).unwrap_or_default();
        let keys = Destination::FIELDS.iter().map(|field| field.key).filter(|key| !["to", "run"].contains(key));
        let unusual =
            keys.filter(|key| destination.get(key) != defaults.get(key)).map(|key| format!("{key}={}", value(key)));
        let options: Vec<_> = destination.is_paused().then(|| "paused".to_owned()).into_iter().chain(unusual).collect();
        vec![destination.name().to_owned(), value("to") + &value("run"), options.join(" ")]
    };
    let none = "There are no destinations. Add one with: camdrop destination add NAME --to FOLDER";
    listing(&["NAME", "TO", "OPTIONS"], destinations.iter().map(row), none)
}
