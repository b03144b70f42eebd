//! Checks, before a job, everything that a camera will need.

use super::trial;
use crate::config::destination::Way;
use crate::config::{ServerFolder, Settings, Severity, silence_of, template};
use crate::error::{ErrorKind, Result};
use crate::event::EventBus;
use crate::limits::LOW_SPACE_BYTES;
use crate::server::{bind, expected_address, listen_addresses};
use crate::storage::{IfMissing, Location, Mounts};
use crate::sys;
use crate::text::readable_size;
use std::collections::BTreeSet;
use std::net::SocketAddr;
use std::path::PathBuf;

/// The result of one of [`ServerFolder::doctor`]'s checks.
#[derive(Debug, Clone, PartialEq, Eq, serde::Serialize)]
#[non_exhaustive]
pub struct Finding {
    /// What was checked: `configuration`, `port`, `addresses`, `root`, `failover`, `mirror`, `home`, `destination`,
    /// `upload` or `disk`.
    pub check: &'static str,
    /// None when all is well.
    pub severity: Option<Severity>,
    /// What was found, and what to do about it.
    pub message: String,
}

const FINE: Option<Severity> = None;
const WARNING: Option<Severity> = Some(Severity::Warning);
const ERROR: Option<Severity> = Some(Severity::Error);

struct Findings(Vec<Finding>);

impl Findings {
    fn add(&mut self, check: &'static str, severity: Option<Severity>, message: impl Into<String>) {
        self.0.push(Finding { check, severity, message: message.into() });
    }

    fn check_port(&mut self, folder: &ServerFolder, settings: &Settings) {
        // A service may have a port that this process would not be given, so trying to get one tells nothing of it.
        let expected = expected_address(folder, settings);
        let is_running = || trial::is_camdrop(expected);
        let bound = match bind(settings, &EventBus::default()).map(|listener| listener.local_addr()) {
            Ok(Ok(address)) if settings.listen.is_some() || address.port() == expected.port() || !is_running() => {
                let message = match settings.listen.map(|listen| listen.port()) {
                    Some(0) => "\"listen\" has port 0, so the system chooses another port at each start".to_owned(),
                    _ => format!("port {} is free", address.port()),
                };
                self.add("port", FINE, message);
                address
            }
            Ok(Err(error)) => return self.add("port", ERROR, error.to_string()),
            Err(error) if error.kind() != ErrorKind::AddressInUse || !is_running() => {
                return self.add("port", ERROR, error.to_string());
            }
            _ => {
                self.add("port", FINE, format!("a camdrop is listening on port {} already", expected.port()));
                expected
            }
        };
        self.check_addresses(bound);
    }

    fn check_addresses(&mut self, bound: SocketAddr) {
        let reachable =
            listen_addresses(bound).into_iter().map(|local| local.address).filter(|address| !address.is_loopback());
        match reachable.map(|address| address.to_string()).collect::<Vec<_>>().join(", ") {
            none if none.is_empty() => self.add(
                "addresses",
                WARNING,
                "only this machine can connect; join the camera's network, and check \"listen\"",
            ),
            all => self.add("addresses", FINE, format!("cameras can use {all}; a firewall cannot be seen from here")),
        }
    }

    /// Gives the volume's mount point.
    fn check_root(
        &mut self,
        check: &'static str,
        folder: &ServerFolder,
        path: PathBuf,
        settings: &Settings,
    ) -> Option<PathBuf> {
        if let Some(silence) = silence_of(&path) {
            self.add(check, ERROR, silence);
            return None;
        }
        let existing = path.ancestors().find(|ancestor| ancestor.exists()).unwrap_or(&path);
        let inspect = || -> std::result::Result<_, String> {
            let is_copy = matches!(check, "mirror" | "destination");
            let if_missing = if is_copy { IfMissing::CreateUnlessEverSeen } else { IfMissing::Create };
            Mounts::new(folder).check(&path, if_missing, false).map_err(|error| error.cause)?;
            let volume = sys::free_space(existing).and_then(|free| Ok((free, sys::mount_point(existing)?)));
            let (free, mount) = volume.map_err(|error| format!("cannot inspect {}: {error}", existing.display()))?;
            Ok((free, mount, trial::upload(existing, settings)))
        };
        let (free, mount, trial) = inspect().map_err(|cause| self.add(check, ERROR, cause)).ok()?;
        let (shown, space) = (path.display(), readable_size(free));
        match trial {
            Err(error) => self.add(check, ERROR, format!("a trial upload to {shown} failed: {error}")),
            Ok(()) if free < LOW_SPACE_BYTES => {
                self.add(check, WARNING, format!("{shown} is nearly full: {space} free"))
            }
            Ok(()) => self.add(check, FINE, format!("{shown} can be written, with {space} free")),
        }
        if self.0.last().is_some_and(|last| last.severity != ERROR) && check == "root" {
            self.add("upload", FINE, "a trial upload over loopback arrived whole, and was removed");
        }
        if matches!(check, "root" | "failover" | "home") && Location::of(existing).is_ok_and(|place| place.is_share) {
            let risk = "uploads wait whenever its server does not answer; a share is safer as the mirror";
            self.add(check, WARNING, format!("{shown} is on a network share, so {risk}"));
        }
        // A disk that cannot be written at all has been reported above.
        if let Ok(abilities) = trial::abilities(existing) {
            let severity = if abilities.is_safe_to_share() { FINE } else { WARNING };
            self.add("disk", severity, format!("the disk of {shown} {}", abilities.describe()));
        }
        Some(mount)
    }
}

pub(super) fn examine(folder: &ServerFolder) -> Result<Vec<Finding>> {
    let (report, mut findings) = (folder.check()?, Findings(Vec::new()));
    for problem in &report.problems {
        findings.add("configuration", Some(problem.severity), problem.to_string());
    }
    match report.users.len() {
        0 if folder.has_user_files()? => findings.add("configuration", ERROR, "no user can log in"),
        0 => findings.add("configuration", WARNING, "there is no user yet; `camdrop serve` makes the first"),
        users => findings.add("configuration", FINE, format!("users: {users}, named cameras: {}", report.hosts.len())),
    }
    let settings = &report.settings;

    findings.check_port(folder, settings);
    let fixed_part = |root: &str| template::split_fixed(folder.path(), root).0;
    let root_volume = findings.check_root("root", folder, fixed_part(&settings.root), settings);
    let homes: BTreeSet<_> = report.users.iter().filter_map(|user| user.own_root(folder.path())).collect();
    for home in homes {
        findings.check_root("home", folder, home, settings);
    }
    for (check, root, risk) in [("failover", &settings.failover, "fill up"), ("mirror", &settings.mirror, "fail")] {
        let volume = root.as_ref().and_then(|root| findings.check_root(check, folder, fixed_part(root), settings));
        if volume.is_some() && volume == root_volume {
            findings.add(
                check,
                WARNING,
                format!("it is on the same volume as the root, so both will {risk} together; choose another disk"),
            );
        }
    }
    // What is wrong with their file has been reported above.
    for (destination, _) in folder.load_destinations(&mut Vec::new()).into_iter().flat_map(|found| found.all) {
        if let Some(Way::Folder(to)) = &destination.way {
            findings.check_root("destination", folder, fixed_part(to), settings);
        }
    }
    Ok(findings.0)
}
