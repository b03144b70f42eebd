//! A logged-in client's current folder, and its commands about the files that it has sent.

use super::reply::{Answer, Reply};
use super::size_questions::SizeQuestions;
use crate::config::Listing;
use crate::event::{Outcome, Record};
use crate::fingerprint::Fingerprint;
use crate::intake::{Diagnosis, OwnFiles, Sender, Trouble};
use crate::naming::{ClientPath, without_unfinished_camera_folder};
use crate::storage::{StoreError, StoreResult};
use time::{Date, Month, OffsetDateTime};

/// RFC 959 appendix II doubles a quote inside the path.
fn quoted(path: &ClientPath) -> String {
    format!("\"{}\"", path.to_string().replace('"', "\"\""))
}

/// `YYYYMMDDHHMMSS` in UTC, with any fraction left out (RFC 3659 section 2.3).
pub(super) fn parse_time(text: &str) -> Option<OffsetDateTime> {
    let digits = text
        .split('.')
        .next()
        .filter(|digits| digits.len() == 14 && digits.bytes().all(|byte| byte.is_ascii_digit()))?;
    let pair = |at: usize| digits[at..at + 2].parse::<u8>().ok();
    let year = digits[..4].parse().ok().filter(|year| *year >= 1970)?;
    let date = Date::from_calendar_date(year, Month::try_from(pair(4)?).ok()?, pair(6)?).ok()?;
    Some(date.with_hms(pair(8)?, pair(10)?, pair(12)?.min(59)).ok()?.assume_utc())
}

fn write_time(time: OffsetDateTime) -> String {
    let (hour, minute, second) = time.to_hms();
    format!("{:04}{:02}{:02}{hour:02}{minute:02}{second:02}", time.year(), u8::from(time.month()), time.day())
}

/// A fault of the disk is answered like a missing file, so that it tells a client nothing.
fn found(result: StoreResult<bool>) -> Result<(), Reply> {
    result.inspect_err(|error| log::warn!("{error}")).unwrap_or(false).then_some(()).ok_or_else(Reply::no_such_file)
}

pub(super) struct Files<'a> {
    pub sender: Sender<'a>,
    pub size_questions: SizeQuestions,
    /// Whether it has set a file's time, as desktop clients do and cameras do not.
    has_set_times: bool,
    diagnosis: Diagnosis<'a>,
    folder: ClientPath,
}

impl<'a> Files<'a> {
    pub fn new(sender: Sender<'a>, diagnosis: Diagnosis<'a>) -> Self {
        Self {
            sender,
            diagnosis,
            has_set_times: false,
            size_questions: SizeQuestions::default(),
            folder: ClientPath::default(),
        }
    }

    pub fn own(&mut self) -> OwnFiles<'_, 'a> {
        OwnFiles(&mut self.sender)
    }

    pub fn folder(&self) -> &ClientPath {
        &self.folder
    }

    /// Tells the operator the cause, and the client only its kind.
    pub fn refuse(&self, error: &StoreError) -> Reply {
        self.diagnosis.report(Trouble::Storage(error));
        error.into()
    }

    /// Takes back the warnings that a stored file disproves, and warns of a client that has to see its files listed.
    /// rclone shows that by its temporary names, or in older releases by sending each file again.
    pub fn diagnose_stored(&self, record: &Record) {
        let user = &self.sender.login().user;
        let has_listing = user.listing == Listing::Own;
        self.diagnosis.stored(has_listing);
        if !has_listing
            && (record.original.ends_with(".partial") || (self.has_set_times && record.outcome == Outcome::Duplicate))
        {
            self.diagnosis.report(Trouble::NeedsListing { user: &user.name });
        }
    }

    pub fn print_folder(&self) -> Reply {
        Reply::new(257, format!("{} is the current folder", quoted(&self.folder)))
    }

    pub fn change_folder(&mut self, argument: &str) -> Answer {
        self.folder = self.folder_path(argument)?;
        Ok(Reply::new(250, "Folder changed"))
    }

    /// Nothing is made until a file arrives.
    pub fn make_folder(&mut self, argument: &str) -> Answer {
        Ok(Reply::new(257, format!("{} is ready", quoted(&self.folder_path(argument)?))))
    }

    fn folder_path(&mut self, argument: &str) -> Result<ClientPath, Reply> {
        let path = self.folder.join_folder(argument).map_err(|cause| Reply::new(550, cause))?;
        let user = &self.sender.login().user;
        if !user.create_paths {
            let parts = without_unfinished_camera_folder(user.camera_folders, path.parts());
            self.sender.check_folder(parts).map_err(|error| Reply::new(550, self.refuse(&error).text))?;
        }
        Ok(path)
    }

    pub fn file_path(&self, argument: &str, refusal: u16) -> Result<ClientPath, Reply> {
        self.folder.join_file(argument).map_err(|cause| Reply::new(refusal, cause))
    }

    pub fn size(&mut self, argument: &str) -> Answer {
        let path = self.file_path(argument, 550)?;
        let len = match self.own().describe(&path) {
            _ if self.size_questions.is_looking_for_names() => None,
            Some((len, _)) => Some(len),
            None => self.fragment_len(&path),
        };
        if len.is_none() {
            self.size_questions.note_miss(path);
        }
        len.map(|len| Reply::new(213, len.to_string())).ok_or_else(Reply::no_such_file)
    }

    fn fragment_len(&mut self, path: &ClientPath) -> Option<u64> {
        let fragment = self.sender.login().user.resume.then(|| self.sender.open_fragment(path))?;
        let fragment = fragment.inspect_err(|error| log::warn!("{error}")).ok()??;
        let content =
            Fingerprint::of(&fragment).inspect_err(|error| log::warn!("cannot read a fragment: {error}")).ok()?;
        self.size_questions.note_fragment(path, content).then_some(content.len)
    }

    pub fn modified(&mut self, argument: &str) -> Answer {
        let path = self.file_path(argument, 550)?;
        let (_, time) = self.own().describe(&path).ok_or_else(Reply::no_such_file)?;
        Ok(Reply::new(213, write_time(time.into())))
    }

    pub fn set_modified(&mut self, argument: &str) -> Answer {
        let parsed = argument.split_once(' ').and_then(|(time, name)| Some((parse_time(time)?, name)));
        let (time, name) = parsed.ok_or_else(|| Reply::new(501, "Send MFMT YYYYMMDDHHMMSS name"))?;
        let path = self.file_path(name, 550)?;
        found(self.own().set_modified(&path, time.into()))?;
        self.has_set_times = true;
        Ok(Reply::new(213, format!("Modify={}; {name}", write_time(time))))
    }

    pub fn delete(&mut self, argument: &str) -> Answer {
        let path = self.file_path(argument, 550)?;
        found(self.own().delete(&path)).map(|()| Reply::new(250, "Deleted"))
    }

    /// The path that RNFR names, if it can be renamed.
    pub fn rename_source(&mut self, argument: &str) -> Result<ClientPath, Reply> {
        let path = self.file_path(argument, 550)?;
        self.own().describe(&path).map(|_| path).ok_or_else(Reply::no_such_file)
    }

    pub fn rename(&mut self, from: Option<ClientPath>, argument: &str) -> Answer {
        let from = from.ok_or_else(|| Reply::new(503, "Send RNFR first"))?;
        let to = self.file_path(argument, 553)?;
        let is_renamed = self.own().rename(&from, to).map_err(|error| self.refuse(&error))?;
        is_renamed.then(|| Reply::new(250, "Renamed")).ok_or_else(Reply::no_such_file)
    }
}
