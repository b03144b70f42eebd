//! The picture desk for scripts: `camdrop shots`, `rate`, `send`, `sidecars`, `preview` and `exposure`.

use crate::output::{Output, listing, remark, table, unprintable};
use crate::{outbox, remote};
use camdrop::{
    Date, Error, ErrorKind, Exposure, Gallery, PhotoType, Picture, PictureSize, Result, ServerFolder, Shot, ShotFilter,
};
use clap::{Subcommand, value_parser};
use serde_json::json;
use std::io::{self, IsTerminal, Write};
use std::path::{Path, PathBuf};
use std::process::ExitCode;

#[derive(Subcommand)]
pub enum Command {
    /// List the shots, newest first, with their stars
    #[command(after_help = "\
Examples:
  camdrop shots --day today
  camdrop shots --job Wedding --min-rating 4 --json")]
    Shots {
        #[command(flatten)]
        filter: Filter,
        /// Only the newest so many
        #[arg(long, value_name = "N")]
        limit: Option<usize>,
    },
    /// Give a shot 0 to 5 stars
    #[command(after_help = "Example:\n  camdrop rate DSC_0007 4")]
    Rate {
        /// Its name, or its ID from `camdrop shots`
        shot: String,
        /// 0 to 5
        #[arg(value_parser = value_parser!(u8).range(0..=5))]
        stars: u8,
    },
    /// Send one shot to a destination, whatever its stars
    #[command(after_help = "Example:\n  camdrop send DSC_0007 agency")]
    Send {
        /// Its name, or its ID from `camdrop shots`
        shot: String,
        /// From `camdrop destination list`
        destination: String,
    },
    /// Write the stars into XMP files beside the photos
    #[command(after_help = "\
Originals are never changed, and neither is another program's sidecar.
It exits with 1 if a sidecar could not be written.

Example:
  camdrop sidecars --job Wedding")]
    Sidecars(Filter),
    /// Make an upright JPEG of a shot, or of any RAW, HEIF or JPEG
    #[command(after_help = "\
Examples:
  camdrop preview DSC_0007 --output small.jpg
  camdrop preview /media/card/IMG_0001.CR3 --size full > large.jpg")]
    Preview {
        /// A file, or a shot's name or ID
        photo: String,
        /// thumbnail, tile, screen or full
        #[arg(long, default_value = "screen")]
        size: PictureSize,
        /// A new file to write [default: standard output]
        #[arg(long, short, value_name = "FILE")]
        output: Option<PathBuf>,
    },
    /// Show shutter, aperture, ISO, focal length and lens
    #[command(after_help = "Example:\n  camdrop exposure DSC_0007")]
    Exposure {
        /// A file, or a shot's name or ID
        photo: String,
    },
}

#[derive(clap::Args)]
pub struct Filter {
    /// Only this job
    #[arg(long)]
    job: Option<String>,
    /// Only this day: 2003-12-20, today or yesterday
    #[arg(long)]
    day: Option<Date>,
    /// Only this camera, by name, address or serial number
    #[arg(long)]
    camera: Option<String>,
    /// Only shots with at least so many stars
    #[arg(long, value_name = "N", default_value_t = 0, value_parser = value_parser!(u8).range(0..=5))]
    min_rating: u8,
    /// Only shots with a file of this type: jpeg, raw, heif, video or other
    #[arg(long = "type", value_name = "TYPE", value_parser = parse_type)]
    photo_type: Option<PhotoType>,
    /// Only shots with this in a file's name
    #[arg(long)]
    name: Option<String>,
}

fn parse_type(text: &str) -> std::result::Result<PhotoType, &'static str> {
    let all = [PhotoType::Jpeg, PhotoType::Raw, PhotoType::Heif, PhotoType::Video, PhotoType::Other];
    all.into_iter().find(|kind| kind.label().eq_ignore_ascii_case(text)).ok_or("choose jpeg, raw, heif, video or other")
}

impl From<Filter> for ShotFilter {
    fn from(given: Filter) -> Self {
        let mut filter = Self::default();
        (filter.job, filter.day, filter.camera) = (given.job, given.day, given.camera);
        (filter.min_rating, filter.photo_type, filter.name) = (given.min_rating, given.photo_type, given.name);
        filter
    }
}

