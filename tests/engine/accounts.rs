//! Logging in, and editing users and hosts beside a running server.

use crate::support::Rig;
use camdrop::{CameraFolders, ErrorKind, Host, ServerFolder, User};
use std::time::Instant;

fn user(name: &str, password: &str) -> User {
    let mut user = User::new(name);
    user.set_password(password).unwrap();
    user
}

#[test]
fn the_library_starts_with_no_users() {
    let dir = tempfile::tempdir().unwrap();
    crate::support::write_settings(dir.path(), &[]);
    let rig = Rig::open(dir);
    assert_eq!(rig.server.folder().users().unwrap(), []);
    assert_eq!(rig.connect().try_login("anonymous", "").code, 530);
}

#[test]
fn only_a_salted_hash_is_saved_and_only_its_owner_can_read_it() {
    let rig = Rig::new();
    let saved = ["a", "b"].map(|name| {
        rig.server.folder().add_user(&user(name, "hunter2")).unwrap();
        std::fs::read_to_string(rig.path(&format!("{name}.usr"))).unwrap().lines().last().unwrap().to_owned()
    });
    assert!(saved.iter().all(|line| line.starts_with("password_hash=pbkdf2-sha256$100000$")) && saved[0] != saved[1]);
    #[cfg(unix)]
    assert_eq!(std::os::unix::fs::MetadataExt::mode(&rig.path("a.usr").metadata().unwrap()) & 0o777, 0o600);
    rig.connect().logged_in("a", "hunter2");
}

#[test]
fn spaces_count_and_passwords_have_no_rules() {
    let rig = Rig::new();
    let long = "é".repeat(4000);
    for (name, password) in [(" a b ", " p = w "), ("long", &long), ("short", "1")] {
        rig.server.folder().add_user(&user(name, password)).unwrap();
        rig.connect().logged_in(name, password);
    }
    assert_eq!(rig.connect().try_login("a b", " p = w ").code, 530);
    assert_eq!(rig.connect().try_login(" a b ", "p = w").code, 530);
    assert_eq!(User::new("x").set_password("").unwrap_err().field(), Some("password"));
    assert_eq!(rig.server.folder().add_user(&User::new("x")).unwrap_err().field(), Some("password"));
}

#[test]
fn names_match_exactly_else_in_any_case_if_only_one_fits() {
    let rig = Rig::with(&[], "");
    rig.put("one.usr", "username=Jim\npassword=pw");
    rig.put("two.usr", "username=jim\npassword=pw");
    ["JANE", "Jim", "jim"]
        .iter()
        .for_each(|login| rig.login_as(login).store(&format!("{}", login.as_bytes()[0]), b"x"));
    assert_eq!([(); 3].map(|()| rig.stored().user), ["jane", "Jim", "jim"]);
    assert_eq!(rig.connect().try_login("JIM", "pw").code, 530);
}

#[test]
fn an_unknown_user_and_a_wrong_password_look_alike() {
    let rig = Rig::new();
    let [known, unknown] = ["jane", "nobody"].map(|name| {
        let mut client = rig.connect();
        (client.send(&format!("USER {name}")), client.send("PASS wrong"))
    });
    assert_eq!(known, unknown);
}

#[test]
fn a_repeat_login_skips_the_hash_but_notices_a_new_password() {
    let rig = Rig::new();
    rig.server.folder().add_user(&user("jim", "old")).unwrap();
    let time = || {
        let (client, started) = (rig.connect(), Instant::now());
        client.logged_in("jim", "old");
        started.elapsed()
    };
    let first = time();
    // The fastest of many, so that a busy machine cannot fail it.
    assert!((0..50).map(|_| time()).min().unwrap() * 3 < first);
    rig.server.folder().edit_user("jim", |jim| jim.set_password("new")).unwrap();
    assert_eq!(rig.connect().try_login("jim", "old").code, 530);
    rig.connect().logged_in("jim", "new");
}

#[test]
fn the_root_changes_with_the_next_upload_while_a_session_keeps_its_user() {
    let rig = Rig::with(&[], "home=%host%");
    let mut before = rig.login();
    rig.put("jane.usr", "password=pw\nhome=%host%/b");
    rig.put("hosts.cfg", "named=127.0.0.1");
    rig.set("root", "Images/new");
    rig.login().store("x", b"after");
    rig.server.folder().remove_user("jane").unwrap();
    before.store("x", b"before");
    rig.assert_tree(&[("new/127.0.0.1/x", b"before"), ("new/named/b/x", b"after")]);
    assert_eq!(rig.connect().try_login("jane", "pw").code, 530);
}

