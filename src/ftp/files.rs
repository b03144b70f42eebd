//! Commands about folders, and about the files that this session itself created.

use super::reply::{Answer, Reply};
use super::session::Conversation;
use crate::event::{Outcome, Record};
use crate::naming::{ClientPath, FileName, without_unfinished_camera_folder};
use crate::storage::StoreError;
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

/// Nikon bodies ask SIZE for a frame under every extension, and rename the frame if any exists. Telling one about
/// the JPEG that it has just sent would part the RAW from it, so such a client is never told of any file.
#[derive(Default)]
pub(super) struct SizeQuestions {
    stem: String,
    extensions: Vec<String>,
}

impl SizeQuestions {
    const TELLING_EXTENSIONS: usize = 3;

    fn note_miss(&mut self, path: &ClientPath) {
        let FileName { stem, extension } = FileName::new(path.split_file().1);
        if stem != self.stem {
            *self = Self { stem: stem.to_owned(), extensions: Vec::new() };
        }
        self.extensions.retain(|asked| asked != extension);
        self.extensions.push(extension.to_owned());
    }

    /// A client that asks about each file just before sending it is not looking for a name.
    pub fn note_upload(&mut self) {
        if !self.has_shown_the_habit() {
            self.extensions.clear();
        }
    }

    fn has_shown_the_habit(&self) -> bool {
        self.extensions.len() >= Self::TELLING_EXTENSIONS
    }
}

impl Conversation<'_> {
    pub(super) fn print_folder(&self) -> Reply {
        Reply::new(257, format!("{} is the current folder", quoted(&self.state.folder)))
    }

    pub(super) fn change_folder(&mut self, argument: &str) -> Answer {
        self.state.folder = self.folder_path(argument)?;
        self.handle.shown().path = self.state.folder.to_string();
        Ok(Reply::new(250, "Folder changed"))
    }

    /// Nothing is made until a file arrives.
    pub(super) fn make_folder(&self, argument: &str) -> Answer {
        Ok(Reply::new(257, format!("{} is ready", quoted(&self.folder_path(argument)?))))
    }

    fn folder_path(&self, argument: &str) -> Result<ClientPath, Reply> {
        let login = self.logged_in()?;
        let path = self.state.folder.join_folder(argument).map_err(|cause| Reply::new(550, cause))?;
        if !login.user.create_paths {
            let parts = without_unfinished_camera_folder(login.user.camera_folders, path.parts());
            self.services
                .store
                .check_folder(&self.settings, &login, parts)
                .map_err(|error| Reply::new(550, self.refuse_storage(&error).text))?;
        }
        Ok(path)
    }

    pub(super) fn file_path(&self, argument: &str, refusal: u16) -> Result<ClientPath, Reply> {
        self.state.folder.join_file(argument).map_err(|cause| Reply::new(refusal, cause))
    }

    fn own<T>(&self, found: Result<Option<T>, StoreError>) -> Result<T, Reply> {
        found.inspect_err(|error| log::warn!("{error}")).ok().flatten().ok_or_else(Reply::no_such_file)
    }

    pub(super) fn size(&mut self, argument: &str) -> Answer {
        let (login, path) = (self.logged_in()?, self.file_path(argument, 550)?);
        if self.state.size_questions.has_shown_the_habit() {
            return Err(Reply::no_such_file());
        }
        let len = match self.state.own_files.info(&path) {
            Ok(None) if login.user.resume => {
                self.services.store.fragment_len(&self.request(&self.settings, &login, path.clone()))
            }
            found => found.map(|info| info.map(|info| info.len)),
        };
        let len = self.own(len).inspect_err(|_| self.state.size_questions.note_miss(&path))?;
        Ok(Reply::new(213, len.to_string()))
    }

    pub(super) fn modified(&self, argument: &str) -> Answer {
        let info = self.own(self.state.own_files.info(&self.file_path(argument, 550)?))?;
        let time = OffsetDateTime::from_unix_timestamp_nanos(info.modified).map_err(|_| Reply::no_such_file())?;
        Ok(Reply::new(213, write_time(time)))
    }

    pub(super) fn set_modified(&mut self, argument: &str) -> Answer {
        let parsed = argument.split_once(' ').and_then(|(time, name)| Some((parse_time(time)?, name)));
        let (time, name) = parsed.ok_or_else(|| Reply::new(501, "Send MFMT YYYYMMDDHHMMSS name"))?;
        let path = self.file_path(name, 550)?;
        let changed = self.state.own_files.set_modified(&path, time.into());
        self.own(changed)?;
        Ok(Reply::new(213, format!("Modify={}; {name}", write_time(time))))
    }

    pub(super) fn delete(&mut self, argument: &str) -> Answer {
        let (login, path) = (self.logged_in()?, self.file_path(argument, 550)?);
        let deleted = self.state.own_files.delete(&path);
        let (stored_path, size) = self.own(deleted)?;
        self.services.ingest.record(
            Record { path: Some(stored_path), size, ..self.record(&login, &path, Outcome::Deleted) },
            &self.settings,
        );
        Ok(Reply::new(250, "Deleted"))
    }

    pub(super) fn rename_from(&mut self, argument: &str) -> Answer {
        let path = self.file_path(argument, 550)?;
        self.own(self.state.own_files.info(&path))?;
        self.state.rename_from = Some(path);
        Ok(Reply::new(350, "Send the new name"))
    }

    pub(super) fn rename_to(&mut self, from: Option<ClientPath>, argument: &str) -> Answer {
        let from = from.ok_or_else(|| Reply::new(503, "Send RNFR first"))?;
        let (settings, login) = (self.settings.clone(), self.logged_in()?);
        let request = self.request(&settings, &login, self.file_path(argument, 553)?);
        let renamed = self.state.own_files.rename(&from, &request).map_err(|error| self.refuse_storage(&error))?;
        let (old_path, stored) = renamed.ok_or_else(Reply::no_such_file)?;
        let record = Record { renamed_from: Some(old_path), ..self.record(&login, &request.plan.path, stored.outcome) };
        Ok(self.acknowledge(record, stored, Reply::new(250, "Renamed")))
    }
}
