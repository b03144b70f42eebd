//! Keeps each job's template and rosters in a file of its own, in `state/captions`.

use super::expand::flattened_codes;
use super::roster::Roster;
use super::template::CaptionTemplate;
use crate::config::field::check_label;
use crate::config::files::{self, Access};
use crate::config::json::read_state;
use crate::config::preparation::check_built;
use crate::config::{CaptionField, ServerFolder, bell};
use crate::error::{Error, ErrorKind, Result};
use crate::event::Part;
use crate::limits::CONFIG_FILE_BYTES;
use crate::names::{is_same_name, name_key, unknown_name};
use crate::prepare;
use crate::text::fingerprint;

pub(crate) const FOLDER: &str = "captions";
const VERSION: u64 = 1;

fn file_of(job: Option<&str>) -> String {
    format!("{FOLDER}/{:016x}.json", fingerprint([name_key(job.unwrap_or_default()).as_str()]))
}

fn read(folder: &ServerFolder, job: Option<&str>) -> Result<CaptionTemplate> {
    let found = read_state(folder, &file_of(job), Some(VERSION), |value| serde_json::from_value(value).ok())?;
    Ok(found.unwrap_or_else(|| CaptionTemplate::empty(job.map(str::to_owned))))
}

/// Fails if the template of any job that has started, or the one for no job, cannot be read.
pub(crate) fn check_templates(folder: &ServerFolder) -> Result<()> {
    // What is wrong with the list of jobs is said elsewhere.
    let jobs = folder.jobs().unwrap_or_default();
    jobs.iter().map(|job| Some(job.name.as_str())).chain([None]).try_for_each(|job| read(folder, job).map(drop))
}

/// A job's template, and behind its own rosters those that were added outside any job.
pub(crate) fn template_for_shots(folder: &ServerFolder, job: Option<&str>) -> Result<CaptionTemplate> {
    let mut template = read(folder, job)?;
    if job.is_some() {
        template.rosters.splice(..0, read(folder, None)?.rosters);
    }
    Ok(template)
}

impl ServerFolder {
    /// The template and rosters of a job, which need not have started yet.
    ///
    /// Here and in the calls that change it, None is the running job. An empty name, or None while no job runs, stands
    /// for the shots in no job. All are [`Unsupported`](ErrorKind::Unsupported) without the feature `prepare`.
    pub fn caption_template(&self, job: Option<&str>) -> Result<CaptionTemplate> {
        of_job(self, job)
    }

    /// Sets fields of a template, all or none; empty text unsets one. Beside those of [`CaptionField::ALL`] it takes
    /// `creator.SERIAL`, `delimiter`, and `like`, which first copies the template of a job, or with `last` that of the
    /// latest other job that has one. Rosters are not copied, since the next match has other teams.
    pub fn edit_caption_template(&self, job: Option<&str>, values: &[(&str, &str)]) -> Result<CaptionTemplate> {
        edit(self, job, values)
    }

    /// Replaces a template's fields with those of an XMP template, or of a captioned JPEG, given as the file's bytes.
    pub fn import_caption_template(&self, job: Option<&str>, file: &[u8]) -> Result<CaptionTemplate> {
        import(self, job, file)
    }

    /// Adds a roster from its file's bytes, in place of any of that name. Codes that refer to each other are refused.
    ///
    /// One that is added outside any job serves every job.
    pub fn add_roster(&self, job: Option<&str>, name: &str, file: &[u8]) -> Result<CaptionTemplate> {
        add_roster(self, job, name, file)
    }

    /// Shots that still use its codes are held from then on.
    pub fn remove_roster(&self, job: Option<&str>, name: &str) -> Result<CaptionTemplate> {
        remove_roster(self, job, name)
    }
}

