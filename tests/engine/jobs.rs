//! Jobs, and what else reaches a camera that stays connected.

use crate::support::frames::{Body, run_in_brief};
use crate::support::{Rig, all_files, tree};
use camdrop::{ErrorKind, HistoryFilter, WarningKind};

const LEFT: Body = Body("3001");

fn of_job(name: &str) -> HistoryFilter {
    let mut filter = HistoryFilter::default();
    filter.job = Some(name.to_owned());
    filter
}

#[test]
fn a_job_reaches_a_connected_camera_and_late_files_join_their_shot() {
    let rig = Rig::with(&[], "");
    let (folder, mut client) = (rig.server.folder().clone(), rig.login());
    LEFT.send(&mut client, 1, [1], &["JPG"]);
    folder.start_job("Smith").unwrap();
    LEFT.send(&mut client, 1, [2, 4], &["JPG"]);
    folder.start_job("Jones").unwrap();
    assert_eq!(rig.server.status().job.as_deref(), Some("Jones"));
    let rig = rig.restart(|_| {});
    let mut client = rig.login();
    LEFT.send(&mut client, 1, [1, 2, 5], &["JPG", "NEF"]);
    folder.end_job().unwrap();
    LEFT.send(&mut client, 1, [6], &["JPG"]);
    assert_eq!(folder.start_job("smith ").unwrap().name, "Smith");
    LEFT.send(&mut client, 1, [7], &["JPG"]);
    let expected = "Jones/jane/5.JPG Jones/jane/5.NEF Smith/jane/2.JPG Smith/jane/2.NEF Smith/jane/4.JPG Smith/jane/7.JPG \
                    jane/1.JPG jane/1.NEF jane/6.JPG";
    assert_eq!(rig.names().join(" ").replace("DSC_000", ""), expected);
    assert_eq!(folder.history(&of_job("JONES")).unwrap().count(), 2);
    let jobs: Vec<_> = folder.jobs().unwrap().into_iter().map(|job| (job.name, job.running)).collect();
    assert_eq!(jobs, [("Jones".to_owned(), false), ("Smith".to_owned(), true)]);
    // Frames 5 and 6 went to other jobs, so they are not missing from this one. Only their capture times show that
    // they are not another card's.
    let run = if cfg!(feature = "exif") { "2-7 0003" } else { "2-7 0003 0005-0006" };
    assert_eq!(folder.gaps(&of_job("Smith")).unwrap().iter().map(run_in_brief).collect::<Vec<_>>(), [run]);
}

#[test]
fn the_job_variable_takes_the_place_of_the_jobs_folder() {
    for (root, options, in_job, outside) in [
        ("Images", "home=%user%/%job%", "jane/Cup/DSC_0001.JPG", "jane/DSC_0002.JPG"),
        ("Images/%job%/x", "home=", "Cup/x/DSC_0001.JPG", "x/DSC_0002.JPG"),
        ("Images", "home=\nprefix=%job%_", "Cup_0001.JPG", "_0002.JPG"),
    ] {
        let rig = Rig::with(&[("root", root)], options);
        let mut client = rig.login();
        rig.server.folder().start_job("Cup").unwrap();
        assert_eq!(
            rig.server.preview(&camdrop::PreviewRequest::new("jane", "DSC_0001.JPG")).unwrap(),
            rig.root().join(in_job)
        );
        client.store("DSC_0001.JPG", b"a");
        rig.server.folder().end_job().unwrap();
        client.store("DSC_0002.JPG", b"b");
        rig.assert_tree(&[(in_job, b"a"), (outside, b"b")]);
    }
}

#[test]
fn a_job_needs_no_prepared_folders_and_a_fragment_does_not_outlive_it() {
    let rig = Rig::with(&[], "create_paths=false");
    std::fs::create_dir(rig.root().join("jane")).unwrap();
    rig.server.folder().start_job("Cup").unwrap();
    let mut client = rig.login();
    client.expect("CWD /", 250);
    assert_eq!(client.try_store("other/x.JPG", b"x").code, 550);
    client.break_store("x.JPG", b"half");
    assert_eq!(rig.names(), ["Cup/jane/x.JPG.part"]);
    rig.server.folder().end_job().unwrap();
    client.store("x.JPG", b"half and the rest");
    assert_eq!(all_files(&rig.root()).into_keys().collect::<Vec<_>>(), ["jane/x.JPG"]);
}

#[test]
fn a_name_that_is_no_folder_is_refused_and_a_damaged_list_costs_no_photo() {
    let rig = Rig::new();
    for name in ["", "a/b", "..", "NUL", ".camdrop", "end."] {
        assert_eq!(rig.server.folder().start_job(name).unwrap_err().field(), Some("name"), "{name}");
    }
    assert_eq!(rig.server.folder().end_job().unwrap_err().kind(), ErrorKind::NotFound);
    rig.put("state/jobs.json", "{");
    rig.login().store("x.JPG", b"x");
    let message = rig.warning(WarningKind::Config).message;
    assert!(message.contains("jobs.json is damaged") && message.contains("line 1"), "{message}");
    assert_eq!(rig.names(), ["x.JPG"]);
}

#[test]
fn a_name_that_was_typed_into_the_list_cannot_lead_out_of_the_root() {
    let rig = Rig::new();
    rig.put("state/jobs.json", r#"{"version": 1, "jobs": [{"name": "../Cup 1/2", "started": ""}]}"#);
    rig.login().store("x.JPG", b"x");
    let names = rig.names();
    assert!(names.len() == 1 && names[0].matches('/').count() == 1, "{names:?}");
}

#[test]
fn a_list_of_jobs_that_notepad_has_saved_still_opens() {
    let rig = Rig::new();
    rig.server.folder().start_job("Café").unwrap();
    let marked = format!("\u{feff}{}", std::fs::read_to_string(rig.path("state/jobs.json")).unwrap());
    for saved in [marked.encode_utf16().flat_map(u16::to_le_bytes).collect(), marked.into_bytes()] {
        rig.put("state/jobs.json", saved);
        assert_eq!(rig.server.folder().current_job().unwrap().unwrap().name, "Café");
    }
}

#[test]
fn a_new_root_applies_from_the_next_upload_also_in_a_burst() {
    let rig = Rig::with(&[("sync", "false")], "");
    let mut client = rig.login();
    let mut burst = |name: &str| (0..20).for_each(|index| client.store(&format!("{name}{index}"), b"x"));
    burst("a");
    rig.set("root", "Other");
    burst("b");
    // Folders that are kept open must not be written to once they have been moved.
    std::fs::rename(rig.path("Other/jane"), rig.path("Other/moved")).unwrap();
    burst("c");
    std::fs::rename(rig.path("Other"), rig.path("Away")).unwrap();
    std::fs::rename(rig.path("journal.jsonl"), rig.path("old.jsonl")).unwrap();
    burst("d");
    for (folder, first) in [("Images/jane", 'a'), ("Away/moved", 'b'), ("Away/jane", 'c'), ("Other/jane", 'd')] {
        assert_eq!(tree(&rig.path(folder)).keys().filter(|name| name.starts_with(first)).count(), 20, "{folder}");
    }
    assert_eq!(rig.server.folder().recent(99).unwrap().len(), 20);
}
