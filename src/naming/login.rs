//! Everything that a login fixes about where its files go.

use super::camera_folders::without_camera_folders;
use super::prefix::with_prefix;
use super::reserved::is_reserved;
use super::{ClientPath, FileName, dates};
use crate::config::template::{self, Piece, SEPARATORS, Variable};
use crate::config::{Host, Locale, Settings, User};
use crate::limits::{LABEL_BYTES, NAME_BYTES};
use crate::photo::{Facts, PhotoType};
use crate::text::{clip, fingerprint, safe_name, without_forbidden};
use std::net::IpAddr;
use std::path::Path;
use time::Date;

const UNKNOWN: &str = "Unknown";

#[derive(Debug, Clone)]
pub(crate) struct Login {
    pub user: User,
    pub address: IpAddr,
    pub host: String,
    pub login_prefix: String,
    /// What the date variables stand for.
    pub date: Date,
    job: Option<String>,
    /// Whether the job gets a folder of its own, since no variable places it.
    has_job_folder: bool,
    locale: Locale,
}

/// Where one file belongs below a root, before any number is added. Every part is a safe name.
#[derive(Debug, Clone, PartialEq, Eq)]
pub(crate) struct Place {
    pub folders: Vec<String>,
    pub name: String,
    /// How many of the folders are the same whatever the file holds.
    pub known_depth: usize,
}

/// The file that variables are asked about. No name leaves `%ext%` and `%type%` empty.
#[derive(Clone, Copy)]
struct Subject<'a> {
    name: Option<&'a str>,
    facts: &'a Facts,
}

impl Login {
    pub fn new(
        user: User,
        login_prefix: &str,
        address: IpAddr,
        hosts: &[Host],
        settings: &Settings,
        date: Date,
    ) -> Self {
        Self {
            user,
            address,
            host: Self::host_name(hosts, address),
            login_prefix: clip(login_prefix, LABEL_BYTES).to_owned(),
            date,
            job: None,
            has_job_folder: false,
            locale: Locale::parse(&settings.locale).unwrap_or_default(),
        }
    }

    /// The same login, filing under this job.
    pub fn in_job(&self, job: Option<&str>, settings: &Settings) -> Self {
        let holds_job = |template: &str| template::variables(template).any(|variable| variable == Variable::Job);
        let is_placed = [&settings.root, &self.user.home, self.prefix()].into_iter().any(holds_job);
        let has_job_folder = job.is_some() && !is_placed && !template::is_absolute(&self.user.home);
        Self { job: job.map(str::to_owned), has_job_folder, ..self.clone() }
    }

    pub fn job(&self) -> Option<&str> {
        self.job.as_deref()
    }

    /// Whether the first folder of each place is the job's.
    pub fn has_job_folder(&self) -> bool {
        self.has_job_folder
    }

    pub fn host_name(hosts: &[Host], address: IpAddr) -> String {
        hosts.iter().find(|host| host.address == address).map_or_else(|| address.to_string(), |host| host.name.clone())
    }

    /// The folders for the part of a root that holds variables.
    pub fn root_folders(&self, template: &str) -> Vec<String> {
        let subject = Subject { name: None, facts: &Facts::default() };
        self.folders(template.split(SEPARATORS), subject).0
    }

    /// The folders of a client's path, as far as they do not depend on a file.
    pub fn known_folders(&self, parts: &[String]) -> Vec<String> {
        let (mut folders, known) = self.folders_below_root(parts, Subject { name: None, facts: &Facts::default() });
        folders.truncate(known);
        folders
    }

    pub fn place(&self, path: &ClientPath, facts: &Facts) -> Place {
        self.place_for(path, Subject { name: Some(path.split_file().1), facts })
    }

    /// Where the file would go if `%ext%` and `%type%` were empty.
    pub(super) fn place_of_any_type(&self, path: &ClientPath, facts: &Facts) -> Place {
        self.place_for(path, Subject { name: None, facts })
    }

    /// Where the file would go on a day that is the same for every login, and outside any job.
    pub(super) fn place_of_any_day(&self, path: &ClientPath) -> Place {
        Self { date: Date::MIN, job: None, has_job_folder: false, ..self.clone() }.place(path, &Facts::default())
    }

    /// Every variable that this path meets.
    pub(super) fn variables(&self, path: &ClientPath) -> Vec<Variable> {
        self.templates(path.split_file().0).chain([self.prefix()]).flat_map(template::variables).collect()
    }

    fn place_for(&self, path: &ClientPath, subject: Subject<'_>) -> Place {
        let (parts, name) = path.split_file();
        let (folders, known_depth) = self.folders_below_root(parts, subject);
        Place { folders, name: component(&with_prefix(&self.expanded_prefix(subject), name)), known_depth }
    }

