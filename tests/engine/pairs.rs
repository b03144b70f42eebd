//! The files of one shot keep one number.

use crate::support::Rig;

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
