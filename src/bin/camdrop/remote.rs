//! The commands that reach the running server, through its console's API.

use crate::output::{Output, listing, table, wrapped};
use crate::url;
use camdrop::{Error, ErrorKind, RemoteConsole, Result, ServerFolder, printable, readable_size};
use clap::Subcommand;
use serde_json::Value;
use std::time::{Duration, Instant};

/// A host that embeds the server keeps its console after a shutdown, so the wait for it to go is short.
const EXIT_TIME: Duration = Duration::from_secs(2);

#[derive(Subcommand)]
pub enum Command {
    /// Show the server's state, addresses, free space and battery
    #[command(after_help = "Example:\n  camdrop status --json")]
    Status,
    /// List the connected clients
    #[command(after_help = "Example:\n  camdrop sessions")]
    Sessions,
    /// Cut one session; an upload under way is kept as a .part file
    #[command(after_help = "Example:\n  camdrop drop 3")]
    Drop {
        /// Its serial number, from `camdrop sessions`
        serial: u64,
    },
    /// Make the running server listen again
    #[command(after_help = "Example:\n  camdrop start")]
    Start,
    /// Take no new connections, and let connected cameras finish
    #[command(after_help = "Example:\n  camdrop stop")]
    Stop,
    /// Drop everyone, and end `camdrop serve`
    #[command(after_help = "Example:\n  camdrop shutdown")]
    Shutdown,
    /// Send uploads to the first root again
    #[command(after_help = "Example:\n  camdrop reset-failover")]
    ResetFailover,
    /// List the current warnings, with their fixes
    #[command(after_help = "Examples:\n  camdrop warnings\n  camdrop warnings --clear")]
    Warnings {
        /// Forget them. One whose cause remains comes back
        #[arg(long)]
        clear: bool,
    },
    /// Print the link to the web console
    #[command(after_help = "Example:\n  camdrop console")]
    Console,
}

/// The console of the server that runs on this folder, if one does.
pub fn running(folder: &ServerFolder) -> Result<Option<RemoteConsole>> {
    match RemoteConsole::find(folder) {
        Err(error) if matches!(error.kind(), ErrorKind::NotFound | ErrorKind::Unsupported) => Ok(None),
        found => found.map(Some),
    }
}

pub fn require(folder: &ServerFolder) -> Result<RemoteConsole> {
    RemoteConsole::find(folder).map_err(|error| match error.kind() {
        ErrorKind::NotFound => {
            Error::new(error.kind(), format!("{error}\nto run one: camdrop serve, or start its service"))
        }
        _ => error,
    })
}

pub fn call(console: &RemoteConsole, method: &str, route: &str) -> Result<Value> {
    serde_json::from_str(&console.request(method, route)?)
        .map_err(|error| Error::new(ErrorKind::Io, format!("cannot read the server's answer: {error}")))
}

pub fn run(folder: &ServerFolder, command: Command, out: Output) -> Result<()> {
    let console = require(folder)?;
    let call = |method: &str, route: &str, describe: &dyn Fn(&Value) -> String| {
        let answer = call(&console, method, route)?;
        out.either(&answer, || describe(&answer))
    };
    match command {
        Command::Status => call("GET", "/api/status", &status),
        Command::Sessions => call("GET", "/api/sessions", &sessions),
        Command::Drop { serial } => {
            call("POST", &format!("/api/sessions/{serial}/drop"), &|_| format!("Dropped session {serial}."))
        }
        Command::Start => call("POST", "/api/start", &|status| format!("Listening on port {}.", status["port"])),
        Command::Stop => call("POST", "/api/stop", &|status| {
            format!("Stopped listening. Clients still connected: {}.", status["clients"])
        }),
        Command::Shutdown => call("POST", "/api/shutdown", &|_| "Shut down.".to_owned()).map(|()| await_exit(folder)),
        Command::ResetFailover => {
            call("POST", "/api/reset-failover", &|status| format!("Photos go to {}.", text(&status["root"])))
        }
        Command::Warnings { clear: false } => call("GET", "/api/warnings", &warnings),
        Command::Warnings { clear: true } => call("DELETE", "/api/warnings", &|_| "Cleared the warnings.".to_owned()),
        Command::Console => {
            let url = console.url();
            url::warn_if_exposed(console.address());
            out.either(&serde_json::json!({ "console": url }), || url::with_code(&url, console.address()))
        }
    }
}

