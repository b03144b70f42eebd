//! The mirror and the destinations as one list.

use super::note::Aim;
use super::rule::Rule;
use crate::catalogue::Entry;
use crate::config::destination::{MIRROR, Way};
use crate::config::destinations::{Destinations, is_same_name, no_such_destination};
use crate::config::{DESTINATIONS_FILE, Destination, Problem, ServerFolder, Settings, Watched, silence_of, template};
use crate::error::Result;
use crate::event::{EventBus, Subject, Warning, WarningKind};
use crate::naming::Login;
use crate::photo::PhotoType;
use crate::text::{fingerprint, safe_name};
use parking_lot::Mutex;
use std::convert::Infallible;
use std::path::{Component, Path, PathBuf};
use std::sync::Arc;

pub(super) const NOT_SET_UP: &str = "it is no longer set up";

#[derive(Clone, PartialEq)]
pub(super) struct Route {
    pub destination: Destination,
    /// What is wrong with its entry in the file.
    pub fault: Option<String>,
}

impl Route {
    /// The mirror comes first.
    pub fn all(destinations: &Destinations, settings: &Settings) -> Vec<Self> {
        let mirror = settings.mirror.clone().map(|folder| {
            let mut mirror = Destination::new(MIRROR);
            (mirror.way, mirror.paused) = (Some(Way::Folder(folder)), destinations.mirror_paused);
            (mirror, None)
        });
        let all = mirror.into_iter().chain(destinations.all.iter().cloned());
        all.map(|(destination, fault)| Self { destination, fault }).collect()
    }

    /// Fails if the settings or the file as a whole are not understood.
    pub fn read_all(folder: &ServerFolder) -> Result<Vec<Self>> {
        let mut problems = Vec::new();
        let destinations = folder.load_destinations(&mut problems);
        if destinations.is_none() {
            Problem::to_error(&problems).map_or(Ok(()), Err)?;
        }
        Ok(Self::all(&destinations.unwrap_or_default(), &folder.settings()?))
    }

    pub fn read(folder: &ServerFolder, name: &str) -> Result<Self> {
        let found = Self::read_all(folder)?.into_iter().find(|route| is_same_name(route.destination.name(), name));
        found.ok_or_else(|| no_such_destination(name))
    }

    /// What the queue calls it.
    pub fn key(&self) -> String {
        self.destination.name().to_lowercase()
    }

    pub fn is_mirror(&self) -> bool {
        self.destination.name() == MIRROR
    }

    pub fn takes(&self, file_name: &str) -> bool {
        let may_be_jpeg = self.destination.preparation.from_raw && PhotoType::of_name(file_name) == PhotoType::Raw;
        may_be_jpeg || self.takes_as_it_is(file_name)
    }

    /// For a shot of which it `takes` no file.
    pub fn why_unwanted(&self, shot: &Entry) -> String {
        let (name, types) = (self.destination.name(), self.destination.types.join(" and "));
        let has_raw = self.takes("any.jpg") && shot.files.iter().any(|file| file.photo_type == PhotoType::Raw);
        let way_out = if has_raw { "; with from_raw it would get the JPEG inside the RAW" } else { "" };
        format!("{name} takes only {types}, and this shot has no such file{way_out}")
    }

    pub fn takes_as_it_is(&self, file_name: &str) -> bool {
        let (types, kind) = (&self.destination.types, PhotoType::of_name(file_name).label());
        types.is_empty() || types.iter().any(|name| name.eq_ignore_ascii_case(kind))
    }

    /// Whether a file goes there without the operator's asking. Only the mirror gets a JPEG that is cut off.
    pub fn wants(&self, file_name: &str, cut_off: bool) -> bool {
        self.takes(file_name) && (!cut_off || self.is_mirror())
    }

    /// What a folder destination puts in front of a photo's own path: its variables, and all of an absolute home.
    pub fn own_folders(&self, login: &Login) -> Vec<String> {
        let Some(Way::Folder(folder)) = &self.destination.way else { return Vec::new() };
        let mut folders = login.root_folders(template::split_fixed(Path::new(""), folder).1);
        let home = login.user.own_root(Path::new("")).unwrap_or_default();
        let named = home.components().filter(|part| matches!(part, Component::Normal(_)));
        folders.extend(named.map(|part| safe_name(&part.as_os_str().to_string_lossy())));
        folders
    }

    /// Its folder or address. A command's arguments may be secret, so it has none.
    pub fn place(&self) -> Option<String> {
        match &self.destination.way {
            Some(Way::Folder(folder)) => Some(folder.clone()),
            Some(Way::Ftp(address)) => Some(address.to_string()),
            Some(Way::Command(_)) | None => None,
        }
    }

    pub fn aim(&self) -> Aim {
        let rule = Rule::of(&self.destination).unwrap_or_default();
        Aim(fingerprint([self.place().unwrap_or_default().as_str()]), rule.digest())
    }

    /// The fixed part of its folder, if it is one.
    pub fn folder_path(&self, folder: &ServerFolder) -> Option<PathBuf> {
        let Some(Way::Folder(path)) = &self.destination.way else { return None };
        Some(template::split_fixed(folder.path(), path).0)
    }

    /// Why its folder must not be touched, if that has stopped answering.
    pub fn silence(&self, folder: &ServerFolder) -> Option<String> {
        silence_of(&self.folder_path(folder)?)
    }
}

/// The routes as a running server sees them. A file that is half edited leaves the last good one in use.
pub(super) struct LiveRoutes {
    folder: ServerFolder,
    events: Arc<EventBus>,
    file: Watched<Arc<Destinations>>,
    last_good: Mutex<(Arc<Destinations>, Vec<Problem>)>,
}

impl LiveRoutes {
    pub fn new(folder: ServerFolder, events: Arc<EventBus>) -> Self {
        Self { file: Watched::new(folder.path().join(DESTINATIONS_FILE)), last_good: Mutex::default(), folder, events }
    }

    pub fn find(&self, key: &str, settings: &Settings) -> Option<Route> {
        self.get(settings).into_iter().find(|route| route.key() == key)
    }

    pub fn get(&self, settings: &Settings) -> Vec<Route> {
        let Ok(destinations) = self.file.get(|| Ok::<_, Infallible>(self.load()));
        Route::all(&destinations, settings)
    }

    fn load(&self) -> Arc<Destinations> {
        let mut problems = Vec::new();
        let loaded = self.folder.load_destinations(&mut problems);
        let mut last_good = self.last_good.lock();
        for (destination, _) in loaded.iter().flat_map(|loaded| &loaded.all).filter(|_| cfg!(receiver)) {
            let message = format!("The receiver delivers only to the mirror, and not to {}.", destination.name());
            let fix = "It is owed no new photos. With the full program, \"camdrop destination fill\" sends them.";
            self.events.warn(Warning::new(WarningKind::Config, destination.name(), message, fix));
        }
        if last_good.1 != problems {
            let subject = Subject::Path(self.folder.path().join(DESTINATIONS_FILE));
            self.events.withdraw(&|kind, about| kind == WarningKind::Config && *about == subject);
            if let Some(problem) = problems.first() {
                let fix = "Correct the file. If a destination misses photos meanwhile, \"camdrop destination fill\" sends them.";
                self.events.warn(Warning::new(WarningKind::Config, subject, format!("{problem}."), fix));
            }
        }
        *last_good = (loaded.map_or_else(|| last_good.0.clone(), Arc::new), problems);
        last_good.0.clone()
    }
}
