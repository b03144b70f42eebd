//! STOR, STOU and APPE, with ALLO and REST that go before them.

use super::command::Verb;
use super::control::Control;
use super::data::DataChannel;
use super::files::Files;
use super::interruption::Interruption;
use super::link::Link;
use super::pipes::Pipes;
use super::receive::Receiver;
use super::reply::{Answer, Reply};
use super::size_questions::Told;
use crate::event::{Event, EventBus};
use crate::fingerprint::Fingerprint;
use crate::intake::{Diagnosis, SessionHandle, Start, Transfer, Trouble};
use crate::naming::{ClientPath, FileName};
use crate::photo::{self, PhotoType};
use crate::storage::Upload;
use crate::text::{hex, random_bytes};
use std::fs::File;
use std::time::{Duration, Instant};

const PROGRESS_EVERY: Duration = Duration::from_millis(250);

/// A refusal's reply, and its cause for the history.
type Refused = (Reply, String);

pub(super) struct Uploads<'a> {
    pipes: &'a Pipes,
    events: &'a EventBus,
    session: &'a SessionHandle,
    diagnosis: Diagnosis<'a>,
    restart_at: u64,
    announced: Option<u64>,
}

impl<'a> Uploads<'a> {
    pub fn new(pipes: &'a Pipes, events: &'a EventBus, session: &'a SessionHandle, diagnosis: Diagnosis<'a>) -> Self {
        Self { pipes, events, session, diagnosis, restart_at: 0, announced: None }
    }

    /// Some cameras take the usual 202 for a failure.
    pub fn allocate(&mut self, argument: &str) -> Reply {
        self.announced = argument.split_whitespace().next().and_then(|size| size.parse().ok());
        Reply::ok()
    }

    pub fn restart(&mut self, argument: &str, may_resume: bool) -> Answer {
        self.restart_at = 0;
        let offset = argument.trim().parse().map_err(|_| Reply::new(501, "That is not an offset"))?;
        if offset != 0 && !may_resume {
            return Err(cannot_resume());
        }
        self.restart_at = offset;
        Ok(Reply::new(350, format!("Restarting at {offset}")))
    }

    pub fn forget_restart(&mut self) {
        self.restart_at = 0;
    }

    pub fn forget_all(&mut self) {
        (self.restart_at, self.announced) = (0, None);
    }

    pub fn upload(
        &mut self,
        verb: Verb,
        argument: &str,
        files: &mut Files<'a>,
        data: &mut DataChannel<'a>,
        control: &mut Control<'_>,
    ) -> Answer {
        let (restart_at, announced) = (std::mem::take(&mut self.restart_at), self.announced.take());
        let name = if verb == Verb::Stou { unique_name(argument)? } else { argument.to_owned() };
        let (endpoint, path) = (data.take_endpoint(), files.file_path(&name, 553));
        let ready = endpoint.map_err(|reply| (reply.clone(), format!("no data connection: {}", reply.text)));
        let path = path.map_err(|refusal| ready.as_ref().err().map_or(refusal, |(reply, _)| reply.clone()))?;
        if verb == Verb::Appe && restart_at == 0 && files.own().describe(&path).is_some() {
            return Err(Reply::new(550, "A finished file cannot be appended to"));
        }
        let ready = ready.and_then(|endpoint| Ok((endpoint, continuation(verb, restart_at, &path, files)?)));
        let (endpoint, fragment) = ready.map_err(|(reply, cause)| {
            files.sender.refuse(&path, &cause);
            reply
        })?;
        files.size_questions.note_upload(&path);
        let (original, is_jpeg) = (path.to_string(), PhotoType::of_name(&name) == PhotoType::Jpeg);
        let start = Start { fragment, announced, never_overwrites: verb != Verb::Stor, is_import: false };
        let mut arrival = files.sender.begin(path, start).map_err(|error| files.refuse(&error))?;

        let transfer = Transfer::new(original.clone(), arrival.upload.len(), announced);
        self.session.update(|shown| shown.transfer = Some(transfer));
        // RFC 1123 section 4.1.2.9 fixes the words for STOU.
        control.send(&if verb == Verb::Stou {
            Reply::new(150, format!("FILE: {name}"))
        } else {
            Reply::new(150, "Send the file")
        });
        self.events.publish(Event::TransferStarted { session: self.session.serial, original });
        let timeout = data.timeout();
        let received = data.open(endpoint, control).and_then(|mut link| {
            self.receive(&mut link, &mut arrival.upload, control, timeout, is_jpeg).map(|()| link)
        });
        let ended = match received {
            Ok(link) => {
                files.sender.complete(arrival).map(|record| (record, link)).map_err(|error| files.refuse(&error))
            }
            Err(interruption) => {
                Err(match files.sender.abandon(arrival, &interruption.to_string()).map(|error| files.refuse(&error)) {
                    Some(reply) if !matches!(interruption, Interruption::Aborted) => reply,
                    _ => control.answer_interruption(&interruption),
                })
            }
        };
        self.session.update(|shown| {
            shown.transfer = None;
            shown.last_stored =
                ended.as_ref().ok().and_then(|(record, _)| record.path.clone()).or(shown.last_stored.take());
        });
        // Closing a socket takes time, so that is left until the client has its answer.
        let (record, _link) = ended?;
        files.diagnose_stored(&record);
        control.send(&Reply::new(226, "Stored"));
        Ok(Reply::SENT)
    }

