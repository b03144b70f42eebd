//! One client, from greeting to goodbye: reads each command, and hands it to the part that knows it.

use super::command::{Command, Verb};
use super::control::Control;
use super::data::DataChannel;
use super::files::Files;
use super::login::Entrance;
use super::reply::{Answer, Reply};
use super::shared::Shared;
use super::upload::Uploads;
use super::{listing, options};
use crate::config::Settings;
use crate::event::Event;
use crate::intake::{Diagnosis, IDLE_MOMENT, Sender, Services, SessionHandle, Trouble, canonical};
use crate::naming::{ClientPath, Login};
use std::io;
use std::net::SocketAddr;
use std::sync::Arc;
use std::time::{Duration, Instant};

struct Conversation<'a> {
    services: &'a Services,
    shared: &'a Shared,
    session: &'a SessionHandle,
    diagnosis: Diagnosis<'a>,
    local: SocketAddr,
    settings: Arc<Settings>,
    control: Control<'a>,
    data: DataChannel<'a>,
    entrance: Entrance<'a>,
    uploads: Uploads<'a>,
    /// None until a login.
    files: Option<Files<'a>>,
    /// What RNFR named, until the next command.
    rename_from: Option<ClientPath>,
    /// Counted from the connection, so that a trickle of bytes cannot hold a place without logging in.
    login_deadline: Instant,
}

fn seconds(count: u32) -> Duration {
    Duration::from_secs(count.into())
}

/// Runs on the connection's own thread until the client leaves or is cut.
pub(crate) fn serve(
    services: &Services,
    shared: &Shared,
    session: &SessionHandle,
    settings: Arc<Settings>,
) -> io::Result<()> {
    open(services, shared, session, settings)?.run();
    Ok(())
}

/// Kept apart so that the parts, which are put together on the stack, take no room there for the whole session.
#[inline(never)]
fn open<'a>(
    services: &'a Services,
    shared: &'a Shared,
    session: &'a SessionHandle,
    settings: Arc<Settings>,
) -> io::Result<Box<Conversation<'a>>> {
    let (events, local) = (&*services.events, canonical(session.socket.local_addr()?));
    let diagnosis = Diagnosis::new(events, &services.config.folder, session.remote.ip());
    Ok(Box::new(Conversation {
        control: Control::new(session, shared.transcripts.of_session(session.serial), seconds(settings.login_timeout))?,
        data: DataChannel::new(&shared.ports, events, session, diagnosis, local, settings.clone()),
        entrance: Entrance::new(&shared.door, session),
        uploads: Uploads::new(&shared.pipes, events, session, diagnosis),
        login_deadline: Instant::now() + seconds(settings.login_timeout),
        files: None,
        rename_from: None,
        services,
        shared,
        session,
        diagnosis,
        local,
        settings,
    }))
}

