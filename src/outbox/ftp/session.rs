//! One logged-in connection to an FTP server, and the few things that are asked of it.

use super::Account;
use super::tls::{Connector, Secured};
use crate::limits::{FTP_CONNECT_TIME, FTP_LISTING_BYTES};
use crate::outbox::courier::{Cancel, Failure};
use crate::outbox::note::last_part;
use crate::outbox::parcel::Parcel;
use crate::sys;
use crate::text::{clip, printable};
use std::fmt;
use std::io::{self, BufRead, BufReader, ErrorKind, Read, Write};
use std::net::{Shutdown, SocketAddr, TcpStream, ToSocketAddrs};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Duration;
use suppaftp::types::FileType;
use suppaftp::{DataStream, Encoding, FtpError, ImplFtpStream, Mode, Status};

/// Stands for the password in a command until it is encoded, as suppaftp logs each command at its finest level.
const PASSWORD_STAND_IN: &str = "(hidden)";
const OPENING: [Status; 2] = [Status::AboutToSend, Status::AlreadyOpen];

struct WithPassword(String);

impl fmt::Debug for WithPassword {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(PASSWORD_STAND_IN)
    }
}

impl Encoding for WithPassword {
    fn decode(&self, bytes: &[u8]) -> String {
        String::from_utf8_lossy(bytes).into_owned()
    }

    fn encode(&self, line: &str) -> io::Result<Vec<u8>> {
        Ok(if line.starts_with("PASS ") { format!("PASS {}\r\n", self.0) } else { line.to_owned() }.into_bytes())
    }
}

pub(super) enum Trouble {
    /// The server said no, in these words; the connection is still good.
    Refused(String),
    /// The connection is of no more use.
    Broken(Failure),
}

impl Trouble {
    pub fn into_failure(self) -> Failure {
        match self {
            Self::Refused(reply) => Failure::Photo(format!("the server refused it: {reply}")),
            Self::Broken(failure) => failure,
        }
    }

    /// `step` completes "the server refused …".
    fn at(self, step: &str) -> String {
        match self {
            Self::Refused(reply) => format!("the server refused {step}: {reply}"),
            Self::Broken(Failure::Photo(cause) | Failure::Never(cause)) => cause,
            Self::Broken(_) => "the server is closing".to_owned(),
        }
    }
}

fn broken(error: &io::Error) -> Failure {
    Failure::Photo(match error.kind() {
        ErrorKind::WouldBlock | ErrorKind::TimedOut => "the server does not answer".to_owned(),
        _ => format!("the connection broke: {error}"),
    })
}

impl From<FtpError> for Trouble {
    fn from(error: FtpError) -> Self {
        let broke = |cause| Self::Broken(Failure::Photo(cause));
        match error {
            FtpError::UnexpectedResponse(reply) => {
                let text = String::from_utf8_lossy(&reply.body).split_whitespace().collect::<Vec<_>>().join(" ");
                let text = printable(clip(&text, 300)).into_owned();
                match reply.body[..] {
                    // 42x tells of the connection, and says nothing about the file.
                    [b'4', b'2', ..] | [b'1' | b'3', ..] => broke(format!("the server said: {text}")),
                    _ => Self::Refused(text),
                }
            }
            FtpError::ConnectionError(error) => Self::Broken(broken(&error)),
            FtpError::SecureError(cause) => broke(cause),
            _ => broke("what answers there does not speak FTP".to_owned()),
        }
    }
}

/// None for a refusal.
fn unless_refused<T>(result: Result<T, impl Into<Trouble>>) -> Result<Option<T>, Trouble> {
    match result.map_err(Into::into) {
        Err(Trouble::Refused(_)) => Ok(None),
        result => result.map(Some),
    }
}

/// What a server shows of one name.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Shown {
    /// It is free, or the server does not tell.
    Nothing,
    Size(u64),
    NameOnly,
}

pub(super) struct Session {
    ftp: ImplFtpStream<Secured>,
    control: Arc<TcpStream>,
    is_abandoned: Arc<AtomicBool>,
    cancel: Arc<Cancel>,
    /// Once SIZE has worked, its refusal means that a name is free.
    tells_sizes: bool,
}

fn dial(address: SocketAddr, timeout: Duration) -> io::Result<TcpStream> {
    let socket = TcpStream::connect_timeout(&address, timeout.min(FTP_CONNECT_TIME))?;
    socket.set_read_timeout(Some(timeout))?;
    socket.set_write_timeout(Some(timeout))?;
    socket.set_nodelay(true)?;
    Ok(socket)
}

