//! The login and path under which each file of a card is imported.

use super::clip_tree::{self, tree_of};
use super::habits::Habits;
use super::services::Services;
use crate::clock;
use crate::config::files::open_plain;
use crate::config::{Host, Settings, User, find_login};
use crate::error::{Error, ErrorKind, Result};
use crate::fingerprint::Fingerprint;
use crate::naming::{ClientPath, FileName, Login};
use crate::photo::{Facts, PhotoType};
use crate::shot::{Body, CameraFolder, Kinship, KnownShot, Origin, Shots, Sighting};
use std::collections::BTreeMap;
use std::net::Ipv4Addr;
use std::sync::Arc;

/// Stands in for a session's serial number, and is none that a session has.
pub(super) const SESSION: u64 = 0;

type Listed = (ClientPath, Fingerprint);

pub(super) struct ImportPaths<'a> {
    services: &'a Services,
    pub settings: Arc<Settings>,
    hosts: Vec<Host>,
    pub user: User,
    login_prefix: String,
    habits: Habits,
    /// The camera whose file came last.
    body: Body,
    /// The card's files outside trees, by the stem of their shot.
    by_stem: BTreeMap<String, Vec<Listed>>,
    /// The number of each tree on the card.
    trees: BTreeMap<Vec<String>, u32>,
}

fn stem_of(file: &ClientPath) -> &str {
    FileName::of_shot(file.split_file().1).stem
}

impl<'a> ImportPaths<'a> {
    pub fn new(services: &'a Services, login: &str) -> Result<Self> {
        let (users, hosts) = services.config.users_and_hosts()?;
        let unknown = || Error::new(ErrorKind::NotFound, format!("there is no user {login:?}")).in_field("user");
        let (user, prefix) = find_login(&users, login).ok_or_else(unknown)?;
        // An import replaces nothing, so files that only begin alike do not count as one.
        let settings = Arc::new(Settings { equivalence_threshold: None, ..(*services.config.settings()).clone() });
        let (user, login_prefix, (body, by_stem, trees)) = (user.clone(), prefix.to_owned(), Default::default());
        let habits = Habits::of(&services.config.folder, &user.name)?;
        Ok(Self { services, settings, hosts, user, login_prefix, habits, body, by_stem, trees })
    }

    /// Takes note of all files of the card, and gives each tree the first number at which no other card's is in its way.
    pub fn survey(&mut self, card: impl Iterator<Item = Listed>) {
        let mut trees = BTreeMap::<_, Vec<_>>::new();
        for file in card {
            match tree_of(&file.0) {
                Some(tree) => trees.entry(tree.to_vec()).or_default().push(file),
                None => self.by_stem.entry(stem_of(&file.0).to_owned()).or_default().push(file),
            }
        }
        for (tree, files) in trees {
            let is_taken =
                |number| files.iter().any(|(path, own)| self.occupant(path, number).is_some_and(|found| found != *own));
            let number = (1..).find(|number| !is_taken(*number)).unwrap_or(1);
            self.trees.insert(tree, number);
        }
    }

    fn login_of(&self, user: User) -> Login {
        let (address, today) = (Ipv4Addr::LOCALHOST.into(), clock::now().date());
        Login::new(user, &self.login_prefix, address, &self.hosts, &self.settings, today)
    }

    /// What is stored at the file's place in the tree of this number.
    fn occupant(&self, file: &ClientPath, number: u32) -> Option<Fingerprint> {
        let login = self.login_of(clip_tree::keeping_names(&self.user));
        let login = login.in_job(self.services.job().as_deref(), &self.settings);
        let place = login.place(&clip_tree::numbered(file, number).ok()?, &Facts::default());
        let paths = self.services.store.roots.paths_of(&self.settings, &login, &place);
        paths.iter().find_map(|path| Fingerprint::of(&open_plain(path).ok()?).ok())
    }

    /// Whether a file that is stored elsewhere is needed in its tree too. Cards have identical index files. A clip is
    /// stored twice only where its tree has to be made anew.
    pub fn tree_needs(&self, file: &ClientPath) -> bool {
        let is_clip = PhotoType::of_name(file.split_file().1) == PhotoType::Video;
        let number = tree_of(file).and_then(|tree| self.trees.get(tree));
        number.is_some_and(|number| (*number > 1 || !is_clip) && self.occupant(file, *number).is_none())
    }

