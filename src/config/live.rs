//! The configuration as a running server sees it: read afresh for each use, with new problems announced once.

use super::{Host, Problem, ServerFolder, Settings, Severity, User};
use crate::error::Result;
use crate::event::{EventBus, Warning, WarningKind};
use parking_lot::Mutex;
use std::sync::Arc;

pub(crate) struct LiveConfig {
    pub folder: ServerFolder,
    events: Arc<EventBus>,
    last_good: Mutex<Arc<Settings>>,
    settings_problems: Mutex<Vec<Problem>>,
    login_problems: Mutex<Vec<Problem>>,
}

impl LiveConfig {
    pub fn new(folder: ServerFolder, events: Arc<EventBus>) -> Result<Self> {
        let last_good = Mutex::new(Arc::new(folder.settings()?));
        Ok(Self { folder, events, last_good, settings_problems: Mutex::default(), login_problems: Mutex::default() })
    }

    /// A file that is half edited must not stop a job, so the last good settings stand in for it.
    pub fn settings(&self) -> Arc<Settings> {
        let mut problems = Vec::new();
        let settings = self.folder.load_settings(&mut problems);
        let is_good = problems.iter().all(|problem| problem.severity != Severity::Error);
        self.announce(&self.settings_problems, problems, "Until it is corrected, the earlier settings stay in use.");
        let mut last_good = self.last_good.lock();
        if is_good && **last_good != settings {
            *last_good = Arc::new(settings);
        }
        last_good.clone()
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
        let gone: Vec<String> = before.iter().filter(|old| !now.contains(old)).map(Problem::to_string).collect();
        self.events.resolve(&|kind, subject| kind == WarningKind::Config && gone.iter().any(|gone| gone == subject));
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
