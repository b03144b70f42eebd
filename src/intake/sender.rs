//! One login's uploads, each from its beginning to its record.

use super::filer::{Examined, Filed};
use super::pace::Pace;
use super::sent::{Sent, SentList};
use super::services::Services;
use crate::config::{Listing, Settings};
use crate::event::{Outcome, Record, Subject, Warning, WarningKind};
use crate::naming::{ClientPath, FileName, Login, Plan, is_sidecar};
use crate::photo::Facts;
use crate::shot::Body;
use crate::storage::{Broken, Request, StoreError, StoreResult, Upload};
use std::fs::File;
use std::sync::Arc;
use std::time::{Instant, SystemTime};

/// How an upload begins.
#[derive(Default)]
pub(crate) struct Start {
    /// A fragment, and how many of its bytes the upload continues from.
    pub fragment: Option<(File, u64)>,
    /// The size that the client announced.
    pub announced: Option<u64>,
    /// What may be only the end of a file must never replace a whole one.
    pub never_overwrites: bool,
    pub is_import: bool,
}

/// An upload under way. It ends in `complete` or `abandon`.
pub(crate) struct Arrival<'a> {
    pub upload: Upload<'a>,
    pub(super) path: ClientPath,
    pub(super) draft: Record,
    pub(super) began: Instant,
}

pub(crate) struct Sender<'a> {
    pub(super) services: &'a Services,
    pub(super) session: u64,
    pub(super) sent: Arc<SentList>,
    login: Arc<Login>,
    /// As at the login, but for the folders, which follow `latest_settings`.
    settings: Arc<Settings>,
    latest_settings: Arc<Settings>,
    /// The camera whose files this session sends.
    body: Body,
    /// Sidecars that came before their photo, and so were filed without its facts.
    early_sidecars: Vec<ClientPath>,
    pace: Pace<'a>,
}

impl<'a> Sender<'a> {
    pub fn new(services: &'a Services, login: Login, settings: Arc<Settings>, session: u64) -> Self {
        let sent = match login.user.listing {
            Listing::Own => services.lists.shared(&services.store, &login.user.name, login.address),
            Listing::None => services.lists.private(&services.store),
        };
        services.outbox.note_edited_folders();
        let (body, early_sidecars, pace) = Default::default();
        let (login, latest_settings) = (Arc::new(login), settings.clone());
        Self { services, session, sent, login, settings, latest_settings, body, early_sidecars, pace }
    }

    pub fn login(&self) -> &Login {
        &self.login
    }

    /// Cameras stay connected for hours, so the roots, the destinations and the job apply from the next upload.
    fn refresh(&mut self) {
        let (latest, job) = (self.services.config.settings(), self.services.job());
        let has_changed = !Arc::ptr_eq(&latest, &self.latest_settings);
        if has_changed {
            let Settings { root, failover, mirror, on_stored, hook_timeout, .. } = (*latest).clone();
            self.settings =
                Arc::new(Settings { root, failover, mirror, on_stored, hook_timeout, ..(*self.settings).clone() });
            self.latest_settings = latest;
            self.services.outbox.note_edited_folders();
        }
        if has_changed || self.login.job() != job.as_deref() {
            self.login = Arc::new(self.login.in_job(job.as_deref(), &self.settings));
        }
    }

    pub(super) fn request(&mut self, path: ClientPath) -> Request {
        self.refresh();
        Request::new(self.settings.clone(), Plan::new(self.login.clone(), path), self.sent.owner)
    }

    pub(super) fn draft(&self, path: &ClientPath, outcome: Outcome) -> Record {
        let Body { make, model, serial } = self.body.clone();
        Record {
            session: self.session,
            user: self.login.user.name.clone(),
            host: self.login.host.clone(),
            address: self.login.address,
            login_prefix: self.login.login_prefix.clone(),
            job: self.login.job().map(str::to_owned),
            original: path.to_string(),
            make,
            model,
            serial,
            ..Record::new(outcome)
        }
    }

    /// Fails unless the folder of a client's path exists, under either root.
    pub fn check_folder(&mut self, parts: &[String]) -> StoreResult<()> {
        self.refresh();
        self.services.store.check_folder(&self.settings, &self.login, parts)
    }

