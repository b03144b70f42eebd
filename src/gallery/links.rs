//! Links for clients and editors, kept in `state/links.json`, which only its owner can read.

use crate::catalogue::Favourites;
use crate::clock::{self, Date};
use crate::config::ServerFolder;
use crate::config::field::{Field, SWITCH};
use crate::config::files::{self, Access};
use crate::config::json::read_state;
use crate::config::mark::{Mark, STARS};
use crate::error::{Error, ErrorKind, Result};
use crate::event::Part;
use crate::limits::{LABEL_BYTES, VIEWER_LINKS};
use crate::names::is_same_name;
use crate::text::{hex, is_invisible_control, random_bytes};
use std::fmt;
use subtle::ConstantTimeEq;

pub(super) const LINKS_FILE: &str = "links.json";
const VERSION: u64 = 1;
const TOKEN_BYTES: usize = 16;

/// Lets somebody see some shots, and nothing else of the server. See [`Gallery::for_link`](super::Gallery::for_link).
#[derive(Clone, PartialEq, Eq, serde::Serialize, serde::Deserialize)]
#[non_exhaustive]
pub struct ViewerLink {
    /// Whom it is for.
    pub name: String,
    /// The one job that it shows. Without one it shows every shot, those of earlier jobs too.
    pub job: Option<String>,
    /// It shows only shots with at least so many stars.
    pub min_rating: u8,
    /// Whether it may give stars.
    pub can_rate: bool,
    /// Whether it may fetch the original files, with all the metadata in them.
    pub can_download: bool,
    /// Whether it may keep favourites of its own, which change no mark.
    #[serde(default)]
    pub can_pick: bool,
    /// Whether it may caption and crop, and send to the destinations of a shot's job.
    #[serde(default)]
    pub can_caption: bool,
    /// What its page is headed with.
    pub title: Option<String>,
    /// The photographer's name on its page.
    pub studio: Option<String>,
    /// The last day on which it works, written `2003-12-20`. Its favourites outlast that.
    pub until: Option<String>,
    /// 32 hexadecimal digits, made by [`ServerFolder::add_link`]. Whoever has them has the link.
    pub token: String,
    /// Local time in RFC 3339 form.
    pub created: String,
}

#[derive(serde::Serialize, serde::Deserialize)]
struct Saved {
    version: u64,
    links: Vec<ViewerLink>,
}

impl ViewerLink {
    /// One that shows every shot, and allows nothing more.
    pub fn new(name: impl Into<String>) -> Self {
        let (job, title, studio, until, token, created) = Default::default();
        let (can_rate, can_download, can_pick, can_caption) = Default::default();
        Self {
            name: name.into(),
            job,
            min_rating: 0,
            can_rate,
            can_download,
            can_pick,
            can_caption,
            title,
            studio,
            until,
            token,
            created,
        }
    }

    /// Sets `job`, `min_rating`, `can_rate`, `can_download`, `can_pick`, `can_caption`, `title`, `studio` or `until` from text. Empty
    /// text is the default.
    pub fn set(&mut self, key: &str, value: &str) -> Result<()> {
        let text = Some(value.trim()).filter(|text| !text.is_empty());
        let label = || text.map(|text| checked_label(key, text)).transpose();
        let switch = |key| text.map_or(Ok(false), |text| Field::new(key, SWITCH, "").switch(text));
        match key {
            "job" => self.job = label()?,
            "min_rating" => self.min_rating = stars(value)?,
            "can_rate" => self.can_rate = switch("can_rate")?,
            "can_download" => self.can_download = switch("can_download")?,
            "can_pick" => self.can_pick = switch("can_pick")?,
            "can_caption" => self.can_caption = switch("can_caption")?,
            "title" => self.title = label()?,
            "studio" => self.studio = label()?,
            "until" => self.until = text.map(day).transpose()?,
            _ => return Err(Error::invalid(key, format!("unknown key {key:?}"))),
        }
        Ok(())
    }

    /// Whether its last day is over, by this machine's clock. A date that cannot be read has ended it too.
    pub fn has_ended(&self) -> bool {
        self.until.as_ref().is_some_and(|until| !until.parse().is_ok_and(|last: Date| last >= Date::today()))
    }

    /// As it is saved.
    fn checked(&self) -> Result<Self> {
        let label = |key, text: &Option<String>| text.as_deref().map(|text| checked_label(key, text)).transpose();
        Ok(Self {
            name: checked_label("name", &self.name)?,
            job: label("job", &self.job)?,
            min_rating: stars(&self.min_rating.to_string())?,
            title: label("title", &self.title)?,
            studio: label("studio", &self.studio)?,
            until: self.until.as_deref().map(day).transpose()?,
            ..self.clone()
        })
    }

    /// Takes the same time wherever the two differ, so that a token cannot be guessed digit by digit.
    pub(super) fn has_token(&self, token: &str) -> bool {
        self.token.len() == 2 * TOKEN_BYTES && bool::from(self.token.as_bytes().ct_eq(token.as_bytes()))
    }

