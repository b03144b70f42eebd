//! Seeded days: two bodies with two cards each, new addresses, resends, lost files, restarts and a hot folder.
//! No pair is ever crossed, `gaps` reports each loss that can be known, and the card check names exactly the lost files.

use crate::support::frames::{Body, paths_in};
use crate::support::{Client, Rig};
use camdrop::CardState;
use std::collections::{BTreeMap, BTreeSet};

const BODIES: [Body; 2] = [Body("3001"), Body("3002")];
const FRAMES: u32 = 6;

/// A body, a card and a frame's number.
type Shot = (usize, u32, u32);

struct Day {
    rig: Rig,
    random: fastrand::Rng,
    clients: [Option<Client>; 2],
    shots_by_content: BTreeMap<Vec<u8>, Shot>,
    arrived: BTreeSet<(Shot, &'static str)>,
    broke_off: BTreeSet<(Shot, &'static str)>,
}

fn name(number: u32, ending: &str) -> String {
    format!("DSC_{number:04}.{ending}")
}

impl Day {
    fn send(&mut self, shot @ (body, card, number): Shot, ending: &'static str) {
        if self.random.u8(..4) == 0 || self.clients[body].is_none() {
            self.clients[body] = Some(self.rig.login_from(self.random.u8(1..3)));
        }
        let (client, name) = (self.clients[body].as_mut().unwrap(), name(number, ending));
        let content = BODIES[body].file(card, number, &name);
        match self.random.u8(..10) {
            0 | 1 => {}
            2 => {
                client.break_store(&name, &content[..6000]);
                self.broke_off.insert((shot, ending));
            }
            _ => {
                client.store(&name, &content);
                self.arrived.insert((shot, ending));
            }
        }
        self.assert_no_pair_is_crossed();
    }

    fn assert_no_pair_is_crossed(&self) {
        let mut shots_by_stem = BTreeMap::new();
        for (path, content) in self.rig.tree().into_iter().filter(|(path, _)| !path.ends_with(".part")) {
            let (stem, shot) = (path.rsplit_once('.').unwrap().0.to_owned(), self.shots_by_content[&content]);
            assert_eq!(*shots_by_stem.entry(stem).or_insert(shot), shot, "{path}");
        }
    }

    fn play(mut self) -> Self {
        // Each body works through its cards in order, but may send its RAW files late and anything again.
        let mut queues = [0, 1].map(|body| {
            let shots = (1..=2).flat_map(|card| (1..=FRAMES).map(move |number| (body, card, number)));
            shots.flat_map(|shot| [(shot, "JPG"), (shot, "NEF")]).rev().collect::<Vec<_>>()
        });
        let mut later = Vec::new();
        while queues.iter().any(|queue| !queue.is_empty()) || !later.is_empty() {
            match self.random.u8(..20) {
                0 | 1 => self.rig.empty_root_into(&self.rig.path("taken")),
                2 => self = Self { rig: self.rig.restart(|_| {}), clients: [None, None], ..self },
                3..=5 if !later.is_empty() => {
                    let (shot, ending) = later.swap_remove(self.random.usize(..later.len()));
                    self.send(shot, ending);
                }
                _ => match queues[self.random.usize(..2)].pop() {
                    Some(file @ (_, "NEF")) if self.random.u8(..4) == 0 => later.push(file),
                    Some((shot, ending)) => {
                        self.send(shot, ending);
                        later.extend((self.random.u8(..6) == 0).then_some((shot, ending)));
                    }
                    None => {}
                },
            }
        }
        self
    }

    fn assert_gaps_report_every_loss(&self) {
        let gaps = self.rig.gaps();
        for (index, body) in BODIES.iter().enumerate() {
            let runs = || gaps.iter().filter(|run| run.serial.as_deref() == Some(body.0));
            let mut named: Vec<_> =
                runs().flat_map(|run| &run.incomplete).map(|file| file.original[1..].to_owned()).collect();
            let owed = self.broke_off.difference(&self.arrived).filter(|((of, ..), _)| *of == index);
            let mut owed: Vec<_> = owed.map(|((.., number), ending)| name(*number, ending)).collect();
            named.sort();
            owed.sort();
            assert_eq!(named, owed);
            let mut reported: Vec<_> =
                runs().flat_map(|run| &run.missing).flat_map(|range| range.first..=range.last).collect();
            for card in 1..=2 {
                let has = |number: &u32| {
                    ["JPG", "NEF"].iter().any(|ending| self.arrived.contains(&((index, card, *number), ending)))
                };
                let (first, last) = ((1..=FRAMES).find(has).unwrap_or(1), (1..=FRAMES).rfind(has).unwrap_or(0));
                for lost in (first..=last).filter(|number| !has(number)) {
                    let at = reported.iter().position(|number| u32::from(*number) == lost);
                    reported.swap_remove(
                        at.unwrap_or_else(|| panic!("frame {lost} of card {card} in {:?}", self.rig.runs())),
                    );
                }
            }
        }
    }

    fn check_and_import_each_card(&self) {
        for (body, card) in [(0, 1), (0, 2), (1, 1), (1, 2)] {
            let path = self.rig.path(&format!("card-{body}-{card}"));
            let files = (1..=FRAMES).flat_map(|number| [(number, "JPG"), (number, "NEF")]);
            let lost = files.filter(|(number, ending)| !self.arrived.contains(&((body, card, *number), ending)));
            let lost: Vec<_> = lost.map(|(number, ending)| format!("DCIM/100NZ_9_/{}", name(number, ending))).collect();
            let verdict = self.rig.check(&path, |_| {});
            assert_eq!(
                (paths_in(&verdict, CardState::Missing), verdict.different),
                (lost.iter().map(String::as_str).collect(), 0)
            );
            assert_eq!(
                self.rig.check(&path, |request| request.import_as = Some("jane".to_owned())).imported,
                lost.len() as u64
            );
            self.assert_no_pair_is_crossed();
            assert!(self.rig.check(&path, |request| request.also = vec![self.rig.path("taken")]).passed);
        }
        assert!(
            self.rig.gaps().iter().all(|run| run.missing.is_empty() && run.incomplete.is_empty()),
            "{:?}",
            self.rig.runs()
        );
    }
}

#[test]
fn whatever_the_day_brings() {
    for seed in 0..24 {
        println!("seed {seed}");
        let rig = Rig::with(&[("sync", "false")], "home=");
        std::fs::create_dir(rig.path("taken")).unwrap();
        let mut shots_by_content = BTreeMap::new();
        for shot @ (body, card, number) in
            (0..4).flat_map(|at| (1..=FRAMES).map(move |number| (at / 2, at as u32 % 2 + 1, number)))
        {
            for name in ["JPG", "NEF"].map(|ending| name(number, ending)) {
                let content = BODIES[body].file(card, number, &name);
                rig.put(&format!("card-{body}-{card}/DCIM/100NZ_9_/{name}"), &content);
                shots_by_content.insert(content, shot);
            }
        }
        let (random, clients, (arrived, broke_off)) =
            (fastrand::Rng::with_seed(seed), [None, None], Default::default());
        let day = Day { rig, random, clients, shots_by_content, arrived, broke_off }.play();
        day.assert_gaps_report_every_loss();
        day.check_and_import_each_card();
    }
}