    fn receive(
        &self,
        link: &mut Link,
        upload: &mut Upload<'_>,
        control: &mut Control<'_>,
        timeout: Duration,
        is_jpeg: bool,
    ) -> Result<(), Interruption> {
        let mut announced_at = Instant::now();
        let mut on_progress = |bytes, now: Instant| {
            self.session.update(|shown| shown.transfer.iter_mut().for_each(|transfer| transfer.bytes = bytes));
            if now - announced_at >= PROGRESS_EVERY {
                announced_at = now;
                self.events.publish(Event::Progress { session: self.session.serial, bytes });
            }
        };
        let mut receiver = Receiver::new(self.pipes, link, upload);
        let mut received = receiver.run(control, timeout, &mut on_progress);
        // Some clients hang up without waiting for the answer. So does one that crashes, but a JPEG shows if it is whole.
        if is_jpeg
            && matches!(received, Err(Interruption::ClientGone))
            && receiver.take_the_rest(&|| self.session.is_cut())
        {
            let is_whole = photo::is_whole_jpeg(upload.file(), upload.len());
            if is_whole.inspect_err(|error| log::warn!("cannot see whether a JPEG is whole: {error}")).unwrap_or(false)
            {
                received = Ok(());
            }
        }
        // Before the sync: a client may wait for our close_notify before it reads the reply.
        link.close();
        if let Some(tls) =
            link.tls.as_ref().filter(|tls| tls.is_handshaking() && matches!(received, Err(Interruption::Broken(_))))
        {
            self.diagnosis.report(Trouble::Handshake(tls.failure()));
        }
        received
    }
}

/// The fragment that the upload continues, and at which length, if it does.
fn continuation(
    verb: Verb,
    restart_at: u64,
    path: &ClientPath,
    files: &mut Files<'_>,
) -> Result<Option<(File, u64)>, Refused> {
    if restart_at == 0 && verb != Verb::Appe {
        return Ok(None);
    }
    let fragment = files.sender.open_fragment(path).map_err(|error| (files.refuse(&error), error.cause))?;
    let no_such_offset = |cause: &str| {
        (Reply::new(554, "There is nothing to continue at that offset; send the whole file"), cause.to_owned())
    };
    let told = files.size_questions.told_of(path);
    // A session that is dying can still lengthen the fragment, so its length now says nothing about the client's bytes.
    let offset = match (restart_at, told) {
        (1.., _) => restart_at,
        (0, Some(Told::Fragment(told))) => told.len,
        (0, _) if fragment.is_none() => return Ok(None),
        (0, _) if !files.sender.login().user.resume => {
            return Err((cannot_resume(), "APPE to a fragment, but resume is off".to_owned()));
        }
        (0, Some(Told::Nothing)) => return Ok(None),
        (0, None) => {
            return Err(no_such_offset("APPE to a fragment whose length this session has not asked with SIZE"));
        }
    };
    let is_as_told = |fragment: &File| match told {
        Some(Told::Fragment(told)) => Fingerprint::of_first(fragment, told.len).is_ok_and(|now| now == told),
        _ => true,
    };
    let fragment = fragment.filter(|file| file.metadata().is_ok_and(|found| found.len() >= offset) && is_as_told(file));
    Ok(Some((
        fragment.ok_or_else(|| no_such_offset(&format!("there is no fragment of {offset} bytes to continue")))?,
        offset,
    )))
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
