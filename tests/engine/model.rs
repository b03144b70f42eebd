//! Any order of uploads, resends, fragments and clashes keeps each distinct photo exactly once.

use crate::support::{Rig, bytes};
use std::collections::BTreeMap;

const NAMES: [&str; 3] = ["DSC_0001.JPG", "DSC_0001.NEF", "DSC_0002.JPG"];
const LENGTHS: [usize; 4] = [1000, 5000, 5001, 20_000];

#[derive(Clone, Copy)]
struct Step {
    name: usize,
    photo: u64,
    len: usize,
    complete: bool,
    renamed: bool,
}

impl Step {
    fn random(random: &mut fastrand::Rng) -> Self {
        let (name, photo, len) = (random.usize(..NAMES.len()), random.u64(..3), LENGTHS[random.usize(..LENGTHS.len())]);
        Self { name, photo, len, complete: random.u8(..3) > 0, renamed: random.u8(..5) == 0 }
    }

    /// All photos begin alike, as real ones do.
    fn content(&self, len: usize) -> Vec<u8> {
        [bytes(0, 500), bytes(1 + self.name as u64 * 10 + self.photo, len - 500)].concat()
    }
}

/// For each photo: its longest complete upload, and its longest fragment if that goes further.
fn model(steps: &[Step]) -> Vec<(bool, Vec<u8>)> {
    let mut longest = BTreeMap::<_, (Step, [usize; 2])>::new();
    for step in steps {
        let len = &mut longest.entry((step.name, step.photo)).or_insert((*step, [0, 0])).1[usize::from(step.complete)];
        *len = step.len.max(*len);
    }
    let mut files = Vec::new();
    for (step, [fragment, whole]) in longest.into_values() {
        files.extend((whole > 0).then(|| (false, step.content(whole))));
        files.extend((fragment > whole).then(|| (true, step.content(fragment))));
    }
    files.sort();
    files
}

#[test]
fn the_archive_matches_the_model_whatever_the_order() {
    let rig = Rig::with(&[("sync", "false")], "home=");
    for seed in 0..60 {
        let mut random = fastrand::Rng::with_seed(seed);
        let steps: Vec<_> = (0..32).map(|_| Step::random(&mut random)).collect();
        std::thread::scope(|scope| {
            for share in steps.chunks(8) {
                let mut client = rig.login();
                scope.spawn(move || {
                    for step in share {
                        let name =
                            format!("{seed}/{}", NAMES[step.name].replace('.', if step.renamed { "_1." } else { "." }));
                        match step.complete {
                            true => client.store(&name, &step.content(step.len)),
                            false => client.break_store(&name, &step.content(step.len)),
                        }
                    }
                });
            }
        });
        let tree = crate::support::tree(&rig.root().join(seed.to_string()));
        let mut found: Vec<_> = tree.iter().map(|(name, content)| (name.ends_with(".part"), content.clone())).collect();
        found.sort();
        assert!(
            found == model(&steps),
            "seed {seed}: {:?}",
            tree.iter().map(|(name, content)| (name, content.len())).collect::<Vec<_>>()
        );
    }
}
