//! The second root, with roots that vanish. Full and failing disks are in the library's fault tests.

use crate::support::{Rig, assert_tree, bytes};
use camdrop::{Event, Outcome, PreviewRequest, WarningKind};

const NAME: &str = "DSC_0001.NEF";

fn failed_over() -> Rig {
    let rig = Rig::with(&[("failover", "Spare")], "home=");
    let mut client = rig.login();
    client.store(NAME, b"first");
    client.store("DSC_0002.NEF", b"a failed");
    client.break_store("DSC_0003.NEF", b"bro");
    std::fs::rename(rig.root(), rig.path("Away")).unwrap();
    client.store("x.jpg", b"while away");
    assert_eq!(
        rig.event(|event| if let Event::Failover { root, .. } = event { Some(root) } else { None }),
        rig.path("Spare")
    );
    rig
}

#[test]
fn a_root_that_vanishes_fails_over_until_it_is_reset() {
    let rig = failed_over();
    assert!(!rig.root().exists());
    assert!(rig.server.status().failed_over);
    assert_eq!(rig.server.status().root, rig.path("Spare"));
    assert_eq!(rig.server.preview(&PreviewRequest::new("jane", "p.jpg")).unwrap(), rig.path("Spare").join("p.jpg"));
    std::fs::rename(rig.path("Away"), rig.root()).unwrap();
    rig.login().store("y.jpg", b"still there");
    rig.server.reset_failover().unwrap();
    assert!(!rig.server.status().failed_over);
    rig.login().store("z.jpg", b"back");
    assert_tree(&rig.path("Spare"), &[("x.jpg", b"while away"), ("y.jpg", b"still there")]);
    assert_eq!(rig.tree()["z.jpg"], b"back");
}

#[test]
fn a_restart_ends_the_failover() {
    let rig = failed_over().restart(|dir| std::fs::rename(dir.join("Away"), dir.join("Images")).unwrap());
    rig.login().store("z.jpg", b"back");
    assert_eq!(rig.tree()["z.jpg"], b"back");
}

#[test]
fn a_reset_is_refused_while_the_root_cannot_be_written() {
    let rig = failed_over();
    rig.put("Images", "a file in its place");
    assert!(rig.server.reset_failover().unwrap_err().to_string().contains("Images"));
    assert!(rig.server.status().failed_over);
}

#[test]
fn protection_looks_at_both_roots() {
    let rig = failed_over();
    std::fs::rename(rig.path("Away"), rig.root()).unwrap();
    rig.stored();
    let mut client = rig.login();
    for (name, photo, outcome) in [
        (NAME, "first", Outcome::Duplicate),
        (NAME, "another", Outcome::Numbered),
        ("DSC_0002.NEF", "a failed try, now whole", Outcome::Completed),
        ("DSC_0003.NEF", "broken no more", Outcome::New),
    ] {
        client.store(name, photo.as_bytes());
        assert_eq!(rig.stored().outcome, outcome);
    }
    rig.assert_tree(&[(NAME, b"first")]);
    assert_tree(
        &rig.path("Spare"),
        &[
            ("DSC_0001-2.NEF", b"another"),
            ("DSC_0002.NEF", b"a failed try, now whole"),
            ("DSC_0003.NEF", b"broken no more"),
            ("x.jpg", b"while away"),
        ],
    );
}

#[cfg(unix)]
#[test]
fn a_root_that_vanishes_in_mid_file_goes_unnoticed_by_the_camera() {
    use std::io::Write;
    for (settings, lands_in) in [(&[("failover", "Spare/%user%")][..], "Spare/jane"), (&[], "Images")] {
        let rig = Rig::with(settings, "home=");
        let photo = bytes(1, 400_000);
        let mut client = rig.login();
        let mut data = client.start_store(NAME, &photo[..200_000]);
        std::fs::remove_dir_all(rig.root()).unwrap();
        data.write_all(&photo[200_000..]).unwrap();
        drop(data);
        assert_eq!(client.reply().code, 226);
        assert_tree(&rig.path(lands_in), &[(NAME, &photo)]);
    }
}

#[test]
fn with_no_root_to_write_to_the_camera_is_refused_and_the_operator_told() {
    let rig = Rig::with(&[("failover", "Spare")], "home=");
    for root in ["Images", "Spare"] {
        std::fs::remove_dir_all(rig.path(root)).unwrap();
        rig.put(root, "a file in its place");
    }
    let reply = rig.login().try_store(NAME, &bytes(1, 100));
    assert_eq!(reply.code, 451);
    assert!(!reply.text.contains("Images"));
    let warning = rig.warning(WarningKind::Storage).message;
    assert!(warning.contains("Images") && warning.contains("Spare"), "{warning}");
}

#[test]
fn a_failover_that_is_set_after_a_refusal_reaches_the_connected_camera() {
    let rig = Rig::new();
    let mut client = rig.login();
    std::fs::remove_dir_all(rig.root()).unwrap();
    rig.put("Images", "a file in its place");
    assert_eq!(client.try_store(NAME, b"photo").code, 451);
    rig.set("failover", "Spare");
    client.store(NAME, b"photo");
    assert_tree(&rig.path("Spare"), &[(NAME, b"photo")]);
}

#[test]
fn a_bad_name_does_not_count_against_the_root() {
    let rig = Rig::with(&[("failover", "Spare")], "home=");
    let mut client = rig.login();
    client.store("a", b"a file");
    assert_eq!(client.try_store("a/b.jpg", b"through a file").code, 553);
    assert!(!rig.server.status().failed_over);
}
