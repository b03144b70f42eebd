//! One client, from greeting to goodbye.

use super::command::{Command, Verb};
use super::control::Control;
use super::data::Endpoint;
use super::diagnosis::Trouble;
use super::files::SizeQuestions;
use super::handle::canonical;
use super::link::Link;
use super::reply::{Answer, Reply};
use super::transcript::Transcript;
use super::{Services, SessionHandle, options};
use crate::config::Settings;
use crate::event::Event;
use crate::naming::{ClientPath, Login};
use crate::storage::OwnFiles;
use crate::sys::{self, Interest};
use std::io;
use std::net::SocketAddr;
use std::sync::Arc;
use std::time::{Duration, Instant};

pub(super) struct Conversation<'a> {
    pub services: &'a Services,
    pub handle: &'a SessionHandle,
    pub settings: Arc<Settings>,
    pub control: Control<'a>,
    pub local: SocketAddr,
    /// The name given with USER, until PASS.
    pub claimed_name: Option<String>,
    pub failed_logins: u32,
    pub login_deadline: Instant,
    pub login: Option<Arc<Login>>,
    pub state: State<'a>,
    /// PROT P is in force.
    pub protects_data: bool,
    pub is_over: bool,
}

/// What a new login starts afresh.
pub(super) struct State<'a> {
    pub folder: ClientPath,
    pub endpoint: Option<Endpoint<'a>>,
    pub epsv_only: bool,
    pub restart_at: u64,
    pub announced_size: Option<u64>,
    pub rename_from: Option<ClientPath>,
    pub size_questions: SizeQuestions,
    pub last_upload_failed: bool,
    pub own_files: OwnFiles<'a>,
}

impl<'a> State<'a> {
    pub fn new(services: &'a Services, session: u64) -> Self {
        let own_files = OwnFiles::new(&services.store, session);
        Self {
            folder: ClientPath::default(),
            endpoint: None,
            epsv_only: false,
            restart_at: 0,
            announced_size: None,
            rename_from: None,
            last_upload_failed: false,
            size_questions: SizeQuestions::default(),
            own_files,
        }
    }
}

pub(super) fn seconds(count: u32) -> Duration {
    Duration::from_secs(count.into())
}

/// Runs on the connection's own thread until the client leaves or is cut.
pub(crate) fn serve(services: &Services, handle: &SessionHandle, settings: Arc<Settings>) -> io::Result<()> {
    sys::keep_urgent_data_inline(&handle.socket)?;
    handle.socket.set_nodelay(true)?;
    let transcript = Transcript::new(services, handle.serial);
    let mut conversation = Conversation {
        services,
        handle,
        control: Control::new(Link::new(handle.socket.clone())?, transcript, seconds(settings.login_timeout)),
        local: canonical(handle.socket.local_addr()?),
        claimed_name: None,
        failed_logins: 0,
        login_deadline: Instant::now() + seconds(settings.login_timeout),
        login: None,
        state: State::new(services, handle.serial),
        protects_data: false,
        is_over: false,
        settings,
    };
    conversation.run();
    Ok(())
}

