//! Broken uploads, and resuming them.

use crate::support::{Rig, all_files, bytes, reset};
use camdrop::Outcome;
use std::net::Shutdown;

const NAME: &str = "DSC_0001.NEF";
const PART: &str = "DSC_0001.NEF.part";

#[test]
fn every_way_of_breaking_leaves_a_fragment_and_no_final_name() {
    for way in ["reset", "timeout", "abort", "abort after closing", "drop", "shutdown", "hang up", "crash"] {
        let rig = Rig::with(&[("data_timeout", if way == "timeout" { "2" } else { "60" })], "home=");
        let half = bytes(1, 70_000);
        let mut client = rig.login();
        let data = client.start_store(NAME, &half);
        match way {
            "reset" => reset(data),
            "abort" => client.write(b"ABOR\r\n"),
            "abort after closing" => {
                client.write(b"ABOR\r\n");
                drop(data);
            }
            "drop" => rig.server.drop_session(rig.server.sessions()[0].serial).unwrap(),
            "shutdown" => rig.server.shutdown(),
            "hang up" => client.socket().shutdown(Shutdown::Write).unwrap(),
            "crash" => {
                client.socket().shutdown(Shutdown::Write).unwrap();
                drop(data);
            }
            _ => {}
        }
        let record = rig.failed();
        assert_eq!((record.outcome, record.size), (Outcome::Fragment, 70_000), "{way}");
        assert_eq!(record.path, Some(rig.root().join(PART)));
        assert_eq!(client.reply().code, if matches!(way, "drop" | "shutdown") { 0 } else { 426 }, "{way}");
        rig.assert_tree(&[(PART, &half)]);
    }
}

#[test]
fn a_fragment_goes_once_a_file_that_begins_with_it_lands() {
    let rig = Rig::new();
    let [photo, other] = [1, 2].map(|seed| bytes(seed, 9000));
    let mut client = rig.login();
    client.break_store(NAME, &photo[..100]);
    client.store(NAME, &other);
    rig.assert_tree(&[(NAME, &other), (PART, &photo[..100])]);
    client.store(NAME, &photo);
    assert!(all_files(&rig.root()) == [(NAME.to_owned(), other), ("DSC_0001-2.NEF".to_owned(), photo)].into());
}

#[test]
fn fragments_are_protected_from_each_other() {
    let rig = Rig::new();
    let [one, two] = [1, 2].map(|seed| bytes(seed, 9000));
    let mut client = rig.login();
    for part in [&one[..100], &two[..300], &one[..200], &one[..50], &two[..300]] {
        client.break_store(NAME, part);
    }
    rig.assert_tree(&[(PART, &one[..200]), ("DSC_0001-2.NEF.part", &two[..300])]);
    client.store(NAME, &two);
    rig.assert_tree(&[(PART, &one[..200]), (NAME, &two)]);
}

#[test]
fn an_empty_fragment_and_one_that_a_stored_file_holds_are_not_kept() {
    let rig = Rig::new();
    let mut client = rig.login();
    client.break_store("empty/x.jpg", b"");
    client.store(NAME, b"the whole photo");
    client.break_store(NAME, b"the whole");
    assert!(all_files(&rig.root()) == [(NAME.to_owned(), b"the whole photo".to_vec())].into());
    assert!(!rig.root().join("empty").exists());
}

