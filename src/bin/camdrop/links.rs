//! `camdrop link`

use crate::output::{Output, exact, listing, remark};
use crate::{remote, url};
use camdrop::{Error, ErrorKind, Gallery, Result, ServerFolder, ShotFilter, ViewerLink, printable};
use clap::Subcommand;
use serde_json::{Value, json};

pub const EXAMPLES: &str = "\
Examples:
  camdrop link add Bride --job Wedding --min-rating 3 --can-pick \\
    --title 'Anna and Ben' --studio 'Jane Doe' --until 2030-06-30
  camdrop shots --favourites Bride
  camdrop link edit Bride --until 2030-12-31
  camdrop link add Desk --job 'Cup final' --can-rate --can-download
  camdrop link remove Bride";

#[derive(Subcommand)]
pub enum Command {
    /// Add a link, and let the running server answer it on the network
    Add {
        /// Whom it is for
        name: String,
        /// Show only this job. Without it, the link shows every shot, of earlier jobs too
        #[arg(long)]
        job: Option<String>,
        /// Show only shots with at least so many stars
        #[arg(long, value_name = "N", default_value_t = 0, value_parser = clap::value_parser!(u8).range(0..=5))]
        min_rating: u8,
        /// Let it give stars
        #[arg(long)]
        can_rate: bool,
        /// Let it download the originals, with any GPS position in them
        #[arg(long)]
        can_download: bool,
        /// Let it keep favourites of its own, which change none of your marks
        #[arg(long)]
        can_pick: bool,
        /// Let it caption and crop, and send to its job's destinations
        #[arg(long)]
        can_caption: bool,
        #[command(flatten)]
        page: Page,
    },
    /// Change a link's title, studio or last day; '' removes one
    Edit {
        /// The link to change
        name: String,
        #[command(flatten)]
        page: Page,
    },
    /// List the links
    List,
    /// Remove a link and its favourites, and end its open pages
    Remove {
        /// The link to remove
        name: String,
    },
    /// Let the running server answer the links on the network
    Open,
    /// Stop answering the links, but keep them
    Close,
}

#[derive(clap::Args)]
pub struct Page {
    /// The heading of its page
    #[arg(long)]
    title: Option<String>,
    /// Your name, as its page shows it
    #[arg(long, value_name = "NAME")]
    studio: Option<String>,
    /// The last day on which it works, like 2030-06-30
    #[arg(long, value_name = "DATE")]
    until: Option<String>,
}

impl Page {
    fn values(&self) -> Vec<(&str, &str)> {
        let all = [("title", &self.title), ("studio", &self.studio), ("until", &self.until)];
        all.into_iter().filter_map(|(key, value)| Some((key, value.as_deref()?))).collect()
    }
}

const SHARING_ROUTE: &str = "/api/sharing";
const NOT_SHARED: &str = "Nobody can open a link yet. Run `camdrop serve --share`, or `camdrop link open` if it runs.";

pub fn run(folder: &ServerFolder, command: Command, out: Output) -> Result<()> {
    match command {
        Command::Add { name, job, min_rating, can_rate, can_download, can_pick, can_caption, page } => {
            let mut link = ViewerLink::new(name);
            (link.job, link.min_rating, link.can_rate, link.can_download) = (job, min_rating, can_rate, can_download);
            (link.can_pick, link.can_caption) = (can_pick, can_caption);
            page.values().into_iter().try_for_each(|(key, value)| link.set(key, value))?;
            add(folder, &link, out)
        }
        Command::Edit { name, page } => {
            let link = folder.edit_link(&name, &page.values())?;
            out.done(&as_json(&link, origin(folder, "GET")?.as_deref()), &about(&link))
        }
        Command::List => list(folder, origin(folder, "GET")?.as_deref(), out),
        Command::Remove { name } => {
            folder.remove_link(&name)?;
            out.done(&json!({ "name": name }), &format!("Removed the link {}.", exact(&name)))
        }
        Command::Open => {
            let sharing = remote::call(&remote::require(folder)?, "POST", SHARING_ROUTE)?;
            list(folder, sharing["origins"][0].as_str(), out)
        }
        Command::Close => {
            out.done(&remote::call(&remote::require(folder)?, "DELETE", SHARING_ROUTE)?, "No link is answered now.")
        }
    }
}

