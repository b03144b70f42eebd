//! Setting up data connections: PORT and PASV (RFC 959), EPRT and EPSV (RFC 2428).

use super::command::Verb;
use super::diagnosis::Trouble;
use super::link::Link;
use super::ports::Lease;
use super::receive::Interruption;
use super::reply::{Answer, Reply};
use super::session::{Conversation, seconds};
use crate::config::parse_address;
use crate::sys::{self, Interest};
use std::io::{self, ErrorKind};
use std::net::{IpAddr, SocketAddr, TcpStream};
use std::sync::Arc;
use std::time::{Duration, Instant};

/// A client that asks for another port sooner than this has not been waiting on the first.
const CHANGE_OF_MIND: Duration = Duration::from_secs(1);

pub(super) enum Endpoint<'a> {
    Listening { lease: Lease<'a>, since: Instant },
    Accepted(TcpStream),
    Active(SocketAddr),
}

pub(super) fn parse_port(argument: &str) -> Option<SocketAddr> {
    let numbers: Vec<u8> = argument.split(',').map(|number| number.trim().parse().ok()).collect::<Option<_>>()?;
    let [a, b, c, d, high, low] = numbers[..] else { return None };
    Some(SocketAddr::from(([a, b, c, d], u16::from_be_bytes([high, low]))))
}

pub(super) fn parse_extended_port(argument: &str) -> Result<SocketAddr, Reply> {
    let argument = argument.trim();
    let fields: Vec<&str> =
        argument.chars().next().map(|delimiter| argument.split(delimiter).collect()).unwrap_or_default();
    match fields[..] {
        ["", "1" | "2", address, port, ""] => {
            let address = parse_address(address.split('%').next().unwrap_or(address)).ok();
            address.zip(port.parse().ok()).map(SocketAddr::from).ok_or_else(bad_address)
        }
        ["", _, _, _, ""] => Err(Reply::new(522, "Network protocol not supported, use (1,2)")),
        _ => Err(bad_address()),
    }
}

fn bad_address() -> Reply {
    Reply::new(501, "That is not an address and port")
}

/// The client's connection, if it has come.
fn accept(lease: &Lease<'_>, client: IpAddr) -> io::Result<Option<TcpStream>> {
    // Bounded, so that a stranger's flood cannot keep the session from its timeouts.
    for _ in 0..64 {
        match lease.listener.accept() {
            Ok((stream, from)) if from.ip().to_canonical() == client => return Ok(Some(stream)),
            // A stranger is hung up on, and the port stays open for the real client.
            Ok((_, from)) => log::debug!("{from} is not the client that port {} is for", lease.port),
            Err(error) if matches!(error.kind(), ErrorKind::ConnectionAborted | ErrorKind::ConnectionReset) => {}
            Err(error) if sys::is_transient(&error) => break,
            Err(error) => return Err(error),
        }
    }
    Ok(None)
}

impl<'a> Conversation<'a> {
    fn check_not_epsv_only(&self) -> Result<(), Reply> {
        if self.state.epsv_only { Err(Reply::new(503, "Only EPSV is allowed after EPSV ALL")) } else { Ok(()) }
    }

    pub(super) fn active(&mut self, verb: Verb, argument: &str) -> Answer {
        self.check_not_epsv_only()?;
        self.give_up_endpoint(CHANGE_OF_MIND);
        let named = if verb == Verb::Port {
            parse_port(argument).ok_or_else(bad_address)?
        } else {
            parse_extended_port(argument)?
        };
        // These two stop the bounce attack (RFC 2577 section 3): the server never connects to a third party or a service.
        if named.ip() != self.handle.remote.ip() {
            self.report(Trouble::ActiveBehindNat(named.ip()));
            return Err(Reply::new(501, "Data connections go to your own address only; use passive mode"));
        }
        if named.port() < 1024 {
            return Err(Reply::new(501, "Ports below 1024 are refused"));
        }
        let mut target = self.handle.remote;
        target.set_port(named.port());
        self.state.endpoint = Some(Endpoint::Active(target));
        Ok(Reply::ok())
    }

    pub(super) fn passive(&mut self) -> Answer {
        self.check_not_epsv_only()?;
        let (IpAddr::V4(_), IpAddr::V4(shown)) =
            (self.local.ip(), self.settings.passive_address.unwrap_or(self.local.ip()))
        else {
            return Err(Reply::new(425, "PASV cannot name an IPv6 address; use EPSV"));
        };
        let ([a, b, c, d], [high, low]) = (shown.octets(), self.listen()?.to_be_bytes());
        Ok(Reply::new(227, format!("Entering Passive Mode ({a},{b},{c},{d},{high},{low})")))
    }

    pub(super) fn extended_passive(&mut self, argument: &str) -> Answer {
        let family = if self.local.is_ipv4() { "1" } else { "2" };
        match argument.trim() {
            all if all.eq_ignore_ascii_case("ALL") => {
                self.state.epsv_only = true;
                Ok(Reply::ok())
            }
            wanted if wanted.is_empty() || wanted == family => {
                Ok(Reply::new(229, format!("Entering Extended Passive Mode (|||{}|)", self.listen()?)))
            }
            _ => Err(Reply::new(522, format!("Network protocol not supported, use ({family})"))),
        }
    }