impl Session {
    /// The error is the cause, in words.
    pub fn open(account: &Account, cancel: &Arc<Cancel>) -> Result<Self, String> {
        let (address, timeout) = (&account.address, account.timeout);
        let (host, port) = (address.host.as_str(), address.port);
        let mut socket = Err(io::Error::other("it has no address"));
        for found in
            (host, port).to_socket_addrs().map_err(|error| format!("the server {host} is not known: {error}"))?
        {
            socket = socket.or_else(|error| if cancel.is_set() { Err(error) } else { dial(found, timeout) });
        }
        let (control, socket) = socket
            .and_then(|socket| Ok((cancel.watch(&socket)?, socket)))
            .map_err(|error| format!("{host} cannot be reached on port {port}: {error}"))?;
        let at = |step| move |error| Trouble::from(error).at(step);
        let mut ftp = ImplFtpStream::connect_with_stream(socket).map_err(at("the connection"))?.passive_stream_builder(
            move |data| {
                dial(data, timeout).map_err(|error| {
                    FtpError::SecureError(format!("the server's data port {} cannot be reached: {error}", data.port()))
                })
            },
        );
        // Data goes to the server's own address whatever it says, so that it cannot aim us at another machine.
        ftp.set_passive_nat_workaround(true);
        if control.peer_addr().is_ok_and(|peer| peer.is_ipv6()) {
            ftp.set_mode(Mode::ExtendedPassive);
        }
        let is_abandoned = Arc::new(AtomicBool::new(false));
        if address.tls {
            let connector = Connector::new(account.certificate.as_deref(), is_abandoned.clone())?;
            ftp = ftp.into_secure(connector, host).map_err(at("FTPS"))?;
        }
        let mut session = Self { ftp, control, is_abandoned, cancel: cancel.clone(), tells_sizes: false };
        session.ftp.set_encoding(WithPassword(account.password.clone()));
        let login = session.ftp.login(address.user.as_str(), PASSWORD_STAND_IN).map_err(at("the login"));
        // Some servers repeat what they were sent.
        login.map_err(|cause| {
            if account.password.len() > 3 { cause.replace(&account.password, PASSWORD_STAND_IN) } else { cause }
        })?;
        session.ftp.transfer_type(FileType::Binary).map_err(at("binary transfers"))?;
        unless_refused(session.ftp.opts("UTF8", Some("ON"))).map_err(|trouble| trouble.at("UTF-8"))?;
        session.enter(&address.path).map_err(|trouble| trouble.at(&format!("the folder {}", address.path)))?;
        Ok(session)
    }

    fn enter(&mut self, path: &str) -> Result<(), Trouble> {
        if path.is_empty() || unless_refused(self.ftp.cwd(path))?.is_some() {
            return Ok(());
        }
        self.make_folders(path)?;
        Ok(self.ftp.cwd(path)?)
    }

    /// A refusal most often means that the folder is there already.
    pub fn make_folders(&mut self, path: &str) -> Result<(), Trouble> {
        let ends = path.match_indices('/').map(|(at, _)| at).chain([path.len()]).filter(|end| *end > 0);
        ends.into_iter().try_for_each(|end| unless_refused(self.ftp.mkdir(&path[..end])).map(drop))
    }

    pub fn is_alive(&mut self) -> bool {
        unless_refused(self.ftp.noop()).is_ok()
    }

    pub fn size(&mut self, name: &str) -> Result<Option<u64>, Trouble> {
        // Not suppaftp's own call, which cannot tell of more than 4 GiB on a 32-bit machine.
        let reply = unless_refused(self.ftp.custom_command(format!("SIZE {name}"), &[Status::File]))?;
        let size = reply.and_then(|reply| String::from_utf8_lossy(&reply.body).split_whitespace().nth(1)?.parse().ok());
        self.tells_sizes |= size.is_some();
        Ok(size)
    }

    pub fn look(&mut self, name: &str) -> Result<Shown, Trouble> {
        Ok(match self.size(name)? {
            Some(size) => Shown::Size(size),
            None if !self.tells_sizes && self.lists(name)? => Shown::NameOnly,
            None => Shown::Nothing,
        })
    }

