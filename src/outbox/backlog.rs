//! An index of the queue in memory: which photo each destination gets next. It costs some 50 bytes a photo.

use super::census::AwayQueue;
use super::entry::{Entry, Place};
use super::note::{Hold, Note};
use super::spool::{self, Id, Spool};
use crate::limits::{FIRST_RETRY, LONGEST_PHOTO_RETRY, SETTLING_TIME};
use crate::text::fingerprint;
use parking_lot::{Condvar, Mutex};
use std::collections::{BTreeMap, BTreeSet};
use std::time::{Duration, Instant};

struct Rest {
    until: Instant,
    failures: u32,
    /// For a photo that waits for its caption: the `captions_stamp` at which it did.
    held: Option<u64>,
}

impl Rest {
    fn has_had_its_try(&self) -> bool {
        self.failures > 0 || self.held.is_some()
    }
}

/// What is known of one destination's line.
#[derive(Clone, Default)]
pub(super) struct Figures {
    pub waiting: u64,
    pub waiting_bytes: u64,
    pub lost: u64,
    pub sending: Option<String>,
    pub error: Option<String>,
}

#[derive(Default)]
struct Lane {
    fresh: BTreeSet<Place>,
    resting: BTreeMap<Place, Rest>,
    lost: BTreeSet<Place>,
    bytes: u64,
    sending: Option<String>,
    error: Option<String>,
    has_worker: bool,
    /// Nothing more is delivered until something changes.
    is_stalled: bool,
}

impl Lane {
    fn waits(&self, place: Place) -> bool {
        self.fresh.contains(&place) || self.resting.contains_key(&place)
    }

    fn is_empty(&self) -> bool {
        self.fresh.is_empty() && self.resting.is_empty()
    }

    /// The photos that have had no try, but for those that have only just come.
    fn settled(&self) -> impl Iterator<Item = Place> + use<'_> {
        let clock = spool::now();
        self.fresh
            .iter()
            .copied()
            .filter(move |place| Duration::from_micros(clock.abs_diff(place.id())) >= SETTLING_TIME)
    }

    /// The photos whose rest is over.
    fn due(&self) -> impl Iterator<Item = Place> + use<'_> {
        let now = Instant::now();
        self.resting.iter().filter(move |(_, rest)| rest.until <= now).map(|(place, _)| *place)
    }

    fn remove(&mut self, place: Place, size: u64) {
        if self.fresh.remove(&place) || self.resting.remove(&place).is_some() {
            self.bytes = self.bytes.saturating_sub(size);
        }
        self.lost.remove(&place);
    }
}

#[derive(Default)]
struct State {
    spools: Vec<Spool>,
    entries: BTreeMap<Id, Entry>,
    lanes: BTreeMap<String, Lane>,
    held_bytes: u64,
    /// Grows whenever every wait should end.
    wakes: u64,
    away: Vec<AwayQueue>,
    /// Whether a note was missing that should have been there.
    is_in_doubt: bool,
    /// Whether a root was copied with its queue. Of two notes with one id only one is kept here, so the other's turn
    /// comes with the next survey; its receipt keeps the photo from going twice.
    has_twins: bool,
}

impl State {
    fn forget(&mut self, id: Id) {
        let Some(entry) = self.entries.remove(&id) else { return };
        self.held_bytes -= entry.held_bytes();
        self.lanes.values_mut().for_each(|lane| lane.remove(entry.place(id), entry.size()));
    }
}

#[derive(Default)]
pub(super) struct Backlog {
    state: Mutex<State>,
    changed: Condvar,
}

impl Backlog {
    /// Makes the index agree with a note. A destination that is new to it gets it no sooner than `delay` from now.
    pub fn enter(&self, spool: &Spool, id: Id, note: &Note, delay: Option<Duration>) {
        let state = &mut *self.state.lock();
        if note.debts.is_empty() {
            return state.forget(id);
        }
        let index = state.spools.iter().position(|known| known == spool).unwrap_or_else(|| {
            state.spools.push(spool.clone());
            state.spools.len() - 1
        });
        let entry = Entry::new(note.record.size, index as u16, note.rank(), note.head.hold != Hold::Path);
        let earlier = state.entries.insert(id, entry);
        state.has_twins |= earlier.is_some_and(|earlier| earlier.is_seen() && earlier.spool() != index);
        state.held_bytes -= earlier.map_or(0, Entry::held_bytes);
        state.held_bytes += entry.held_bytes();
        for key in note.debts.keys() {
            state.lanes.entry(key.clone()).or_default();
        }
        let (place, size) = (entry.place(id), entry.size());
        for (key, lane) in &mut state.lanes {
            let debt = note.debts.get(key);
            if debt.is_none_or(|debt| debt.is_lost) {
                lane.remove(place, size);
                lane.lost.extend(debt.map(|_| place));
            } else if !lane.waits(place) {
                lane.lost.remove(&place);
                lane.bytes += size;
                match delay.max(note.wait_left(key)) {
                    Some(delay) => {
                        _ = lane.resting.insert(place, Rest { until: Instant::now() + delay, failures: 0, held: None })
                    }
                    None => drop(lane.fresh.insert(place)),
                }
            }
        }
        self.changed.notify_all();
    }

