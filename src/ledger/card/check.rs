//! Gives each file on a card its state: finds what may be its copies, and compares one on each disk.

use super::arrivals::Arrivals;
use super::compare::{Comparer, fetch_if_small};
use super::contents::Contents;
use super::extent::Extent;
use super::file::{CardFile, CardState};
use super::housekeeping::Housekeeping;
use super::likeness::{Capture, Stamp, content_at};
use super::places::Places;
use super::progress::{Meter, Stage};
use super::request::CardRequest;
use super::search::search;
use super::sought::Sought;
use super::verdict::{CardVerdict, Findings, MirrorLack};
use crate::budget;
use crate::config::{ServerFolder, Settings, answers};
use crate::error::{Error, ErrorKind, Result};
use crate::fingerprint::Fingerprint;
use crate::storage::Location;
use std::cell::LazyCell;
use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

/// How often copies that have changed meanwhile are looked for and compared again.
const ROUNDS: usize = 3;
/// So many small files are on their way from the card while one is looked at.
const FETCHED_AHEAD: usize = 8;

/// A card whose files have their states. An import may still change them before the verdict.
pub(crate) struct Check<'a> {
    folder: &'a ServerFolder,
    request: &'a CardRequest,
    meter: &'a Meter,
    settings: Settings,
    places: Places,
    comparer: Comparer,
    sought: Vec<Sought>,
    /// The files of which not even the ends could be read.
    unreadable: Vec<CardFile>,
    ignored: Vec<String>,
    /// Of the card's files, when the check began.
    stamps: BTreeMap<PathBuf, Stamp>,
}

impl<'a> Check<'a> {
    pub fn run(folder: &'a ServerFolder, request: &'a CardRequest, meter: &'a Meter) -> Result<Self> {
        if request.copies == Some(0) {
            return Err(Error::invalid("copies", "copies cannot be 0; it takes a whole number from 1"));
        }
        let unreadable = |error| Error::io(format_args!("read {}", request.card.display()), &error).in_field("card");
        let (card, settings) = (Extent::of(&request.card, folder.path()).map_err(unreadable)?, folder.settings()?);
        let Contents { files, ignored, stamps } =
            Contents::of(&card.folder, &|_| true, &Housekeeping::new(folder), meter)?;
        if files.is_empty() {
            let message = format!("there is no photo or clip in {}; is that the card?", card.folder.display());
            return Err(Error::new(ErrorKind::NotFound, message).in_field("card"));
        }
        let places = Places::new(card);
        let (comparer, sought, unreadable) = Default::default();
        let mut check =
            Self { folder, request, meter, settings, places, comparer, sought, unreadable, ignored, stamps };
        check.places.list(folder, &check.settings, &request.also)?;
        check.read_ends(files.into_values().collect())?;
        check.find_and_compare()?;
        Ok(check)
    }

    /// On how many separate disks each file must be.
    fn copies(&self) -> u32 {
        self.request.copies.unwrap_or(self.settings.copies)
    }

    fn read_ends(&mut self, files: Vec<CardFile>) -> Result<()> {
        self.meter.begin(Stage::Reading, &mut files.iter().map(|_| 0));
        let (mut files, mut room) = (files.into_iter(), budget::total());
        files.as_slice().iter().take(FETCHED_AHEAD).for_each(|file| fetch_if_small(file, &mut room));
        while let Some(mut file) = files.next() {
            files.as_slice().get(FETCHED_AHEAD - 1).inspect(|file| fetch_if_small(file, &mut room));
            match content_at(&file.source) {
                Ok(content) => self.sought.push(Sought::new(file, content)),
                Err(error) => {
                    if file.state != CardState::Unreadable {
                        file.set_unreadable(&error);
                    }
                    self.unreadable.push(file);
                }
            }
            self.meter.finish_file(0)?;
        }
        Ok(())
    }

    fn find_and_compare(&mut self) -> Result<()> {
        let arrivals = Arrivals::of(self.folder, &self.sought, self.meter)?;
        for sought in &mut self.sought {
            self.meter.check()?;
            for stored in arrivals.places_of(sought) {
                offer_with_mirror(sought, &stored, &mut self.places);
            }
        }
        // A check takes minutes, in which a hot folder or an editor may take what has been compared.
        for round in 1..=ROUNDS {
            self.search_and_compare()?;
            let doubts = self.sought.iter_mut().map(|sought| sought.doubt_changed_copies(round == ROUNDS));
            if doubts.filter(|has_changed| *has_changed).count() == 0 {
                break;
            }
        }
        let copies = self.copies();
        self.sought.iter_mut().for_each(|sought| sought.count_copies(copies, &mut self.places));
        let is_nowhere = |sought: &&mut Sought| sought.file.state == CardState::Missing;
        let mut nowhere: Vec<_> = self.sought.iter_mut().filter(is_nowhere).collect();
        let judged = nowhere.iter_mut().map(|sought| &mut **sought).collect();
        arrivals.judge(self.folder, judged, self.places.card.erased(), self.meter)?;
        nowhere.into_iter().for_each(Sought::overrule_history);
        Ok(())
    }

    /// Searches before it compares, so that the card is read once. A copy that fails may call for a further search.
    fn search_and_compare(&mut self) -> Result<()> {
        let copies = self.copies();
        let mut unsearched = self.places.to_search.clone();
        for _ in 0..2 {
            let is_promising = |place: &mut Location| {
                self.sought.iter().any(|sought| sought.could_gain_from(place, copies, &self.places))
            };
            let promising: Vec<_> = unsearched.extract_if(.., is_promising).collect();
            if !promising.is_empty() {
                self.search(&promising)?;
            }
            self.compare()?;
        }
        Ok(())
    }

