//! A real upload over loopback, to a server of its own in a folder that is removed afterwards.

use super::abilities::Abilities;
use crate::config::{ServerFolder, Settings, generate_password};
use crate::error::{Error, ErrorKind, Result};
use crate::server::Server;
use std::io::{self, BufRead, BufReader, Read, Write};
use std::net::{Ipv4Addr, SocketAddr, TcpStream};
use std::path::Path;
use std::time::Duration;

const PATIENCE: Duration = Duration::from_secs(30);
const GREETING_PATIENCE: Duration = Duration::from_secs(2);
const TRIAL_BYTES: usize = 256 << 10;

struct Client(BufReader<TcpStream>);

impl Client {
    fn connect(address: SocketAddr, patience: Duration) -> io::Result<Self> {
        let stream = TcpStream::connect_timeout(&address, patience)?;
        stream.set_read_timeout(Some(patience))?;
        Ok(Self(BufReader::new(stream)))
    }

    /// An empty command only reads the next reply.
    fn expect(&mut self, command: &str, beginning: &str) -> io::Result<String> {
        if !command.is_empty() {
            self.0.get_ref().write_all(format!("{command}\r\n").as_bytes())?;
        }
        let mut reply = String::new();
        self.0.by_ref().take(1024).read_line(&mut reply)?;
        if reply.starts_with(beginning) {
            Ok(reply)
        } else {
            Err(io::Error::other(format!("the server answered {:?}", reply.trim_end())))
        }
    }
}

/// Whether the program that holds our own port greets as camdrop does.
pub(super) fn is_camdrop(mut address: SocketAddr) -> bool {
    if address.ip().is_unspecified() {
        address.set_ip(Ipv4Addr::LOCALHOST.into());
    }
    Client::connect(address, GREETING_PATIENCE).and_then(|mut client| client.expect("", "220 camdrop")).is_ok()
}

/// Stores a file on the volume of the folder `inside`, with the real passive ports and syncing.
pub(super) fn upload(inside: &Path, settings: &Settings) -> Result<()> {
    in_scratch(inside, |scratch| serve_and_send(scratch, settings, &generate_password()?))
}

pub(super) fn abilities(inside: &Path) -> Result<Abilities> {
    in_scratch(inside, |scratch| {
        Abilities::try_in(scratch).map_err(|error| Error::io(format_args!("write to {}", inside.display()), &error))
    })
}

fn in_scratch<T>(inside: &Path, work: impl FnOnce(&Path) -> Result<T>) -> Result<T> {
    let scratch = inside.join(format!(".camdrop-trial-{}", generate_password()?));
    std::fs::create_dir(&scratch).map_err(|error| Error::io(format_args!("write to {}", inside.display()), &error))?;
    let result = work(&scratch);
    let removed = std::fs::remove_dir_all(&scratch);
    result.and_then(|value| {
        removed.map(|()| value).map_err(|error| Error::io(format_args!("remove {}", scratch.display()), &error))
    })
}

fn serve_and_send(scratch: &Path, settings: &Settings, password: &str) -> Result<()> {
    let folder = ServerFolder::open(scratch)?;
    let (ports, sync) = (settings.get("passive_ports")?, settings.get("sync")?);
    folder.change_settings(&[
        ("listen", Some("127.0.0.1:0")),
        ("passive_ports", Some(&ports)),
        ("sync", Some(&sync)),
    ])?;
    let mut user = crate::User::new("trial");
    user.set_password(password)?;
    folder.add_user(&user)?;
    let server = Server::open(scratch)?;
    let bytes: Vec<u8> = password.bytes().cycle().take(TRIAL_BYTES).collect();
    let send = || {
        let mut client = Client::connect((Ipv4Addr::LOCALHOST, server.status().port).into(), PATIENCE)?;
        client.expect("", "220")?;
        client.expect("USER trial", "331")?;
        client.expect(&format!("PASS {password}"), "230")?;
        let port = client
            .expect("EPSV", "229")?
            .split('|')
            .nth(3)
            .and_then(|port| port.parse::<u16>().ok())
            .ok_or(io::ErrorKind::InvalidData)?;
        let mut data = TcpStream::connect_timeout(&(Ipv4Addr::LOCALHOST, port).into(), PATIENCE)?;
        client.expect("STOR trial.bin", "150")?;
        let written = data.write_all(&bytes);
        drop(data);
        client.expect("", "226")?;
        written.and_then(|()| std::fs::read(scratch.join("Images/trial/trial.bin")))
    };
    match send() {
        Ok(stored) if stored == bytes => Ok(()),
        Ok(_) => Err(Error::new(ErrorKind::Io, "the stored file differs from the one sent")),
        Err(error) => Err(Error::new(
            ErrorKind::Io,
            server.warnings().first().map_or_else(|| error.to_string(), |warning| format!("{error}. {warning}")),
        )),
    }
}
