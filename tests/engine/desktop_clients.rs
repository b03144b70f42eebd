//! What desktop programs and libraries send: deletions, temporary names, resumes, listings and early hang-ups.

use crate::support::frames::Body;
use crate::support::{Client, Rig, all_files, bytes, wait_until};
use camdrop::{ErrorKind, Outcome, WarningKind};
use std::io::Write;

/// FluentFTP's default upload.
fn delete_then_store(client: &mut Client, name: &str, content: &[u8]) {
    if client.send(&format!("SIZE {name}")).code == 213 {
        client.expect(&format!("DELE {name}"), 250);
    }
    client.store(name, content);
}

fn rename(client: &mut Client, from: &str, to: &str) {
    client.expect(&format!("RNFR {from}"), 350);
    client.expect(&format!("RNTO {to}"), 250);
}

#[test]
fn a_deleted_photo_comes_back_when_a_different_one_takes_its_name() {
    let rig = Rig::new();
    let mut client = rig.login();
    for content in ["first", "second", "second", "third"] {
        delete_then_store(&mut client, "DSC_0001.JPG", content.as_bytes());
    }
    rig.assert_tree(&[("DSC_0001.JPG", b"first"), ("DSC_0001-2.JPG", b"second"), ("DSC_0001-3.JPG", b"third")]);
    assert_eq!((all_files(&rig.root()).len(), rig.server.folder().set_aside().unwrap()), (3, vec![]));
    assert!(rig.gaps().iter().all(|run| run.incomplete.is_empty() && run.missing.is_empty()), "{:?}", rig.runs());
}

#[test]
fn also_after_a_restart_and_when_the_new_one_arrives_by_a_rename() {
    let rig = Rig::new();
    let mut client = rig.login();
    client.store("a/x.JPG", b"first");
    client.expect("DELE a/x.JPG", 250);
    let rig = rig.restart(|_| {});
    let mut client = rig.login();
    client.store("a/x.tmp", b"second");
    rename(&mut client, "a/x.tmp", "a/x.JPG");
    rig.assert_tree(&[("a/x.JPG", b"first"), ("a/x-2.JPG", b"second")]);
}

#[test]
fn the_operator_can_list_and_restore_what_was_set_aside_for_seven_days() {
    let rig = Rig::new();
    rig.put("Images/DSC_0001.JPG", "older");
    let mut client = rig.login();
    for name in ["DSC_0001.JPG", "old.JPG"] {
        client.store(name, b"mine");
        client.expect(&format!("DELE {name}"), 250);
    }
    let folder = rig.server.folder().clone();
    let listed = folder.set_aside().unwrap();
    assert_eq!((&listed[0].path, listed[0].size, listed.len()), (&rig.root().join("DSC_0001-2.JPG"), 4, 2));
    assert_eq!(folder.restore_set_aside(&listed[0].id).unwrap(), listed[0].path);
    assert_eq!(folder.restore_set_aside(&listed[0].id).unwrap_err().kind(), ErrorKind::NotFound);
    assert_eq!(rig.runs(), ["1-1", "0-0 old.JPG:Deleted"]);
    let age_by = |days: u64| {
        let note = folder.path().join(format!("Images/.camdrop/.{}.was", listed[1].id));
        let mut value: serde_json::Value = serde_json::from_slice(&std::fs::read(&note).unwrap()).unwrap();
        value["since"] = (value["since"].as_u64().unwrap() - days * 86_400).into();
        std::fs::write(note, value.to_string()).unwrap();
    };
    let rig = rig.restart(|_| age_by(6));
    assert_eq!(folder.set_aside().unwrap().len(), 1);
    let rig = rig.restart(|_| age_by(2));
    assert_eq!(all_files(&rig.root()).into_keys().collect::<Vec<_>>(), ["DSC_0001-2.JPG", "DSC_0001.JPG"]);
}

#[test]
fn appe_continues_at_the_length_that_size_told_or_is_refused() {
    let (photo, other) = (bytes(1, 300_000), bytes(2, 300_000));
    for (meanwhile, len, code) in [(&photo, 150_000, 226), (&other, 150_000, 554), (&photo, 300_000, 554)] {
        let rig = Rig::with(&[], "home=\nresume=true");
        rig.login().break_store("x.NEF", &photo[..100_000]);
        let mut client = rig.login();
        assert_eq!(client.expect("SIZE x.NEF", 213), "213 100000");
        match len {
            300_000 => rig.login().store("x.NEF", meanwhile),
            _ => {
                // The later fragment must have the later time, on a volume that counts in clock ticks too.
                let fragment = std::fs::File::options().write(true).open(rig.root().join("x.NEF.part")).unwrap();
                fragment.set_modified(std::time::UNIX_EPOCH).unwrap();
                drop(fragment);
                rig.login().break_store("x.NEF", &meanwhile[..len]);
            }
        }
        assert_eq!(client.transfer("APPE x.NEF", &photo[100_000..]).code, code);
        assert!(rig.tree().iter().all(|(name, content)| name.ends_with(".part") || *content == photo));
        assert!(code != 226 || rig.names() == ["x.NEF"]);
    }
}