pub fn run(folder: &ServerFolder, command: Command, out: Output) -> Result<ExitCode> {
    let gallery = Gallery::new(folder);
    match command {
        Command::Shots { filter, limit } => list(&all(&gallery, &filter.into(), limit.unwrap_or(usize::MAX))?, out)?,
        Command::Rate { shot, stars } => {
            let id = find(&gallery, &shot)?.id;
            // Through the running server, so that its open pages show it at once.
            match remote::running(folder)? {
                Some(console) => {
                    drop(remote::call(&console, "POST", &format!("/api/shots/{id}/rating?rating={stars}"))?)
                }
                None => drop(gallery.rate(&id, stars)?),
            }
            let shot = gallery.shot(&id)?;
            out.done(&shot, &format!("{} has {stars} of 5 stars.", shot.name))?;
        }
        Command::Send { shot, destination } => {
            let shot = find(&gallery, &shot)?;
            gallery.send(&shot.id, &destination)?;
            let when = if outbox::tell_server(folder)? { "" } else { " It goes out when the server next runs." };
            let words = format!("{} is in the outbox for {destination}, unless it was sent before.{when}", shot.name);
            out.done(&shot, &words)?;
        }
        Command::Sidecars(filter) => {
            let report = gallery.write_sidecars(&filter.into())?;
            let (written, unchanged, skipped) = (report.written, report.unchanged, report.skipped.len());
            out.done(
                &report,
                &format!("Sidecars written: {written}, right already: {unchanged}, not written: {skipped}."),
            )?;
            report.skipped.iter().for_each(|cause| remark(cause));
            return Ok(if skipped == 0 { ExitCode::SUCCESS } else { ExitCode::FAILURE });
        }
        Command::Preview { photo, size, output } => {
            let picture = match record_of(&gallery, &photo)? {
                Some(record) => gallery.picture(record, size)?,
                None => Picture::read(Path::new(&photo), size)?,
            };
            write(&picture, output.as_deref(), out)?;
        }
        Command::Exposure { photo } => {
            let record = record_of(&gallery, &photo)?;
            let exposure =
                record.map_or_else(|| Exposure::read(Path::new(&photo)), |record| gallery.exposure(record))?;
            let known = [Some(&exposure.summary).filter(|summary| !summary.is_empty()), exposure.lens.as_ref()];
            let rows: Vec<_> = known.into_iter().flatten().map(|text| vec![text.clone()]).collect();
            out.either(
                &exposure,
                || if rows.is_empty() { "It has no exposure data.".to_owned() } else { table(&rows) },
            )?;
        }
    }
    Ok(ExitCode::SUCCESS)
}

fn all(gallery: &Gallery, filter: &ShotFilter, limit: usize) -> Result<Vec<Shot>> {
    let mut shots: Vec<Shot> = Vec::new();
    loop {
        // Photos may arrive meanwhile, so each page begins behind the last shot, wherever that is now.
        let last = shots.last().map(|last| gallery.position(filter, &last.id)).transpose()?.flatten();
        let page = gallery.shots(filter, last.map_or(shots.len(), |last| last + 1), limit - shots.len())?;
        if page.shots.is_empty() {
            return Ok(shots);
        }
        shots.extend(page.shots);
    }
}

fn list(shots: &[Shot], out: Output) -> Result<()> {
    let row = |shot: &Shot| {
        let arrived = shot.time.get(5..16).unwrap_or_default().replace('T', " ");
        vec![arrived, shot.name.clone(), shot.kinds.clone(), "*".repeat(shot.rating.into()), shot.id.clone()]
    };
    out.either(&shots, || listing(&["ARRIVED", "NAME", "FILES", "STARS", "ID"], shots.iter().map(row), "No shots."))
}

/// By its ID, or by a name that only one shot has.
fn find(gallery: &Gallery, wanted: &str) -> Result<Shot> {
    match gallery.shot(wanted) {
        Err(error) if error.kind() == ErrorKind::NotFound => {}
        found => return found,
    }
    let mut filter = ShotFilter::default();
    filter.name = Some(wanted.to_owned());
    let mut named = all(gallery, &filter, usize::MAX)?;
    named.retain(|shot| {
        [&shot.name]
            .into_iter()
            .chain(shot.files.iter().map(|file| &file.name))
            .any(|name| name.eq_ignore_ascii_case(wanted))
    });
    match named.len() {
        0 => Err(Error::new(ErrorKind::NotFound, format!("there is no shot {wanted:?}; `camdrop shots` lists them"))),
        1 => Ok(named.remove(0)),
        count => {
            let choices = named.iter().take(10).map(|shot| format!("\n  {}  {}  {}", shot.id, shot.time, shot.camera));
            let message =
                format!("{count} shots are named {wanted:?}; give the ID of one:{}", choices.collect::<String>());
            Err(Error::new(ErrorKind::Invalid, message))
        }
    }
}

/// None if it is the path of a file.
fn record_of(gallery: &Gallery, photo: &str) -> Result<Option<u64>> {
    if Path::new(photo).is_file() || photo.contains(std::path::is_separator) {
        return Ok(None);
    }
    let shot = find(gallery, photo)?;
    shot.picture.map(Some).ok_or_else(|| Error::new(ErrorKind::NotFound, format!("{} has no picture", shot.name)))
}

fn write(picture: &Picture, output: Option<&Path>, out: Output) -> Result<()> {
    let Some(path) = output else {
        if out.json || io::stdout().is_terminal() {
            return Err(Error::new(ErrorKind::Invalid, "say where the picture should go: --output FILE"));
        }
        let mut stdout = io::stdout().lock();
        return stdout.write_all(&picture.jpeg).and_then(|()| stdout.flush()).map_err(|error| unprintable(&error));
    };
    // Never over a file, which could be the original.
    std::fs::File::create_new(path)
        .and_then(|mut file| file.write_all(&picture.jpeg))
        .map_err(|error| Error::new(ErrorKind::Io, format!("cannot write {}: {error}", path.display())))?;
    let mut described = json!(picture);
    described["path"] = path.to_string_lossy().into();
    out.done(&described, &format!("Wrote {}: {} x {} pixels.", path.display(), picture.width, picture.height))
}
