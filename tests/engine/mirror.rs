//! The second copy, and a whole job played through.

use crate::support::{Rig, all_files, assert_tree, bytes, tree, wait_until};
use camdrop::{HistoryFilter, WarningKind};

fn wait_for_mirror(rig: &Rig) {
    wait_until("the mirror has caught up", || rig.server.status().mirror_waiting == Some(0));
}

fn unplug(rig: &Rig) {
    wait_for_mirror(rig);
    wait_until("the mirror can be taken away", || std::fs::rename(rig.path("Mirror"), rig.path("Unplugged")).is_ok());
}

#[test]
fn each_stored_photo_is_copied_under_the_same_rules() {
    let rig = Rig::with(&[("mirror", "Mirror/%ipaddress%")], "");
    rig.put("Mirror/127.0.0.1/jane/b.jpg", "somebody else's");
    let photo = bytes(1, 20_000_000);
    let mut client = rig.login();
    client.store("a.jpg", &photo[..100]);
    wait_for_mirror(&rig);
    client.store("a.jpg", &photo);
    client.store("b.jpg", b"b");
    client.store("b.jpg", b"b");
    client.break_store("c.jpg", b"half");
    wait_for_mirror(&rig);
    assert_tree(
        &rig.path("Mirror/127.0.0.1/jane"),
        &[("a.jpg", &photo), ("b.jpg", b"somebody else's"), ("b-2.jpg", b"b")],
    );
    assert_eq!(all_files(&rig.path("Mirror")).len(), 3);
}

#[test]
fn an_unplugged_mirror_warns_and_catches_up_after_a_restart() {
    let rig = Rig::with(&[("mirror", "Mirror")], "home=");
    rig.login().store("a", b"a");
    unplug(&rig);
    ["b", "c"].iter().for_each(|name| rig.login().store(name, name.as_bytes()));
    assert!(rig.warning(WarningKind::Mirror).message.contains("is not there"));
    wait_until("both are counted", || rig.server.status().mirror_waiting == Some(2));
    let rig = rig.restart(|_| {});
    wait_until("both are counted again", || rig.server.status().mirror_waiting == Some(2));
    assert!(!rig.path("Mirror").exists());
    std::fs::rename(rig.path("Unplugged"), rig.path("Mirror")).unwrap();
    wait_for_mirror(&rig);
    assert_tree(&rig.path("Mirror"), &[("a", b"a"), ("b", b"b"), ("c", b"c")]);
    wait_until("the warning is gone", || {
        rig.server.warnings().iter().all(|warning| warning.kind != WarningKind::Mirror)
    });
}

#[test]
fn a_photo_that_cannot_be_copied_holds_up_no_other() {
    let rig = Rig::with(&[("mirror", "Mirror")], "home=");
    rig.put("Mirror/blocked", "a file where a folder is needed");
    ["blocked/a", "b"].iter().for_each(|name| rig.login().store(name, b"x"));
    wait_until("the other is copied", || {
        rig.path("Mirror/b").exists() && rig.server.status().mirror_waiting == Some(1)
    });
    let rig = rig.restart(|dir| std::fs::remove_file(dir.join("Mirror/blocked")).unwrap());
    wait_for_mirror(&rig);
    assert_tree(&rig.path("Mirror"), &[("b", b"x"), ("blocked/a", b"x")]);
}

#[cfg(unix)]
#[test]
fn a_waiting_photo_is_delivered_even_while_the_journal_cannot_be_read() {
    let rig = Rig::with(&[("mirror", "Mirror")], "home=");
    rig.put("Mirror/blocked", "a file where a folder is needed");
    rig.login().store("blocked/a", b"x");
    rig.warning(WarningKind::Mirror);
    // A link to itself cannot be opened, even by root.
    std::os::unix::fs::symlink("journal.jsonl", rig.path("loop")).unwrap();
    std::fs::rename(rig.path("loop"), rig.path("journal.jsonl")).unwrap();
    std::fs::remove_file(rig.path("Mirror/blocked")).unwrap();
    wait_for_mirror(&rig);
    assert_tree(&rig.path("Mirror"), &[("blocked/a", b"x")]);
}

