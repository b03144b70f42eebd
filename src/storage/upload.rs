//! One transfer, from its first byte to the one `finish` that every ending goes through.

use super::Store;
use super::disk::Call;
use super::error::{Context, Fault, StoreError, StoreResult};
use super::own_files::OwnFile;
use super::publish::Published;
use super::request::{Destination, Request};
use super::roots::Root;
use super::staging::{Intent, Staged, State};
use super::write_back::WriteBack;
use crate::event::{Outcome, Warning, WarningKind};
use crate::limits::CUT_OFF_CHECK_BYTES;
use crate::photo::{self, PhotoType};
use crate::sys::{self, FileId, Pipe};
use std::fs::File;
use std::path::PathBuf;

pub(crate) struct Upload<'a> {
    store: &'a Store,
    request: Request<'a>,
    root: Root,
    /// The other root, until the upload has moved there.
    spare: Option<Root>,
    /// The other root, in which earlier files are looked for.
    other: Option<Root>,
    staged: Staged,
    write_back: WriteBack,
    /// Whether the file accepts bytes straight from a pipe.
    splices: bool,
    /// The write that failed for good.
    failure: Option<StoreError>,
}

/// A complete file that is in place.
pub(crate) struct Stored {
    pub path: PathBuf,
    pub outcome: Outcome,
    pub len: u64,
    pub cut_off: CutOff,
    pub(super) id: FileId,
    pub mirror_path: Option<String>,
    pub shot: Option<(u64, u32)>,
    pub(super) own: Option<OwnFile>,
}

/// Whether a JPEG's image data never ends.
pub(crate) enum CutOff {
    Known(bool),
    /// It takes reading the whole file, which must not hold up the camera.
    Open(File),
}

impl CutOff {
    fn look(file: &File, len: u64, budget: u64) -> Self {
        let found = photo::is_cut_off(file, len, budget).and_then(|known| match known {
            Some(known) => Ok(Self::Known(known)),
            None => file.try_clone().map(Self::Open),
        });
        found
            .inspect_err(|error| log::warn!("cannot see whether a JPEG is whole: {error}"))
            .unwrap_or(Self::Known(false))
    }

    pub fn settle(self, len: u64) -> bool {
        match self {
            Self::Known(known) => known,
            Self::Open(file) => matches!(Self::look(&file, len, u64::MAX), Self::Known(true)),
        }
    }
}

/// An upload that must not be acknowledged.
pub(crate) struct Broken {
    pub len: u64,
    pub fragment: Option<PathBuf>,
    /// None when the fault was the sender's.
    pub error: Option<StoreError>,
}

impl Store {
    /// Begins an upload. `continue_at` takes that many bytes from the user's fragment.
    pub fn begin<'a>(&'a self, request: Request<'a>, continue_at: Option<u64>) -> StoreResult<Upload<'a>> {
        let fragment = continue_at.map(|offset| self.fragment_to_continue(&request, offset)).transpose()?;
        let stage = |root: &Root| {
            let staged = self.stage_for(&request, root)?;
            match fragment.as_ref().zip(continue_at) {
                // A copy, so that no fragment is ever changed: it goes only once a whole file begins with it.
                Some((fragment, offset)) => self.fill(staged, fragment, offset),
                None => Ok(staged),
            }
        };
        let (first, second) = self.roots(request.settings, Some(request.plan.login));
        let (staged, root, spare, other) = match (stage(&first), second) {
            (Ok(staged), second) => (staged, first, second.clone(), second),
            (Err(error), Some(second)) if error.blames_root() => {
                let staged = stage(&second).map_err(|again| both_failed(&error, &again))?;
                self.switch_to(&second, request.settings, &error);
                (staged, second, Some(first.clone()), Some(first))
            }
            (Err(error), _) => return Err(error),
        };
        self.watch_space(&root.anchor);
        Ok(Upload {
            store: self,
            request,
            root,
            spare,
            other,
            staged,
            write_back: WriteBack::default(),
            splices: true,
            failure: None,
        })
    }

    fn stage_for(&self, request: &Request<'_>, root: &Root) -> StoreResult<Staged> {
        let anchor = self.open_root_for(request, root)?;
        self.recover(&anchor, request.settings);
        let place = &request.plan.provisional;
        let path = [root.down_to(&place.folders), vec![place.name.clone()]].concat().join("/");
        let staged = self.stage(&anchor, Some(&Intent { retry_key: request.plan.retry_key(), path }))?;
        match self.check_path(request, root, anchor, place) {
            Ok(()) => Ok(staged),
            Err(error) => {
                self.discard(staged);
                Err(error)
            }
        }
    }

    /// Publishes a complete file, and clears away the fragments that it makes needless.
    pub(super) fn store_whole(
        &self,
        request: &Request<'_>,
        staged: &mut Staged,
        destination: &Destination,
    ) -> StoreResult<Stored> {
        let target = request.target(destination, false);
        let Published { member, outcome, created } = self.publish(staged, &target)?;
        self.sweep_fragments(request, staged, &target);
        let may_be_jpeg = matches!(PhotoType::of_name(target.name), PhotoType::Jpeg | PhotoType::Other);
        Ok(Stored {
            path: member.path(),
            outcome,
            len: staged.len,
            // After a shorter retry, the file that stays is not the one that was sent.
            cut_off: if outcome == Outcome::Shorter || !may_be_jpeg {
                CutOff::Known(false)
            } else {
                CutOff::look(&staged.file, staged.len, CUT_OFF_CHECK_BYTES)
            },
            id: member.info.id,
            mirror_path: self.mirror_path(request, &destination.place, &member.name),
            shot: target.shot.as_ref().zip(member.number).map(|(shot, number)| (shot.key, number)),
            own: created.then(|| OwnFile::new(&member)),
        })
    }
}

