//! One file, from its first byte to its name or its fragment. It moves to the other root if its own fails.

use super::disk::Call;
use super::error::{Context, Fault, StoreError, StoreResult};
use super::placer::Placer;
use super::request::{Filing, Request, Stored};
use super::roots::{RootPair, Roots};
use super::staging::{Staged, State};
use super::write_back::WriteBack;
use crate::naming::Plan;
use crate::photo::{self, Facts};
use crate::sys::{self, Pipe};
use std::fs::File;
use std::path::PathBuf;

pub(crate) struct Upload<'a> {
    placer: &'a Placer,
    switch: &'a Roots,
    request: Request,
    roots: RootPair,
    /// A file changes roots once at most.
    has_moved: bool,
    staged: Staged,
    write_back: WriteBack,
    /// Whether the file accepts bytes straight from a pipe.
    splices: bool,
    /// The write that failed for good.
    failure: Option<StoreError>,
}

/// An upload that must not be acknowledged.
pub(crate) struct Broken {
    /// Where its bytes are kept. `Ok(None)` when there are none worth keeping.
    pub fragment: StoreResult<Option<PathBuf>>,
    /// Whether a whole file that begins with these bytes is stored already.
    pub is_contained: bool,
}

impl<'a> Upload<'a> {
    /// Begins with the first `len` bytes of a copy of `start`, if that is given.
    pub(super) fn begin(
        placer: &'a Placer,
        switch: &'a Roots,
        request: Request,
        start: Option<(&File, u64)>,
    ) -> StoreResult<Self> {
        let stage = |root| match (placer.stage(&request, root)?, start) {
            (staged, Some((source, len))) => staged.fill(&placer.disk, source, len),
            (staged, None) => Ok(staged),
        };
        let roots = switch.choose(&request.settings, Some(&request.plan.login));
        let (staged, roots) = match (stage(&roots.in_use), &roots.standby) {
            (Ok(staged), _) => (staged, roots),
            (Err(error), Some(standby)) if error.blames_root() => {
                let staged = stage(standby).map_err(|again| error.and(&again))?;
                switch.switch_to(standby, &request.settings, &error);
                (staged, roots.swapped())
            }
            (Err(error), _) => return Err(error),
        };
        switch.watch_space(&roots.in_use.anchor);
        Ok(Self::of_staged(placer, switch, request, roots, staged))
    }

    pub(super) fn of_staged(
        placer: &'a Placer,
        switch: &'a Roots,
        request: Request,
        roots: RootPair,
        staged: Staged,
    ) -> Self {
        let write_back = WriteBack::default();
        Self { placer, switch, request, roots, has_moved: false, staged, write_back, splices: true, failure: None }
    }

    pub fn len(&self) -> u64 {
        self.staged.len
    }

    /// For reading what has arrived.
    pub fn file(&self) -> &File {
        &self.staged.file
    }

    pub fn request(&self) -> &Request {
        &self.request
    }

    /// The file turned out to belong to a shot that was filed on another day, in another job or from another address.
    pub fn follow(&mut self, plan: Plan) {
        self.request.plan = plan;
    }

    pub fn takes_pipes(&self) -> bool {
        self.splices
    }

    /// Why the last write returned false.
    pub fn failure(&self) -> Option<&StoreError> {
        self.failure.as_ref()
    }

    /// The error for a failed read of `file`.
    pub fn unreadable(&self, error: &std::io::Error) -> StoreError {
        StoreError::io("read back the upload in", &self.staged.folder, error)
    }

    /// False when the bytes cannot be kept.
    pub fn write(&mut self, mut bytes: &[u8]) -> bool {
        while !bytes.is_empty() && self.failure.is_none() {
            let Staged { file, len: offset, folder, .. } = &self.staged;
            let written =
                self.placer.disk.write(Call::Write, bytes.len(), |len| sys::write_at(file, &bytes[..len], *offset));
            match written.cannot("write to", folder) {
                Ok(written) => {
                    bytes = &bytes[written..];
                    self.advance(written);
                }
                Err(error) => self.failure = self.move_to_standby(error).err(),
            }
        }
        self.failure.is_none()
    }

