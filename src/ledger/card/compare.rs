//! Reads a card's file once, and compares it with its copies as their disks hold them.

use super::file::CardFile;
use super::progress::Meter;
use crate::config::files::open_plain;
use crate::error::{Error, Result};
use crate::sys::{self, AlignedBuffer, DirectReader};
use std::fs::File;
use std::io;
use std::ops::ControlFlow::{self, Break, Continue};
use std::path::Path;
use std::sync::mpsc::{Receiver, Sender, channel};
use std::thread;
use std::time::SystemTime;

/// The system does not read ahead of a direct read, so each must be long enough to keep a disk busy.
const STEP_BYTES: usize = 4 << 20;
/// A copy is read this many steps ahead, so that its disk does not wait for the card or the comparison.
const BUFFERS_OF_A_COPY: usize = 3;
/// A thread is not worth starting for so little. The system fetches it from the card while the first copy is read.
const SMALL_BYTES: u64 = 1 << 20;

pub(super) enum Comparison {
    /// `is_certain` is false where the system may have answered from a cache, or would not sync the file.
    Identical {
        is_certain: bool,
    },
    Differs,
    /// The copy cannot be opened, synced or read.
    Failed(io::Error),
}

/// A card can be reached by two paths, as when it is mounted twice. Some network volumes give every file the number 0.
fn is_one_file(first: &File, second: &File) -> bool {
    let infos = sys::file_info(first).ok().zip(sys::file_info(second).ok());
    infos.is_some_and(|(first, second)| first.id == second.id && first.id.inode != 0 && first.links <= 1)
}

/// Has the system fetch a small file whole, so that it is read from the card once and not in three pieces. `room` is how
/// much more the system's cache can be trusted to keep until the comparison.
pub(super) fn fetch_if_small(file: &CardFile, room: &mut u64) {
    if file.size <= SMALL_BYTES.min(*room) {
        *room -= file.size;
        // A file that cannot be opened is reported when its turn comes.
        open_plain(&file.source).iter().for_each(sys::read_ahead);
    }
}

/// A file to compare with.
pub(super) struct Stored<'a> {
    pub path: &'a Path,
    /// When its whole volume was synced, if it was.
    pub synced: Option<SystemTime>,
}

/// A step of a copy, and whether it is certain to have come from the disk.
type Step<'a> = io::Result<(&'a mut AlignedBuffer, bool)>;

/// Fills one buffer after another, until the copy ends or nobody wants more.
fn read_copy<'a>(
    copy: &Stored<'_>,
    original: &File,
    buffers: &mut dyn Iterator<Item = &'a mut AlignedBuffer>,
    steps: &Sender<Step<'a>>,
) {
    let mut read = || {
        let file = open_plain(copy.path)?;
        if is_one_file(original, &file) {
            return Err(io::Error::other("it is the card's own file"));
        }
        let mut reader = DirectReader::after_sync(file, copy.synced)?;
        for buffer in &mut *buffers {
            reader.read(buffer, STEP_BYTES)?;
            let is_last = buffer.filled().len() < STEP_BYTES;
            if steps.send(Ok((buffer, reader.is_certain()))).is_err() || is_last {
                break;
            }
        }
        Ok(())
    };
    if let Err(error) = read() {
        // Nobody hears it if the comparison has ended already.
        steps.send(Err(error)).ok();
    }
}

/// The comparing end of a copy that is being read. Dropping it ends the reading.
struct Reading<'a> {
    steps: Receiver<Step<'a>>,
    spare: Sender<&'a mut AlignedBuffer>,
}

impl Reading<'_> {
    /// None while they agree and there is more to come.
    fn compare_next(&self, of_card: &[u8]) -> Option<Comparison> {
        match self.steps.recv().unwrap_or_else(|_| Err(io::Error::other("it grew while it was being read"))) {
            Err(error) => Some(Comparison::Failed(error)),
            Ok((buffer, _)) if buffer.filled() != of_card => Some(Comparison::Differs),
            Ok((_, is_certain)) if of_card.len() < STEP_BYTES => Some(Comparison::Identical { is_certain }),
            Ok((buffer, _)) => {
                // A reader that has come to the end takes no more.
                self.spare.send(buffer).ok();
                None
            }
        }
    }
}

/// Keeps its buffers from one file to the next.
#[derive(Default)]
pub(super) struct Comparer {
    of_card: Vec<u8>,
    of_copies: Vec<[AlignedBuffer; BUFFERS_OF_A_COPY]>,
}

impl Comparer {
    /// One comparison for each copy, or why the card's file cannot be read. All disks are read at the same time.
    pub fn compare(
        &mut self,
        file: &CardFile,
        copies: &[Stored<'_>],
        meter: &Meter,
    ) -> Result<io::Result<Vec<Comparison>>> {
        let original = &match open_plain(&file.source) {
            Ok(original) => original,
            Err(error) => return Ok(Err(error)),
        };
        self.of_card.resize(STEP_BYTES, 0);
        self.of_copies.resize_with(self.of_copies.len().max(copies.len()), Default::default);
        let is_small = file.size <= SMALL_BYTES;
        if is_small {
            sys::read_ahead(original);
        }
        thread::scope(|scope| {
            let mut readings = Vec::new();
            for (index, (copy, buffers)) in copies.iter().zip(&mut self.of_copies).enumerate().rev() {
                let ((to_compare, steps), (spare, compared)) = (channel(), channel());
                if is_small && index == 0 {
                    read_copy(copy, original, &mut buffers.iter_mut(), &to_compare);
                } else {
                    let read = move || read_copy(copy, original, &mut buffers.iter_mut().chain(compared), &to_compare);
                    let started = thread::Builder::new().spawn_scoped(scope, read);
                    started.map_err(|error| Error::io("start reading a copy", &error))?;
                }
                readings.insert(0, Continue(Reading { steps, spare }));
            }
            let mut done = 0;
            while readings.iter().any(ControlFlow::is_continue) {
                let of_card = match sys::read_full(original, &mut self.of_card, done, STEP_BYTES) {
                    Ok(len) => &self.of_card[..len],
                    Err(error) => return Ok(Err(error)),
                };
                for state in &mut readings {
                    if let Continue(reading) = state
                        && let Some(comparison) = reading.compare_next(of_card)
                    {
                        *state = Break(comparison);
                    }
                }
                done += of_card.len() as u64;
                meter.reach(done)?;
            }
            Ok(Ok(readings.into_iter().filter_map(ControlFlow::break_value).collect()))
        })
    }
}
