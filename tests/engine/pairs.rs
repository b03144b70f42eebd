//! The files of one shot keep one number.

use crate::support::{Rig, assert_tree, bytes};

/// Each step is a login, a name and the content; every upload has a connection of its own.
fn play(rig: &Rig, steps: &[(&str, &str, &str)]) {
    for (login, name, content) in steps {
        rig.login_as(login).store(name, content.as_bytes());
    }
}

fn two_cameras(home: &str) -> Rig {
    let rig = Rig::with(&[], &format!("home={home}"));
    rig.put("jim.usr", format!("password=pw\nhome={home}"));
    rig
}

#[test]
fn the_other_files_of_a_numbered_shot_follow_it_across_connections() {
    let rig = two_cameras("");
    play(&rig, &[("jane", "DSC_0001.JPG", "a"), ("jim", "DSC_0001.JPG", "b")]);
    play(
        &rig,
        &[
            ("jim", "DSC_0001.NEF", "b"),
            ("jim", "DSC_0001.WAV", "b"),
            ("jim", "DSC_0001.XMP", "b"),
            ("jane", "DSC_0001.NEF", "a"),
        ],
    );
    rig.assert_tree(&[
        ("DSC_0001.JPG", b"a"),
        ("DSC_0001.NEF", b"a"),
        ("DSC_0001-2.JPG", b"b"),
        ("DSC_0001-2.NEF", b"b"),
        ("DSC_0001-2.WAV", b"b"),
        ("DSC_0001-2.XMP", b"b"),
    ]);
}

#[test]
fn a_raw_that_comes_first_stays_away_from_another_cameras_jpeg() {
    let rig = two_cameras("");
    play(
        &rig,
        &[
            ("jane", "DSC_0001.JPG", "a"),
            ("jim", "DSC_0001.NEF", "b"),
            ("jim", "DSC_0001.JPG", "b"),
            ("jane", "DSC_0001.NEF", "a"),
        ],
    );
    rig.assert_tree(&[
        ("DSC_0001.JPG", b"a"),
        ("DSC_0001.NEF", b"a"),
        ("DSC_0001-2.JPG", b"b"),
        ("DSC_0001-2.NEF", b"b"),
    ]);
}

#[test]
fn two_sessions_of_one_user_and_address_keep_their_own_pairs() {
    let rig = Rig::new();
    let (mut one, mut two) = (rig.login(), rig.login());
    one.store("DSC_0001.JPG", b"a");
    two.store("DSC_0001.JPG", b"b");
    one.store("DSC_0001.NEF", b"a");
    two.store("DSC_0001.NEF", b"b");
    rig.assert_tree(&[
        ("DSC_0001.JPG", b"a"),
        ("DSC_0001.NEF", b"a"),
        ("DSC_0001-2.JPG", b"b"),
        ("DSC_0001-2.NEF", b"b"),
    ]);
}

#[test]
fn a_pair_survives_a_restart_and_a_resend() {
    let rig = two_cameras("");
    play(&rig, &[("jane", "DSC_0001.JPG", "a"), ("jim", "DSC_0001.JPG", "b")]);
    let rig = rig.restart(|_| {});
    play(&rig, &[("jim", "DSC_0001.NEF", "b")]);
    let rig = rig.restart(|dir| std::fs::remove_file(dir.join("journal.jsonl")).unwrap());
    play(&rig, &[("jim", "DSC_0001.NEF", "b"), ("jim", "DSC_0001.WAV", "b")]);
    rig.assert_tree(&[
        ("DSC_0001.JPG", b"a"),
        ("DSC_0001-2.JPG", b"b"),
        ("DSC_0001-2.NEF", b"b"),
        ("DSC_0001-2.WAV", b"b"),
    ]);
}

