//! Jobs.

use super::boundary::{Text, ValueOut, handle};
use super::result::Code;
use super::value::{list, to_value};
use crate::ServerFolder;

/// Lists the jobs, the latest last: "name", "started", "ended" and "running".
#[unsafe(no_mangle)]
pub extern "C" fn camdrop_job_list(folder: Option<&ServerFolder>, jobs: ValueOut) -> Code {
    jobs.give("jobs", &|| list(&handle(folder, "folder")?.jobs()?, to_value))
}

/// Gives the job that uploads go to, or null.
#[unsafe(no_mangle)]
pub extern "C" fn camdrop_job_current(folder: Option<&ServerFolder>, job: ValueOut) -> Code {
    job.give("job", &|| to_value(&handle(folder, "folder")?.current_job()?))
}

/// Starts a job, or resumes the one of that name, and ends the one that ran. Cameras follow with their next upload.
#[unsafe(no_mangle)]
pub extern "C" fn camdrop_job_start(folder: Option<&ServerFolder>, name: Text, job: ValueOut) -> Code {
    job.give("job", &|| to_value(&handle(folder, "folder")?.start_job(name.get("name")?)?))
}

/// Ends the job that runs, and gives it. It is an error if none does.
#[unsafe(no_mangle)]
pub extern "C" fn camdrop_job_end(folder: Option<&ServerFolder>, job: ValueOut) -> Code {
    job.give("job", &|| to_value(&handle(folder, "folder")?.end_job()?))
}