fn both_failed(first: &StoreError, second: &StoreError) -> StoreError {
    let fault = if second.fault == Fault::Full { Fault::Full } else { first.fault };
    StoreError::new(fault, format!("{first}; and {second}"))
}

impl Upload<'_> {
    pub fn len(&self) -> u64 {
        self.staged.len
    }

    pub fn takes_pipes(&self) -> bool {
        self.splices
    }

    /// False when the bytes cannot be kept; `finish` then says why.
    pub fn write(&mut self, mut bytes: &[u8]) -> bool {
        while !bytes.is_empty() {
            let Staged { file, len: offset, folder, .. } = &self.staged;
            match self
                .store
                .disk
                .write(Call::Write, bytes.len(), |len| sys::write_at(file, &bytes[..len], *offset))
                .cannot("write to", folder)
            {
                Ok(written) => {
                    bytes = &bytes[written..];
                    self.advance(written);
                }
                Err(error) => {
                    self.failure = self.move_to_spare(error).err();
                    if self.failure.is_some() {
                        return false;
                    }
                }
            }
        }
        true
    }

    /// Like `write`, for `len` bytes that wait in a pipe. The pipe is empty afterwards if the result is true.
    pub fn write_from(&mut self, pipe: &Pipe, mut len: usize) -> bool {
        while len > 0 {
            let Staged { file, len: offset, .. } = &self.staged;
            let Ok(written) = self.store.disk.write(Call::Splice, len, |len| pipe.drain(file, *offset, len)) else {
                break;
            };
            len -= written;
            self.advance(written);
        }
        if len == 0 {
            return true;
        }
        // The volume has no `splice`, or is in trouble. A plain write of the same bytes tells which, and fails over.
        self.splices = false;
        let mut rest = vec![0; len];
        self.failure = pipe.read_exact(&mut rest).cannot("take back the bytes for", &self.staged.folder).err();
        self.failure.is_none() && self.write(&rest)
    }

    fn advance(&mut self, written: usize) {
        self.staged.len += written as u64;
        self.write_back.keep_up(self.store, &self.request, &self.root, &self.staged);
    }

    /// Carries on under the other root with all that has arrived, or gives the error back.
    fn move_to_spare(&mut self, error: StoreError) -> StoreResult<()> {
        let Some(spare) = self.spare.take_if(|_| error.blames_root()) else { return Err(error) };
        let (store, settings) = (self.store, self.request.settings);
        // On a failing volume, only bytes that it has confirmed can be read back with trust.
        if error.fault != Fault::Full && self.staged.state == State::Unsynced {
            store.sync_staged(&mut self.staged).unwrap_or_else(|error| log::warn!("{error}"));
        }
        let empty = store.stage_for(&self.request, &spare).map_err(|again| both_failed(&error, &again))?;
        if !self.staged.is_usable() {
            // This transfer cannot be saved, but the camera's next try can.
            store.discard(empty);
            store.switch_to(&spare, settings, &error);
            return Err(error);
        }
        let moved =
            store.fill(empty, &self.staged.file, self.staged.len).map_err(|again| both_failed(&error, &again))?;
        store.discard(std::mem::replace(&mut self.staged, moved));
        store.switch_to(&spare, settings, &error);
        self.other = Some(std::mem::replace(&mut self.root, spare));
        (self.write_back, self.splices) = (WriteBack::default(), true);
        Ok(())
    }

    /// Ends the upload. `complete` says that the sender has sent everything.
    pub fn finish(mut self, complete: bool) -> Result<Stored, Broken> {
        let mut error = self.failure.take();
        if complete && error.is_none() {
            match self.publish() {
                Ok(stored) => {
                    self.store.discard(self.staged);
                    return Ok(stored);
                }
                Err(failure) => error = Some(failure),
            }
        }
        let len = self.staged.len;
        // A fragment on a full disk would only take the room of the next photo; the camera still has this one.
        let is_full = error.as_ref().is_some_and(|error| error.fault == Fault::Full);
        if len == 0 || is_full || !self.staged.is_usable() {
            self.store.discard(self.staged);
            return Err(Broken { len, fragment: None, error });
        }
        let kept = self.store.destination(&self.request, &self.staged, &self.root, self.other.as_ref()).and_then(
            |destination| {
                let retry_key = self.request.plan.retry_key();
                self.store.keep_fragment(&mut self.staged, &self.request.target(&destination, true), retry_key)
            },
        );
        if kept.is_ok() || !self.staged.is_usable() {
            self.store.discard(self.staged);
        }
        let fragment = kept.unwrap_or_else(|error| {
            let message = format!("A broken upload could not be kept as a .part file: {error}.");
            self.store.events.warn(Warning::new(
                WarningKind::Storage,
                "fragment",
                message,
                "It is tried again at the next start.",
            ));
            None
        });
        Err(Broken { len, fragment, error })
    }

    fn publish(&mut self) -> StoreResult<Stored> {
        let mut other = self.other.clone();
        let mut retried = false;
        loop {
            let destination = self.store.destination(&self.request, &self.staged, &self.root, other.as_ref());
            let error = match destination
                .and_then(|destination| self.store.store_whole(&self.request, &mut self.staged, &destination))
            {
                Ok(stored) => return Ok(stored),
                Err(error) => error,
            };
            if self.staged.is_usable() && error.fault == Fault::Unavailable && !retried {
                // The folder may have been moved just now, or the fault may be the other root's.
                log::warn!("{error}; trying once more");
                (other, retried) = (None, true);
            } else {
                self.move_to_spare(error)?;
                (other, retried) = (self.other.clone(), false);
            }
        }
    }
}