/// Where the running server answers links, if one runs and does.
fn origin(folder: &ServerFolder, method: &str) -> Result<Option<String>> {
    let Some(console) = remote::running(folder)? else { return Ok(None) };
    Ok(remote::call(&console, method, SHARING_ROUTE)?["origins"][0].as_str().map(str::to_owned))
}

fn address(link: &ViewerLink, origin: Option<&str>) -> Option<String> {
    origin.map(|origin| format!("{origin}/#token={}", link.token))
}

fn as_json(link: &ViewerLink, origin: Option<&str>) -> Value {
    let mut value = json!(link);
    value["url"] = address(link, origin).into();
    value["has_ended"] = link.has_ended().into();
    value
}

fn shows(link: &ViewerLink) -> String {
    let job = link.job.as_ref().map_or("every shot of every job".to_owned(), |job| format!("the job {job}"));
    let stars = if link.min_rating > 0 { format!(", from {} stars up", link.min_rating) } else { String::new() };
    job + &stars
}

fn may(link: &ViewerLink) -> Vec<&'static str> {
    let rights = [
        (link.can_pick, "pick favourites"),
        (link.can_rate, "give stars"),
        (link.can_download, "download"),
        (link.can_caption, "caption, crop and send"),
    ];
    rights.into_iter().filter_map(|(is_allowed, right)| is_allowed.then_some(right)).collect()
}

fn about(link: &ViewerLink) -> String {
    let rights = match &may(link)[..] {
        [] => "can only look".to_owned(),
        rights => format!("can also {}", rights.join(" and ")),
    };
    let verb = if link.has_ended() { "no longer works: its last day was" } else { "works up to and including" };
    let end = link.until.as_ref().map(|day| format!(" It {verb} {day}.")).unwrap_or_default();
    format!("The link {} shows {}. Whoever has it {rights}.{end}", exact(&link.name), shows(link))
}

fn add(folder: &ServerFolder, link: &ViewerLink, out: Output) -> Result<()> {
    let jobs = folder.jobs()?;
    let link = folder.add_link(link)?;
    if let Some(job) = link.job.as_ref().filter(|job| !jobs.iter().any(|known| known.is_named(job))) {
        remark(&format!("warning: there is no job {job:?} yet, so the link shows nothing until it starts."));
    }
    let origin = origin(folder, "POST")
        .map_err(|error| Error::new(ErrorKind::Io, format!("the link is saved, but cannot be opened yet: {error}")))?;
    out.prose(&as_json(&link, origin.as_deref()), || {
        let how = address(&link, origin.as_deref())
            .map_or(format!("Its token is {}.\n{NOT_SHARED}", link.token), |address| url::and_code(&address));
        format!("{}\n{how}", printable(&about(&link)))
    })
}

fn list(folder: &ServerFolder, origin: Option<&str>, out: Output) -> Result<()> {
    let links = folder.links()?;
    let (gallery, mut filter, mut rows) = (Gallery::new(folder), ShotFilter::default(), Vec::new());
    for link in &links {
        filter.favourites = Some(link.name.clone());
        let favourites = if link.can_pick { gallery.shots(&filter, 0, 0)?.total.to_string() } else { String::new() };
        let until = link.until.iter().map(|day| if link.has_ended() { format!("{day}, ended") } else { day.clone() });
        rows.push(vec![link.name.clone(), shows(link), may(link).join(", "), favourites, until.collect()]);
    }
    out.either(&links.iter().map(|link| as_json(link, origin)).collect::<Vec<_>>(), || {
        let headings = ["NAME", "SHOWS", "MAY", "FAVOURITES", "UNTIL"];
        let table = listing(&headings, rows.iter().cloned(), "There are no links. Add one with: camdrop link add NAME");
        let addresses =
            links.iter().filter_map(|link| Some(format!("\n{}:\n  {}", printable(&link.name), address(link, origin)?)));
        match addresses.collect::<String>() {
            _ if links.is_empty() => table,
            none if none.is_empty() => format!("{table}\n\n{}", crate::output::wrapped(NOT_SHARED)),
            addresses => format!("{table}\n{addresses}"),
        }
    })
}