impl Conversation<'_> {
    fn run(&mut self) {
        self.services.events.publish(Event::Connected { session: self.handle.serial, remote: self.handle.remote });
        self.control.send(&Reply::new(220, "camdrop ready"));
        while let Some(parsed) = self.next_command() {
            match parsed.and_then(|command| self.dispatch(&command)) {
                Ok(reply) if reply == Reply::SENT => {}
                Ok(reply) | Err(reply) => self.control.send(&reply),
            }
        }
        self.give_up_endpoint(Duration::ZERO);
        self.diagnose_ending();
        self.control.transcript.write(&|| "disconnected".to_owned());
        self.control.link.close();
    }

    fn next_command(&mut self) -> Option<Result<Command, Reply>> {
        // Counted from the connection until login, so that a trickle of bytes cannot hold a place.
        let deadline = if self.login.is_some() {
            Instant::now() + seconds(self.settings.idle_timeout)
        } else {
            self.login_deadline
        };
        while !(self.is_over || self.control.broken || self.handle.is_cut()) {
            let Some(left) = deadline.checked_duration_since(Instant::now()) else {
                self.control.send(&Reply::new(
                    421,
                    if self.login.is_some() { "Idle for too long" } else { "No login in time" },
                ));
                return None;
            };
            if let Some(parsed) = self.control.waiting.pop_front().or_else(|| self.control.take()) {
                return Some(parsed);
            }
            if self.control.closed {
                return None;
            }
            match self.wait_for_client(left) {
                Ok(true) => self.control.read(),
                Ok(false) => {}
                Err(error) => {
                    log::warn!("session {} cannot wait for its client: {error}", self.handle.serial);
                    return None;
                }
            }
        }
        None
    }

    /// True when there is something to read. Looks after a passive port meanwhile.
    fn wait_for_client(&mut self, time: Duration) -> io::Result<bool> {
        if self.control.link.has_buffered() {
            return Ok(true);
        }
        let Some(Endpoint::Listening { lease, since }) = &self.state.endpoint else {
            return Ok(sys::wait([self.control.link.readable()], Some(time))?[0]);
        };
        let patience = seconds(self.settings.data_timeout).saturating_sub(since.elapsed());
        let listener = (sys::socket_ref(&lease.listener), Interest::Read);
        let [readable, knocked] = sys::wait([self.control.link.readable(), listener], Some(time.min(patience)))?;
        if knocked && let Err(error) = self.accept_data() {
            self.state.endpoint = None;
            self.report(Trouble::Overload(&error));
        } else if patience.is_zero() {
            self.give_up_endpoint(Duration::ZERO);
        }
        Ok(readable)
    }

    fn dispatch(&mut self, command: &Command) -> Answer {
        // RNTO must follow RNFR at once (RFC 959 section 4.1.3), but a keep-alive in between does no harm.
        let rename_from = self.state.rename_from.take_if(|_| command.verb != Verb::Noop);
        command.check(self.login.is_some())?;
        let argument = command.argument.as_str();
        match command.verb {
            Verb::User => self.user(argument),
            Verb::Pass => self.pass(argument),
            Verb::Rein => self.reinitialise(),
            Verb::Auth => self.auth(argument),
            Verb::Pbsz => self.buffer_size(),
            Verb::Prot => self.protection(argument),
            Verb::Quit => {
                self.is_over = true;
                Ok(Reply::new(221, "Goodbye"))
            }
            Verb::Acct => Ok(Reply::new(202, "No account is needed")),
            Verb::Noop | Verb::Clnt => Ok(Reply::ok()),
            Verb::Syst => Ok(Reply::new(215, "UNIX Type: L8")),
            Verb::Feat => Ok(options::features()),
            Verb::Help => Ok(options::help()),
            Verb::Opts => options::opts(argument),
            Verb::Type => options::representation(argument),
            Verb::Mode => options::only("S", argument),
            Verb::Stru => options::only("F", argument),
            Verb::Stat => self.status(argument),
            Verb::Pwd => Ok(self.print_folder()),
            Verb::Cwd => self.change_folder(argument),
            Verb::Cdup => self.change_folder(".."),
            Verb::Mkd => self.make_folder(argument),
            Verb::Port | Verb::Eprt => self.active(command.verb, argument),
            Verb::Pasv => self.passive(),
            Verb::Epsv => self.extended_passive(argument),
            Verb::Allo => self.allocate(argument),
            Verb::Rest => self.restart(argument),
            Verb::Stor | Verb::Stou | Verb::Appe => self.upload(command.verb, argument),
            Verb::List | Verb::Nlst => self.list(command.verb),
            Verb::Abor => {
                (self.state.endpoint, self.state.restart_at) = (None, 0);
                Ok(Reply::new(226, "There is no transfer to abort"))
            }
            Verb::Size => self.size(argument),
            Verb::Mdtm => self.modified(argument),
            Verb::Mfmt => self.set_modified(argument),
            Verb::Rnfr => self.rename_from(argument),
            Verb::Rnto => self.rename_to(rename_from, argument),
            Verb::Dele => self.delete(argument),
            Verb::Refused => {
                self.state.endpoint = None;
                Err(Reply::new(550, "This server takes uploads only"))
            }
            Verb::NotImplemented => Err(Reply::new(502, "Not implemented")),
        }
    }

    pub fn logged_in(&self) -> Result<Arc<Login>, Reply> {
        self.login.clone().ok_or_else(Reply::not_logged_in)
    }
}