    pub fn lists(&mut self, name: &str) -> Result<bool, Trouble> {
        let is_it = |line: Vec<u8>| last_part(String::from_utf8_lossy(&line).trim_end_matches('\r')) == last_part(name);
        let found = self.fetch(&format!("NLST {name}"), |data| {
            BufReader::new(data.take(FTP_LISTING_BYTES)).split(b'\n').map_while(Result::ok).any(is_it)
        })?;
        Ok(found == Some(true))
    }

    /// Whether the `len` bytes under this name are how the photo begins. None if the server does not hand them out.
    pub fn holds_beginning(&mut self, name: &str, len: u64, parcel: &Parcel) -> Result<Option<bool>, Trouble> {
        let cancel = self.cancel.clone();
        let compared = self.fetch(&format!("RETR {name}"), |data| {
            let (mut theirs, mut is_same) = (Vec::new(), true);
            let read = parcel.read(len, &cancel.flag, &mut |ours| {
                theirs.resize(ours.len(), 0);
                data.read_exact(&mut theirs).map_err(|error| broken(&error))?;
                is_same &= theirs == ours;
                Ok(())
            });
            read.map(|()| is_same)
        })?;
        compared.transpose().map_err(Trouble::Broken)
    }

    fn fetch<T>(&mut self, command: &str, read: impl FnOnce(&mut dyn Read) -> T) -> Result<Option<T>, Trouble> {
        let Some((_, mut data)) = unless_refused(self.ftp.custom_data_command(command, &OPENING))? else {
            return Ok(None);
        };
        let watched = self.cancel.watch(data.get_ref().get_ref()).map_err(|error| Trouble::Broken(broken(&error)))?;
        let result = read(&mut data);
        drop(watched);
        unless_refused(data.finish()).map(|_| Some(result))
    }

    /// The inner error is a refusal of the name, before any byte was sent.
    pub fn store(&mut self, name: &str, parcel: &Parcel) -> Result<Result<(), String>, Trouble> {
        let mut data = match self.ftp.put_with_stream(name).map_err(Trouble::from) {
            Err(Trouble::Refused(reply)) => return Ok(Err(reply)),
            data => data?,
        };
        let is_plain = matches!(data.get_ref(), DataStream::Tcp(_));
        let socket = self.cancel.watch(data.get_ref().get_ref()).map_err(|error| broken(&error));
        let sent = socket.and_then(|socket| {
            sys::hold::reset_on_close(&socket, true).map_err(|error| broken(&error))?;
            parcel.read(parcel.len(), &self.cancel.flag, &mut |chunk| {
                data.write_all(chunk).map_err(|error| broken(&error))
            })?;
            data.flush()
                .and_then(|()| sys::hold::reset_on_close(&socket, false))
                .and_then(|()| if is_plain { socket.shutdown(Shutdown::Write) } else { Ok(()) })
                .map_err(|error| broken(&error))?;
            Ok(socket)
        });
        match sent {
            Ok(_watched) => Ok(Ok(data.finish()?)),
            Err(failure) => {
                self.is_abandoned.store(true, Ordering::Relaxed);
                // A server that has run out of room says so after it has dropped the data connection.
                self.control
                    .set_read_timeout(Some(Duration::from_millis(500)))
                    .map_err(|error| Trouble::Broken(broken(&error)))?;
                Err(Trouble::Broken(match (failure, data.finish().map_err(Trouble::from)) {
                    (Failure::Photo(_), Err(refusal @ Trouble::Refused(_))) => refusal.into_failure(),
                    (failure, _) => failure,
                }))
            }
        }
    }

    /// Asks, and goes no further.
    pub fn would_rename(&mut self, name: &str) -> Result<bool, Trouble> {
        Ok(unless_refused(self.ftp.custom_command(format!("RNFR {name}"), &[Status::RequestFilePending]))?.is_some())
    }

    /// False for a refusal.
    pub fn rename(&mut self, from: &str, to: &str) -> Result<bool, Trouble> {
        Ok(unless_refused(self.ftp.rename(from, to))?.is_some())
    }

    /// False for a refusal.
    pub fn delete(&mut self, name: &str) -> Result<bool, Trouble> {
        Ok(unless_refused(self.ftp.rm(name))?.is_some())
    }
}

impl Drop for Session {
    fn drop(&mut self) {
        if !self.is_abandoned.swap(true, Ordering::Relaxed)
            && self.control.set_read_timeout(Some(Duration::from_millis(500))).is_ok()
        {
            self.ftp.quit().ok(); // Nothing depends on the answer.
        }
    }
}