/// So that a script can run `camdrop serve` again straight away.
fn await_exit(folder: &ServerFolder) {
    let started = Instant::now();
    while RemoteConsole::find(folder).is_ok() && started.elapsed() < EXIT_TIME {
        std::thread::sleep(Duration::from_millis(10));
    }
}

/// Safe to print; empty for null.
fn text(value: &Value) -> String {
    match value {
        Value::Null => String::new(),
        Value::String(text) => printable(text).into_owned(),
        other => other.to_string(),
    }
}

fn size(value: &Value) -> Option<String> {
    value.as_u64().map(readable_size)
}

fn items(list: &Value) -> impl Iterator<Item = &Value> {
    list.as_array().into_iter().flatten()
}

fn status(status: &Value) -> String {
    let state = match status["refusing"].as_str() {
        _ if status["running"] != true => "stopped".to_owned(),
        Some(cause) => format!("REFUSING PHOTOS: {cause}"),
        None => "running".to_owned(),
    };
    let mut rows = vec![("Server", state)];
    rows.extend(status["job"].as_str().map(|job| ("Job", job.to_owned())));
    rows.extend(items(&status["addresses"]).map(|local| {
        let (address, adapter) = (text(&local["address"]), text(&local["adapter"]));
        ("Address", if adapter.is_empty() { address } else { format!("{address}  ({adapter})") })
    }));
    rows.extend([("Port", text(&status["port"])), ("Clients", text(&status["clients"]))]);
    rows.push((if status["failed_over"] == true { "Failover in use" } else { "Root" }, text(&status["root"])));
    rows.push(("Free space", size(&status["free_space"]).unwrap_or("unknown: the disk is not there".to_owned())));
    rows.extend(status["mirror_waiting"].as_u64().map(|waiting| ("Mirror", format!("{waiting} waiting"))));
    let held = status["outbox_bytes"].as_u64().filter(|bytes| *bytes > 0);
    rows.extend(held.map(|bytes| ("Outbox", format!("{} held by photos that wait", readable_size(bytes)))));
    if let Some(percent) = status["battery"]["percent"].as_u64() {
        let charging = if status["battery"]["charging"] == true { ", charging" } else { "" };
        rows.push(("Battery", format!("{percent}%{charging}")));
    }
    table(&rows.into_iter().map(|(label, value)| vec![label.to_owned(), value]).collect::<Vec<_>>())
}

fn transfer(transfer: &Value) -> Option<String> {
    let of = size(&transfer["expected"]).map(|expected| format!(" of {expected}")).unwrap_or_default();
    let (bytes, speed) = (size(&transfer["bytes"])?, size(&transfer["bytes_per_second"])?);
    Some(format!("{}  {bytes}{of}  {speed}/s", text(&transfer["original"])))
}

fn sessions(sessions: &Value) -> String {
    let row = |session: &Value| {
        let mut cells = ["serial", "user", "host", "address", "port", "path"].map(|key| text(&session[key])).to_vec();
        cells.extend([transfer(&session["transfer"]).unwrap_or_default(), text(&session["last_stored"])]);
        cells
    };
    let headings = ["SERIAL", "USER", "HOST", "ADDRESS", "PORT", "PATH", "TRANSFER", "LAST STORED"];
    listing(&headings, items(sessions).map(row), "No client is connected.")
}

fn warnings(warnings: &Value) -> String {
    let describe = |warning: &Value| {
        let times = if warning["count"] == 1 { String::new() } else { format!(" ({} times)", warning["count"]) };
        format!("{}  {}{times}\n  {}", text(&warning["time"]), text(&warning["message"]), text(&warning["fix"]))
    };
    let lines: Vec<_> = items(warnings).map(describe).collect();
    if lines.is_empty() { "No warnings.".to_owned() } else { wrapped(&lines.join("\n")) }
}