    fn is_named(&self, name: &str) -> bool {
        is_same_name(&self.name, name)
    }
}

impl fmt::Debug for ViewerLink {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("ViewerLink").field("name", &self.name).field("job", &self.job).finish_non_exhaustive()
    }
}

fn stars(text: &str) -> Result<u8> {
    let refuse =
        |_| Error::invalid("min_rating", format!("min_rating cannot be {text:?}; it takes a number from 0 to 5"));
    Ok(Mark::find(STARS)?.parse(text).map_err(refuse)?.parse().unwrap_or(0))
}

fn day(text: &str) -> Result<String> {
    Ok(text.parse::<Date>().map_err(|error| error.in_field("until"))?.to_string())
}

fn no_link(name: &str) -> Error {
    Error::new(ErrorKind::NotFound, format!("there is no link {name:?}"))
}

fn checked_label(field: &str, text: &str) -> Result<String> {
    match text.trim() {
        "" => Err(Error::invalid(field, format!("the link's {field} is empty"))),
        text if text.len() > LABEL_BYTES || text.contains(is_invisible_control) => {
            Err(Error::invalid(field, format!("the link's {field} must be one line of at most {LABEL_BYTES} bytes")))
        }
        text => Ok(text.to_owned()),
    }
}

fn read(folder: &ServerFolder) -> Result<Vec<ViewerLink>> {
    let understand = |value| serde_json::from_value(value).ok().map(|saved: Saved| saved.links);
    Ok(read_state(folder, LINKS_FILE, Some(VERSION), understand)?.unwrap_or_default())
}

fn add(folder: &ServerFolder, link: &ViewerLink) -> Result<ViewerLink> {
    let link = ViewerLink {
        token: hex(&random_bytes::<TOKEN_BYTES>().map_err(|error| Error::io("make a token", &error))?),
        created: clock::timestamp(),
        ..link.checked()?
    };
    edit_links(folder, |links| {
        if links.iter().any(|other| other.is_named(&link.name)) {
            let message = format!("there is a link named {:?} already", link.name);
            return Err(Error::new(ErrorKind::AlreadyExists, message).in_field("name"));
        }
        if links.len() >= VIEWER_LINKS {
            return Err(Error::invalid("name", format!("there are {VIEWER_LINKS} links already; remove one first")));
        }
        forget_favourites_of_others(folder, links)?;
        links.push(link.clone());
        Ok(())
    })?;
    Ok(link)
}

fn change(folder: &ServerFolder, name: &str, values: &[(&str, &str)]) -> Result<ViewerLink> {
    edit_links(folder, |links| {
        let link = links.iter_mut().find(|link| link.is_named(name)).ok_or_else(|| no_link(name))?;
        values.iter().try_for_each(|(key, value)| link.set(key, value)).map(|()| link.clone())
    })
}

fn remove(folder: &ServerFolder, name: &str) -> Result<()> {
    edit_links(folder, |links| {
        let found = links.iter().position(|link| link.is_named(name));
        links.remove(found.ok_or_else(|| no_link(name))?);
        Ok(())
    })?;
    // Only now, so that a full disk cannot keep a link alive.
    let _lock = folder.lock()?;
    forget_favourites_of_others(folder, &folder.links()?)
}

fn forget_favourites_of_others(folder: &ServerFolder, links: &[ViewerLink]) -> Result<()> {
    Favourites::new(folder).keep_only(|name| links.iter().any(|link| link.name == name))
}

fn edit_links<T>(folder: &ServerFolder, edit: impl FnOnce(&mut Vec<ViewerLink>) -> Result<T>) -> Result<T> {
    let lock = folder.lock()?;
    let mut links = folder.links()?;
    let edited = edit(&mut links)?;
    let text = format!("{:#}\n", serde_json::json!(Saved { version: VERSION, links }));
    files::write(&folder.state_file(LINKS_FILE), text.as_bytes(), Access::OwnerOnly)?;
    drop(lock);
    folder.announce_change(Part::Links);
    Ok(edited)
}

impl ServerFolder {
    /// The links for clients and editors, oldest first.
    pub fn links(&self) -> Result<Vec<ViewerLink>> {
        read(self)
    }

    /// Saves a link, and gives it back with a new token. Its job need not have started yet.
    pub fn add_link(&self, link: &ViewerLink) -> Result<ViewerLink> {
        add(self, link)
    }

    /// Changes keys of a link, as [`ViewerLink::set`] takes them. Its token and its favourites stay.
    pub fn edit_link(&self, name: &str, values: &[(&str, &str)]) -> Result<ViewerLink> {
        change(self, name, values)
    }

    /// From now on its token opens nothing, also in pages that are open. Its favourites go with it.
    pub fn remove_link(&self, name: &str) -> Result<()> {
        remove(self, name)
    }
}
