//! USER and PASS, up to a login.

use super::control::Control;
use super::reply::Reply;
use crate::config::Settings;
use crate::intake::{Applicant, Door, Refusal, SessionHandle};
use crate::limits::FAILED_LOGINS_PER_SESSION;
use crate::naming::Login;
use std::sync::Arc;

pub(super) struct Entrance<'a> {
    door: &'a Door,
    session: &'a SessionHandle,
    /// Who has given a name with USER, until PASS.
    applicant: Option<Applicant>,
    failures: u32,
}

impl<'a> Entrance<'a> {
    pub fn new(door: &'a Door, session: &'a SessionHandle) -> Self {
        Self { door, session, applicant: None, failures: 0 }
    }

    pub fn forget_name(&mut self) {
        self.applicant = None;
    }

    pub fn has_name(&self) -> bool {
        self.applicant.is_some()
    }

    /// Whether the name that was given needs no password, so that the client may go on without PASS.
    pub fn is_anonymous(&self) -> bool {
        self.applicant.as_ref().is_some_and(|applicant| applicant.is_anonymous)
    }

    pub fn user(&mut self, name: &str, control: &mut Control<'_>) -> Result<Reply, Reply> {
        let applicant = self.door.look_up(name, self.session).map_err(|refusal| self.refuse(refusal))?;
        control.transcript.follow(applicant.user.as_ref().map(|(user, _)| user));
        control
            .transcript
            .write(&|| format!("connected from {} ({})", self.session.remote, self.session.snapshot().host));
        control.transcript.write(&|| format!("> USER {name}"));
        self.door
            .check_encryption(&applicant, self.session, control.tls().is_some())
            .map_err(|refusal| self.refuse(refusal))?;
        self.applicant = Some(applicant);
        Ok(Reply::new(331, "Send the password"))
    }

    pub fn pass(&mut self, password: &str, control: &Control<'_>) -> Result<(Login, Arc<Settings>), Reply> {
        let name = self.applicant.take().ok_or_else(|| Reply::new(503, "Send USER first"))?.name;
        // Looked up again, so that a user who was removed since USER does not get in.
        let admitted = self.door.look_up(&name, self.session).and_then(|applicant| {
            Ok((self.door.admit(&applicant, password, self.session, control.tls().is_some())?, applicant.settings))
        });
        let (login, settings) = admitted.map_err(|refusal| self.refuse(refusal))?;
        control.transcript.write(&|| format!("logged in as {}", login.user.name));
        Ok((login, settings))
    }

    fn refuse(&mut self, refusal: Refusal) -> Reply {
        self.failures += u32::from(matches!(refusal, Refusal::Incorrect));
        match refusal {
            Refusal::Unavailable => Reply::new(421, "Logins cannot be checked just now; try again"),
            Refusal::NeedsEncryption => Reply::new(530, "TLS is required; send AUTH TLS first"),
            Refusal::Incorrect if self.failures >= FAILED_LOGINS_PER_SESSION => {
                Reply::new(421, "Too many failed logins")
            }
            Refusal::Incorrect => Reply::new(530, "Login incorrect"),
        }
    }
}
