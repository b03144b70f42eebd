//! Setting up data connections: PORT and PASV (RFC 959), EPRT and EPSV (RFC 2428).

use super::command::Verb;
use super::control::{Control, Watched};
use super::interruption::Interruption;
use super::link::Link;
use super::ports::{Lease, Ports};
use super::reply::{Answer, Reply};
use crate::config::{Settings, parse_address};
use crate::event::{Event, EventBus};
use crate::intake::{Diagnosis, SessionHandle, Trouble};
use crate::sys::{self, Interest};
use std::io;
use std::net::{IpAddr, SocketAddr, TcpStream};
use std::sync::Arc;
use std::time::{Duration, Instant};

/// A client that asks for another port sooner than this has not been waiting on the first.
const CHANGE_OF_MIND: Duration = Duration::from_secs(1);
/// So many strangers are hung up on at a time, so that their flood cannot keep the session from its timeouts.
const ACCEPTS_AT_ONCE: usize = 64;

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
    for _ in 0..ACCEPTS_AT_ONCE {
        match lease.listener.accept() {
            Ok((stream, from)) if from.ip().to_canonical() == client => return Ok(Some(stream)),
            // A stranger is hung up on, and the port stays open for the real client.
            Ok((_, from)) => log::debug!("{from} is not the client that port {} is for", lease.port),
            Err(error) if sys::is_transient(&error) => break,
            Err(error) if sys::is_lost_client(&error) => {}
            Err(error) => return Err(error),
        }
    }
    Ok(None)
}

/// The way to one session's next data connection.
pub(super) struct DataChannel<'a> {
    ports: &'a Ports,
    events: &'a EventBus,
    session: &'a SessionHandle,
    diagnosis: Diagnosis<'a>,
    local: SocketAddr,
    settings: Arc<Settings>,
    endpoint: Option<Endpoint<'a>>,
    /// The port of the last transfer, kept for the next while uploads follow each other closely.
    last_port: Option<Lease<'a>>,
    keeps_port: bool,
    is_epsv_only: bool,
    /// PROT P is in force.
    is_protected: bool,
    needs_protection: bool,
    has_connected: bool,
}

impl<'a> DataChannel<'a> {
    pub fn new(
        ports: &'a Ports,
        events: &'a EventBus,
        session: &'a SessionHandle,
        diagnosis: Diagnosis<'a>,
        local: SocketAddr,
        settings: Arc<Settings>,
    ) -> Self {
        let (endpoint, last_port, keeps_port, is_epsv_only, is_protected, needs_protection, has_connected) =
            Default::default();
        Self {
            ports,
            events,
            session,
            diagnosis,
            local,
            settings,
            endpoint,
            last_port,
            keeps_port,
            is_epsv_only,
            is_protected,
            needs_protection,
            has_connected,
        }
    }

    /// A new login starts afresh, but for PROT, which may come before it.
    pub fn reset(&mut self, settings: Arc<Settings>, needs_protection: bool) {
        let fresh = Self::new(self.ports, self.events, self.session, self.diagnosis, self.local, settings);
        *self = Self { is_protected: self.is_protected, needs_protection, ..fresh };
    }

    pub fn set_protected(&mut self, is_protected: bool) {
        self.is_protected = is_protected;
    }

    pub fn keep_port(&mut self, keeps_port: bool) {
        self.keeps_port = keeps_port;
        self.last_port.take_if(|_| !keeps_port);
    }

    pub fn timeout(&self) -> Duration {
        Duration::from_secs(self.settings.data_timeout.into())
    }

    fn check_not_epsv_only(&self) -> Result<(), Reply> {
        if self.is_epsv_only { Err(Reply::new(503, "Only EPSV is allowed after EPSV ALL")) } else { Ok(()) }
    }

