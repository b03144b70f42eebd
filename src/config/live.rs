//! The configuration as a running server sees it: current for each use, with new problems announced once.

use super::folder::SETTINGS_FILE;
use super::{Host, Problem, ServerFolder, Settings, Severity, User, Watched};
use crate::error::Result;
use crate::event::{EventBus, Part, Subject, Warning, WarningKind};
use parking_lot::{Mutex, MutexGuard};
use std::sync::Arc;

pub(crate) struct LiveConfig {
    pub folder: ServerFolder,
    events: Arc<EventBus>,
    last_good: Mutex<Arc<Settings>>,
    current: Watched<Arc<Settings>>,
    settings_problems: Mutex<Vec<Problem>>,
    login_problems: Mutex<Vec<Problem>>,
}

impl LiveConfig {
    pub fn new(folder: ServerFolder, events: Arc<EventBus>) -> Result<Self> {
        let last_good = Mutex::new(Arc::new(folder.settings()?));
        let current = Watched::new(folder.path().join(SETTINGS_FILE));
        Ok(Self {
            folder,
            events,
            last_good,
            current,
            settings_problems: Mutex::default(),
            login_problems: Mutex::default(),
        })
    }

    /// The same allocation for as long as the settings are the same.
    pub fn settings(&self) -> Arc<Settings> {
        let (Ok(settings) | Err(settings)) = self.current.get(|| self.read_settings()).map(|good| (*good).clone());
        settings
    }

    /// A file that is half edited must not stop a job, so the last good settings stand in for it, as the error.
    fn read_settings(&self) -> std::result::Result<Arc<Settings>, Arc<Settings>> {
        let mut problems = Vec::new();
        let settings = self.folder.load_settings(&mut problems);
        let is_good = problems.iter().all(|problem| problem.severity != Severity::Error);
        self.announce(&self.settings_problems, problems, "Until it is corrected, the earlier settings stay in use.");
        let mut last_good = self.last_good.lock();
        if !is_good {
            return Err(last_good.clone());
        }
        if **last_good != settings {
            *last_good = Arc::new(settings);
            // An edit from another process is announced when it is first noticed.
            MutexGuard::unlocked(&mut last_good, || self.folder.announce_change(Part::Settings));
        }
        Ok(last_good.clone())
    }

    pub fn users_and_hosts(&self) -> Result<(Vec<User>, Vec<Host>)> {
        let mut problems = Vec::new();
        let loaded = (self.folder.load_users(&mut problems)?, self.folder.load_hosts(&mut problems)?);
        self.announce(&self.login_problems, problems, "Correct the file; the next login reads it again.");
        Ok(loaded)
    }

    fn announce(&self, known: &Mutex<Vec<Problem>>, problems: Vec<Problem>, fix_for_errors: &str) {
        let mut known = known.lock();
        if *known == problems {
            return;
        }
        // A file of nothing but bad lines must not cost a login more than reading it.
        let first =
            |problems: &[Problem]| problems.iter().take(crate::limits::CURRENT_WARNINGS).cloned().collect::<Vec<_>>();
        let (before, now) = (first(&known), first(&problems));
        let gone: Vec<Subject> = before.iter().filter(|old| !now.contains(old)).map(Subject::from).collect();
        self.events.withdraw(&|kind, subject| kind == WarningKind::Config && gone.contains(subject));
        for problem in now.iter().filter(|new| !before.contains(new)) {
            let fix = if problem.severity == Severity::Error {
                fix_for_errors
            } else {
                "Edit the file if that is not what you want."
            };
            self.events.warn(Warning::new(WarningKind::Config, problem, format!("{problem}."), fix));
        }
        *known = problems;
    }
}
