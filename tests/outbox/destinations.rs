//! `destinations.json`, and what may be saved in it.

use crate::support::{Rig, assert_tree, tree};
use crate::*;
use camdrop::{ErrorKind, ServerFolder, WarningKind};

#[test]
fn a_bad_value_is_refused_with_its_field() {
    let rig = Rig::new();
    for (key, value) in [
        ("to", "sftp://host/in"),
        ("to", "ftp:/jo:secret@host"),
        ("to", "jo:secret@host/in"),
        ("to", "Desk/%nothing%"),
        ("run", "[\"sh\", 1]"),
        ("types", "jpeg,tiff"),
        ("min_rating", "6"),
        ("timeout", "0"),
        ("colour", "red"),
    ] {
        let error = Destination::new("desk").set(key, value).unwrap_err();
        assert!(error.field() == Some(key) && !error.to_string().contains("secret"), "{value}: {error}");
    }
    add(&rig, "desk", &[("to", "Desk")]);
    for (name, to, field) in [
        ("DESK", "Other", "name"),
        ("Mirror", "Other", "name"),
        ("a", "", "to"),
        ("a", "Images", "to"),
        ("a", "jane.usr/x", "to"),
    ] {
        assert_eq!(
            rig.server.folder().add_destination(&described(name, &[("to", to)])).unwrap_err().field(),
            Some(field),
            "{name} {to}"
        );
    }
    assert_eq!(rig.server.folder().pause_destination("mirror").unwrap_err().kind(), ErrorKind::NotFound);
}

#[cfg(feature = "deliver")]
#[test]
fn a_password_is_owner_only_never_shown_and_never_follows_to_another_server() {
    let dir = tempfile::tempdir().unwrap();
    let folder = ServerFolder::open(&dir).unwrap();
    folder.add_destination(&described("desk", &[("to", "ftps://jo:hunter2@desk.invalid/in")])).unwrap();
    let desk = folder.destination("DESK").unwrap();
    let shown =
        format!("{desk:?} {} {:?} {:?}", serde_json::json!(desk), desk.get("password"), folder.outbox().unwrap());
    assert!(shown.contains("ftps://jo@desk.invalid/in") && !shown.contains("hunter2"), "{shown}");
    let file = dir.path().join("destinations.json");
    #[cfg(unix)]
    assert_eq!(std::os::unix::fs::MetadataExt::mode(&file.metadata().unwrap()) & 0o777, 0o600);
    for (to, is_kept) in [("ftps://jo@desk.invalid/other", true), ("ftp://jo@desk.invalid/in", false)] {
        folder.edit_destination("desk", |desk| desk.set("to", to)).unwrap();
        assert_eq!(std::fs::read_to_string(&file).unwrap().contains("hunter2"), is_kept);
    }
}

#[cfg(not(feature = "deliver"))]
#[test]
fn a_build_without_ftp_says_so() {
    let dir = tempfile::tempdir().unwrap();
    let desk = described("desk", &[("to", "ftp://desk.invalid")]);
    assert_eq!(ServerFolder::open(&dir).unwrap().add_destination(&desk).unwrap_err().kind(), ErrorKind::Unsupported);
}

#[test]
fn a_slip_in_the_file_loses_no_photo_and_sends_none_astray() {
    let rig = Rig::new();
    let write =
        |entry: &str| rig.put("destinations.json", format!("{{\"destinations\": [{{\"name\": \"desk\", {entry}}}]}}"));
    write(r#""to": "Desk", "min_ratng": 3"#);
    rig.login().store("a.jpg", b"a");
    assert!(held_up(&rig, "desk").contains("min_ratng"));
    assert!(rig.warning(WarningKind::Config).message.contains("min_ratng"));
    assert!(rig.server.folder().check().unwrap().has_errors() && tree(&rig.path("Desk")).is_empty());
    write(r#""to": "Desk""#);
    rig.server.folder().retry_destination("desk").unwrap();
    delivered(&rig, "desk");
    write(r#""to": "#);
    rig.login().store("b.jpg", b"b");
    delivered(&rig, "desk");
    assert_tree(&rig.path("Desk"), &[("a.jpg", b"a"), ("b.jpg", b"b")]);
}

#[test]
fn a_test_of_a_folder_leaves_nothing_and_names_a_missing_disk() {
    let rig = mirrored();
    assert!(rig.server.folder().test_destination("mirror").unwrap().contains("read back and removed"));
    assert!(tree(&rig.path("Mirror")).is_empty());
    std::fs::rename(rig.path("Mirror"), rig.path("Unplugged")).unwrap();
    assert!(rig.server.folder().test_destination("mirror").unwrap_err().to_string().contains("is not there"));
}