    pub fn active(&mut self, verb: Verb, argument: &str) -> Answer {
        self.check_not_epsv_only()?;
        self.give_up_endpoint(CHANGE_OF_MIND);
        let named = if verb == Verb::Port {
            parse_port(argument).ok_or_else(bad_address)?
        } else {
            parse_extended_port(argument)?
        };
        // These two stop the bounce attack (RFC 2577 section 3): the server never connects to a third party or a service.
        if named.ip() != self.session.remote.ip() {
            self.diagnosis.report(Trouble::ActiveBehindNat(named.ip()));
            return Err(Reply::new(501, "Data connections go to your own address only; use passive mode"));
        }
        if named.port() < 1024 {
            return Err(Reply::new(501, "Ports below 1024 are refused"));
        }
        let mut target = self.session.remote;
        target.set_port(named.port());
        self.endpoint = Some(Endpoint::Active(target));
        Ok(Reply::ok())
    }

    pub fn passive(&mut self) -> Answer {
        self.check_not_epsv_only()?;
        let (IpAddr::V4(_), IpAddr::V4(shown)) =
            (self.local.ip(), self.settings.passive_address.unwrap_or(self.local.ip()))
        else {
            return Err(Reply::new(425, "PASV cannot name an IPv6 address; use EPSV"));
        };
        let ([a, b, c, d], [high, low]) = (shown.octets(), self.listen()?.to_be_bytes());
        Ok(Reply::new(227, format!("Entering Passive Mode ({a},{b},{c},{d},{high},{low})")))
    }

