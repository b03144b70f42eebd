//! `camdrop caption` and `camdrop crop`.

use crate::output::{Output, remark, table};
use camdrop::{CaptionField, CaptionTemplate, Error, ErrorKind, Gallery, Result, ServerFolder, ShotCaption, printable};
use std::io::{Read, Write};
use std::path::{Path, PathBuf};

const EXAMPLES: &str = "\
The fields are caption, headline, keywords, creator, credit, copyright, title,
creator_title, source, instructions, sublocation, city, state, country,
country_code, job_id, caption_writer, date, category, supplemental_categories
and urgency. FIELD= with nothing behind it unsets one.

Examples:
  camdrop caption job --from desk.xmp city=Leeds creator.3001234='Jane Doe'
  camdrop caption job --like last
  camdrop caption codes home.txt
  camdrop caption shot DSC_0007 caption='=h7= scores the first goal.'
  camdrop caption shot DSC_0007 --output copy.jpg";

/// More than any photo or template that is meant, so that a wrong file is not read to its end.
const LARGEST_FILE: u64 = 128 << 20;

#[derive(clap::Subcommand)]
pub enum Command {
    /// Caption a job or single shots, and add rosters
    #[command(subcommand, after_help = EXAMPLES)]
    Caption(What),
    /// Crop the copies that are prepared of a shot
    #[command(after_help = "The original is never changed.\n\nExample:\n  camdrop crop DSC_0007 0.25,0,0.5,1")]
    Crop {
        /// Its name, or its ID from `camdrop shots`
        shot: String,
        /// In fractions of the upright picture; `none` removes the crop
        #[arg(value_name = "LEFT,TOP,WIDTH,HEIGHT", allow_hyphen_values = true)]
        area: String,
    },
}

#[derive(clap::Subcommand)]
pub enum What {
    /// Set or show what all shots of a job say
    Job {
        /// [default: the running job]
        #[arg(long)]
        job: Option<String>,
        /// Take the fields of an XMP template, or of a captioned JPEG
        #[arg(long, value_name = "FILE", conflicts_with = "like")]
        from: Option<PathBuf>,
        /// Take the template of another job, or of the `last` one
        #[arg(long, value_name = "JOB")]
        like: Option<String>,
        /// Also creator.SERIAL=NAME for one camera, and delimiter=SIGN for codes
        #[arg(value_name = "FIELD=TEXT")]
        values: Vec<String>,
    },
    /// Set shots' own fields, or show what they would be sent with
    Shot {
        /// Names or IDs, and then any FIELD=TEXT
        #[arg(value_name = "SHOT", required = true)]
        words: Vec<String>,
        /// Write the prepared copy to this new file
        #[arg(long, short, value_name = "FILE")]
        output: Option<PathBuf>,
        /// Prepare it as this destination asks
        #[arg(long, value_name = "NAME", requires = "output")]
        destination: Option<String>,
    },
    /// Add a roster: lines of a code, a tab and a name
    Codes {
        /// It takes the place of an earlier one of its name
        file: PathBuf,
        /// [default: the running job]
        #[arg(long)]
        job: Option<String>,
        /// Remove the roster of this name
        #[arg(long)]
        remove: bool,
    },
}

fn failed(action: &str, path: &Path, error: &std::io::Error) -> Error {
    Error::new(ErrorKind::Io, format!("cannot {action} {}: {error}", path.display()))
}

fn read(path: &Path) -> Result<Vec<u8>> {
    let mut bytes = Vec::new();
    let read = std::fs::File::open(path).and_then(|file| file.take(LARGEST_FILE).read_to_end(&mut bytes));
    read.map(|_| bytes).map_err(|error| failed("read", path, &error))
}

fn pair(word: &str) -> Result<(&str, &str)> {
    word.split_once('=').ok_or_else(|| {
        Error::new(ErrorKind::Invalid, format!("{word:?} is not FIELD=TEXT; put quotes round a text with spaces"))
    })
}

pub fn run(folder: &ServerFolder, command: Command, out: Output) -> Result<()> {
    let gallery = Gallery::new(folder);
    match command {
        Command::Crop { shot, area } => {
            let shot = gallery.set_caption(&[&gallery.find(&shot)?.id], &[("crop", &area)], &[])?.remove(0);
            let state = shot
                .marks
                .get("crop")
                .map_or("have the whole picture".to_owned(), |area| format!("are cropped to {area}"));
            out.done(&shot, &format!("Prepared copies of {} {state}.", shot.name))
        }
        Command::Caption(What::Job { job, from, like, values }) => {
            let (job, values) = (job.as_deref(), values.iter().map(|word| pair(word)).collect::<Result<Vec<_>>>()?);
            let values: Vec<_> = like.iter().map(|like| ("like", like.as_str())).chain(values).collect();
            from.map(|path| folder.import_caption_template(job, &read(&path)?)).transpose()?;
            let template = if values.is_empty() {
                folder.caption_template(job)?
            } else {
                folder.edit_caption_template(job, &values)?
            };
            show_template(folder, &template, out)
        }
        Command::Caption(What::Codes { file, job, remove }) => {
            let (job, name) = (job.as_deref(), file.file_name().unwrap_or_default().to_string_lossy());
            let template = if remove {
                folder.remove_roster(job, &name)?
            } else {
                folder.add_roster(job, &name, &read(&file)?)?
            };
            let notes = template.rosters.last().filter(|_| !remove).into_iter().flat_map(|roster| &roster.notes);
            notes.for_each(|note| remark(&format!("warning: {name}: {note}")));
            show_template(folder, &template, out)
        }
        Command::Caption(What::Shot { words, output, destination }) => {
            let (shots, values) =
                words.split_at(words.iter().position(|word| word.contains('=')).unwrap_or(words.len()));
            let values = values.iter().map(|word| pair(word)).collect::<Result<Vec<_>>>()?;
            let ids = shots.iter().map(|shot| Ok(gallery.find(shot)?.id)).collect::<Result<Vec<_>>>()?;
            if ids.is_empty() || (output.is_some() && ids.len() > 1) {
                return Err(Error::new(
                    ErrorKind::Invalid,
                    "name a shot before the fields, and with --output only one",
                ));
            }
            if !values.is_empty() {
                gallery.set_caption(&ids.iter().map(String::as_str).collect::<Vec<_>>(), &values, &[])?;
            }
            if let Some(path) = output {
                let copy = gallery.prepared_copy(&ids[0], destination.as_deref())?;
                let written = std::fs::File::create_new(&path).and_then(|mut file| file.write_all(&copy.picture.jpeg));
                written.map_err(|error| failed("write", &path, &error))?;
            }
            let captions = ids.iter().map(|id| gallery.caption(id)).collect::<Result<Vec<_>>>()?;
            captions.iter().for_each(warn_about);
            out.either(&captions, || captions.iter().map(describe).collect::<Vec<_>>().join("\n\n"))
        }
    }
}