    pub fn forget(&self, id: Id) {
        self.state.lock().forget(id);
        self.changed.notify_all();
    }

    /// For a photo whose note has gone without a word. A survey finds out whether it is away.
    pub fn miss(&self, id: Id) {
        self.state.lock().is_in_doubt = true;
        self.forget(id);
    }

    pub fn take_doubt(&self) -> bool {
        std::mem::take(&mut self.state.lock().is_in_doubt)
    }

    /// Takes a photo out of one destination's line.
    pub fn settle(&self, key: &str, id: Id, is_lost: bool) {
        let state = &mut *self.state.lock();
        let (Some(entry), Some(lane)) = (state.entries.get(&id), state.lanes.get_mut(key)) else { return };
        let place = entry.place(id);
        lane.remove(place, entry.size());
        lane.lost.extend(is_lost.then_some(place));
        state.is_in_doubt |= state.has_twins && lane.is_empty();
        if !state.lanes.values().any(|lane| lane.waits(place) || lane.lost.contains(&place)) {
            state.forget(id);
        }
    }

    /// Lets the others go first: for at least `least`, and longer with each failure.
    pub fn put_off(&self, key: &str, id: Id, least: Duration, has_failed: bool) {
        let state = &mut *self.state.lock();
        let (Some(entry), Some(lane)) = (state.entries.get(&id), state.lanes.get_mut(key)) else { return };
        let place = entry.place(id);
        if lane.waits(place) {
            lane.fresh.remove(&place);
            let failures = lane.resting.get(&place).map_or(0, |rest| rest.failures) + u32::from(has_failed);
            let wait = least + (FIRST_RETRY * (1 << failures.min(16))).min(LONGEST_PHOTO_RETRY);
            lane.resting.insert(place, Rest { until: Instant::now() + wait, failures, held: None });
        }
    }

    /// Puts a photo aside until some caption changes. A change that leaves the stamp as it is only takes longer.
    pub fn hold(&self, key: &str, id: Id, stamp: u64) {
        let state = &mut *self.state.lock();
        let (Some(entry), Some(lane)) = (state.entries.get(&id), state.lanes.get_mut(key)) else { return };
        let place = entry.place(id);
        if lane.waits(place) {
            lane.fresh.remove(&place);
            lane.resting
                .insert(place, Rest { until: Instant::now() + LONGEST_PHOTO_RETRY, failures: 0, held: Some(stamp) });
        }
    }

    /// Has each photo tried again that was held at another stamp than the present one.
    pub fn release_held(&self, present: &dyn Fn() -> u64) {
        let is_held = |lane: &Lane| lane.resting.values().any(|rest| rest.held.is_some());
        if !self.state.lock().lanes.values().any(is_held) {
            return;
        }
        let stamp = present();
        for rest in self.state.lock().lanes.values_mut().flat_map(|lane| lane.resting.values_mut()) {
            if rest.held.take_if(|held| *held != stamp).is_some() {
                rest.until = Instant::now();
            }
        }
        self.changed.notify_all();
    }

    /// The photo whose turn it is, or the newest that is ready. Otherwise it waits, at most `patience`, and gives None.
    pub fn next(&self, key: &str, newest: bool, patience: Duration) -> Option<(Spool, Id)> {
        let mut state = self.state.lock();
        let (lane, now) = (state.lanes.get(key)?, Instant::now());
        let due = || lane.due().next();
        let place = if newest {
            lane.settled().max_by_key(|place| place.id()).or_else(due)
        } else {
            lane.settled().next().into_iter().chain(due()).min()
        };
        if let Some(place) = place {
            let entry = state.entries.get(&place.id())?;
            return Some((state.spools[entry.spool()].clone(), place.id()));
        }
        let settled = (!lane.fresh.is_empty()).then_some(now + SETTLING_TIME / 4);
        let until = lane.resting.values().map(|rest| rest.until).chain(settled).fold(now + patience, Instant::min);
        self.changed.wait_until(&mut state, until);
        None
    }

    /// The next `count` photos whose turn it is, each with its size, leaving out those that are under way.
    #[cfg(feature = "deliver")]
    pub fn ready(&self, key: &str, under_way: &[Id], count: usize) -> Vec<(Spool, Id, u64)> {
        let (state, enough) = (self.state.lock(), under_way.len() + count);
        let Some(lane) = state.lanes.get(key) else { return Vec::new() };
        let places: BTreeSet<_> = lane.settled().take(enough).chain(lane.due().take(enough)).collect();
        let photo = |id| state.entries.get(&id).map(|entry| (state.spools[entry.spool()].clone(), id, entry.size()));
        places.into_iter().map(Place::id).filter(|id| !under_way.contains(id)).filter_map(photo).take(count).collect()
    }