    /// The latest fragment that this user left of this file.
    pub fn open_fragment(&mut self, path: &ClientPath) -> StoreResult<Option<File>> {
        let request = self.request(path.clone());
        self.services.store.open_fragment(&request)
    }

    /// Records an upload that was turned down before it began.
    pub fn refuse(&mut self, path: &ClientPath, cause: &str) {
        self.refresh();
        let record = Record { cause: Some(cause.to_owned()), ..self.draft(path, Outcome::Failed) };
        self.services.recorder.record(record);
    }

    /// An error has been recorded already.
    pub fn begin(&mut self, path: ClientPath, start: Start) -> StoreResult<Arrival<'a>> {
        let Services { store, recorder, filer, .. } = self.services;
        self.pace.begin_upload(store, recorder);
        filer.prepare();
        let mut request = self.request(path.clone());
        (request.overwrite, request.is_whole) = (request.overwrite && !start.never_overwrites, start.is_import);
        let draft =
            Record { announced: start.announced, imported: start.is_import, ..self.draft(&path, Outcome::Failed) };
        match store.begin(request, start.fragment.as_ref().map(|(file, len)| (file, *len))) {
            Ok(upload) => Ok(Arrival { upload, path, draft, began: Instant::now() }),
            Err(error) => {
                recorder.note_answer(Some(error.fault));
                recorder.record(Record { cause: Some(error.cause.clone()), ..draft });
                Err(error)
            }
        }
    }

    /// The sender has sent everything. Only after `Ok` may it be told that the file is safe.
    pub fn complete(&mut self, mut arrival: Arrival<'a>) -> StoreResult<Record> {
        match self.file(&mut arrival) {
            Ok((filed, facts)) => {
                let needs_facts = arrival.upload.request().plan.needs_metadata();
                arrival.upload.close();
                self.remember(arrival.path.clone(), &filed, SystemTime::now());
                if needs_facts {
                    self.tend_sidecars(arrival.path, &filed.record, &facts);
                }
                self.services.store.expire_set_aside();
                self.pace.end_upload();
                filed.owed.map(|()| filed.record)
            }
            Err(error) => {
                self.end_broken(arrival, &error.cause, Some(&error));
                Err(error)
            }
        }
    }

    pub(super) fn file(&mut self, arrival: &mut Arrival<'a>) -> StoreResult<(Filed, Facts)> {
        arrival.upload.failure().cloned().map_or(Ok(()), Err)?;
        let examined = self.examine(&arrival.upload)?;
        // The bytes of a resend would be written only to be dropped.
        if !self.services.filer.looks_like_resend(&examined) {
            arrival.upload.end_writing();
        }
        arrival.draft.duration_ms = arrival.began.elapsed().as_millis() as u64;
        Ok((self.services.filer.file(&mut arrival.upload, &examined, &arrival.draft)?, examined.facts))
    }

    fn examine(&mut self, upload: &Upload<'_>) -> StoreResult<Examined> {
        let examined = self.services.filer.examine(upload, self.session, &self.body)?;
        let own = Body::of_facts(&examined.facts);
        if own.model.is_some() || own.serial.is_some() {
            self.body = own.completed_by(&self.body);
        }
        Ok(examined)
    }

    pub(super) fn remember(
        &self,
        path: ClientPath,
        Filed { record, file, merged_with_own, .. }: &Filed,
        modified: SystemTime,
    ) {
        let (file, merged_with_own, session, since) = (file.clone(), *merged_with_own, self.session, Instant::now());
        self.sent
            .put(path, Sent { file, len: record.size, modified, record: record.id, merged_with_own, session, since });
    }

    /// Where folders are named after the photo, a sidecar that came first is filed again once its photo is there.
    fn tend_sidecars(&mut self, path: ClientPath, record: &Record, facts: &Facts) {
        const MOST_EARLY: usize = 64;
        let name = path.split_file().1;
        if is_sidecar(name) && record.captured.is_none() {
            self.early_sidecars.drain(..usize::from(self.early_sidecars.len() >= MOST_EARLY));
            self.early_sidecars.push(path);
        } else if facts.shot.is_some() {
            let has_stem =
                |early: &mut ClientPath| FileName::of_shot(early.split_file().1).stem == FileName::of_shot(name).stem;
            for early in self.early_sidecars.extract_if(.., has_stem).collect::<Vec<_>>() {
                if let Err(error) = self.rename(&early, early.clone(), false) {
                    log::warn!("{early} cannot be moved beside its photo: {error}");
                }
            }
        }
    }

    /// The upload did not run to its end, for this cause. Gives storage's error, if that was the true one.
    pub fn abandon(&mut self, arrival: Arrival<'a>, cause: &str) -> Option<StoreError> {
        let error = arrival.upload.failure().cloned();
        self.end_broken(arrival, error.as_ref().map_or(cause, |error| &error.cause), error.as_ref());
        error
    }

    fn end_broken(
        &mut self,
        Arrival { upload, draft, began, .. }: Arrival<'a>,
        cause: &str,
        error: Option<&StoreError>,
    ) {
        let Services { recorder, filer, events, .. } = self.services;
        let (size, examined) = (upload.len(), self.examine(&upload).inspect_err(|error| log::warn!("{error}")).ok());
        let facts = examined.as_ref().map(|examined| examined.facts.clone()).unwrap_or_default();
        let Broken { fragment, is_contained } = upload.abandon(&facts, error);
        let path = fragment.unwrap_or_else(|error| {
            let message = format!("A broken upload could not be kept as a .part file: {error}.");
            events.warn(Warning::new(
                WarningKind::Storage,
                Subject::Server,
                message,
                "It is tried again at the next start.",
            ));
            None
        });
        let record = Record {
            outcome: if path.is_some() { Outcome::Fragment } else { Outcome::Failed },
            duration_ms: began.elapsed().as_millis() as u64,
            cause: Some(cause.to_owned()),
            path,
            size,
            ..examined.map_or_else(|| draft.clone(), |examined| filer.describe_broken(&draft, &examined, is_contained))
        };
        error.into_iter().for_each(|error| recorder.note_answer(Some(error.fault)));
        recorder.record(record);
    }

    /// Whether folders are being kept open, so that `rest_if_idle` is due after an idle moment.
    pub fn is_in_burst(&self) -> bool {
        self.pace.is_in_burst()
    }

    pub fn rest_if_idle(&mut self) {
        if self.pace.has_paused() {
            self.pace.rest();
        }
    }

    /// Stores a file that was sent as `from` again as `to`, by the rules of any upload. False if there is no such file.
    ///
    /// An older file that the upload merged with stays, unless `is_temporary` says that the old name was only a
    /// client's working name and nobody else has sent that file.
    pub fn rename(&mut self, from: &ClientPath, to: ClientPath, is_temporary: bool) -> StoreResult<bool> {
        let Some(sent) = self.sent.get(from, self.session) else { return Ok(false) };
        let (store, is_leftover) = (&self.services.store, is_temporary && sent.merged_with_own);
        let request = self.request(to.clone());
        let Some(upload) = store.begin_rename(request, &sent.file, sent.len, is_leftover)? else { return Ok(false) };
        let is_move = upload.is_of_stored_file();
        // The record of a short or imported file must stay one under its new name.
        let Record { announced, imported, .. } =
            self.services.config.folder.record(sent.record).unwrap_or_else(|_| Record::new(Outcome::New));
        let draft = Record {
            renamed_from: is_move.then(|| sent.file.path()),
            announced,
            imported,
            ..self.draft(&to, Outcome::Failed)
        };
        let mut arrival = Arrival { upload, path: to, draft, began: Instant::now() };
        let filed = self.file(&mut arrival);
        let has_left_original = arrival.upload.has_left_original();
        arrival.upload.close();
        let (filed, _) = filed?;
        // Another file holds these bytes now, so the old name goes.
        if is_move && has_left_original && !filed.file.may_be(&sent.file) {
            store.custody.remove(&sent.file, self.sent.owner, is_leftover)?;
        }
        self.sent.remove(from, Some(&filed.file));
        self.remember(arrival.path, &filed, sent.modified);
        filed.owed.map(|()| true)
    }
}
