//! A plain FTP client that sends exactly what it is told to.

use super::PATIENCE;
use socket2::{Domain, SockRef, Socket, Type};
use std::io::{self, BufRead, BufReader, Read, Write};
use std::net::{IpAddr, SocketAddr, TcpStream};
use std::time::Duration;

/// Code 0 stands for a closed connection.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Reply {
    pub code: u16,
    /// Every line, with its code.
    pub text: String,
}

pub struct Client {
    pub reader: BufReader<TcpStream>,
    pub server: SocketAddr,
    pub local: IpAddr,
}

fn connect(from: IpAddr, to: SocketAddr) -> io::Result<TcpStream> {
    let socket = Socket::new(Domain::for_address(to), Type::STREAM, None)?;
    if from != to.ip() {
        socket.bind(&SocketAddr::new(from, 0).into())?;
    }
    socket.connect(&to.into())?;
    socket.set_read_timeout(Some(PATIENCE))?;
    socket.set_write_timeout(Some(PATIENCE))?;
    socket.set_tcp_nodelay(true)?;
    Ok(socket.into())
}

/// Closes with a reset, as a broken link does.
pub fn reset(stream: TcpStream) {
    SockRef::from(&stream).set_linger(Some(Duration::ZERO)).unwrap();
}

impl Client {
    /// The greeting is still to be read.
    pub fn dial(from: IpAddr, server: SocketAddr) -> io::Result<Self> {
        Ok(Self { reader: BufReader::new(connect(from, server)?), server, local: from })
    }

    #[track_caller]
    pub fn connect(server: SocketAddr) -> Self {
        Self::connect_from(server.ip(), server)
    }

    #[track_caller]
    pub fn connect_from(from: IpAddr, server: SocketAddr) -> Self {
        let mut client = Self::dial(from, server).unwrap();
        assert_eq!(client.reply().code, 220);
        client
    }

    #[track_caller]
    pub fn logged_in(mut self, name: &str, password: &str) -> Self {
        assert_eq!(self.try_login(name, password).code, 230);
        self
    }

    pub fn try_login(&mut self, name: &str, password: &str) -> Reply {
        match self.send(&format!("USER {name}")) {
            Reply { code: 331, .. } => self.send(&format!("PASS {password}")),
            refusal => refusal,
        }
    }

    pub fn socket(&self) -> &TcpStream {
        self.reader.get_ref()
    }

    /// A closed connection shows in the next reply.
    pub fn write(&mut self, bytes: &[u8]) {
        self.socket().write_all(bytes).ok();
    }

    pub fn reply(&mut self) -> Reply {
        read_reply(&mut self.reader)
    }

    pub fn send(&mut self, line: &str) -> Reply {
        self.write(format!("{line}\r\n").as_bytes());
        self.reply()
    }

    /// Gives the reply's text.
    #[track_caller]
    pub fn expect(&mut self, line: &str, code: u16) -> String {
        let reply = self.send(line);
        assert_eq!(reply.code, code, "{line} was answered {:?}", reply.text);
        reply.text
    }

    #[track_caller]
    pub fn passive_port(&mut self) -> u16 {
        self.send("EPSV").port().unwrap()
    }

    pub fn connect_data(&self, port: u16) -> io::Result<TcpStream> {
        connect(self.local, SocketAddr::new(self.server.ip(), port))
    }

    /// Sends a transfer command. The error is the reply that came in place of 150.
    pub fn begin(&mut self, command: &str) -> Result<TcpStream, Reply> {
        let reply = self.send("EPSV");
        let data = reply.port().and_then(|port| self.connect_data(port).ok()).ok_or(reply)?;
        match self.send(command) {
            Reply { code: 150, .. } => Ok(data),
            refusal => Err(refusal),
        }
    }

    /// Runs a whole upload, and gives its last reply.
    pub fn transfer(&mut self, command: &str, bytes: &[u8]) -> Reply {
        match self.begin(command) {
            Ok(mut data) => {
                // A server that gives up closes the connection, and says why in its reply.
                data.write_all(bytes).ok();
                drop(data);
                self.reply()
            }
            Err(refusal) => refusal,
        }
    }

    pub fn try_store(&mut self, name: &str, bytes: &[u8]) -> Reply {
        self.transfer(&format!("STOR {name}"), bytes)
    }

    #[track_caller]
    pub fn store(&mut self, name: &str, bytes: &[u8]) {
        let reply = self.try_store(name, bytes);
        assert_eq!(reply.code, 226, "STOR {name} was answered {:?}", reply.text);
    }

    /// Begins an upload, and returns once the server has all of `bytes`.
    #[track_caller]
    pub fn start_store(&mut self, name: &str, bytes: &[u8]) -> TcpStream {
        let mut data = self.begin(&format!("STOR {name}")).unwrap();
        data.write_all(bytes).unwrap();
        let arrived = format!(": {} bytes so far", bytes.len());
        super::wait_until("the bytes have arrived", || self.expect("STAT", 211).contains(&arrived));
        data
    }

    /// An upload whose link breaks after `bytes`.
    #[track_caller]
    pub fn break_store(&mut self, name: &str, bytes: &[u8]) {
        reset(self.start_store(name, bytes));
        assert_eq!(self.reply().code, 426);
    }

    #[track_caller]
    pub fn list(&mut self, command: &str) -> String {
        let mut text = String::new();
        self.begin(command).unwrap().read_to_string(&mut text).unwrap();
        assert_eq!(self.reply().code, 226);
        text
    }
}

impl Reply {
    /// The port in a 227 or a 229.
    pub fn port(&self) -> Option<u16> {
        let inside = self.text.split(['(', ')']).nth(1)?;
        match (self.code, &inside.split(',').collect::<Vec<_>>()[..]) {
            (227, [.., high, low]) => Some(u16::from_be_bytes([high.parse().ok()?, low.parse().ok()?])),
            (229, _) => inside.trim_matches('|').parse().ok(),
            _ => None,
        }
    }
}

/// All that comes before the peer closes. A bare `read` with a timeout would fail when a child process ends.
#[track_caller]
pub fn rest_of(mut stream: &TcpStream) -> Vec<u8> {
    let mut rest = Vec::new();
    stream.read_to_end(&mut rest).unwrap();
    rest
}

pub fn read_reply(reader: &mut impl BufRead) -> Reply {
    let mut text = String::new();
    loop {
        let mut line = String::new();
        match reader.read_line(&mut line) {
            Err(error) if matches!(error.kind(), io::ErrorKind::WouldBlock | io::ErrorKind::TimedOut) => {
                panic!("no reply came")
            }
            Ok(0) | Err(_) => return Reply { code: 0, text },
            Ok(_) => assert!(line.ends_with("\r\n"), "{line:?} does not end in CRLF"),
        }
        text += &line;
        if let Some(code) = line.split_once(' ').and_then(|(code, _)| code.parse().ok()) {
            return Reply { code, text: text.trim_end().to_owned() };
        }
    }
}
