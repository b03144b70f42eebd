//! USER, PASS and REIN, and securing the connection (RFC 4217).

use super::diagnosis::Trouble;
use super::reply::{Answer, Reply};
use super::session::{Conversation, State, seconds};
use crate::clock;
use crate::config::{Host, User, find_login, near_miss};
use crate::event::Event;
use crate::limits::{FAILED_LOGINS_PER_SESSION, LABEL_BYTES};
use crate::naming::Login;
use crate::text::clip;
use std::sync::Arc;
use std::time::Instant;

impl Conversation<'_> {
    pub(super) fn user(&mut self, name: &str) -> Answer {
        self.log_out();
        let (users, hosts) = self.load_accounts()?;
        let user = find_login(&users, name).map(|(user, _)| user);
        self.control.transcript.follow(user);
        self.control
            .transcript
            .write(&|| format!("connected from {} ({})", self.handle.remote, self.handle.shown().host));
        self.control.transcript.write(&|| format!("> USER {name}"));
        self.check_encryption(user, name, &hosts)?;
        self.claimed_name = Some(name.to_owned());
        Ok(Reply::new(331, "Send the password"))
    }

    pub(super) fn pass(&mut self, password: &str) -> Answer {
        let Some(name) = self.claimed_name.take() else {
            return if self.login.is_some() {
                Ok(Reply::new(230, "Logged in already"))
            } else {
                Err(Reply::new(503, "Send USER first"))
            };
        };
        let (users, hosts) = self.load_accounts()?;
        let found = find_login(&users, &name);
        self.check_encryption(found.map(|(user, _)| user), &name, &hosts)?;
        let is_admitted =
            self.services.gate.admits(self.handle, found.and_then(|(user, _)| user.credential.as_ref()), password);
        let Some((user, prefix)) = found.filter(|_| is_admitted) else {
            self.announce_refusal(&name, &hosts);
            let name = clip(&name, LABEL_BYTES);
            self.report(match (found, near_miss(&users, name)) {
                (Some((user, _)), _) => {
                    Trouble::WrongPassword { user: &user.name, has_outer_space: password.trim() != password }
                }
                (None, Some(meant)) => Trouble::MistypedUser { sent: name, meant: &meant.name },
                (None, None) => Trouble::UnknownUser(name),
            });
            return Err(self.refuse());
        };
        let login =
            Login::new(user.clone(), prefix, self.handle.remote.ip(), &hosts, &self.settings, clock::now().date());
        self.handle.shown().user = Some(user.name.clone());
        self.control.write_timeout = seconds(self.settings.data_timeout);
        self.control.transcript.write(&|| format!("logged in as {}", user.name));
        self.resolve_login_trouble(&user.name);
        self.services.events.publish(Event::Login {
            session: self.handle.serial,
            user: user.name.clone(),
            host: login.host.clone(),
        });
        self.login = Some(Arc::new(login));
        Ok(Reply::new(230, "Logged in"))
    }

    /// The connection stays encrypted: falling back to the clear would only surprise the client.
    pub(super) fn reinitialise(&mut self) -> Answer {
        self.log_out();
        Ok(Reply::new(220, "Ready for a new user"))
    }

    fn log_out(&mut self) {
        // Only after a real login, or repeating USER would hold a place for ever.
        if self.login.take().is_some() {
            self.login_deadline = Instant::now() + seconds(self.settings.login_timeout);
        }
        self.claimed_name = None;
        self.state = State::new(self.services, self.handle.serial);
        self.control.transcript.follow(None);
        let mut shown = self.handle.shown();
        (shown.user, shown.path) = (None, "/".to_owned());
    }

    fn load_accounts(&mut self) -> Result<(Vec<User>, Vec<Host>), Reply> {
        self.settings = self.services.config.settings();
        let (users, hosts) = self.services.config.users_and_hosts().map_err(|error| {
            self.report(Trouble::Overload(&error));
            self.is_over = true;
            Reply::new(421, "Logins cannot be checked just now; try again")
        })?;
        self.handle.shown().host = Login::host_name(&hosts, self.handle.remote.ip());
        Ok((users, hosts))
    }

    pub(super) fn needs_encryption(&self, user: Option<&User>) -> bool {
        self.settings.require_tls || user.is_some_and(|user| user.require_tls)
    }

    /// Refuses at USER, so that the password never crosses the network in the clear.
    fn check_encryption(&self, user: Option<&User>, name: &str, hosts: &[Host]) -> Result<(), Reply> {
        if self.control.link.tls.is_some() || !self.needs_encryption(user) {
            return Ok(());
        }
        self.announce_refusal(name, hosts);
        self.report(Trouble::TlsRequired);
        Err(Reply::new(530, "TLS is required; send AUTH TLS first"))
    }

    fn announce_refusal(&self, name: &str, hosts: &[Host]) {
        let (user, host) = (clip(name, LABEL_BYTES).to_owned(), Login::host_name(hosts, self.handle.remote.ip()));
        self.services.events.publish(Event::LoginRefused { session: self.handle.serial, user, host });
    }

    /// The same words after the same wait, for an unknown user and a wrong password.
    fn refuse(&mut self) -> Reply {
        self.handle.pause(self.services.gate.delay_after_failure(self.handle.remote.ip()));
        self.failed_logins += 1;
        self.is_over = self.failed_logins >= FAILED_LOGINS_PER_SESSION;
        if self.is_over { Reply::new(421, "Too many failed logins") } else { Reply::new(530, "Login incorrect") }
    }

    pub(super) fn auth(&mut self, mechanism: &str) -> Answer {
        if !["TLS", "TLS-C"].iter().any(|known| known.eq_ignore_ascii_case(mechanism.trim())) {
            return Err(Reply::new(504, "Only AUTH TLS is supported"));
        }
        if self.control.link.tls.is_some() {
            return Err(Reply::new(503, "TLS is in use already"));
        }
        let tls = self.services.tls.accept(&self.services.config.folder, &self.settings, self.local.ip()).map_err(
            |error| {
                self.report(Trouble::TlsUnavailable(&error));
                Reply::new(if cfg!(feature = "tls") { 431 } else { 502 }, "TLS is not available")
            },
        )?;
        self.control.send(&Reply::new(234, "Begin TLS"));
        self.control.forget_unread();
        // Whatever was agreed in the clear is void (RFC 2228 section 3).
        self.log_out();
        self.control.link.tls = Some(tls);
        self.handle.shown().encrypted = true;
        Ok(Reply::SENT)
    }

    pub(super) fn buffer_size(&self) -> Answer {
        self.control.link.tls.as_ref().map(|_| Reply::new(200, "PBSZ=0")).ok_or_else(needs_auth)
    }

    pub(super) fn protection(&mut self, level: &str) -> Answer {
        self.protects_data = match level.trim().to_ascii_uppercase().as_str() {
            "C" => false,
            "P" if self.control.link.tls.is_some() => true,
            "P" => return Err(needs_auth()),
            "S" | "E" => return Err(Reply::new(536, "Only the levels C and P are supported")),
            _ => return Err(Reply::new(504, "Unknown protection level")),
        };
        Ok(Reply::ok())
    }
}

fn needs_auth() -> Reply {
    Reply::new(503, "Send AUTH TLS first")
}
