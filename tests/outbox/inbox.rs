//! An FTP server in memory that behaves as awkward inboxes do. Real servers are in the system tests.

use crate::support::Tree;
use std::io::{self, BufRead, BufReader, Read, Write};
use std::net::{TcpListener, TcpStream};
use std::sync::{Arc, Mutex, MutexGuard};

#[derive(Default)]
pub struct State {
    pub files: Tree,
    /// What it has passed on, if it takes each file away at once.
    pub taken: Vec<(String, Vec<u8>)>,
    pub takes_away: bool,
    pub forbids: Vec<&'static str>,
    pub forbids_overwriting: bool,
    /// It hangs up on the next upload once it has this many bytes, and keeps them.
    pub hangs_up_after: Option<u64>,
    /// It takes the next upload's connection, and reads nothing.
    pub stalls: bool,
    pub commands: Vec<String>,
}

pub struct Inbox {
    state: Arc<Mutex<State>>,
    pub url: String,
}

impl Inbox {
    pub fn new(state: State) -> Self {
        let listener = TcpListener::bind("127.0.0.1:0").unwrap();
        let (url, state) =
            (format!("ftp://desk:s3cret@{}", listener.local_addr().unwrap()), Arc::new(Mutex::new(state)));
        let shared = state.clone();
        std::thread::spawn(move || {
            for control in listener.incoming().map_while(Result::ok) {
                let state = shared.clone();
                std::thread::spawn(move || serve(&control, &state));
            }
        });
        Self { state, url }
    }

    pub fn state(&self) -> MutexGuard<'_, State> {
        self.state.lock().unwrap()
    }

    pub fn count(&self, verb: &str) -> usize {
        self.state().commands.iter().filter(|command| command.starts_with(verb)).count()
    }

    pub fn texts(&self) -> Vec<String> {
        let state = self.state();
        let all = state.files.iter().chain(state.taken.iter().map(|(name, bytes)| (name, bytes)));
        all.map(|(name, bytes)| format!("{name}={}", String::from_utf8_lossy(bytes))).collect()
    }
}

fn serve(mut control: &TcpStream, shared: &Mutex<State>) -> io::Result<()> {
    let (data, mut renaming) = (TcpListener::bind("127.0.0.1:0")?, String::new());
    let mut passive = None;
    control.set_nodelay(true)?;
    control.write_all(b"220 inbox\r\n")?;
    for line in BufReader::new(control).lines() {
        let line = line?;
        let (verb, name) = line.split_once(' ').unwrap_or((&line, ""));
        let mut state = shared.lock().unwrap();
        state.commands.push(line.clone());
        let file = state.files.get(name).cloned();
        let reply = match (verb, file) {
            _ if state.forbids.contains(&verb) => "550 Permission denied".to_owned(),
            ("USER", _) => "331 go on".to_owned(),
            ("PASS", _) if name == "s3cret" => "230 in".to_owned(),
            ("PASS", _) => format!("530 {name} is wrong"),
            ("PASV", _) => {
                // An address that a server behind NAT might give. Only the port may be used.
                let port = data.local_addr()?.port();
                control.write_all(format!("227 (127,0,0,2,{},{})\r\n", port >> 8, port & 255).as_bytes())?;
                passive = Some(data.accept()?.0);
                continue;
            }
            ("STOR", Some(_)) if state.forbids_overwriting => "553 exists".to_owned(),
            ("STOR", _) => {
                let (limit, stalls) = (state.hangs_up_after.take(), std::mem::take(&mut state.stalls));
                drop(state);
                control.write_all(b"150 send\r\n")?;
                if stalls {
                    return io::copy(&mut control, &mut io::sink()).map(drop);
                }
                let mut bytes = Vec::new();
                passive.take().unwrap().take(limit.unwrap_or(u64::MAX)).read_to_end(&mut bytes)?;
                let mut state = shared.lock().unwrap();
                match state.takes_away {
                    true => state.taken.push((name.to_owned(), bytes)),
                    false => drop(state.files.insert(name.to_owned(), bytes)),
                }
                if limit.is_some() {
                    return Ok(());
                }
                "226 stored".to_owned()
            }
            ("RETR" | "NLST", Some(bytes)) => {
                control.write_all(b"150 here\r\n")?;
                passive.take().unwrap().write_all(&if verb == "RETR" {
                    bytes
                } else {
                    format!("{name}\r\n").into_bytes()
                })?;
                "226 sent".to_owned()
            }
            ("SIZE", Some(bytes)) => format!("213 {}", bytes.len()),
            ("RNFR", Some(_)) => {
                renaming = name.to_owned();
                "350 go on".to_owned()
            }
            ("RNTO", _) => {
                let bytes = state.files.remove(&renaming).unwrap();
                state.files.insert(name.to_owned(), bytes);
                "250 renamed".to_owned()
            }
            ("DELE", Some(_)) => format!("250 {} bytes deleted", state.files.remove(name).unwrap().len()),
            ("RETR" | "NLST" | "SIZE" | "RNFR" | "DELE", None) => "550 no such file".to_owned(),
            _ => "200 fine".to_owned(),
        };
        control.write_all(format!("{reply}\r\n").as_bytes())?;
    }
    Ok(())
}
