//! `all_shots` reads a long journal part by part, and gives what the list in memory gives.

use crate::*;
use camdrop::{ErrorKind, ServerFolder, Shot, ViewerLink};
use fastrand::Rng;
use serde_json::json;

/// Few frames and few paths, so that shots gain and lose files, and take each other's paths, across many parts.
fn tangled_journal(random: &mut Rng) -> String {
    let line = |number: usize| {
        let (frame, ending) = (random.u32(..400), ["JPG", "NEF"][random.usize(..2)]);
        let (day, path) = (1 + number / 500, |frame: u32| format!("Images/DSC_{:04}.{ending}", frame % 300));
        let outcome = pick_outcome(random, frame);
        let renamed = if random.u8(..30) == 0 {
            format!(r#","renamed_from":"{}""#, path(random.u32(..150)))
        } else {
            String::new()
        };
        format!(
            r#"{{"v":1,"time":"2026-01-{day:02}T10:00:00+00:00","job":"Job {day}","outcome":"{outcome}","user":"jane","host":"h","address":"192.0.2.1","original":"/DSC_{frame:04}.{ending}","path":"{}"{renamed},"shot":"s{frame}","artist":{},"size":{number}}}"#,
            path(frame),
            json!("x".repeat(2000)),
        ) + "\n"
    };
    (0..3000).map(line).collect()
}

/// Half of the paths are never emptied, as most are not.
fn pick_outcome(random: &mut Rng, frame: u32) -> &'static str {
    let outcomes = ["new", "duplicate", "failed", "shorter", "deleted", "deleted", "replaced", "completed"];
    outcomes[random.usize(..if frame % 300 < 150 { 8 } else { 4 })]
}

fn walked(gallery: &Gallery, values: &[(&str, &str)]) -> Vec<Shot> {
    gallery.all_shots(&filter(values)).unwrap().map(Result::unwrap).collect()
}

#[test]
fn a_tangled_history_gives_the_same_shots_either_way() {
    for seed in 0..4 {
        let dir = tempfile::tempdir().unwrap();
        std::fs::write(dir.path().join("journal.jsonl"), tangled_journal(&mut Rng::with_seed(seed))).unwrap();
        let folder = ServerFolder::open(&dir).unwrap();
        let (gallery, _) = (Gallery::new(&folder), folder.start_job("Job 6").unwrap());
        let oldest = walked(&gallery, &[]).pop().unwrap();
        gallery.mark(&[&oldest.id], &[("job", "Job 6"), ("stars", "3")]).unwrap();
        for values in [&[][..], &[("day", "2026-01-05")], &[("job", "job 6")], &[("job", "Job 2")], &[("stars", "3")]] {
            let listed = gallery.shots(&filter(values), 0, 1000).unwrap().shots;
            assert!(!listed.is_empty(), "seed {seed}: {values:?}");
            assert!(walked(&gallery, values) == listed, "seed {seed}: {values:?}");
        }
    }
}

#[test]
fn a_link_gets_only_its_own_shots_and_none_once_it_is_removed() {
    let rig = Rig::with(&[("sync", "false")], "home=");
    let (folder, desk) = (rig.server.folder(), rig.server.gallery());
    assert!(walked(desk, &[]).is_empty());
    for (number, job) in [(1, "Cup"), (2, "Derby")] {
        folder.start_job(job).unwrap();
        rig.login().store(&format!("DSC_000{number}.JPG"), &frame(number).jpeg());
    }
    let mut link = ViewerLink::new("Client");
    link.job = Some("Cup".to_owned());
    let client = desk.for_link(&folder.add_link(&link).unwrap().token).unwrap();
    let seen = walked(&client, &[]);
    assert_eq!((seen.len(), seen[0].name.as_str(), &seen[0].files[0].path), (1, "DSC_0001", &None));
    assert_eq!(client.all_shots(&filter(&[("sent", "true")])).unwrap_err().kind(), ErrorKind::Forbidden);
    assert_eq!(desk.all_shots(&filter(&[("sort", "captured")])).unwrap_err().kind(), ErrorKind::Invalid);

    let mut begun = client.all_shots(&ShotFilter::default()).unwrap();
    folder.remove_link("Client").unwrap();
    assert_eq!(begun.next().unwrap().unwrap_err().kind(), ErrorKind::NotFound);
    assert!(begun.next().is_none());
}