    /// The error is a cause for the operator.
    pub fn of(
        &mut self,
        file: &ClientPath,
        facts: &Facts,
        content: Fingerprint,
    ) -> std::result::Result<(Login, ClientPath), &'static str> {
        match tree_of(file).and_then(|tree| self.trees.get(tree)) {
            Some(number) => {
                Ok((self.login_of(clip_tree::keeping_names(&self.user)), clip_tree::numbered(file, *number)?))
            }
            None => Ok(self.as_the_camera_would(file, facts, content)),
        }
    }

    /// The shot that holds one of the files which lie beside this one on the card. Names are not enough: a card can
    /// have two clips of one name.
    fn shot_of_partners<'s>(&self, on_card: &ClientPath, origin: &Origin, shots: &'s Shots) -> Option<&'s KnownShot> {
        let own_folder = CameraFolder::of(on_card.split_file().0);
        // A clips' folder without one above it contradicts no other, so the partner is found wherever it was sent.
        let anywhere = Origin { folders: vec!["CLIP".to_owned()], ..origin.clone() };
        let namesakes = self.by_stem.get(stem_of(on_card))?.iter().map(|(path, content)| (path.split_file(), *content));
        let mut partners = namesakes.filter(|((folders, _), _)| !CameraFolder::of(folders).contradicts(own_folder));
        partners.find_map(|((_, name), content)| {
            let file = Sighting::new(name, &anywhere, SESSION, content.len, Some(content));
            let shot = shots.find(&Kinship { origin: &anywhere, captured: None, file: &file, is_from_card: true })?;
            shots.holds(&shot.id, &file, content).then_some(shot)
        })
    }

    /// The login and path with which the camera would have sent the file, as far as its earlier uploads show.
    fn as_the_camera_would(
        &mut self,
        on_card: &ClientPath,
        facts: &Facts,
        content: Fingerprint,
    ) -> (Login, ClientPath) {
        if facts.model.is_some() || facts.serial.is_some() {
            self.body = Body::of_facts(facts);
        }
        let mut login = self.login_of(self.user.clone());
        let (card_folders, name) = on_card.split_file();
        let origin = Origin {
            user: self.user.name.clone(),
            address: login.address,
            host: String::new(),
            login_prefix: String::new(),
            job: None,
            day: login.date,
            folders: card_folders.to_vec(),
            body: Body::of_facts(facts),
            artist: None,
        };
        let file = Sighting::new(name, &origin, SESSION, content.len, Some(content));
        let kinship = Kinship { origin: &origin, captured: facts.shot, file: &file, is_from_card: true };
        let (on_own_card, is_still) = (CameraFolder::of(card_folders), is_among_stills(on_card));
        self.services.filer.shots.look_up(name);
        let partners = self.services.filer.shots.ask(|shots| {
            let shot = if is_still { shots.find(&kinship) } else { self.shot_of_partners(on_card, &origin, shots) };
            shot.map(|shot| shot.origin.clone())
        });
        let follows = is_still || partners.is_some();
        let Some(earlier) = partners.as_deref().or(self.habits.latest(&self.body)) else {
            return (login, on_card.clone());
        };
        (login.address, login.host) = (earlier.address, earlier.host.clone());
        if login.login_prefix.is_empty() {
            login.login_prefix.clone_from(&earlier.login_prefix);
        }
        let mut folders = earlier.folders.clone();
        match (CameraFolder::of(&folders), on_own_card) {
            // The camera sends everything to one folder.
            (CameraFolder::Chosen(_), _) if follows => {}
            (CameraFolder::Numbered(_), CameraFolder::Numbered(_)) => replace_last(&mut folders, card_folders),
            (sent @ CameraFolder::Clips(_), CameraFolder::Clips(_))
                if sent == on_own_card || (follows && !sent.contradicts(on_own_card)) =>
            {
                replace_last(&mut folders, card_folders);
            }
            _ => folders = card_folders.to_vec(),
        }
        let path = ClientPath::default().join(&format!("/{}/{name}", folders.join("/")));
        (login, path.unwrap_or_else(|_| on_card.clone()))
    }
}

fn replace_last(folders: &mut Vec<String>, card_folders: &[String]) {
    folders.pop();
    folders.extend(card_folders.last().cloned());
}

/// Whether the card's folders mean nothing to an editor, as those of photos and of all that lies beside them do not.
fn is_among_stills(file: &ClientPath) -> bool {
    let (folders, name) = file.split_file();
    folders.is_empty()
        || folders.iter().any(|folder| folder.eq_ignore_ascii_case("DCIM"))
        || CameraFolder::of(folders).number().is_some()
        || matches!(PhotoType::of_name(name), PhotoType::Jpeg | PhotoType::Raw | PhotoType::Heif)
}