    pub fn extended_passive(&mut self, argument: &str) -> Answer {
        let family = if self.local.is_ipv4() { "1" } else { "2" };
        match argument.trim() {
            all if all.eq_ignore_ascii_case("ALL") => {
                self.is_epsv_only = true;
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
        // A connection that is waiting already cannot be for the transfer that is only now being set up.
        let unused = self.last_port.take().filter(|lease| matches!(accept(lease, self.session.remote.ip()), Ok(None)));
        let lease =
            unused.map_or_else(|| self.ports.lease(self.local, self.settings.passive_ports), Ok).map_err(|error| {
                self.diagnosis.report(Trouble::Overload(&error));
                Reply::new(425, "No passive port is free; try again")
            })?;
        let port = lease.port;
        self.endpoint = Some(Endpoint::Listening { lease, since: Instant::now() });
        Ok(port)
    }

    fn give_back(&mut self, lease: Lease<'a>) {
        self.last_port = (self.keeps_port && self.ports.has_plenty(self.settings.passive_ports)).then_some(lease);
    }

    /// The passive port that waits for the client, and how much longer it will.
    pub fn listening(&self) -> Option<(Watched<'_>, Duration)> {
        let Some(Endpoint::Listening { lease, since }) = &self.endpoint else { return None };
        Some(((sys::socket_ref(&lease.listener), Interest::Read), self.timeout().saturating_sub(since.elapsed())))
    }

    /// Takes the client's connection if it has come, which gives the port back.
    pub fn accept_early(&mut self) {
        let Some(Endpoint::Listening { lease, since }) =
            self.endpoint.take_if(|at| matches!(at, Endpoint::Listening { .. }))
        else {
            return;
        };
        match accept(&lease, self.session.remote.ip()) {
            Ok(Some(stream)) => {
                self.endpoint = Some(Endpoint::Accepted(stream));
                self.give_back(lease);
            }
            Ok(None) => self.endpoint = Some(Endpoint::Listening { lease, since }),
            Err(error) => self.diagnosis.report(Trouble::Overload(&error)),
        }
    }

    /// Closes an unused endpoint. A port that has been open for `suspicious` was probably blocked.
    pub fn give_up_endpoint(&mut self, suspicious: Duration) {
        if let Some(Endpoint::Listening { lease, since }) = self.endpoint.take()
            && since.elapsed() >= suspicious
            && !self.session.is_cut()
            && matches!(accept(&lease, self.session.remote.ip()), Ok(None))
        {
            self.diagnosis.report(Trouble::PassiveUnreached(lease.port, self.settings.passive_ports));
        }
    }

    pub fn forget_endpoint(&mut self) {
        self.endpoint = None;
    }

    /// The endpoint for a transfer. It is used up even if the transfer is then refused.
    pub fn take_endpoint(&mut self) -> Result<Endpoint<'a>, Reply> {
        let endpoint = self.endpoint.take().ok_or_else(|| Reply::new(425, "Send PASV, EPSV, PORT or EPRT first"))?;
        if self.needs_protection && !self.is_protected {
            self.diagnosis.report(Trouble::TlsRequired);
            return Err(Reply::new(521, "Data must be encrypted; send PROT P first"));
        }
        Ok(endpoint)
    }

    /// Waits for the data connection, answering the control connection meanwhile.
    pub fn open(&mut self, endpoint: Endpoint<'a>, control: &mut Control<'_>) -> Result<Link, Interruption> {
        let deadline = Instant::now() + self.timeout();
        let stream = match endpoint {
            Endpoint::Accepted(stream) => stream,
            Endpoint::Listening { lease, .. } => {
                let stream = self.wait_for_passive(&lease, control, deadline)?;
                self.give_back(lease);
                stream
            }
            Endpoint::Active(target) => self.connect(target, control, deadline)?,
        };
        if !std::mem::replace(&mut self.has_connected, true) {
            self.events.publish(Event::DataConnected { session: self.session.serial });
        }
        let open = || {
            sys::keep_urgent_data_inline(&stream)?;
            let mut link = Link::new(Arc::new(stream))?;
            control.tls().filter(|_| self.is_protected).map_or(Ok(()), |tls| link.secure(tls.for_data()?))?;
            io::Result::Ok(link)
        };
        open().map_err(|error| Interruption::NoConnection(error.to_string()))
    }

    fn overloaded(&self, error: &io::Error) -> Interruption {
        self.diagnosis.report(Trouble::Overload(error));
        Interruption::NoConnection(error.to_string())
    }

    fn wait_for_passive(
        &self,
        lease: &Lease<'_>,
        control: &mut Control<'_>,
        deadline: Instant,
    ) -> Result<TcpStream, Interruption> {
        let try_accept = || accept(lease, self.session.remote.ip()).map_err(|error| self.overloaded(&error));
        loop {
            if let Some(stream) = try_accept()? {
                return Ok(stream);
            }
            match control.wait_for((sys::socket_ref(&lease.listener), Interest::Read), deadline) {
                Ok(_) => {}
                // A quick client may have connected, sent and hung up in the meantime.
                Err(Interruption::Stalled | Interruption::ClientGone) => {
                    return try_accept()?.ok_or_else(|| {
                        self.diagnosis.report(Trouble::PassiveUnreached(lease.port, self.settings.passive_ports));
                        Interruption::NoConnection(format!("passive port {} was not reached", lease.port))
                    });
                }
                Err(other) => return Err(other),
            }
        }
    }

    fn connect(
        &self,
        target: SocketAddr,
        control: &mut Control<'_>,
        deadline: Instant,
    ) -> Result<TcpStream, Interruption> {
        // From the address that the client knows, which is the only one that it may accept.
        let mut from = self.local;
        from.set_port(0);
        let cause = match sys::start_connect(from, target) {
            Err(error) if sys::is_exhaustion(&error) => return Err(self.overloaded(&error)),
            Err(error) => error,
            Ok(stream) => loop {
                match control.wait_for((sys::socket_ref(&stream), Interest::Write), deadline) {
                    Ok(false) => {}
                    Ok(true) => match stream.take_error() {
                        Ok(None) => return Ok(stream),
                        Ok(Some(error)) | Err(error) => break error,
                    },
                    Err(Interruption::Stalled | Interruption::ClientGone) => break io::ErrorKind::TimedOut.into(),
                    Err(other) => return Err(other),
                }
            },
        };
        self.diagnosis.report(Trouble::ActiveUnreachable(target, &cause));
        Err(Interruption::NoConnection(format!("{target} cannot be reached: {cause}")))
    }
}
