//! The originals of many shots as one zip.

use super::files::shown_name;
use super::handle::Gallery;
use super::viewer::Action;
use crate::budget::{self, Budget, Reservation};
use crate::catalogue::ShotFilter;
use crate::error::{Error, ErrorKind, Result};
use crate::event::Record;
use std::fs::{self, File};
use std::io::{self, Write};
use std::path::Path;

/// The most that a file takes until the zip has ended: its name and its place there, or why it is missing.
const BYTES_OF_A_FILE: u64 = 400;

/// Apart from the budget for pictures, since a download takes as long as its guest's line does.
static ARCHIVES: Budget = Budget::new();

/// The shots that passed a filter, ready to be written. From [`Gallery::archive`].
#[derive(Debug)]
pub struct Archive {
    gallery: Gallery,
    /// The record of each file that is wanted, with the number of its shot. The earliest shot comes first.
    files: Vec<(u64, usize)>,
    _memory: Reservation<'static>,
}

/// What [`Archive::write_to`] has written.
#[derive(Debug, Clone, Default, PartialEq, Eq, serde::Serialize)]
#[non_exhaustive]
pub struct ArchiveReport {
    /// How many originals it holds.
    pub files: usize,
    /// Its length.
    pub bytes: u64,
    /// A sentence for each file that was left out. The archive has them too, in `MISSING.txt`.
    pub missing: Vec<String>,
}

impl Gallery {
    /// Chooses the originals of the shots that pass the filter; with a `photo_type`, only the files of that type. A
    /// link needs `can_download`.
    ///
    /// All archives of a process share a budget of memory. More files than it holds are
    /// [`Unsupported`](ErrorKind::Unsupported); while others have taken it, it is [`AlreadyExists`](ErrorKind::AlreadyExists).
    pub fn archive(&self, filter: &ShotFilter) -> Result<Archive> {
        self.acting(|viewer| viewer.allow(Action::Download))?;
        let (total, mut files) = (budget::total() / 4, Vec::new());
        let most = (total / BYTES_OF_A_FILE) as usize;
        self.each_shot(filter, &mut |_, shot, _| {
            let (number, all) = (files.len(), shot.entry.files.iter().rev());
            let wanted =
                all.filter(|file| number <= most && filter.photo_type.is_none_or(|kind| kind == file.photo_type));
            files.extend(wanted.map(|file| (file.record, number)));
        })?;
        files.reverse();
        if files.len() > most {
            let message = format!("this machine has the memory for a zip of {most} files; choose fewer, or one kind");
            return Err(Error::new(ErrorKind::Unsupported, message));
        }
        let busy = || Error::new(ErrorKind::AlreadyExists, "many others are downloading now; try again in a while");
        let _memory = ARCHIVES.reserve_if_free(files.len() as u64 * BYTES_OF_A_FILE, total).ok_or_else(busy)?;
        Ok(Archive { gallery: self.clone(), files, _memory })
    }
}

impl Archive {
    /// Opens each file, and says what the zip would hold and lack if it were written now. `bytes` is that of its files.
    pub fn check(&self) -> ArchiveReport {
        let mut report = ArchiveReport::default();
        for (id, _) in &self.files {
            match self.gallery.open_file(*id) {
                Ok(received) => (report.files, report.bytes) = (report.files + 1, report.bytes + received.len),
                Err(error) => {
                    let name = self.named(*id).map_or_else(|_| "A file".to_owned(), |(name, _)| name);
                    report.missing.push(format!("{name} is left out: {error}."));
                }
            }
        }
        report
    }

    fn named(&self, id: u64) -> Result<(String, Record)> {
        self.gallery
            .acting(|viewer| self.gallery.desk.folder.record(id).map(|record| (shown_name(viewer, &record), record)))
    }

    /// [Writes](Self::write_to) it into a new file, never over one. After an error, the file is removed.
    pub fn save(&self, path: &Path) -> Result<ArchiveReport> {
        let failed = |error| Error::io(format_args!("write {}", path.display()), &error);
        if self.files.is_empty() {
            return Err(Error::new(ErrorKind::NotFound, "no shot passes the filter, so no zip is written"));
        }
        let mut file = File::create_new(path).map_err(|error| match error.kind() {
            io::ErrorKind::AlreadyExists => {
                Error::new(ErrorKind::AlreadyExists, format!("{} exists already; give another name", path.display()))
            }
            _ => failed(error),
        })?;
        let written = self.write_to(&mut file).and_then(|report| file.sync_all().map(|()| report).map_err(failed));
        drop(file);
        written.inspect_err(|_| {
            fs::remove_file(path).unwrap_or_else(|error| log::warn!("cannot remove {}: {error}", path.display()))
        })
    }
}