fn of_job(folder: &ServerFolder, job: Option<&str>) -> Result<CaptionTemplate> {
    check_built()?;
    let job = match job.map(str::trim) {
        None => folder.current_job()?.map(|job| job.name),
        Some("") => None,
        Some(name) => check_label(name).map(|()| Some(name.to_owned())).map_err(|error| error.in_field("job"))?,
    };
    read(folder, job.as_deref())
}

fn edit(folder: &ServerFolder, job: Option<&str>, values: &[(&str, &str)]) -> Result<CaptionTemplate> {
    change_template(folder, job, &mut |template| {
        if let Some((_, name)) = values.iter().find(|(key, _)| *key == "like") {
            let CaptionTemplate { fields, creators, delimiter, .. } = model_for(folder, template, name.trim())?;
            (template.fields, template.creators, template.delimiter) = (fields, creators, delimiter);
        }
        values.iter().filter(|(key, _)| *key != "like").try_for_each(|(key, text)| template.set(key, text))
    })
}

fn import(folder: &ServerFolder, job: Option<&str>, file: &[u8]) -> Result<CaptionTemplate> {
    change_template(folder, job, &mut |template| {
        template.fields.clear();
        let fields = prepare::template_fields(file)?;
        fields.iter().try_for_each(|(key, values)| template.set(key, &CaptionField::find(key)?.join(values)))
    })
}

fn add_roster(folder: &ServerFolder, job: Option<&str>, name: &str, file: &[u8]) -> Result<CaptionTemplate> {
    change_template(folder, job, &mut |template| {
        check_label(name)?;
        template.rosters.retain(|roster| !is_same_name(&roster.name, name));
        template.rosters.push(Roster::read(name, file)?);
        Ok(())
    })
}

fn remove_roster(folder: &ServerFolder, job: Option<&str>, name: &str) -> Result<CaptionTemplate> {
    change_template(folder, job, &mut |template| {
        let names: Vec<_> = template.rosters.iter().map(|roster| roster.name.clone()).collect();
        let found = names.iter().position(|known| is_same_name(known, name));
        template.rosters.remove(found.ok_or_else(|| unknown_name("roster", name, names))?);
        Ok(())
    })
}

fn model_for(folder: &ServerFolder, new: &CaptionTemplate, name: &str) -> Result<CaptionTemplate> {
    let is_other = |job: &String| new.job.as_ref().is_none_or(|own| !is_same_name(own, job));
    let jobs: Vec<_> = folder.jobs()?.into_iter().rev().map(|job| job.name).filter(is_other).collect();
    for job in if name == "last" { jobs } else { vec![name.to_owned()] } {
        let model = read(folder, Some(&job))?;
        if !model.fields.is_empty() || !model.creators.is_empty() {
            return Ok(model);
        }
    }
    let message = if name == "last" {
        "no earlier job has a template".to_owned()
    } else {
        format!("there is no template for a job {name:?}")
    };
    Err(Error::new(ErrorKind::NotFound, message).in_field("like"))
}

fn change_template(
    folder: &ServerFolder,
    job: Option<&str>,
    change: &mut dyn FnMut(&mut CaptionTemplate) -> Result<()>,
) -> Result<CaptionTemplate> {
    check_built()?;
    let lock = folder.lock()?;
    let mut template = of_job(folder, job)?;
    change(&mut template)?;
    flattened_codes(&template)?;
    let mut value = serde_json::json!(template);
    value["version"] = VERSION.into();
    let (text, path) = (format!("{value}\n"), folder.state_file(&file_of(template.job.as_deref())));
    if text.len() as u64 > CONFIG_FILE_BYTES {
        return Err(Error::invalid(
            "roster",
            format!("a job's template and rosters cannot be more than {CONFIG_FILE_BYTES} bytes"),
        ));
    }
    files::make_folder_for(&path).map_err(|error| Error::io(format_args!("save {}", path.display()), &error))?;
    files::write(&path, text.as_bytes(), Access::Ordinary)?;
    drop(lock);
    bell::ring(folder);
    folder.announce_change(Part::Jobs);
    Ok(template)
}
