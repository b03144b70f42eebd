//! Nothing comes out, and a session can touch only what it created.

use crate::support::{Client, Rig};
use camdrop::{Event, Outcome};
use std::time::{Duration, UNIX_EPOCH};

fn probe(client: &mut Client, name: &str) -> [String; 6] {
    ["SIZE", "MDTM", "MFMT 20031213095201", "RNFR", "DELE", "RETR"]
        .map(|verb| client.expect(&format!("{verb} {name}"), 550))
}

#[test]
fn listings_show_one_entry_whatever_is_asked() {
    let rig = Rig::new();
    let mut client = rig.login();
    client.store("secret.jpg", b"x");
    for command in ["LIST", "LIST -a", "LIST -la x", "LIST secret.jpg"] {
        let listing = client.list(command);
        let columns: Vec<_> = listing.split_whitespace().collect();
        assert_eq!(
            columns,
            ["-r--r--r--", "1", "ftp", "ftp", "0", "Jan", "01", "2005", "Directory", "Listings", "Disabled"]
        );
    }
    assert_eq!(client.list("NLST *.jpg"), "Directory Listings Disabled\r\n");
    assert_eq!(client.expect("STAT secret.jpg", 213), client.expect("STAT absent.jpg", 213));
    client.expect("RETR secret.jpg", 550);
}

#[test]
fn an_existing_file_and_a_missing_one_look_alike() {
    let rig = Rig::new();
    rig.login().store("there.jpg", b"x");
    let mut client = rig.login();
    assert_eq!(probe(&mut client, "there.jpg"), probe(&mut client, "absent.jpg"));
    let replies = [("there.jpg", "x"), ("there.jpg", "y"), ("absent.jpg", "z")]
        .map(|(name, photo)| client.try_store(name, photo.as_bytes()));
    assert!(replies.iter().all(|reply| *reply == replies[0] && reply.code == 226));
}

#[test]
fn a_session_can_measure_date_rename_and_delete_its_own_file() {
    let rig = Rig::with(&[], "home=\nprefix=p_");
    rig.put("Images/p_0001.JPG", "older");
    let mut client = rig.login();
    client.store("DSC_0001.JPG", b"mine");
    assert_eq!(client.expect("SIZE /DSC_0001.JPG", 213), "213 4");
    assert_eq!(client.expect("MFMT 20031213095201.5 DSC_0001.JPG", 213), "213 Modify=20031213095201; DSC_0001.JPG");
    client.expect("MFMT 20031313095201 DSC_0001.JPG", 501);
    assert_eq!(client.expect("MDTM DSC_0001.JPG", 213), "213 20031213095201");
    assert_eq!(
        rig.root().join("p_0001-2.JPG").metadata().unwrap().modified().unwrap(),
        UNIX_EPOCH + Duration::from_secs(1_071_309_121)
    );
    client.expect("RNFR DSC_0001.JPG", 350);
    client.expect("RNTO ../../%user%/IMG_0002.JPG", 250);
    rig.assert_tree(&[("p_0001.JPG", b"older"), ("jane/p_0002.JPG", b"mine")]);
    assert_eq!((rig.stored().renamed_from, rig.stored().renamed_from), (None, Some(rig.root().join("p_0001-2.JPG"))));
    client.expect("DELE DSC_0001.JPG", 550);
    client.expect("DELE %user%/IMG_0002.JPG", 250);
    assert_eq!(
        rig.event(|event| if let Event::Deleted(record) = event { Some(record.outcome) } else { None }),
        Outcome::Deleted
    );
    rig.assert_tree(&[("p_0001.JPG", b"older")]);
}

/// Dates and deletes the file, and gives the replies, which must not show whose it is.
fn use_up(client: &mut Client, name: &str) -> [String; 6] {
    let steps =
        [("SIZE", 213), ("MFMT 20031213095201", 213), ("MDTM", 213), ("RNFR", 350), ("DELE", 250), ("SIZE", 550)];
    steps.map(|(verb, code)| client.expect(&format!("{verb} {name}"), code))
}

#[track_caller]
fn assert_untouched(rig: &Rig, content: &[u8]) {
    rig.assert_tree(&[("x.jpg", content)]);
    assert!(
        rig.root().join("x.jpg").metadata().unwrap().modified().unwrap()
            > UNIX_EPOCH + Duration::from_secs(1_600_000_000)
    );
}

#[test]
fn an_upload_that_merged_is_answered_like_any_other_and_the_older_file_stays() {
    let alone = Rig::new();
    let mut client = alone.login();
    client.store("x.jpg", b"photo");
    let usual = use_up(&mut client, "x.jpg");
    for (earlier, kept) in [("photo", "photo"), ("pho", "photo"), ("photo and more", "photo and more")] {
        let rig = Rig::new();
        rig.put("Images/x.jpg", earlier);
        let mut client = rig.login();
        client.store("x.jpg", b"photo");
        assert_eq!(use_up(&mut client, "x.jpg"), usual);
        assert_untouched(&rig, kept.as_bytes());
    }
}

#[test]
fn a_file_that_another_sender_was_told_is_safe_cannot_be_deleted() {
    let rig = Rig::new();
    let mut creator = rig.login();
    creator.store("x.jpg", b"photo");
    creator.store("x.jpg", b"photo");
    rig.login().store("x.jpg", b"photo");
    use_up(&mut creator, "x.jpg");
    assert_untouched(&rig, b"photo");
}

#[cfg(unix)]
#[test]
fn nor_when_that_sender_used_another_server() {
    let rig = Rig::new();
    let mut creator = rig.login();
    creator.store("x.jpg", b"photo");
    rig.neighbour().login().store("x.jpg", b"photo");
    use_up(&mut creator, "x.jpg");
    assert_untouched(&rig, b"photo");
}

#[test]
fn a_rename_to_the_same_name_in_any_case_keeps_the_file() {
    for options in ["home=", "home=\noverwrite=true"] {
        let rig = Rig::with(&[], options);
        let mut client = rig.login();
        client.store("x.jpg", b"photo");
        for new_name in ["x.jpg", "X.JPG"] {
            client.expect("RNFR x.jpg", 350);
            client.expect(&format!("RNTO {new_name}"), 250);
            assert_eq!(rig.tree().into_values().collect::<Vec<_>>(), [b"photo"]);
        }
    }
}

#[test]
fn rnto_must_follow_rnfr() {
    let rig = Rig::new();
    let mut client = rig.login();
    client.store("x.jpg", b"photo");
    client.expect("RNFR x.jpg", 350);
    client.expect("PWD", 257);
    client.expect("RNTO y.jpg", 503);
}