#[test]
fn a_new_shot_skips_a_number_that_an_old_shots_raw_holds() {
    let rig = Rig::new();
    rig.put("Images/DSC_0001.JPG", "old");
    rig.put("Images/DSC_0001-2.NEF", "older");
    play(&rig, &[("jane", "DSC_0001.JPG", "new"), ("jane", "DSC_0001.NEF", "new")]);
    rig.assert_tree(&[
        ("DSC_0001.JPG", b"old"),
        ("DSC_0001-2.NEF", b"older"),
        ("DSC_0001-3.JPG", b"new"),
        ("DSC_0001-3.NEF", b"new"),
    ]);
}

#[test]
fn pairs_hold_when_types_are_sorted_into_folders() {
    let rig = two_cameras("%type%");
    play(
        &rig,
        &[
            ("jane", "DSC_0001.JPG", "a"),
            ("jim", "DSC_0001.JPG", "b"),
            ("jim", "DSC_0001.NEF", "b"),
            ("jane", "DSC_0001.NEF", "a"),
        ],
    );
    rig.assert_tree(&[
        ("JPEG/DSC_0001.JPG", b"a"),
        ("RAW/DSC_0001.NEF", b"a"),
        ("JPEG/DSC_0001-2.JPG", b"b"),
        ("RAW/DSC_0001-2.NEF", b"b"),
    ]);
}

#[test]
fn a_shot_that_was_moved_away_holds_no_number() {
    let rig = two_cameras("");
    play(&rig, &[("jane", "DSC_0001.JPG", "a")]);
    std::fs::remove_file(rig.root().join("DSC_0001.JPG")).unwrap();
    play(&rig, &[("jim", "DSC_0001.NEF", "b")]);
    rig.assert_tree(&[("DSC_0001.NEF", b"b")]);
}

#[test]
fn names_are_plain_again_once_the_folder_is_emptied_or_the_root_is_changed() {
    for (home, folder) in [("", ["", ""]), ("%type%", ["RAW/", "JPEG/"])] {
        let rig = two_cameras(home);
        let names =
            folder.map(str::to_owned).into_iter().zip(["DSC_0001.NEF", "DSC_0001.JPG"]).map(|(at, name)| at + name);
        let names: Vec<_> = names.collect();
        for (card, root) in [("a", "Images"), ("b", "Images"), ("b", "Images"), ("c", "Other")] {
            rig.empty_root_into(&rig.path("taken"));
            rig.set("root", root);
            play(&rig, &[("jane", "DSC_0001.NEF", card), ("jane", "DSC_0001.JPG", card)]);
            assert_tree(&rig.path(root), &[(&names[0], card.as_bytes()), (&names[1], card.as_bytes())]);
        }
    }
}

#[test]
fn the_cameras_own_folder_tells_two_shots_apart_when_it_is_dropped() {
    let rig = Rig::with(&[], "home=\ncamera_folders=drop-all");
    let mut client = rig.login();
    for ending in ["JPG", "NEF"] {
        for folder in ["100", "101"] {
            client.store(&format!("DCIM/{folder}NZ_9_/DSC_0001.{ending}"), folder.as_bytes());
        }
    }
    rig.assert_tree(&[
        ("DSC_0001.JPG", b"100"),
        ("DSC_0001.NEF", b"100"),
        ("DSC_0001-2.JPG", b"101"),
        ("DSC_0001-2.NEF", b"101"),
    ]);
}

#[test]
fn the_number_goes_where_a_partner_stays_recognisable() {
    let rig = Rig::new();
    play(&rig, &[("jane", "C0001.MP4", "a"), ("jane", "C0001M01.XML", "a"), ("jane", "DSC_0001.NEF", "a")]);
    let second = ["C0001.MP4", "C0001M01.XML", "C0001S03.MP4", "DSC_0001.NEF", "DSC_0001.NEF.xmp"];
    for _ in 0..2 {
        play(&rig, &second.map(|name| ("jane", name, "b")));
        let numbered: Vec<_> =
            rig.tree().into_iter().filter(|(_, content)| content == b"b").map(|(name, _)| name).collect();
        assert_eq!(
            numbered,
            ["C0001-2.MP4", "C0001-2M01.XML", "C0001-2S03.MP4", "DSC_0001-2.NEF", "DSC_0001-2.NEF.xmp"]
        );
    }
}