    fn listen(&mut self) -> Result<u16, Reply> {
        self.give_up_endpoint(CHANGE_OF_MIND);
        let lease = self.services.ports.lease(self.local, self.settings.passive_ports).map_err(|error| {
            self.report(Trouble::Overload(&error));
            Reply::new(425, "No passive port is free; try again")
        })?;
        let port = lease.port;
        self.state.endpoint = Some(Endpoint::Listening { lease, since: Instant::now() });
        Ok(port)
    }

    /// Takes the client's connection if it has come, which gives the port back.
    pub(super) fn accept_data(&mut self) -> io::Result<()> {
        if let Some(Endpoint::Listening { lease, .. }) = &self.state.endpoint
            && let Some(stream) = accept(lease, self.handle.remote.ip())?
        {
            self.state.endpoint = Some(Endpoint::Accepted(stream));
        }
        Ok(())
    }

    /// Closes an unused endpoint. A port that has been open for `suspicious` was probably blocked.
    pub(super) fn give_up_endpoint(&mut self, suspicious: Duration) {
        if let Some(Endpoint::Listening { lease, since }) = self.state.endpoint.take()
            && since.elapsed() >= suspicious
            && !self.handle.is_cut()
            && matches!(accept(&lease, self.handle.remote.ip()), Ok(None))
        {
            self.report(Trouble::PassiveUnreached(lease.port));
        }
    }

    /// The endpoint for a transfer. It is used up even if the transfer is then refused.
    pub(super) fn take_endpoint(&mut self) -> Result<Endpoint<'a>, Reply> {
        let endpoint =
            self.state.endpoint.take().ok_or_else(|| Reply::new(425, "Send PASV, EPSV, PORT or EPRT first"))?;
        if !self.protects_data && self.needs_encryption(self.login.as_ref().map(|login| &login.user)) {
            self.report(Trouble::TlsRequired);
            return Err(Reply::new(521, "Data must be encrypted; send PROT P first"));
        }
        Ok(endpoint)
    }

    /// Waits for the data connection, answering the control connection meanwhile.
    pub(super) fn open_data(&mut self, endpoint: Endpoint<'_>) -> Result<Link, Interruption> {
        let deadline = Instant::now() + seconds(self.settings.data_timeout);
        let stream = match endpoint {
            Endpoint::Accepted(stream) => stream,
            Endpoint::Listening { lease, .. } => self.wait_for_passive(&lease, deadline)?,
            Endpoint::Active(target) => self.connect(target, deadline)?,
        };
        let link = sys::keep_urgent_data_inline(&stream).and_then(|()| Link::new(Arc::new(stream)));
        let mut link = link.map_err(|error| Interruption::NoConnection(error.to_string()))?;
        if let Some(control) = self.control.link.tls.as_ref().filter(|_| self.protects_data) {
            control
                .for_data()
                .and_then(|tls| link.secure(tls))
                .map_err(|error| Interruption::NoConnection(error.to_string()))?;
        }
        Ok(link)
    }

    fn wait_for_passive(&mut self, lease: &Lease<'_>, deadline: Instant) -> Result<TcpStream, Interruption> {
        loop {
            match accept(lease, self.handle.remote.ip()) {
                Ok(Some(stream)) => return Ok(stream),
                Ok(None) => {}
                Err(error) => {
                    self.report(Trouble::Overload(&error));
                    return Err(Interruption::NoConnection(error.to_string()));
                }
            }
            match self.wait_during_transfer((sys::socket_ref(&lease.listener), Interest::Read), deadline) {
                Ok(_) => {}
                Err(Interruption::Stalled | Interruption::ClientGone) => {
                    self.report(Trouble::PassiveUnreached(lease.port));
                    return Err(Interruption::NoConnection(format!("passive port {} was not reached", lease.port)));
                }
                Err(other) => return Err(other),
            }
        }
    }

    fn connect(&mut self, target: SocketAddr, deadline: Instant) -> Result<TcpStream, Interruption> {
        // From the address that the client knows, which is the only one that it may accept.
        let mut from = self.local;
        from.set_port(0);
        let cause = match sys::start_connect(from, target) {
            Err(error) if sys::is_exhaustion(&error) => {
                self.report(Trouble::Overload(&error));
                return Err(Interruption::NoConnection(error.to_string()));
            }
            Err(error) => error,
            Ok(stream) => loop {
                match self.wait_during_transfer((sys::socket_ref(&stream), Interest::Write), deadline) {
                    Ok(false) => {}
                    Ok(true) => match stream.take_error() {
                        Ok(None) => return Ok(stream),
                        Ok(Some(error)) | Err(error) => break error,
                    },
                    Err(Interruption::Stalled | Interruption::ClientGone) => break ErrorKind::TimedOut.into(),
                    Err(other) => return Err(other),
                }
            },
        };
        self.report(Trouble::ActiveUnreachable(target, &cause));
        Err(Interruption::NoConnection(format!("{target} cannot be reached: {cause}")))
    }
}