    fn search(&mut self, folders: &[Location]) -> Result<()> {
        let Self { sought, places, meter, .. } = self;
        meter.begin(Stage::Searching, &mut sought.iter().map(|sought| sought.content.len));
        // All are looked for, since a file's first candidate may fail and the place is not searched again.
        let wanted = sought.iter().map(|sought| sought.content).collect();
        let folders = folders.iter().map(|folder| folder.path.clone()).collect();
        let found = search(folders, places.card.erased(), &wanted, &mut places.remarks, meter)?;
        // Comparing each of many look-alikes with all the others would take for ever.
        let captures: BTreeMap<_, _> =
            found.values().filter(|paths| paths.len() > 1).flatten().map(|path| (path, Capture::at(path))).collect();
        for sought in sought {
            let source = sought.file.source.clone();
            let own = LazyCell::new(|| Capture::at(&source));
            let paths = found.get(&sought.content).into_iter().flatten();
            for path in paths.filter(|path| captures.get(path).is_none_or(|capture| *capture == *own)) {
                sought.offer(path, places);
            }
        }
        Ok(())
    }

    fn compare(&mut self) -> Result<()> {
        let open: Vec<_> = self.sought.iter_mut().filter(|sought| sought.has_more_to_try()).collect();
        if !open.is_empty() {
            self.meter.begin(Stage::Comparing, &mut open.iter().map(|sought| sought.content.len));
        }
        self.places.begin_syncs(open.len());
        for sought in open {
            sought.compare(&mut self.comparer, &mut self.places, self.meter)?;
            self.meter.finish_file(sought.content.len)?;
        }
        Ok(())
    }

    /// Whether formatting the card would erase this folder, which need not exist yet.
    pub fn is_on_card(&self, folder: &Path) -> bool {
        answers(folder) && Location::of(folder).is_ok_and(|folder| self.places.card.holds(&folder))
    }

    /// The files that could be opened, by path. An index into these names a file to the calls below.
    pub fn files(&self) -> impl Iterator<Item = (&CardFile, Fingerprint)> {
        self.sought.iter().map(|sought| (&sought.file, sought.content))
    }

    pub fn file_mut(&mut self, index: usize) -> &mut CardFile {
        &mut self.sought[index].file
    }

    /// An imported file counts as stored only once it has been compared with the card, like any other.
    pub fn confirm_import(&mut self, index: usize, copy: PathBuf) -> Result<()> {
        let (copies, sought) = (self.copies(), &mut self.sought[index]);
        sought.offer_new(&copy, &mut self.places);
        sought.compare(&mut self.comparer, &mut self.places, self.meter)?;
        sought.file.imported = true;
        if sought.file.state != CardState::Unreadable {
            let state = if copy.exists() { CardState::Different } else { CardState::Moved };
            (sought.file.state, sought.file.copy, sought.file.note) = (state, Some(copy), None);
            sought.overrule_history();
            sought.count_copies(copies, &mut self.places);
        }
        Ok(())
    }

    /// Finds the copies that have been made of the imported files since: the mirror's, or a hot folder's. Those
    /// that have gone meanwhile count no longer.
    pub fn look_again(&mut self) -> Result<()> {
        self.places.list(self.folder, &self.settings, &self.request.also)?;
        for sought in self.sought.iter_mut().filter(|sought| sought.file.imported) {
            if let Some(stored) = sought.file.copy.clone() {
                offer_with_mirror(sought, &stored, &mut self.places);
            }
        }
        self.find_and_compare()
    }

    /// `owed` is what the outbox has for the mirror, and None if there is no mirror.
    pub fn into_verdict(self, owed: Option<MirrorLack>, not_imported: u64) -> Result<CardVerdict> {
        let (copies, housekeeping) = (self.copies(), Housekeeping::new(self.folder));
        let Self { sought, places, unreadable, ignored, stamps, request, meter, .. } = self;
        let now = Contents::of(&places.card.folder, &|_| true, &housekeeping, meter);
        meter.check()?;
        let has_changed = !now.is_ok_and(|now| now.stamps == stamps);
        let unchecked = if has_changed { None } else { places.card.unchecked(&housekeeping, meter)? };
        // The outbox owes the mirror nothing that was stored before it was set, or was damaged there since.
        let unmirrored = sought.iter().filter(|sought| sought.file.disks > 0 && !sought.is_in_mirror(&places)).count();
        let mirror = owed.map(|owed| match places.mirror {
            Some(_) => MirrorLack { photos: owed.photos.max(unmirrored as u64), ..owed },
            None => MirrorLack { may_be_more: true, ..owed },
        });
        let mut files: Vec<_> = sought.into_iter().map(|sought| sought.file).chain(unreadable).collect();
        files.sort_by(|one, other| one.path.cmp(&other.path));
        Ok(CardVerdict::of(Findings {
            card: places.card.folder,
            part_of: places.card.part_of,
            remarks: places.remarks.into_iter().collect(),
            cached_volumes: places.cached_volumes.into_iter().collect(),
            allow_moved: request.allow_moved,
            files,
            ignored,
            unchecked,
            copies,
            mirror,
            not_imported,
            has_changed,
        }))
    }
}

fn offer_with_mirror(sought: &mut Sought, stored: &Path, places: &mut Places) {
    sought.offer(stored, places);
    // A guess saves the search of a mirror that may hold years of photos.
    places.in_mirror(stored).iter().find(|guess| sought.offer(guess, places));
}