fn rows<'a>(text_of: impl Fn(&str) -> Option<&'a String>) -> Vec<Vec<String>> {
    let keys = CaptionField::ALL.iter().map(|row| row.field.key);
    keys.filter_map(|key| Some(vec![format!("  {key}"), text_of(key)?.clone()])).collect()
}

fn show_template(folder: &ServerFolder, template: &CaptionTemplate, out: Output) -> Result<()> {
    let jobs = folder.jobs()?;
    let has_started = template.job.as_ref().is_none_or(|name| jobs.iter().any(|job| job.is_named(name)));
    let whose = match &template.job {
        Some(job) if has_started => format!("the job \"{job}\""),
        Some(job) => format!("the job \"{job}\", which has not started"),
        None => "the shots in no job".to_owned(),
    };
    if has_started {
        name_outdated(folder, template)
            .unwrap_or_else(|error| remark(&format!("warning: sent copies were not compared: {error}")));
    }
    let mut rows = rows(|key| template.fields.get(key));
    rows.extend(template.creators.iter().map(|(serial, name)| vec![format!("  creator.{serial}"), name.clone()]));
    let sign = template.delimiter;
    let roster = |name: &str, count: usize| {
        vec![
            "  roster".to_owned(),
            format!("{name}: {count} code{}, typed as {sign}CODE{sign}", if count == 1 { "" } else { "s" }),
        ]
    };
    rows.extend(template.rosters.iter().map(|known| roster(&known.name, known.codes.len())));
    out.either(template, || match printable(&whose) {
        whose if rows.is_empty() => format!("There is no template for {whose}."),
        whose => format!("The template for {whose}:\n{}", table(&rows)),
    })
}

/// Names the shots whose copies went with another caption than they would have now.
fn name_outdated(folder: &ServerFolder, template: &CaptionTemplate) -> Result<()> {
    let (gallery, mut sent) = (Gallery::new(folder), camdrop::ShotFilter::default());
    (sent.job, sent.sent) = (template.job.clone(), Some(true));
    let is_prepared = |destination: &camdrop::Destination| {
        destination.get("captions").is_ok_and(|on| on == "true")
            || destination.get("require").is_ok_and(|keys| !keys.is_empty())
    };
    if !folder.destinations()?.iter().any(is_prepared) {
        return Ok(());
    }
    for shot in gallery.all_shots(&sent)?.filter(|shot| !shot.as_ref().is_ok_and(|shot| shot.picture.is_none())) {
        let shot = shot?;
        let planned = gallery
            .caption(&shot.id)
            .map(|caption| caption.destinations)
            .or_else(|error| if error.kind() == ErrorKind::Invalid { Ok(Vec::new()) } else { Err(error) })?;
        for to in planned.iter().filter(|planned| planned.is_outdated).map(|planned| &planned.destination) {
            remark(&format!("{to} has an older version of {}: camdrop send {} {to} --again", shot.name, shot.id));
        }
    }
    Ok(())
}

fn describe(caption: &ShotCaption) -> String {
    let mut rows = rows(|key| caption.fields.get(key));
    rows.extend(caption.shot.marks.get("crop").map(|area| vec!["  crop".to_owned(), area.clone()]));
    format!("{}\n{}", printable(&caption.shot.name), table(&rows))
}

fn warn_about(ShotCaption { shot, faults, blanks, too_long, destinations, .. }: &ShotCaption) {
    let name = &shot.name;
    faults.values().for_each(|fault| remark(&format!("warning: {name} is held, since {fault}")));
    blanks.values().for_each(|blank| remark(&format!("warning: {name}: {blank}")));
    for row in CaptionField::ALL.iter().filter(|row| too_long.contains(&row.field.key)) {
        remark(&format!(
            "warning: IIM holds only {} bytes of {name}'s {}; XMP has all of it",
            row.limit, row.field.key
        ));
    }
    for planned in destinations {
        let destination = &planned.destination;
        if let Some(obstacle) = planned.obstacle.as_ref().filter(|_| faults.is_empty()) {
            remark(&format!("warning: {name} cannot go to {destination}, since {obstacle}"));
        } else if planned.is_outdated {
            remark(&format!(
                "{destination} has an older version. To send this one: camdrop send {} {destination} --again",
                shot.id
            ));
        }
    }
}