#[test]
fn a_photo_that_was_moved_away_first_is_copied_all_the_same() {
    let rig = Rig::with(&[("mirror", "Mirror")], "home=");
    unplug(&rig);
    rig.login().store("a", b"a");
    rig.warning(WarningKind::Mirror);
    std::fs::remove_file(rig.root().join("a")).unwrap();
    std::fs::rename(rig.path("Unplugged"), rig.path("Mirror")).unwrap();
    wait_for_mirror(&rig);
    assert_tree(&rig.path("Mirror"), &[("a", b"a")]);
}

#[test]
fn a_rename_reaches_the_mirror_and_a_deletion_does_not() {
    let rig = Rig::with(&[("mirror", "Mirror")], "home=");
    let mut client = rig.login();
    client.store("upload.tmp", b"x");
    wait_for_mirror(&rig);
    client.expect("RNFR upload.tmp", 350);
    client.expect("RNTO snap.jpg", 250);
    wait_for_mirror(&rig);
    client.expect("DELE snap.jpg", 250);
    assert_tree(&rig.path("Mirror"), &[("snap.jpg", b"x")]);
}

#[test]
fn a_whole_job_is_accounted_for() {
    let rig = Rig::with(&[("mirror", "Mirror")], "home=wedding");
    rig.put("jim.usr", "password=pw\nhome=wedding");
    let photo = |user: &str, frame: u64, extension: &str| {
        bytes(frame * 1000 + u64::from(user.as_bytes()[1]) + u64::from(extension.as_bytes()[0]) * 2, 30_000)
    };
    let (mut expected, mut story) = (crate::support::Tree::new(), Vec::new());
    for frame in 1..=6 {
        match frame {
            3 => unplug(&rig),
            5 => std::fs::rename(rig.path("Unplugged"), rig.path("Mirror")).unwrap(),
            _ => {}
        }
        let senders: &[&str] = match frame {
            2 => &["jim"],
            5 => &["jane"],
            _ => &["jane", "jim"],
        };
        // The second camera's RAW overtakes the first one's.
        let jpegs = senders.iter().map(|user| (*user, "JPG"));
        for (user, extension) in jpegs.chain(senders.iter().rev().map(|user| (*user, "NEF"))) {
            let (name, content) = (format!("DSC_000{frame}.{extension}"), photo(user, frame, extension));
            if (user, frame, extension) == ("jim", 4, "NEF") {
                rig.login_as(user).break_store(&name, &content[..9000]);
                story.push(format!("{user} {name} fragment {name}.part"));
            }
            rig.login_as(user).store(&name, &content);
            let (stored, outcome) =
                if user == senders[0] { (name.clone(), "new") } else { (name.replace('.', "-2."), "numbered") };
            story.push(format!("{user} {name} {outcome} {stored}"));
            expected.insert(format!("wedding/{stored}"), content);
        }
    }
    wait_for_mirror(&rig);
    assert_eq!(expected.len(), 20);
    assert!(all_files(&rig.root()) == expected, "{:?}", rig.names());
    assert!(tree(&rig.path("Mirror")) == expected);
    let (folder, all) = (rig.server.folder(), HistoryFilter::default());
    let told = folder.history(&all).unwrap().map(Result::unwrap).map(|record| {
        format!(
            "{} {} {} {}",
            record.user,
            record.original_name(),
            record.outcome.name(),
            record.path.as_ref().unwrap().file_name().unwrap().display()
        )
    });
    assert_eq!(told.collect::<Vec<_>>(), story);
    let gaps: Vec<_> = folder
        .gaps(&all)
        .unwrap()
        .iter()
        .map(|gaps| {
            format!(
                "{} {} {:?}",
                gaps.user,
                gaps.received,
                gaps.missing.iter().map(ToString::to_string).collect::<Vec<_>>()
            )
        })
        .collect();
    assert_eq!(gaps, ["jane 5 [\"0002\"]", "jim 5 [\"0005\"]"]);
}