#[cfg(not(feature = "zip"))]
impl Archive {
    /// This build has no `zip` feature, so it is [`Unsupported`](crate::ErrorKind::Unsupported).
    pub fn write_to(&self, _: &mut dyn Write) -> Result<ArchiveReport> {
        Err(Error::new(crate::ErrorKind::Unsupported, "this build cannot write a zip: it lacks the zip feature"))
    }
}

#[cfg(feature = "zip")]
mod writing {
    use super::super::zip::ZipWriter;
    use super::{Archive, ArchiveReport, Result, Write};
    use crate::clock::read_moment;
    use crate::error::Error;
    use crate::names::name_key;
    use crate::text::{fingerprint, safe_name};
    use std::collections::HashSet;
    use std::io::Cursor;

    const LIST_OF_MISSING: &str = "MISSING.txt";

    fn key_of(name: &str) -> u64 {
        fingerprint([name_key(name).as_str()])
    }

    /// Two bodies use the same names, so all files of the later shot get one number, and still belong together.
    fn free_names(names: &[String], taken: &mut HashSet<u64>) -> Vec<String> {
        let stems: Vec<_> = names.iter().map(|name| safe_name(name)).collect();
        let parts: Vec<_> = stems.iter().map(|name| name.split_at(name.find('.').unwrap_or(name.len()))).collect();
        let suffix = |number: usize| if number == 1 { String::new() } else { format!("-{number}") };
        let key = |stem: &str, number| key_of(&format!("{stem}{}", suffix(number)));
        let first =
            (1..).find(|number| parts.iter().all(|(stem, _)| !taken.contains(&key(stem, *number)))).unwrap_or(1);
        let (mut names, mut stems_used) = (Vec::<String>::new(), Vec::new());
        for (stem, rest) in parts {
            // A link sees the camera's names, of which one shot can have the same twice.
            let name = |number| format!("{stem}{}{rest}", suffix(number));
            let is_free = |number: &usize| {
                !taken.contains(&key(stem, *number))
                    && names.iter().all(|own| name_key(own) != name_key(&name(*number)))
            };
            let number = (first..).find(is_free).unwrap_or(first);
            stems_used.push(key(stem, number));
            names.push(name(number));
        }
        taken.extend(stems_used);
        names
    }

    impl Archive {
        /// Writes the zip as it reads the files, in little memory and at any size. A file that cannot be opened is
        /// left out, and named. After an error, what was written has no end, so no program takes it for whole.
        pub fn write_to(&self, out: &mut dyn Write) -> Result<ArchiveReport> {
            let failed = |error| Error::io("write the zip", &error);
            let (mut zip, mut report) = (ZipWriter::new(out), ArchiveReport::default());
            let mut taken = HashSet::from([key_of("MISSING")]);
            for shot in self.files.chunk_by(|(_, one), (_, next)| one == next) {
                let (names, records): (Vec<_>, Vec<_>) =
                    shot.iter().map(|(id, _)| self.named(*id)).collect::<Result<_>>()?;
                let captured = records.iter().find_map(|record| record.captured.as_ref());
                let time = read_moment(captured.unwrap_or(&records[0].time));
                for (record, name) in records.iter().zip(free_names(&names, &mut taken)) {
                    // A link that is removed meanwhile gets no more.
                    self.gallery.link()?;
                    match self.gallery.open_file(record.id) {
                        Ok(mut received) => {
                            zip.add(&name, time, &mut received.file).map_err(failed)?;
                            report.files += 1;
                        }
                        Err(error) => report.missing.push(format!("{name} is left out: {error}.")),
                    }
                }
            }
            if !report.missing.is_empty() {
                let mut list = Cursor::new(report.missing.join("\r\n") + "\r\n");
                zip.add(LIST_OF_MISSING, None, &mut list).map_err(failed)?;
            }
            Ok(ArchiveReport { bytes: zip.finish().map_err(failed)?, ..report })
        }
    }
}