    /// The folders, and how many of them are the same whatever the file holds.
    fn folders_below_root(&self, parts: &[String], subject: Subject<'_>) -> (Vec<String>, usize) {
        let (mut folders, known) = self.folders(self.templates(parts), subject);
        folders.splice(..0, self.job.as_deref().filter(|_| self.has_job_folder).map(component));
        (folders, known + usize::from(self.has_job_folder))
    }

    fn prefix(&self) -> &str {
        match &self.user {
            User { force_prefix: false, .. } if !self.login_prefix.is_empty() => &self.login_prefix,
            User { prefix_enabled: true, prefix, .. } => prefix,
            _ => "",
        }
    }

    /// The home and the client's folders, one template for each level.
    fn templates<'a>(&'a self, parts: &'a [String]) -> impl Iterator<Item = &'a str> {
        let home = self.user.home.as_str();
        let home = if template::is_absolute(home) { template::split_fixed(Path::new(""), home).1 } else { home };
        home.split(SEPARATORS).chain(without_camera_folders(self.user.camera_folders, parts))
    }

    fn folders<'a>(&self, templates: impl Iterator<Item = &'a str>, subject: Subject<'_>) -> (Vec<String>, usize) {
        let prefix_depends = template::variables(self.prefix()).any(Variable::depends_on_file);
        let depends =
            |variable: Variable| variable.depends_on_file() || (variable == Variable::Prefix && prefix_depends);
        let mut folders = Vec::new();
        let mut known = None;
        for template in templates.filter(|template| *template != ".") {
            if template::variables(template).any(depends) {
                known.get_or_insert(folders.len());
            }
            let expanded = self.expand(template, subject, &|| self.expanded_prefix(subject));
            // Only the date trees bring a `/`; a value that spells `..` is made a plain name here.
            folders.extend(expanded.split('/').filter(|part| !part.is_empty()).map(component));
        }
        let known = known.unwrap_or(folders.len());
        (folders, known)
    }

    fn expanded_prefix(&self, subject: Subject<'_>) -> String {
        without_forbidden(&self.expand(self.prefix(), subject, &String::new))
    }

    fn expand(&self, template: &str, subject: Subject<'_>, prefix: &dyn Fn() -> String) -> String {
        let mut expanded = String::new();
        for piece in template::pieces(template) {
            match piece {
                Piece::Text(text) => expanded.push_str(text),
                Piece::Variable(variable) => expanded.push_str(&self.value(variable, subject, prefix)),
            }
        }
        expanded
    }

    fn value(&self, variable: Variable, Subject { name, facts }: Subject<'_>, prefix: &dyn Fn() -> String) -> String {
        let outside = |text: Option<&str>| without_forbidden(text.filter(|text| !text.is_empty()).unwrap_or(UNKNOWN));
        let shot_date = facts.shot.map_or(self.date, |shot| shot.date());
        match variable {
            Variable::User => outside(Some(&self.user.name)),
            Variable::IpAddress => outside(Some(&self.address.to_string())),
            Variable::Host => outside(Some(&self.host)),
            Variable::Prefix => prefix(),
            Variable::Job => self.job.clone().unwrap_or_default(),
            Variable::Date => dates::long(self.date, self.locale),
            Variable::DateNumeric => dates::numeric(self.date, self.locale),
            Variable::DateReversed => dates::year_first(self.date, '-'),
            Variable::DateTree => dates::year_first(self.date, '/') + "/",
            Variable::DateTreeLong => {
                format!("{:04}/{}/{:02}", self.date.year(), dates::month_name(self.date, self.locale), self.date.day())
            }
            Variable::ShotDate => dates::year_first(shot_date, '-'),
            Variable::ShotTree => dates::year_first(shot_date, '/') + "/",
            Variable::ShotTime => facts.shot.map_or(UNKNOWN.to_owned(), |shot| {
                format!("{:02}{:02}{:02}", shot.hour(), shot.minute(), shot.second())
            }),
            Variable::Make => outside(facts.make.as_deref()),
            Variable::Model => outside(facts.model.as_deref()),
            Variable::Serial => outside(facts.serial.as_deref()),
            Variable::Artist => outside(facts.artist.as_deref()),
            Variable::Extension => name.map(|name| outside(FileName::new(name).extension.get(1..))).unwrap_or_default(),
            Variable::Type => name.map(|name| PhotoType::of_name(name).label()).unwrap_or_default().to_owned(),
        }
    }
}

/// One safe name of bounded length, which is never one of camdrop's own.
fn component(text: &str) -> String {
    let name = safe_name(text);
    if is_reserved(&name) {
        return name.replacen('.', "_", 1);
    }
    if name.len() <= NAME_BYTES {
        return name;
    }
    // The digest keeps two long names apart; it is of the stem alone, so a shot's files still match.
    let FileName { stem, extension } = FileName::new(&name);
    format!("{}_{:08x}{extension}", clip(stem, NAME_BYTES - 25), fingerprint([stem]) as u32)
}
