//! `camdrop check`, `camdrop doctor` and `camdrop where`

use crate::output::{Output, remark, table};
use crate::{hosts, settings, users};
use camdrop::{Date, Finding, PreviewRequest, Report, Result, ServerFolder, Severity, parse_address, printable};
use std::net::IpAddr;
use std::path::PathBuf;
use std::process::ExitCode;

pub fn check(folder: &ServerFolder, out: Output) -> Result<ExitCode> {
    let report = folder.check()?;
    out.prose(&report, || understood(folder, &report))?;
    for problem in &report.problems {
        remark(&format!("{}: {problem}", word(problem.severity)));
    }
    Ok(if report.has_errors() { ExitCode::FAILURE } else { ExitCode::SUCCESS })
}

fn understood(folder: &ServerFolder, report: &Report) -> String {
    let section = |heading: &str, body: String| format!("{heading}\n  {}", body.replace('\n', "\n  "));
    let is_new = if folder.path().exists() { "" } else { " (it does not exist yet)" };
    let mut sections = vec![format!("Server folder {}{is_new}", printable(&folder.path().to_string_lossy()))];
    sections.push(section("Settings", table(&settings::values(&report.settings))));
    sections.extend(report.users.iter().map(|user| section("User", table(&users::details(user)))));
    sections.push(section("Hosts", hosts::list(&report.hosts)));
    sections.push(format!(
        "Users: {}, hosts: {}, problems: {}",
        report.users.len(),
        report.hosts.len(),
        report.problems.len()
    ));
    sections.join("\n\n")
}

pub fn doctor(folder: &ServerFolder, out: Output) -> Result<ExitCode> {
    let findings = folder.doctor()?;
    let row = |finding: &Finding| {
        vec![finding.severity.map_or("ok", word).to_owned(), finding.check.to_owned(), finding.message.clone()]
    };
    out.prose(&findings, || table(&findings.iter().map(row).collect::<Vec<_>>()))?;
    let has_errors = findings.iter().any(|finding| finding.severity == Some(Severity::Error));
    Ok(if has_errors { ExitCode::FAILURE } else { ExitCode::SUCCESS })
}

fn word(severity: Severity) -> &'static str {
    if severity == Severity::Error { "error" } else { "warning" }
}

#[derive(clap::Args)]
pub struct Upload {
    /// As typed into the camera: jane, or jane/MC1_
    login: String,
    /// The camera's path and file name
    path: String,
    /// The camera's address
    #[arg(long, default_value = "127.0.0.1", value_parser = parse_address)]
    address: IpAddr,
    /// The day of the login, like 2003-12-13
    #[arg(long, default_value = "today")]
    date: Date,
    /// A photo to take %shotdate%, %model% and the like from
    #[arg(long, value_name = "FILE")]
    photo: Option<PathBuf>,
}

pub fn preview(folder: &ServerFolder, upload: Upload, out: Output) -> Result<()> {
    let mut request = PreviewRequest::new(upload.login, upload.path);
    (request.address, request.date, request.photo) = (upload.address, upload.date, upload.photo);
    let path = folder.preview(&request)?;
    out.done(&serde_json::json!({ "path": path }), &path.to_string_lossy())
}