#[test]
fn appe_never_continues_a_fragment_that_the_session_was_not_told_of() {
    let (rig, photo) = (Rig::with(&[], "home=\nresume=true"), bytes(1, 9000));
    let (mut asked, mut unasked) = (rig.login(), rig.login());
    asked.expect("SIZE x.NEF", 550);
    rig.login().break_store("x.NEF", &photo[..5000]);
    assert_eq!(unasked.transfer("APPE x.NEF", &photo[4000..]).code, 554);
    assert_eq!(asked.transfer("APPE x.NEF", &photo).code, 226);
    rig.assert_tree(&[("x.NEF", &photo)]);
}

#[test]
fn a_temporary_name_that_a_failed_try_left_is_cleared_away_by_the_rename() {
    let photo = bytes(1, 9000);
    for temporary in ["x.NEF.tmp", ".in.x.NEF", "upload.tmp"] {
        for (len, is_reset, restarts) in
            [(5000, true, false), (5000, false, false), (9000, false, false), (9000, false, true)]
        {
            let mut rig = Rig::new();
            if is_reset {
                rig.login().break_store(temporary, &photo[..len])
            } else {
                rig.login().store(temporary, &photo[..len])
            }
            rig = if restarts { rig.restart(|_| {}) } else { rig };
            let mut client = rig.login();
            client.store(temporary, &photo);
            assert_eq!(client.expect(&format!("SIZE {temporary}"), 213), "213 9000");
            rename(&mut client, temporary, "x.NEF");
            assert!(
                all_files(&rig.root()) == [("x.NEF".to_owned(), photo.clone())].into(),
                "{temporary} {len}: {:?}",
                rig.names()
            );
        }
    }
}

#[test]
fn a_rename_takes_nothing_from_another_user_nor_a_photos_proper_name() {
    for (first, name) in [("jim", "x.NEF.tmp"), ("jane", "y.NEF")] {
        let rig = Rig::new();
        rig.put("jim.usr", "password=pw\nhome=");
        rig.login_as(first).store(name, b"photo");
        let mut client = rig.login();
        client.store(name, b"photo");
        rename(&mut client, name, "x.NEF");
        rig.assert_tree(&[(name, b"photo"), ("x.NEF", b"photo")]);
    }
}

#[test]
fn with_listing_own_a_users_sessions_see_what_they_sent_under_the_names_that_they_sent() {
    let rig = Rig::with(&[], "home=\nlisting=own\nprefix=p_");
    rig.put("jim.usr", "password=pw\nhome=\nlisting=own");
    rig.put("Images/p_0001.JPG", "older");
    let mut client = rig.login();
    client.store("a/DSC_0002.JPG.partial", b"two");
    client.store("DSC_0001.JPG", b"one!");
    client.expect("MFMT 20031213095201 DSC_0001.JPG", 213);
    drop(client);
    let mut other = rig.login();
    let listing = other.list("LIST -la");
    let rows: Vec<Vec<_>> = listing.lines().map(|line| line.split_whitespace().collect()).collect();
    assert_eq!(rows[0], ["-rw-r--r--", "1", "ftp", "ftp", "4", "Dec", "13", "2003", "DSC_0001.JPG"]);
    assert_eq!((rows[1][0], rows[1][8], rows.len()), ("drwxr-xr-x", "a", 2));
    rename(&mut other, "a/DSC_0002.JPG.partial", "a/DSC_0002.JPG");
    assert_eq!(
        [other.list("NLST a"), other.list("NLST a/DSC_0002.JPG"), other.list("NLST b")],
        ["DSC_0002.JPG\r\n", "DSC_0002.JPG\r\n", ""]
    );
    assert_eq!(rig.names(), ["a/p_0002.JPG", "p_0001-2.JPG", "p_0001.JPG"]);
    assert_eq!(rig.login_as("jim").list("NLST"), "");
    #[cfg(not(target_vendor = "apple"))]
    rig.login_from(2).expect("SIZE DSC_0001.JPG", 550);
    assert!(rig.server.warnings().iter().all(|warning| warning.kind != WarningKind::Listing));
}