#[test]
fn a_new_raw_stays_away_from_an_old_jpeg_that_the_history_does_not_know() {
    let rig = Rig::new();
    rig.put("Images/DSC_0001.JPG", "last year's");
    play(&rig, &[("jane", "DSC_0001.NEF", "new"), ("jane", "DSC_0001.JPG", "new")]);
    rig.assert_tree(&[("DSC_0001.JPG", b"last year's"), ("DSC_0001-2.JPG", b"new"), ("DSC_0001-2.NEF", b"new")]);
}

#[test]
fn among_many_files_of_one_name_resends_and_failed_tries_are_still_recognised() {
    let rig = Rig::with(&[("sync", "false")], "home=");
    let mut client = rig.login();
    (1..=40).for_each(|seed| client.store("x.NEF", &bytes(seed, if seed == 30 { 100 } else { 5000 })));
    for (seed, len, name) in
        [(7, 5000, "x-7.NEF"), (39, 6000, "x-39.NEF"), (30, 5000, "x-30.NEF"), (41, 5000, "x-41.NEF")]
    {
        client.store("x.NEF", &bytes(seed, len));
        assert_eq!(rig.server.folder().recent(1).unwrap()[0].path, Some(rig.root().join(name)));
    }
    rig.empty_root_into(&rig.path("taken"));
    client.store("x.NEF", &bytes(42, 5000));
    assert_eq!(rig.names(), ["x.NEF"]);
}

#[cfg(feature = "exif")]
mod with_metadata {
    use crate::support::Rig;
    use crate::support::frames::Body;

    const LEFT: Body = Body("3001");

    #[track_caller]
    fn assert_holds(rig: &Rig, stored: &str, body: Body, card: u32, name: &str) {
        assert!(rig.tree().get(stored) == Some(&body.file(card, 1, name)), "{stored} in {:?}", rig.names());
    }

    #[test]
    fn capture_time_and_serial_decide_whatever_the_order_and_even_without_a_history() {
        let mut rig = Rig::new();
        let shots = [(LEFT, 1, ""), (LEFT, 2, "-2"), (Body("3002"), 1, "-3")];
        for ending in ["JPG", "NEF"] {
            let mut client = rig.login();
            shots.iter().for_each(|(body, card, _)| body.send(&mut client, *card, [1], &[ending]));
            rig = rig.restart(|dir| std::fs::remove_file(dir.join("journal.jsonl")).unwrap());
        }
        for (body, card, suffix) in shots {
            assert_holds(&rig, &format!("DSC_0001{suffix}.NEF"), body, card, "DSC_0001.NEF");
        }
    }

    #[cfg(not(target_vendor = "apple"))]
    #[test]
    fn a_shot_has_one_folder_though_its_camera_gets_a_new_address() {
        let rig = Rig::with(&[], "home=%host%");
        LEFT.send(&mut rig.login(), 1, [1], &["JPG"]);
        let rig = rig.restart(|_| {});
        LEFT.send(&mut rig.login_from(2), 1, [1, 2], &["NEF"]);
        assert_eq!(rig.names(), ["127.0.0.1/DSC_0001.JPG", "127.0.0.1/DSC_0001.NEF", "127.0.0.2/DSC_0002.NEF"]);
    }

    #[test]
    fn a_voice_memo_or_sidecar_is_filed_beside_its_photo_before_or_after_it() {
        let rig = Rig::with(&[], "home=%shotdate%/%model%");
        LEFT.send(&mut rig.login(), 1, [1], &["WAV", "NEF"]);
        let rig = rig.restart(|_| {});
        LEFT.send(&mut rig.login(), 1, [1], &["XMP"]);
        assert_eq!(rig.names(), ["NEF", "WAV", "XMP"].map(|ending| format!("2024-05-01/Z 9/DSC_0001.{ending}")));
        let records = rig.server.folder().recent(9).unwrap();
        assert!(records.iter().all(|record| record.shot.is_some() && record.shot == records[0].shot));
    }
}
