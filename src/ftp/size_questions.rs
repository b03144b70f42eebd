//! What a session has asked with SIZE, and what it was told of fragments.

use crate::fingerprint::Fingerprint;
use crate::limits::OWN_FILES_PER_SESSION;
use crate::naming::{ClientPath, FileName};
use std::collections::BTreeMap;

/// A client that has asked for one stem under so many extensions in vain is looking for a free name.
const TELLING_EXTENSIONS: usize = 3;

/// What SIZE said about a path that has no finished file.
#[derive(Clone, Copy)]
pub(super) enum Told {
    Nothing,
    Fragment(Fingerprint),
}

#[derive(Default)]
pub(super) struct SizeQuestions {
    last_miss: Option<ClientPath>,
    /// The extensions that were missed for the stem of `last_miss`.
    extensions: Vec<String>,
    fragments: BTreeMap<ClientPath, Fingerprint>,
}

impl SizeQuestions {
    pub fn note_miss(&mut self, path: ClientPath) {
        let FileName { stem, extension } = FileName::new(path.split_file().1);
        if !self.is_looking_for_names() {
            let is_same_stem =
                self.last_miss.as_ref().is_some_and(|last| FileName::new(last.split_file().1).stem == stem);
            self.extensions.retain(|asked| is_same_stem && asked != extension);
            self.extensions.push(extension.to_owned());
        }
        self.fragments.remove(&path);
        self.last_miss = Some(path);
    }

    /// False when no more can be remembered; the client must then not hear of the fragment.
    pub fn note_fragment(&mut self, path: &ClientPath, fragment: Fingerprint) -> bool {
        let has_room = self.fragments.len() < OWN_FILES_PER_SESSION;
        if has_room {
            self.fragments.insert(path.clone(), fragment);
        }
        has_room
    }

    /// None if the session has not asked about this path.
    pub fn told_of(&self, path: &ClientPath) -> Option<Told> {
        let missed = (self.last_miss.as_ref() == Some(path)).then_some(Told::Nothing);
        self.fragments.get(path).map(|fragment| Told::Fragment(*fragment)).or(missed)
    }

    /// An upload of this path begins, so what was said of it is out of date.
    pub fn note_upload(&mut self, path: &ClientPath) {
        self.fragments.remove(path);
        self.last_miss = None;
        // A client that asks about each file just before sending it is not looking for a name.
        if !self.is_looking_for_names() {
            self.extensions.clear();
        }
    }

    /// Nikon bodies ask SIZE for a frame under every extension, and rename the frame if any exists. Telling one about
    /// the JPEG that it has just sent would part the RAW from it, so such a client is never told of any file.
    pub fn is_looking_for_names(&self) -> bool {
        self.extensions.len() >= TELLING_EXTENSIONS
    }
}