impl Conversation<'_> {
    fn run(&mut self) {
        self.services.events.publish(Event::Connected { session: self.session.serial, remote: self.session.remote });
        self.control.send(&Reply::new(220, "camdrop ready"));
        while let Some(parsed) = self.next_command() {
            self.session.set_idle(false);
            let (Ok(reply) | Err(reply)) = parsed.and_then(|command| self.dispatch(&command));
            if reply != Reply::SENT {
                self.control.send(&reply);
            }
            if reply.ends_session() {
                break;
            }
            self.session.set_idle(true);
        }
        self.data.give_up_endpoint(Duration::ZERO);
        self.control.foreign().into_iter().for_each(|foreign| self.diagnosis.report(Trouble::Foreign(foreign)));
        // Some clients check the certificate only after the handshake, and then hang up without a word.
        if let Some(tls) = self.control.tls().filter(|tls| !tls.has_carried_data() && !self.session.is_cut()) {
            self.diagnosis.report(Trouble::Handshake(tls.failure()));
        }
        self.control.close();
    }

    fn next_command(&mut self) -> Option<Result<Command, Reply>> {
        let (deadline, too_late) = match self.files {
            Some(_) => (Instant::now() + seconds(self.settings.idle_timeout), "Idle for too long"),
            None => (self.login_deadline, "No login in time"),
        };
        while self.control.is_usable() {
            let Some(left) = deadline.checked_duration_since(Instant::now()) else {
                return Some(Err(Reply::new(421, too_late)));
            };
            if let Some(parsed) = self.control.next_command() {
                return Some(parsed);
            }
            if self.control.is_closed() {
                break;
            }
            let waited = self.wait_for_client(left);
            waited
                .inspect_err(|error| log::warn!("session {} cannot wait for its client: {error}", self.session.serial))
                .ok()?;
        }
        None
    }

    /// Looks after a passive port meanwhile, and lets go of what a burst of uploads has kept open once it is over.
    fn wait_for_client(&mut self, mut time: Duration) -> io::Result<()> {
        if let Some(Files { sender, .. }) = &mut self.files {
            sender.rest_if_idle();
            self.data.keep_port(sender.is_in_burst());
            time = if sender.is_in_burst() { time.min(IDLE_MOMENT) } else { time };
        }
        let (port, patience) = self.data.listening().unzip();
        if self.control.wait(port, time.min(patience.unwrap_or(time)))? {
            self.data.accept_early();
        } else if patience == Some(Duration::ZERO) {
            self.data.give_up_endpoint(Duration::ZERO);
        }
        Ok(())
    }

    fn dispatch(&mut self, command: &Command) -> Answer {
        // RNTO must follow RNFR at once (RFC 959 section 4.1.3), but a keep-alive in between does no harm.
        let rename_from = self.rename_from.take_if(|_| command.verb != Verb::Noop);
        if command.needs_login() && self.entrance.is_anonymous() {
            self.log_in("")?;
        }
        command.check(self.files.is_some())?;
        let argument = command.argument.as_str();
        match command.verb {
            Verb::User => {
                self.log_out();
                self.entrance.user(argument, &mut self.control)
            }
            Verb::Pass if self.files.is_some() && !self.entrance.has_name() => Ok(Reply::new(230, "Logged in already")),
            Verb::Pass => self.log_in(argument),
            // The connection stays encrypted: falling back to the clear would only surprise the client.
            Verb::Rein => {
                self.log_out();
                Ok(Reply::new(220, "Ready for a new user"))
            }
            Verb::Auth => self.secure(argument),
            Verb::Pbsz => options::buffer_size(self.control.tls().is_some()),
            Verb::Prot => {
                self.data.set_protected(options::protection(argument, self.control.tls().is_some())?);
                Ok(Reply::ok())
            }
            Verb::Quit => Ok(Reply::new(221, "Goodbye")),
            Verb::Acct => Ok(Reply::new(202, "No account is needed")),
            Verb::Noop | Verb::Clnt => Ok(Reply::ok()),
            Verb::Syst => Ok(Reply::new(215, "UNIX Type: L8")),
            Verb::Feat => Ok(options::features()),
            Verb::Help => Ok(options::help()),
            Verb::Opts => options::opts(argument),
            Verb::Type => options::representation(argument),
            Verb::Mode => options::only("S", argument),
            Verb::Stru => options::only("F", argument),
            Verb::Stat if argument.trim().is_empty() => Ok(self.control.status()),
            Verb::Port | Verb::Eprt => self.data.active(command.verb, argument),
            Verb::Pasv => self.data.passive(),
            Verb::Epsv => self.data.extended_passive(argument),
            Verb::Allo => Ok(self.uploads.allocate(argument)),
            Verb::Abor => {
                self.data.forget_endpoint();
                self.uploads.forget_restart();
                Ok(Reply::new(226, "There is no transfer to abort"))
            }
            Verb::Refused => {
                self.data.forget_endpoint();
                Err(Reply::new(550, "This server takes uploads only"))
            }
            verb => self.dispatch_on_files(verb, argument, rename_from),
        }
    }

    fn dispatch_on_files(&mut self, verb: Verb, argument: &str, rename_from: Option<ClientPath>) -> Answer {
        let files = self.files.as_mut().ok_or_else(Reply::not_logged_in);
        match verb {
            Verb::Pwd => Ok(files?.print_folder()),
            Verb::Cwd | Verb::Cdup => {
                let files = files?;
                let changed = files.change_folder(if verb == Verb::Cdup { ".." } else { argument });
                self.session.update(|shown| shown.path = files.folder().to_string());
                changed
            }
            Verb::Mkd => files?.make_folder(argument),
            Verb::Rest => self.uploads.restart(argument, files?.sender.login().user.resume),
            Verb::Stor | Verb::Stou | Verb::Appe => {
                self.uploads.upload(verb, argument, files?, &mut self.data, &mut self.control)
            }
            Verb::List | Verb::Nlst => {
                self.uploads.forget_restart();
                listing::list(verb, argument, files?, &mut self.data, &mut self.control)
            }
            Verb::Stat => Ok(listing::status_of(argument, files?)),
            Verb::Size => files?.size(argument),
            Verb::Mdtm => files?.modified(argument),
            Verb::Mfmt => files?.set_modified(argument),
            Verb::Dele => files?.delete(argument),
            Verb::Rnfr => {
                self.rename_from = Some(files?.rename_source(argument)?);
                Ok(Reply::new(350, "Send the new name"))
            }
            Verb::Rnto => files?.rename(rename_from, argument),
            _ => Err(Reply::new(502, "Not implemented")),
        }
    }

    fn log_in(&mut self, password: &str) -> Answer {
        let (login, settings) = self.entrance.pass(password, &self.control)?;
        self.admit(login, settings);
        Ok(Reply::new(230, "Logged in"))
    }

    /// Kept apart so that its large values are not on the stack during the login, the deepest call of an idle session.
    #[inline(never)]
    fn admit(&mut self, login: Login, settings: Arc<Settings>) {
        self.control.set_write_timeout(seconds(settings.data_timeout));
        self.data.reset(settings.clone(), settings.require_tls || login.user.require_tls);
        self.files =
            Some(Files::new(Sender::new(self.services, login, settings.clone(), self.session.serial), self.diagnosis));
        self.settings = settings;
    }

    fn log_out(&mut self) {
        // Only after a real login, or repeating USER would hold a place for ever.
        if self.files.take().is_some() {
            self.login_deadline = Instant::now() + seconds(self.settings.login_timeout);
        }
        self.entrance.forget_name();
        self.uploads.forget_all();
        self.data.reset(self.settings.clone(), false);
        self.control.transcript.follow(None);
        self.session.update(|shown| (shown.user, shown.path) = (None, "/".to_owned()));
    }

    /// AUTH TLS (RFC 4217).
    fn secure(&mut self, mechanism: &str) -> Answer {
        options::mechanism(mechanism, self.control.tls().is_some())?;
        let tls =
            self.shared.tls.accept(&self.services.config.folder, &self.settings, self.local.ip()).map_err(|error| {
                self.diagnosis.report(Trouble::TlsUnavailable(&error));
                Reply::new(if cfg!(feature = "tls") { 431 } else { 502 }, "TLS is not available")
            })?;
        self.control.send(&Reply::new(234, "Begin TLS"));
        // Whatever was agreed in the clear is void (RFC 2228 section 3).
        self.log_out();
        self.control.secure(tls);
        Ok(Reply::SENT)
    }
}
