//! `camdrop serve`

mod banner;
mod browser;
mod feed;

use crate::output::{Output, remark};
use crate::sys::{self, StopRequest};
use camdrop::{Console, Error, ErrorKind, RemoteConsole, Result, Server, ServerFolder, User, generate_password};
use std::net::SocketAddr;
use std::sync::Arc;
use std::sync::mpsc::{Receiver, RecvTimeoutError, channel};
use std::time::{Duration, Instant};

const FIRST_USER: &str = "camera";
/// After a soft stop, this long without a byte moving is a shutdown.
const QUIET_TIME: Duration = Duration::from_secs(10);
/// How long a shutdown may take: hooks and deliveries get a few seconds.
const ENDING_TIME: Duration = Duration::from_secs(30);
/// How long the last lines may take to print, in case nobody reads them.
const LAST_WORDS_TIME: Duration = Duration::from_secs(2);

/// What ends the wait of the main thread.
enum Notice {
    Stop(StopRequest),
    ShutDown,
    FeedEnded,
}

#[derive(clap::Args)]
pub struct Options {
    /// Where the web console listens [default: the setting "console", else 127.0.0.1:8021 or another port]
    #[arg(long, value_name = "ADDR:PORT")]
    console: Option<SocketAddr>,
    /// Run without the web console; status, stop and the like then cannot reach the server
    #[arg(long, conflicts_with = "console")]
    no_console: bool,
    /// Open the console in the browser
    #[arg(long, conflicts_with = "no_console")]
    open: bool,
    /// Answer the links for clients and editors [default: 0.0.0.0:8022, or another port if that is taken]
    #[arg(long, value_name = "ADDR:PORT", conflicts_with = "no_console")]
    share: Option<Option<SocketAddr>>,
}

pub fn run(folder: &ServerFolder, options: &Options, out: Output) -> Result<()> {
    let failed = |error: std::io::Error| Error::new(ErrorKind::Io, format!("cannot start: {error}"));
    let (sender, notices) = channel();
    let stops = sender.clone();
    // Nobody listens any more once the server has shut down.
    sys::on_stop_request(move |request| drop(stops.send(Notice::Stop(request)))).map_err(failed)?;
    // A second double-click on the starter brings back the page of the first.
    if let Some(running) = options.open.then(|| RemoteConsole::find(folder).ok()).flatten() {
        let url = running.url();
        out.done(&serde_json::json!({ "console": url }), &format!("camdrop is running already. Console: {url}"))?;
        browser::open(&url).into_iter().for_each(|opening| drop(opening.join()));
        return Ok(());
    }
    sys::return_freed_memory();
    let server = Arc::new(Server::open_patiently(folder.path()).map_err(with_advice)?);
    let events = Arc::new(server.subscribe());
    let console = start_console(&server, options)?;
    // Only now that the server is up, so that the password is not made in a run that fails before showing it.
    let new_password = add_first_user(folder)?;
    banner::print(&server, console.as_ref(), new_password.as_deref(), out)?;
    sys::announce_ready().unwrap_or_else(|error| remark(&format!("warning: cannot report to systemd: {error}")));
    if let Some(console) = console.as_ref().filter(|_| options.open) {
        browser::open(&console.url());
    }

    let (watched, queue) = (Arc::downgrade(&server), events.clone());
    std::thread::Builder::new()
        .name("camdrop-feed".to_owned())
        .spawn(move || feed::run(&watched, &queue, &sender, out))
        .map_err(failed)?;
    if let Ok(Notice::Stop(request)) = notices.recv() {
        finish_uploads(&server, &notices, request);
    }
    exit_if_held_up();
    server.shutdown();
    // The console goes first, and waits for its reply to a shutdown to get out.
    drop((console, server));
    while matches!(notices.recv_timeout(LAST_WORDS_TIME), Ok(Notice::ShutDown | Notice::Stop(_))) {}
    Ok(())
}

/// A disk that has stopped answering never lets go of the thread that writes to it. What waits is on disk already.
fn exit_if_held_up() {
    let watch = || {
        std::thread::sleep(ENDING_TIME);
        remark("camdrop: gave up waiting, most likely for a disk that does not answer; waiting photos stay queued");
        std::process::exit(1);
    };
    if let Err(error) = std::thread::Builder::new().name("camdrop-ending".to_owned()).spawn(watch) {
        remark(&format!("warning: a disk that does not answer would keep the server from ending: {error}"));
    }
}

/// A console that nobody asked for by address is never a reason to receive no photos.
fn start_console(server: &Arc<Server>, options: &Options) -> Result<Option<Console>> {
    if options.no_console {
        return Ok(None);
    }
    match Console::start(server, options.console) {
        Err(error) if options.console.is_none() && options.share.is_none() => {
            if error.kind() != ErrorKind::Unsupported {
                remark(&format!("warning: running without the console: {error}"));
            }
            Ok(None)
        }
        started => {
            let console = started?;
            options.share.map(|address| console.share(address)).transpose()?;
            Ok(Some(console))
        }
    }
}

fn with_advice(error: Error) -> Error {
    match error.field() {
        Some(key @ ("listen" | "root")) => {
            Error::new(error.kind(), format!("{error}\nto change it: camdrop config set {key} VALUE"))
        }
        _ => error,
    }
}

fn add_first_user(folder: &ServerFolder) -> Result<Option<String>> {
    if folder.has_user_files()? {
        return Ok(None);
    }
    let (mut user, password) = (User::new(FIRST_USER), generate_password()?);
    user.set_password(&password)?;
    folder.add_user(&user)?;
    Ok(Some(password))
}

/// The soft stop: returns when everyone has left, on a second Ctrl-C, or when nothing moves any more.
fn finish_uploads(server: &Server, notices: &Receiver<Notice>, request: StopRequest) {
    server.stop();
    let after_closing = || sys::CLOSING_TIME.map(|time| Instant::now() + time);
    let mut deadline = after_closing().filter(|_| request == StopRequest::Closed);
    let activity = || -> Vec<_> {
        server
            .sessions()
            .into_iter()
            .map(|session| (session.transfer.map(|transfer| transfer.bytes), session.last_stored))
            .collect()
    };
    let (mut last, mut since) = (activity(), Instant::now());
    if !last.is_empty() {
        remark(&format!("Waiting for connected cameras ({}) to finish. Ctrl-C again drops them.", last.len()));
    }
    while !last.is_empty() && since.elapsed() < QUIET_TIME && deadline.is_none_or(|deadline| Instant::now() < deadline)
    {
        match notices.recv_timeout(Duration::from_millis(50)) {
            Ok(Notice::Stop(StopRequest::Closed)) => deadline = deadline.or_else(after_closing),
            Err(RecvTimeoutError::Timeout) => {}
            _ => return,
        }
        let now = activity();
        if now != last {
            (last, since) = (now, Instant::now());
        }
    }
}
