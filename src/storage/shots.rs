//! Keeps the files of one shot at one number, so that a RAW never sits beside another shot's JPEG.

use super::Store;
use crate::limits::REMEMBERED_SHOTS;
use crate::text::fingerprint;
use std::collections::btree_map::Entry;
use std::collections::{BTreeMap, VecDeque};
use std::net::IpAddr;

/// One file of a shot.
#[derive(Debug, Clone, PartialEq, Eq)]
pub(crate) struct Shot {
    /// The folder and stem.
    pub key: u64,
    pub camera: u64,
    /// 0 for a file of an earlier run.
    pub session: u64,
    pub extension: Box<str>,
}

impl Shot {
    /// As much as tells one camera from another across connections.
    pub fn camera(user: &str, address: IpAddr, login_prefix: &str) -> u64 {
        fingerprint([user, &address.to_string(), login_prefix])
    }

    fn same_type(&self, other: &Self) -> bool {
        self.extension.eq_ignore_ascii_case(&other.extension)
    }
}

#[derive(Default)]
pub(super) struct Shots {
    /// Oldest first, each with its number.
    by_key: BTreeMap<u64, Vec<(Shot, u32)>>,
    /// The key of each file, oldest first.
    order: VecDeque<u64>,
}

impl Shots {
    /// Newest first.
    fn of_stem(&self, key: u64) -> impl Iterator<Item = &(Shot, u32)> {
        self.by_key.get(&key).into_iter().flatten().rev()
    }

    /// The number of this camera's latest shot that lacks a file of this type; the session's own shots come first.
    pub fn number_for(&self, new: &Shot) -> Option<u32> {
        let own: Vec<_> = self.of_stem(new.key).filter(|(shot, _)| shot.camera == new.camera).collect();
        let lacks_type = |number: u32| !own.iter().any(|(shot, other)| *other == number && shot.same_type(new));
        let mut open = own.iter().filter(|(_, number)| lacks_type(*number));
        open.clone().find(|(shot, _)| shot.session == new.session).or_else(|| open.next()).map(|(_, number)| *number)
    }

    /// The number and extension of each file of another type that was stored under this stem.
    pub fn other_types(&self, new: &Shot) -> Vec<(u32, Box<str>)> {
        let others = self.of_stem(new.key).filter(|(shot, _)| !shot.same_type(new));
        others.map(|(shot, number)| (*number, shot.extension.clone())).collect()
    }

    pub fn add(&mut self, shot: Shot, number: u32) {
        if self.order.len() >= REMEMBERED_SHOTS
            && let Some(Entry::Occupied(mut oldest)) = self.order.pop_front().map(|key| self.by_key.entry(key))
        {
            oldest.get_mut().remove(0);
            if oldest.get().is_empty() {
                oldest.remove();
            }
        }
        self.order.push_back(shot.key);
        self.by_key.entry(shot.key).or_insert_with(|| Vec::with_capacity(1)).push((shot, number));
    }
}

impl Store {
    /// Takes up the files of earlier runs, oldest first.
    pub fn remember_shots(&self, earlier: impl Iterator<Item = (Shot, u32)>) {
        let mut shots = self.shots.lock();
        earlier.for_each(|(shot, number)| shots.add(shot, number));
    }
}
