//! The receiver's ordered maps and sets must answer as the standard library's do, on which every other test runs.

#[path = "../../release/receiver/collections.rs"]
#[allow(dead_code, unused_imports, reason = "the receiver's source uses what this does not")]
mod lists;

use std::ops::Bound;

/// Takes the same seeded steps with the collections of a module, and gives every answer.
macro_rules! answers_of {
    ($($module:ident)::+, $seed:expr) => {{
        use $($module)::+::{BTreeMap, BTreeSet};
        let (mut random, mut answers) = (fastrand::Rng::with_seed($seed), Vec::new());
        let (mut map, mut set) = (BTreeMap::<u8, u32>::new(), BTreeSet::<u8>::new());
        for value in 0..400 {
            let (key, width) = (random.u8(..24), random.u8(1..8));
            let mut bound = |key| [Bound::Included(key), Bound::Excluded(key), Bound::Unbounded][random.usize(..3)];
            let range = (bound(key), bound(key + width));
            let others = [key + width, key, key + width];
            let (mut other_map, other_set) = (BTreeMap::from([(key + width, value), (key, 1)]), BTreeSet::from(others));
            let answer = match random.u8(..16) {
                0..=3 => format!("{:?}", (map.insert(key, value), set.insert(key))),
                4 => format!("{:?}", (map.remove(&key), set.remove(&key))),
                5 => format!("{:?}", (map.pop_first(), map.pop_last(), set.pop_first())),
                6 => format!("{:?}", map.entry(key).and_modify(|known| *known += 1).or_insert(value)),
                7 => format!("{:?}", map.entry(key).or_default()),
                8 => format!("{:?}", map.range_mut(range).map(|(_, known)| *known += 1).count()),
                9 => format!("{:?}", map.split_off(&key).into_values().collect::<Vec<_>>()),
                10 => format!("{:?}", (map.append(&mut other_map), other_map.len())),
                11 => format!("{:?}", (map.retain(|known, _| known % width != 1), set.retain(|known| known % width != 1))),
                12 => format!("{:?}", (map.extend(others.into_iter().zip(value..)), set.extend(others))),
                13 => format!("{:?}", map.get_mut(&key).map(|known| std::mem::replace(known, value))),
                _ => format!("{:?}", (set.difference(&other_set).collect::<Vec<_>>(), set.is_disjoint(&other_set))),
            };
            let saved = serde_json::to_string(&(&map, &set)).unwrap();
            assert!(serde_json::from_str::<(BTreeMap<_, _>, BTreeSet<_>)>(&saved).unwrap() == (map.clone(), set.clone()));
            let of_map = (map.get(&key), map.first_key_value(), map.last_key_value(), map.cmp(&other_map));
            let of_set = (set.contains(&key), set.first(), set.last(), set.cmp(&other_set));
            let within = (map.range(range).rev().collect::<Vec<_>>(), set.range(range).collect::<Vec<_>>());
            answers.push(format!("{answer} {saved} {of_map:?} {of_set:?} {within:?}"));
        }
        answers
    }};
}

#[test]
fn sorted_lists_answer_as_the_standard_trees_do() {
    for seed in 0..20 {
        let (own, standard) = (answers_of!(lists, seed), answers_of!(std::collections, seed));
        for (step, (own, standard)) in own.iter().zip(&standard).enumerate() {
            assert_eq!(own, standard, "seed {seed}, step {step}");
        }
    }
}
