//! Jobs: named stretches of work, kept in `state/jobs.json`.

use crate::clock;
use crate::config::ServerFolder;
use crate::config::files::{self, Access};
use crate::config::json::read_state;
use crate::error::{Error, ErrorKind, Result};
use crate::event::Part;
use crate::limits::LABEL_BYTES;
use crate::names::is_same_name;
use crate::naming::STAGING_FOLDER;
use crate::text::safe_name;
use serde_json::{Value, json};

pub(crate) const JOBS_FILE: &str = "jobs.json";
const VERSION: u64 = 1;

/// A wedding, a match, a day in the studio: while it runs, uploads go to a folder of its name.
#[derive(Debug, Clone, PartialEq, Eq, serde::Serialize)]
#[non_exhaustive]
pub struct Job {
    /// Also the name of its folder.
    pub name: String,
    /// When it was first started: local time in RFC 3339 form.
    pub started: String,
    /// When it was last ended; None while it runs.
    pub ended: Option<String>,
    /// Whether uploads go to it now. At most one job runs.
    pub running: bool,
}

impl Job {
    /// Whether this is its name, as the calls that take one see it: in any letter case or Unicode spelling.
    pub fn is_named(&self, name: &str) -> bool {
        is_same_name(&self.name, name)
    }

    fn from_json(value: &Value) -> Option<Self> {
        let text = |key: &str| value.get(key)?.as_str().map(str::to_owned);
        let ended = text("ended");
        Some(Self { name: text("name")?, started: text("started")?, running: ended.is_none(), ended })
    }

    fn end(&mut self) {
        (self.running, self.ended) = (false, Some(clock::timestamp()));
    }
}

fn check_name(name: &str) -> Result<()> {
    let refuse = |message: String| Err(Error::invalid("name", message));
    match safe_name(name) {
        _ if name.is_empty() => refuse("a job needs a name".to_owned()),
        _ if name.len() > LABEL_BYTES => refuse(format!("a job's name cannot be longer than {LABEL_BYTES} bytes")),
        _ if name.eq_ignore_ascii_case(STAGING_FOLDER) => refuse(format!("{name} is the name of camdrop's own folder")),
        safe if safe != name => refuse(format!("{name:?} cannot be the name of a folder on every disk; try {safe:?}")),
        _ => Ok(()),
    }
}

pub(super) fn all(folder: &ServerFolder) -> Result<Vec<Job>> {
    let understand = |value: Value| value.get("jobs")?.as_array()?.iter().map(Job::from_json).collect();
    Ok(read_state(folder, JOBS_FILE, Some(VERSION), understand)?.unwrap_or_default())
}

pub(super) fn current(folder: &ServerFolder) -> Result<Option<Job>> {
    Ok(folder.jobs()?.into_iter().rfind(|job| job.running))
}

pub(super) fn start(folder: &ServerFolder, name: &str) -> Result<Job> {
    let name = name.trim();
    check_name(name)?;
    edit_jobs(folder, |jobs| {
        let earlier = jobs.iter().position(|job| is_same_name(&job.name, name)).map(|index| jobs.remove(index));
        let (name, started) =
            earlier.map_or_else(|| (name.to_owned(), clock::timestamp()), |job| (job.name, job.started));
        jobs.iter_mut().filter(|job| job.running).for_each(Job::end);
        let job = Job { name, started, ended: None, running: true };
        jobs.push(job.clone());
        Ok(job)
    })
}

pub(super) fn end(folder: &ServerFolder) -> Result<Job> {
    edit_jobs(folder, |jobs| {
        let running = jobs.iter_mut().rfind(|job| job.running);
        let job = running.ok_or_else(|| Error::new(ErrorKind::NotFound, "no job is running"))?;
        job.end();
        Ok(job.clone())
    })
}

fn edit_jobs(folder: &ServerFolder, edit: impl FnOnce(&mut Vec<Job>) -> Result<Job>) -> Result<Job> {
    let lock = folder.lock()?;
    let mut jobs = folder.jobs()?;
    let job = edit(&mut jobs)?;
    let jobs: Vec<_> =
        jobs.iter().map(|job| json!({ "name": job.name, "started": job.started, "ended": job.ended })).collect();
    let text = format!("{:#}\n", json!({ "version": VERSION, "jobs": jobs }));
    files::write(&folder.state_file(JOBS_FILE), text.as_bytes(), Access::Ordinary)?;
    drop(lock);
    folder.announce_change(Part::Jobs);
    Ok(job)
}
