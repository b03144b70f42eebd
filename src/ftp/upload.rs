//! STOR, STOU and APPE, with ALLO and REST that go before them.

use super::command::Verb;
use super::data::Endpoint;
use super::diagnosis::Trouble;
use super::handle::Transfer;
use super::receive::Interruption;
use super::reply::{Answer, Reply};
use super::session::Conversation;
use crate::config::Settings;
use crate::event::{Event, Outcome, Record};
use crate::naming::{ClientPath, FileName, Login, Plan};
use crate::storage::{Broken, CutOff, Request, StoreError, Stored, Upload};
use crate::text::{hex, random_bytes};
use std::time::Instant;

impl Conversation<'_> {
    /// Some cameras take the usual 202 for a failure.
    pub(super) fn allocate(&mut self, argument: &str) -> Answer {
        self.state.announced_size = argument.split_whitespace().next().and_then(|size| size.parse().ok());
        Ok(Reply::ok())
    }

    pub(super) fn restart(&mut self, argument: &str) -> Answer {
        self.state.restart_at = 0;
        let offset = argument.trim().parse().map_err(|_| Reply::new(501, "That is not an offset"))?;
        if offset != 0 && !self.logged_in()?.user.resume {
            return Err(cannot_resume());
        }
        self.state.restart_at = offset;
        Ok(Reply::new(350, format!("Restarting at {offset}")))
    }

    pub(super) fn request<'r>(&self, settings: &'r Settings, login: &'r Login, path: ClientPath) -> Request<'r> {
        Request { settings, plan: Plan::new(login, path), session: self.handle.serial, overwrite: login.user.overwrite }
    }

    pub(super) fn upload(&mut self, verb: Verb, argument: &str) -> Answer {
        // A camera that stays connected must gain from the failover that the operator sets after its refusal.
        if self.state.last_upload_failed {
            self.settings = self.services.config.settings();
        }
        self.state.size_questions.note_upload();
        let answer = self.take_upload(verb, argument);
        self.state.last_upload_failed = answer.is_err();
        answer
    }

    fn take_upload(&mut self, verb: Verb, argument: &str) -> Answer {
        let (services, settings, login) = (self.services, self.settings.clone(), self.logged_in()?);
        let (restart_at, expected) = (std::mem::take(&mut self.state.restart_at), self.state.announced_size.take());
        let endpoint = self.take_endpoint()?;
        let name = if verb == Verb::Stou { unique_name(argument)? } else { argument.to_owned() };
        let mut request = self.request(&settings, &login, self.file_path(&name, 553)?);
        // What may be only the end of a file must never replace a whole one.
        request.overwrite &= verb == Verb::Stor;
        let path = request.plan.path.clone();
        let mut record = self.record(&login, &path, Outcome::Failed);
        services.ingest.recall_shots();
        let begun = self.continuation(verb, restart_at, &request).and_then(|continue_at| {
            services.store.begin(request, continue_at).map_err(|error| (self.refuse_storage(&error), error.cause))
        });
        let mut upload = match begun {
            Ok(upload) => upload,
            Err((reply, cause)) => {
                services.ingest.record(Record { cause: Some(cause), ..record }, &settings);
                return Err(reply);
            }
        };
        self.handle.shown().transfer = Some(Transfer::new(record.original.clone(), upload.len(), expected));
        services.events.publish(Event::TransferStarted { session: record.session, original: record.original.clone() });
        // RFC 1123 section 4.1.2.9 fixes the words for STOU.
        self.control.send(&if verb == Verb::Stou {
            Reply::new(150, format!("FILE: {name}"))
        } else {
            Reply::new(150, "Send the file")
        });

        let started = Instant::now();
        let received = self.transfer(endpoint, &mut upload);
        let finished = upload.finish(received.is_ok());
        record.duration_ms = started.elapsed().as_millis() as u64;
        self.handle.shown().transfer = None;
        match finished {
            Ok(mut stored) => {
                self.state.own_files.add(&path, &mut stored);
                Ok(self.acknowledge(record, stored, Reply::new(226, "Stored")))
            }
            Err(broken) => Err(self.report_broken(record, broken, received.err())),
        }
    }

    fn transfer(&mut self, endpoint: Endpoint<'_>, upload: &mut Upload<'_>) -> Result<(), Interruption> {
        let mut link = self.open_data(endpoint)?;
        let received = self.receive(&mut link, upload);
        // Before the sync: a client may wait for our close_notify before it reads the reply.
        link.close();
        if link.is_handshaking() && matches!(received, Err(Interruption::Broken(_))) {
            self.report(Trouble::Handshake(link.tls.as_ref().and_then(|tls| tls.failure())));
        }
        received
    }

    /// The offset at which the user's fragment is continued, if it is.
    fn continuation(&self, verb: Verb, restart_at: u64, request: &Request<'_>) -> Result<Option<u64>, (Reply, String)> {
        if restart_at > 0 || verb != Verb::Appe {
            return Ok(Some(restart_at).filter(|offset| *offset > 0));
        }
        if self.state.own_files.has_sent(&request.plan.path) {
            return Err((
                Reply::new(550, "A finished file cannot be appended to"),
                "APPE to a finished file".to_owned(),
            ));
        }
        match self.services.store.fragment_len(request).map_err(|error| (self.refuse_storage(&error), error.cause))? {
            Some(_) if !request.plan.login.user.resume => {
                Err((cannot_resume(), "APPE to a fragment, but resume is off".to_owned()))
            }
            fragment => Ok(fragment),
        }
    }

    pub(super) fn record(&self, login: &Login, path: &ClientPath, outcome: Outcome) -> Record {
        Record {
            session: self.handle.serial,
            user: login.user.name.clone(),
            host: login.host.clone(),
            address: login.address,
            login_prefix: login.login_prefix.clone(),
            original: path.to_string(),
            ..Record::new(outcome)
        }
    }

    /// The record goes first, so that whoever sees the reply finds it; unless it needs the whole file read.
    pub(super) fn acknowledge(&mut self, record: Record, stored: Stored, mut reply: Reply) -> Reply {
        let Stored { path, outcome, len, cut_off, mirror_path, shot, .. } = stored;
        self.handle.shown().last_stored = Some(path.clone());
        if matches!(cut_off, CutOff::Open(_)) {
            self.control.send(&std::mem::replace(&mut reply, Reply::SENT));
        }
        self.resolve_upload_trouble();
        let record = Record {
            path: Some(path),
            outcome,
            size: len,
            cut_off: cut_off.settle(len),
            mirror_path,
            numbered_shot: shot,
            ..record
        };
        self.services.ingest.record(record, &self.settings);
        reply
    }

    fn report_broken(&mut self, record: Record, broken: Broken, interruption: Option<Interruption>) -> Reply {
        let Broken { len, fragment, error } = broken;
        let interruption = interruption.unwrap_or(Interruption::NotWritten);
        let cause = error.as_ref().map_or_else(|| interruption.to_string(), StoreError::to_string);
        let outcome = if fragment.is_some() { Outcome::Fragment } else { Outcome::Failed };
        self.services
            .ingest
            .record(Record { path: fragment, size: len, outcome, cause: Some(cause), ..record }, &self.settings);
        match error.map(|error| self.refuse_storage(&error)) {
            Some(reply) if !matches!(interruption, Interruption::Aborted) => reply,
            _ => self.answer_interruption(&interruption),
        }
    }

    pub(super) fn refuse_storage(&self, error: &StoreError) -> Reply {
        self.report(Trouble::Storage(error));
        error.into()
    }
}

fn cannot_resume() -> Reply {
    Reply::new(554, "Resuming is switched off; send the whole file")
}

/// Random rather than counted, so that the name reveals nothing about the folder.
fn unique_name(wish: &str) -> Result<String, Reply> {
    let random = random_bytes::<6>().map_err(|_| Reply::new(451, "No name can be made"))?;
    let FileName { stem, extension } = FileName::new(if wish.is_empty() { "upload" } else { wish });
    Ok(format!("{stem}_u{}{extension}", hex(&random)))
}