    /// Waits, unless `wake` is called or has been since `wakes` was read. True if it was.
    pub fn sleep(&self, wakes: u64, time: Duration) -> bool {
        let mut state = self.state.lock();
        self.changed.wait_while_for(&mut state, |state| state.wakes == wakes, time);
        state.wakes != wakes
    }

    pub fn wakes(&self) -> u64 {
        self.state.lock().wakes
    }

    /// Has everything that failed tried again now.
    pub fn wake(&self) {
        let mut state = self.state.lock();
        state.wakes += 1;
        for lane in state.lanes.values_mut() {
            lane.is_stalled = false;
            lane.resting
                .values_mut()
                .filter(|rest| rest.has_had_its_try())
                .for_each(|rest| rest.until = Instant::now());
        }
        self.changed.notify_all();
    }

    /// The destinations that have photos waiting and no worker. The caller must start one for each, or `retire` it.
    pub fn hire(&self) -> Vec<String> {
        let mut state = self.state.lock();
        let idle = state.lanes.iter_mut().filter(|(_, lane)| !lane.has_worker && !lane.is_empty());
        idle.map(|(key, lane)| {
            lane.has_worker = true;
            key.clone()
        })
        .collect()
    }

    pub fn retire(&self, key: &str) {
        self.change_lane(key, |lane| (lane.has_worker, lane.is_stalled, lane.sending) = (false, false, None));
    }

    pub fn set_sending(&self, key: &str, name: Option<&str>) {
        self.change_lane(key, |lane| lane.sending = name.map(str::to_owned));
    }

    pub fn set_stalled(&self, key: &str, is_stalled: bool) {
        self.change_lane(key, |lane| lane.is_stalled = is_stalled);
    }

    pub fn set_error(&self, key: &str, error: Option<&str>) {
        self.change_lane(key, |lane| lane.error = error.map(str::to_owned));
    }

    fn change_lane(&self, key: &str, change: impl FnOnce(&mut Lane)) {
        change(self.state.lock().lanes.entry(key.to_owned()).or_default());
        self.changed.notify_all();
    }

    pub fn is_empty(&self, key: &str) -> bool {
        self.state.lock().lanes.get(key).is_none_or(Lane::is_empty)
    }

    pub fn has_failures(&self, key: &str) -> bool {
        self.state.lock().lanes.get(key).is_some_and(|lane| lane.resting.values().any(|rest| rest.failures > 0))
    }

    /// Whether every photo has been delivered, or has had its try.
    pub fn is_at_rest(&self) -> bool {
        let is_done = |lane: &Lane| lane.fresh.is_empty() && lane.resting.values().all(Rest::has_had_its_try);
        let state = self.state.lock();
        state
            .lanes
            .values()
            .all(|lane| !lane.has_worker || lane.is_stalled || (is_done(lane) && lane.sending.is_none()))
    }

    pub fn wait_for_no_workers(&self, time: Duration) {
        let is_busy = |state: &mut State| state.lanes.values().any(|lane| lane.has_worker);
        self.changed.wait_while_for(&mut self.state.lock(), is_busy, time);
    }

    pub fn begin_survey(&self) {
        let mut state = self.state.lock();
        state.has_twins = false;
        state.entries.values_mut().for_each(Entry::unsee);
    }

    /// Forgets what the survey did not find, but in the spools that it could not read to their end.
    pub fn end_survey(&self, unread: &[Spool], away: Vec<AwayQueue>) {
        let mut state = self.state.lock();
        let is_gone = |entry: &Entry| !entry.is_seen() && !unread.contains(&state.spools[entry.spool()]);
        let gone: Vec<Id> = state.entries.iter().filter(|(_, entry)| is_gone(entry)).map(|(id, _)| *id).collect();
        gone.into_iter().for_each(|id| state.forget(id));
        state.away = away;
        self.changed.notify_all();
    }

    pub fn away(&self) -> Vec<AwayQueue> {
        self.state.lock().away.clone()
    }

    /// How many photos a destination is owed in the queues that are away.
    pub fn away_for(&self, key: &str) -> u64 {
        let (state, destination) = (self.state.lock(), fingerprint([key]));
        state.away.iter().flat_map(|queue| &queue.tickets).filter(|ticket| ticket.destination == destination).count()
            as u64
    }

    /// Whether anything waits, here or away.
    pub fn has_work(&self) -> bool {
        let state = self.state.lock();
        state.is_in_doubt
            || state.away.iter().any(|queue| queue.photos.is_some())
            || !state.lanes.values().all(Lane::is_empty)
    }

    pub fn figures(&self) -> BTreeMap<String, Figures> {
        let figures = |lane: &Lane| Figures {
            waiting: (lane.fresh.len() + lane.resting.len()) as u64,
            waiting_bytes: lane.bytes,
            lost: lane.lost.len() as u64,
            sending: lane.sending.clone(),
            error: lane.error.clone(),
        };
        self.state.lock().lanes.iter().map(|(key, lane)| (key.clone(), figures(lane))).collect()
    }

    pub fn held_bytes(&self) -> u64 {
        self.state.lock().held_bytes
    }
}