#[test]
fn a_user_is_cloned_whole_renamed_and_never_doubled() {
    let rig = Rig::with(&[], "prefix=p\ncamera_folders=drop-all\nresume=yes");
    let folder = rig.server.folder();
    let copy = folder.clone_user("jane", "jim").unwrap();
    assert_eq!((copy.prefix.as_str(), copy.camera_folders, copy.resume), ("p", CameraFolders::DropAll, true));
    assert_eq!(folder.clone_user("jane", "jim").unwrap_err().kind(), ErrorKind::AlreadyExists);
    assert_eq!(folder.edit_user("jim", |jim| jim.set("name", "jane")).unwrap_err().kind(), ErrorKind::AlreadyExists);
    folder.edit_user("jim", |jim| jim.set("name", "Jane")).unwrap();
    assert_eq!(folder.users().unwrap().iter().map(|user| user.name.as_str()).collect::<Vec<_>>(), ["Jane", "jane"]);
    assert!(!rig.path("jim.usr").exists());
    rig.login_as("Jane");
    assert_eq!(folder.remove_user("jim").unwrap_err().kind(), ErrorKind::NotFound);
}

#[test]
fn an_unknown_variable_is_refused_when_it_is_saved() {
    let rig = Rig::new();
    let folder = rig.server.folder();
    let assigned = folder.edit_user("jane", |jane| {
        jane.home = "%usr%".to_owned();
        Ok(())
    });
    let set = folder.edit_user("jane", |jane| jane.set("prefix", "%user%_%dat%"));
    for (error, field) in [
        (assigned.unwrap_err(), "home"),
        (set.unwrap_err(), "prefix"),
        (folder.change_settings(&[("root", Some("%x%"))]).unwrap_err(), "root"),
    ] {
        assert!(error.field() == Some(field) && error.to_string().contains("unknown variable"), "{error}");
    }
}

#[test]
fn hosts_are_added_edited_and_removed() {
    let dir = tempfile::tempdir().unwrap();
    let folder = ServerFolder::open(&dir).unwrap();
    let hosts = [Host::new(" #1 ", [10, 0, 0, 1].into()), Host::new("[b]", "fd00::2".parse().unwrap())];
    hosts.iter().for_each(|host| folder.add_host(host).unwrap());
    assert_eq!(folder.hosts().unwrap(), hosts);
    assert_eq!(
        folder.add_host(&Host::new("c", "::ffff:10.0.0.1".parse().unwrap())).unwrap_err().kind(),
        ErrorKind::AlreadyExists
    );
    assert_eq!(folder.add_host(&Host::new("a=b", [10, 0, 0, 3].into())).unwrap_err().field(), Some("name"));
    let edited = folder.edit_host("010.0.0.001", |host| {
        host.name = "a".to_owned();
        Ok(())
    });
    folder.remove_host("[b]").unwrap();
    assert_eq!(folder.hosts().unwrap(), [edited.unwrap()]);
}

#[test]
fn the_transcript_is_dated_masked_and_rotated() {
    let rig = Rig::with(&[], "log=true");
    rig.put("jim.usr", "password=pw");
    rig.login_as("jim");
    let mut client = rig.login();
    client.store("x.jpg", b"x");
    let transcript = std::fs::read_to_string(rig.path("jane.log")).unwrap();
    for expected in ["> USER jane", "> PASS ****", "logged in as jane", "> STOR x.jpg", "< 226 Stored"] {
        assert!(
            transcript.lines().any(|line| line.starts_with("20") && line.ends_with(expected)),
            "{expected} is not in {transcript}"
        );
    }
    assert!(!rig.path("jim.log").exists());
    for _ in 0..600 {
        client.expect(&format!("NOOP {}", "x".repeat(8000)), 200);
    }
    let sizes = ["jane.log", "jane.log.1"].map(|name| rig.path(name).metadata().unwrap().len());
    assert!(sizes[0] < 2 << 20 && sizes[1] < (2 << 20) + 9000, "{sizes:?}");
}

#[test]
fn removing_a_user_does_not_bring_a_copy_of_the_file_to_life() {
    let rig = Rig::new();
    rig.put("jane - Copy.usr", "username=jane\npassword=old");
    rig.server.folder().remove_user("jane").unwrap();
    assert_eq!(rig.connect().try_login("jane", "old").code, 530);
    assert!(rig.path("jane - Copy.removed").exists());
}
