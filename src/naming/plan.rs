//! One file's place, worked out once for all who ask.

use super::{ClientPath, FileName, Login, Place};
use crate::config::template::Variable;
use crate::photo::Facts;
use crate::text::fingerprint;

pub(crate) struct Plan<'a> {
    pub login: &'a Login,
    pub path: ClientPath,
    /// Where it goes if the photo says nothing.
    pub provisional: Place,
    variables: Vec<Variable>,
}

impl<'a> Plan<'a> {
    pub fn new(login: &'a Login, path: ClientPath) -> Self {
        Self { provisional: login.place(&path, &Facts::default()), variables: login.variables(&path), login, path }
    }

    pub fn needs_metadata(&self) -> bool {
        self.variables.iter().any(|variable| variable.needs_metadata())
    }

    /// Whether a shot's files may go to different folders.
    pub fn sorts_by_type(&self) -> bool {
        self.variables.iter().any(|variable| matches!(variable, Variable::Extension | Variable::Type))
    }

    /// Whether every try at sending it leads to the same place.
    pub fn is_fixed(&self) -> bool {
        self.variables.iter().all(|variable| matches!(variable, Variable::User | Variable::Prefix))
    }

    pub fn place(&self, facts: &Facts) -> Place {
        if self.needs_metadata() { self.login.place(&self.path, facts) } else { self.provisional.clone() }
    }

    /// One key that the files of a shot share, and one that a camera's renamed resends of them share too.
    pub fn shot_keys(&self, facts: &Facts, place: &Place) -> (u64, u64) {
        let untyped = self.sorts_by_type().then(|| self.login.place_of_any_type(&self.path, facts));
        let Place { folders, name, .. } = untyped.as_ref().unwrap_or(place);
        let (folder, name) = (folders.join("/").to_lowercase(), name.to_lowercase());
        let name = FileName::new(&name);
        let shot = fingerprint([&folder, name.stem]);
        (shot, name.frame().filter(|frame| *frame != name.stem).map_or(shot, |frame| fingerprint([&folder, frame])))
    }

    /// The same for every try at sending it, whatever the day and whatever the photo says.
    pub fn retry_key(&self) -> u64 {
        let undated = (!self.is_fixed()).then(|| self.login.place_of_any_day(&self.path));
        let Place { folders, name, .. } = undated.as_ref().unwrap_or(&self.provisional);
        fingerprint([&self.login.user.name, &self.path.to_string(), &folders.join("/"), name].map(String::as_str))
    }
}