    /// Like `write`, for `len` bytes that wait in a pipe. The pipe is empty afterwards if the result is true.
    pub fn write_from(&mut self, pipe: &Pipe, mut len: usize) -> bool {
        while len > 0 {
            let Staged { file, len: offset, .. } = &self.staged;
            let Ok(written) = self.placer.disk.write(Call::Splice, len, |len| pipe.drain(file, *offset, len)) else {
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
        self.write(&rest)
    }

    fn advance(&mut self, written: usize) {
        self.staged.len += written as u64;
        let Self { placer, request, roots, staged, .. } = &*self;
        let look = || {
            let facts = match request.plan.needs_metadata() {
                true => photo::read_facts(&staged.file).cannot("read back the upload in", &staged.folder),
                false => Ok(Facts::default()),
            };
            let found = facts.and_then(|facts| placer.longest_look_alike(request, &roots.in_use, staged, &facts));
            found.inspect_err(|error| log::debug!("cannot tell whether this is a resend: {error}")).unwrap_or(0)
        };
        if request.settings.sync {
            let mut write_back = self.write_back;
            write_back.keep_up(&placer.disk, staged, || if request.overwrite { 0 } else { look() });
            self.write_back = write_back;
        }
    }

    /// No more bytes will come.
    pub fn end_writing(&mut self) {
        if self.request.settings.sync {
            self.write_back.finish(&self.placer.disk, &self.staged);
        }
    }

    /// Carries on under the other root with all that has arrived, or gives the error back.
    fn move_to_standby(&mut self, error: StoreError) -> StoreResult<()> {
        let Some(standby) = self.roots.standby.as_ref().filter(|_| error.blames_root() && !self.has_moved) else {
            return Err(error);
        };
        self.has_moved = true;
        let (disk, settings) = (&*self.placer.disk, &self.request.settings);
        // On a failing volume, only bytes that it has confirmed can be read back with trust.
        if error.fault == Fault::Unavailable && self.staged.state == State::Unsynced {
            self.staged.sync(disk).unwrap_or_else(|error| log::warn!("{error}"));
        }
        let empty = self.placer.stage(&self.request, standby).map_err(|again| error.and(&again))?;
        if !self.staged.is_usable() {
            // This transfer cannot be saved, but the camera's next try can.
            empty.discard(disk);
            self.switch.switch_to(standby, settings, &error);
            return Err(error);
        }
        let moved = empty.fill(disk, &self.staged.file, self.staged.len).map_err(|again| error.and(&again))?;
        std::mem::replace(&mut self.staged, moved).discard(disk);
        self.switch.switch_to(standby, settings, &error);
        (self.roots, self.write_back, self.splices) = (self.roots.clone().swapped(), WriteBack::default(), true);
        Ok(())
    }

    /// Gives the complete file its name. Whatever comes of it, `close` or `abandon` is called next.
    pub fn publish(&mut self, filing: &Filing<'_>) -> StoreResult<Stored> {
        let mut is_retry = false;
        loop {
            let alone = is_retry.then(|| RootPair { in_use: self.roots.in_use.clone(), standby: None });
            let roots = alone.as_ref().unwrap_or(&self.roots);
            match self.placer.store_whole(&self.request, roots, &mut self.staged, filing) {
                Ok(stored) => return Ok(stored),
                // The folder may have been moved just now, or the fault may be the other root's.
                Err(error) if self.staged.is_usable() && error.fault == Fault::Unavailable && !is_retry => {
                    log::warn!("{error}; trying once more");
                    is_retry = true;
                }
                Err(error) => {
                    self.move_to_standby(error)?;
                    is_retry = false;
                }
            }
        }
    }

    /// Whether it is the rename of a stored file, and not a new file or a copy.
    pub fn is_of_stored_file(&self) -> bool {
        self.staged.is_borrowed
    }

    /// Whether the file that was begun with still has its old name.
    pub fn has_left_original(&self) -> bool {
        self.staged.state != State::Published || !self.staged.is_borrowed
    }

    /// Lets go of the file, and removes it unless it has got a name.
    pub fn close(self) {
        self.staged.discard(&self.placer.disk);
    }

    /// Keeps what has arrived as a fragment. `error` is storage's own, if that is why the upload ends.
    pub fn abandon(mut self, facts: &Facts, error: Option<&StoreError>) -> Broken {
        // A fragment on a full disk would only take the room of the next photo; the camera still has this one.
        let is_full = error.is_some_and(StoreError::is_lack_of_room);
        if self.staged.len == 0 || is_full || !self.staged.is_usable() {
            self.close();
            return Broken { fragment: Ok(None), is_contained: false };
        }
        let fragment = self.placer.store_fragment(&self.request, &self.roots, &mut self.staged, facts);
        // Otherwise it stays in the staging folder, and the next start tries again.
        if fragment.is_ok() || !self.staged.is_usable() {
            self.close();
        }
        Broken { is_contained: fragment == Ok(None), fragment }
    }
}
