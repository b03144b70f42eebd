//! What the backlog keeps of each waiting photo. Both parts are one word, as there may be 100,000 on a small device.

use super::spool::{ID_BITS, Id};

/// A photo's rank and then its id, so that the lowest goes first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Place(u64);

impl Place {
    pub fn id(self) -> Id {
        self.0 % (1 << ID_BITS)
    }
}

/// From the top: 44 bits of size, 16 of spool, 2 of rank, and two flags.
#[derive(Clone, Copy)]
pub(super) struct Entry(u64);

const TAKES_SPACE: u64 = 2;
/// Set until a survey begins, and again once that has met the photo.
const IS_SEEN: u64 = 1;

impl Entry {
    /// `spool` is an index into the backlog's list, and `rank` is below 4.
    pub fn new(size: u64, spool: u16, rank: u8, takes_space: bool) -> Self {
        let flags = if takes_space { TAKES_SPACE | IS_SEEN } else { IS_SEEN };
        Self(size.min(u64::MAX >> 20) << 20 | u64::from(spool) << 4 | u64::from(rank) << 2 | flags)
    }

    pub fn size(self) -> u64 {
        self.0 >> 20
    }

    pub fn held_bytes(self) -> u64 {
        if self.0 & TAKES_SPACE == 0 { 0 } else { self.size() }
    }

    pub fn spool(self) -> usize {
        usize::from((self.0 >> 4) as u16)
    }

    pub fn place(self, id: Id) -> Place {
        Place((self.0 >> 2 & 3) << ID_BITS | id)
    }

    pub fn is_seen(self) -> bool {
        self.0 & IS_SEEN != 0
    }

    pub fn unsee(&mut self) {
        self.0 &= !IS_SEEN;
    }
}