#[test]
fn what_a_crash_left_becomes_a_fragment_at_the_next_start() {
    let rig = Rig::with(&[], "home=\nresume=true");
    let deep = format!("{}/100%/{NAME}", "long folder ".repeat(12).trim());
    let mut clients = [rig.login(), rig.login(), rig.login()];
    let open = [(NAME, &b"half"[..]), (&deep, b"deep half"), ("empty.jpg", b"")];
    let _data: Vec<_> =
        clients.iter_mut().zip(open).map(|(client, (name, half))| client.start_store(name, half)).collect();
    let at_the_crash = all_files(&rig.root());
    let rig = rig.restart(|dir| {
        std::fs::remove_dir_all(dir.join("Images")).unwrap();
        std::fs::create_dir_all(dir.join("Images/.camdrop")).unwrap();
        at_the_crash.iter().for_each(|(path, bytes)| std::fs::write(dir.join("Images").join(path), bytes).unwrap());
    });
    rig.assert_tree(&[(PART, b"half"), (&format!("{deep}.part"), b"deep half")]);
    assert!(all_files(&rig.root()).keys().all(|path| !path.ends_with(".tmp") && !path.ends_with(".to")));
    assert_eq!(rig.login().expect(&format!("SIZE {deep}"), 213), "213 9");
}

#[test]
fn a_second_server_leaves_a_live_upload_alone() {
    let rig = Rig::new();
    let mut client = rig.login();
    let data = client.start_store(NAME, b"still coming");
    drop(camdrop::Server::open(&rig.dir).unwrap());
    assert_eq!(rig.names(), [""; 0]);
    drop(data);
    assert_eq!(client.reply().code, 226);
    rig.assert_tree(&[(NAME, b"still coming")]);
}

#[test]
fn with_resume_a_fragment_is_continued_at_a_checked_offset() {
    let photo = bytes(1, 300_000);
    for (restart, verb, from) in
        [(Some(200_000), "STOR", 200_000), (Some(150_000), "STOR", 150_000), (None, "APPE", 200_000)]
    {
        let rig = Rig::with(&[], "home=\nresume=true");
        rig.login().break_store(NAME, &photo[..200_000]);
        let mut client = rig.login();
        assert_eq!(client.expect(&format!("SIZE {NAME}"), 213), "213 200000");
        client.expect("REST 200001", 350);
        assert_eq!(client.try_store(NAME, b"beyond the end").code, 554);
        if let Some(offset) = restart {
            client.expect(&format!("REST {offset}"), 350);
        }
        assert_eq!(client.transfer(&format!("{verb} {NAME}"), &photo[from..]).code, 226);
        assert!(all_files(&rig.root()) == [(NAME.to_owned(), photo.clone())].into());
    }
}

#[test]
fn only_its_own_user_sees_or_continues_a_fragment() {
    let rig = Rig::with(&[], "home=\nresume=true");
    rig.put("jim.usr", "password=pw\nhome=\nresume=true");
    rig.login().break_store(NAME, b"jane's half");
    let mut jim = rig.login_as("jim");
    jim.expect(&format!("SIZE {NAME}"), 550);
    jim.expect("REST 4", 350);
    assert_eq!(jim.try_store(NAME, b"tail").code, 554);
    assert_eq!(jim.transfer(&format!("APPE {NAME}"), b"jim's photo").code, 226);
    rig.assert_tree(&[(NAME, b"jim's photo"), (PART, b"jane's half")]);
}

#[test]
fn without_resume_nothing_is_continued() {
    let rig = Rig::new();
    let mut client = rig.login();
    client.break_store(NAME, b"half");
    client.expect(&format!("SIZE {NAME}"), 550);
    client.expect("REST 4", 554);
    assert_eq!(client.transfer(&format!("APPE {NAME}"), b" and the rest").code, 554);
    client.expect("REST 0", 350);
    client.store("a.jpg", b"by STOR");
    assert_eq!(client.transfer("APPE b.jpg", b"by APPE").code, 226);
    rig.assert_tree(&[(PART, b"half"), ("a.jpg", b"by STOR"), ("b.jpg", b"by APPE")]);
}

#[test]
fn nothing_appends_to_a_finished_file() {
    let rig = Rig::with(&[], "home=\nresume=true");
    let mut client = rig.login();
    client.store(NAME, b"finished");
    assert_eq!(client.transfer(&format!("APPE {NAME}"), b"more").code, 550);
    client.expect("REST 8", 350);
    assert_eq!(client.try_store(NAME, b"more").code, 554);
    rig.assert_tree(&[(NAME, b"finished")]);
}
