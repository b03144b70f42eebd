//! One file's place, worked out once for all who ask.

use super::{ClientPath, FileName, Login, Place};
use crate::config::template::Variable;
use crate::photo::Facts;
use crate::text::{fingerprint, quick_key};
use std::sync::Arc;

#[derive(Clone)]
pub(crate) struct Plan {
    pub login: Arc<Login>,
    pub path: ClientPath,
    /// Where it goes if the photo says nothing.
    pub provisional: Place,
    variables: Vec<Variable>,
}

impl Plan {
    pub fn new(login: Arc<Login>, path: ClientPath) -> Self {
        Self { provisional: login.place(&path, &Facts::default()), variables: login.variables(&path), login, path }
    }

    pub fn needs_metadata(&self) -> bool {
        self.variables.iter().any(|variable| variable.needs_metadata())
    }

    /// Whether a shot's files may go to different folders.
    pub fn sorts_by_type(&self) -> bool {
        self.variables.iter().any(|variable| matches!(variable, Variable::Extension | Variable::Type))
    }

    /// Whether the place is the same on every day and in every job, whatever the photo says.
    pub fn is_fixed(&self) -> bool {
        self.login.job().is_none()
            && self.variables.iter().all(|variable| matches!(variable, Variable::User | Variable::Prefix))
    }

    pub fn place(&self, facts: &Facts) -> Place {
        if self.needs_metadata() { self.login.place(&self.path, facts) } else { self.provisional.clone() }
    }

    /// Where the file of the same shot with this ending would go.
    pub fn place_of_partner(&self, ending: &str, facts: &Facts) -> Place {
        let name = format!("{}{ending}", FileName::of_shot(self.path.split_file().1).stem);
        self.login.place(&self.path.with_name(name), facts)
    }

    /// A key that is the same for all files that could compete for a number: those of one stem in one folder,
    /// whatever their type, and a camera's renamed resends of them.
    pub fn frame_key(&self, facts: &Facts, place: &Place) -> u64 {
        let untyped = self.sorts_by_type().then(|| self.login.place_of_any_type(&self.path, facts));
        let Place { folders, name, .. } = untyped.as_ref().unwrap_or(place);
        let name = FileName::of_shot(name);
        quick_key(&folders.join("/")).rotate_left(1) ^ quick_key(name.frame().unwrap_or(name.stem))
    }

    /// The same for every try at sending it, whatever the day, the job and what the photo says.
    pub fn retry_key(&self) -> u64 {
        let undated = (!self.is_fixed()).then(|| self.login.place_of_any_day(&self.path));
        let Place { folders, name, .. } = undated.as_ref().unwrap_or(&self.provisional);
        fingerprint([&self.login.user.name, &self.path.to_string(), &folders.join("/"), name].map(String::as_str))
    }
}