#[test]
fn without_it_a_client_that_needs_it_is_pointed_to_the_key() {
    let rig = Rig::new();
    rig.login().store("x.JPG.3f2a.partial", b"x");
    assert!(rig.warning(WarningKind::Listing).fix.contains("listing=own"));
}

#[test]
fn a_jpeg_that_is_provably_whole_gets_its_name_though_the_client_hangs_up_at_once() {
    let whole = Body("3001").file(1, 1, "DSC_0001.JPG");
    let rig = Rig::with(&[("sync", "false")], "home=");
    for (round, closes_control_first) in (0..10).zip([true, false].into_iter().cycle()) {
        let name = format!("{round}.JPG");
        let mut client = rig.login();
        let mut data = client.start_store(&name, &whole[..100]);
        let client = (!closes_control_first).then_some(client);
        data.write_all(&whole[100..]).unwrap();
        drop((data, client));
        assert_eq!(rig.stored().path, Some(rig.root().join(name)));
    }
    let mut client = rig.login();
    let data = client.start_store("half.JPG", &whole[..whole.len() - 1]);
    drop((client, data));
    assert_eq!(rig.failed().outcome, Outcome::Fragment);
}

#[test]
fn anonymous_logins_are_off_until_a_user_stands_in_for_them() {
    let rig = Rig::with(&[], "");
    assert_eq!(rig.connect().try_login("anonymous", "guest@").code, 530);
    let fix = rig.warning(WarningKind::UnknownUser).fix;
    assert!(fix.contains("enter a user and password") && fix.contains("set anonymous"), "{fix}");
    assert_eq!(rig.connect().try_login("jane", "").code, 530);
    assert!(rig.warning(WarningKind::WrongPassword).fix.contains("set anonymous to \"jane\""));
    rig.set("anonymous", "jane");
    rig.connect().logged_in("Anonymous", "guest@").store("a", b"x");
    rig.connect().logged_in("ftp/p_", "").store("b", b"x");
    let mut without_pass = rig.connect();
    without_pass.expect("USER anonymous", 331);
    without_pass.store("c", b"x");
    assert_eq!(rig.names(), ["jane/a", "jane/c", "jane/p_b"]);
    assert_eq!(rig.connect().try_login("jane", "").code, 530, "her own name still needs her password");
}

#[test]
fn a_full_address_gives_up_its_longest_idle_session_and_never_one_that_is_sending() {
    let rig = Rig::with(&[("max_sessions_per_address", "3")], "home=");
    let mut sending = rig.login();
    let data = sending.start_store("x.NEF", b"photo");
    let (mut oldest, mut newer) = (rig.login(), rig.login());
    let mut newcomer = None;
    wait_until("a session has been idle for long enough", || {
        newer.expect("NOOP", 200);
        newcomer.insert(Client::dial(rig.address.ip(), rig.address).unwrap()).reply().code == 220
    });
    assert_eq!((oldest.reply().code, newer.send("NOOP").code), (0, 200));
    drop(data);
    assert_eq!(sending.reply().code, 226);
}

#[cfg(feature = "tls")]
#[test]
fn a_camera_with_old_encryption_is_told_apart_by_what_it_offers() {
    let with_length =
        |bytes: usize, body: &[u8]| [&body.len().to_be_bytes()[size_of::<usize>() - bytes..], body].concat();
    // Signature algorithms, groups and point formats, as a client of TLS 1.2 sends them.
    let extensions = [0, 13, 0, 4, 0, 2, 4, 1, 0, 10, 0, 4, 0, 2, 0, 23, 0, 11, 0, 2, 1, 0];
    for (minor, suite, extensions, expected) in [
        (1, [0xC0, 0x13], &[][..], "offers only TLS 1.0"),
        (2, [0xC0, 0x13], &[], "offers only TLS 1.1"),
        (3, [0xC0, 0x27], &extensions, "offers only CBC cipher suites"),
        (3, [0x00, 0x9C], &extensions, "offers only cipher suites without ECDHE"),
    ] {
        let rig = Rig::new();
        let hello =
            [&[3, minor][..], &[7; 32], &[0], &with_length(2, &suite), &[1, 0], &with_length(2, extensions)].concat();
        let mut client = rig.connect();
        client.expect("AUTH TLS", 234);
        client.write(&[&[0x16, 3, 1][..], &with_length(2, &[&[1][..], &with_length(3, &hello)].concat())].concat());
        let warning = rig.warning(WarningKind::Tls);
        assert!(
            warning.message.contains(expected) && warning.fix.contains("firmware, or set it to plain FTP"),
            "{warning}"
        );
    }
}
