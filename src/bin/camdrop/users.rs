//! `camdrop user`

use crate::fields::Flags;
use crate::output::{Output, exact, listing, remark_on, table};
use camdrop::{Error, ErrorKind, Result, ServerFolder, User, generate_password};
use clap::{Args, Subcommand};
use std::io::{self, BufRead, IsTerminal, Read};

pub const EXAMPLES: &str = "\
Examples:
  camdrop user add jane                                  asks for the password
  echo secret | camdrop user add jim --prefix '%user%_'
  camdrop user edit jane --home '%datetree%%user%' --camera-folders drop-all
  camdrop user edit jane --generate-password
  camdrop user clone jane assistant";

#[derive(Subcommand)]
pub enum Command {
    /// Add a user. Without a password option, it is asked for or read from standard input
    Add {
        /// The login name
        name: String,
        #[command(flatten)]
        password: Password,
        #[command(flatten)]
        options: Flags<User>,
    },
    /// Copy a user, with its password and options, under a new name
    Clone {
        /// The user to copy
        name: String,
        /// The copy's name
        new_name: String,
    },
    /// Change a user
    Edit {
        /// The user to change
        name: String,
        /// A new login name
        #[arg(long = "name", value_name = "NAME")]
        new_name: Option<String>,
        #[command(flatten)]
        password: Password,
        #[command(flatten)]
        options: Flags<User>,
    },
    /// Remove a user. The photos stay
    Remove {
        /// The user to remove
        name: String,
    },
    /// List the users
    List,
    /// Show every option of a user
    Show {
        /// The user to show
        name: String,
    },
}

#[derive(Args)]
#[group(multiple = false)]
pub struct Password {
    /// The password; other accounts can see it while the command runs. Without a value, it is asked for
    #[arg(long, value_name = "PASSWORD", num_args = 0..=1)]
    password: Option<Option<String>>,
    /// Read the password from the first line of standard input
    #[arg(long)]
    password_stdin: bool,
    /// Make a random password that is easy to enter on a camera, and print it
    #[arg(long)]
    generate_password: bool,
}

impl Password {
    fn obtain(&self, is_needed: bool) -> Result<Option<String>> {
        match &self.password {
            Some(Some(given)) => return Ok(Some(given.clone())),
            None if self.generate_password => return generate_password().map(Some),
            None if !is_needed && !self.password_stdin => return Ok(None),
            _ => {}
        }
        read_password(true).map(Some)
    }
}

/// From the first line of standard input, or else asked for: twice if it is a new one.
pub fn read_password(is_new: bool) -> Result<String> {
    let failed = |error: io::Error| Error::new(ErrorKind::Io, format!("cannot read the password: {error}"));
    if !io::stdin().is_terminal() {
        let mut line = String::new();
        io::stdin().lock().take(1 << 20).read_line(&mut line).map_err(failed)?;
        return Ok(line.trim_start_matches('\u{feff}').trim_end_matches(['\r', '\n']).to_owned());
    }
    let password = rpassword::prompt_password("Password: ").map_err(failed)?;
    if is_new && password != rpassword::prompt_password("Once more: ").map_err(failed)? {
        return Err(Error::new(ErrorKind::Invalid, "the two passwords differ; nothing was changed"));
    }
    Ok(password)
}

fn apply(options: &Flags<User>, user: &mut User) -> Result<()> {
    options.values.iter().try_for_each(|(key, value)| user.set(key, value))
}

pub fn run(folder: &ServerFolder, command: Command, out: Output) -> Result<()> {
    match command {
        Command::Add { name, password, mut options } => {
            let mut user = User::new("");
            options.values.push(("name", name));
            apply(&options, &mut user)?;
            let chosen = password.obtain(true)?.unwrap_or_default();
            user.set_password(&chosen)?;
            folder.add_user(&user)?;
            confirm("Added", &user, Some(chosen).filter(|_| password.generate_password), out)
        }
        Command::Edit { name, new_name, password, mut options } => {
            let chosen = password.obtain(false)?;
            options.values.extend(
                new_name
                    .map(|name| ("name", name))
                    .into_iter()
                    .chain(chosen.clone().map(|chosen| ("password", chosen))),
            );
            if options.values.is_empty() {
                return Err(Error::new(ErrorKind::Invalid, "nothing to change; see camdrop user edit --help"));
            }
            let user = folder.edit_user(&name, |user| apply(&options, user))?;
            confirm("Changed", &user, chosen.filter(|_| password.generate_password), out)
        }
        Command::Clone { name, new_name } => confirm("Added", &folder.clone_user(&name, &new_name)?, None, out),
        Command::Remove { name } => {
            folder.remove_user(&name)?;
            out.done(
                &serde_json::json!({ "name": name }),
                &format!("Removed the user {}. The photos stay.", exact(&name)),
            )
        }
        Command::List => {
            let report = folder.check()?;
            remark_on(&report, |file| file.contains(".usr"));
            out.either(&report.users, || list(&report.users))
        }
        Command::Show { name } => {
            let user = folder.user(&name)?;
            out.either(&user, || table(&details(&user)))
        }
    }
}

fn confirm(verb: &str, user: &User, generated: Option<String>, out: Output) -> Result<()> {
    let mut value = serde_json::json!(user);
    let mut words = format!("{verb} the user {}.", exact(&user.name));
    if let Some(password) = generated {
        words += &format!(" Password: {password}");
        value["password"] = password.into();
    }
    out.done(&value, &words)
}

fn list(users: &[User]) -> String {
    let defaults = User::new("");
    let row = |user: &User| {
        let unusual = User::FIELDS.iter().skip(2).filter(|field| user.get(field.key) != defaults.get(field.key));
        let options: Vec<_> =
            unusual.map(|field| format!("{}={}", field.key, user.get(field.key).unwrap_or_default())).collect();
        vec![exact(&user.name), exact(&user.home), user.prefix.clone(), options.join(" ")]
    };
    listing(
        &["NAME", "HOME", "PREFIX", "OPTIONS"],
        users.iter().map(row),
        "There are no users. Add one with: camdrop user add NAME",
    )
}

pub fn details(user: &User) -> Vec<Vec<String>> {
    let keys = ["name"].into_iter().chain(User::FIELDS.iter().map(|field| field.key));
    keys.map(|key| vec![key.to_owned(), exact(&user.get(key).unwrap_or_default())]).collect()
}
