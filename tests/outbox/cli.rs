//! `camdrop destination` and `camdrop outbox`, with and without a server.

use crate::support::{Rig, assert_tree};
use crate::*;
use serde_json::{Value, json};
use std::io::Write;
use std::process::{Command, Stdio};

/// Whether it succeeded, and all that it printed.
fn camdrop(dir: &Path, arguments: &[&str], input: &str) -> (bool, String) {
    let mut command = Command::new(env!("CARGO_BIN_EXE_camdrop"));
    command.arg("--dir").arg(dir).args(arguments).stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
    if !input.is_empty() {
        command.env("RUST_LOG", "trace");
    }
    let mut child = command.spawn().unwrap();
    child.stdin.take().unwrap().write_all(input.as_bytes()).ok();
    let output = child.wait_with_output().unwrap();
    (output.status.success(), String::from_utf8([output.stdout, output.stderr].concat()).unwrap())
}

#[track_caller]
fn ok(dir: &Path, arguments: &str) -> String {
    let (has_succeeded, printed) = camdrop(dir, &arguments.split(' ').collect::<Vec<_>>(), "");
    assert!(has_succeeded, "{arguments}: {printed}");
    printed
}

#[test]
fn a_days_deliveries_are_managed_without_a_server() {
    let rig = Rig::new();
    ["a.jpg", "b.jpg", "b.NEF"].iter().for_each(|name| rig.login().store(name, name.as_bytes()));
    let Rig { server, dir, .. } = rig;
    drop(server);
    let dir = dir.path();
    ok(dir, "destination add desk --to Desk --types jpeg");
    ok(dir, "destination test desk");
    ok(dir, "destination pause desk");
    assert!(ok(dir, "destination list").contains("paused types=jpeg"));
    assert!(ok(dir, "destination fill desk --day today").contains("Queued 2 files"));
    assert!(ok(dir, "outbox").contains("b.jpg"));
    assert!(!camdrop(dir, &["outbox", "send"], "").0);
    let status: Value = serde_json::from_str(&ok(dir, "outbox --json")).unwrap();
    assert_eq!([&status["destinations"][0]["waiting"], &status["held_bytes"]], [&json!(2), &json!(10)]);
    ok(dir, &format!("outbox dismiss {}", status["files"][0]["id"].as_str().unwrap()));
    ok(dir, "destination resume desk");
    ok(dir, "outbox send");
    assert_tree(&dir.join("Desk"), &[("b.jpg", b"b.jpg")]);
    ok(dir, "destination edit desk --types all");
    assert!(ok(dir, "destination fill desk").contains("Queued 2 files"));
    assert_tree(&dir.join("Desk"), &[("a.jpg", b"a.jpg"), ("b.jpg", b"b.jpg"), ("b.NEF", b"b.NEF")]);
    ok(dir, "destination remove desk");
    assert!(ok(dir, "outbox").contains("no destination"));
}

#[test]
fn a_running_server_follows_a_resume_from_another_process_unasked() {
    let rig = mirrored();
    ok(rig.dir.path(), "destination pause mirror");
    rig.login().store("a.jpg", b"a");
    ok(rig.dir.path(), "destination resume mirror");
    wait_until("it is copied", || rig.path("Mirror/a.jpg").exists());
}

#[test]
fn an_import_beside_the_server_is_delivered_once() {
    let rig = mirrored();
    let card = tempfile::tempdir().unwrap();
    (1..=5).for_each(|frame| std::fs::write(card.path().join(format!("DSC_000{frame}.JPG")), [frame; 9]).unwrap());
    let (has_succeeded, printed) =
        camdrop(rig.dir.path(), &["import", card.path().to_str().unwrap(), "--user", "jane"], "");
    assert!(has_succeeded && all_files(&rig.path("Mirror")) == all_files(card.path()), "{printed}");
    assert_eq!(delivered(&rig, "mirror").sent, 5);
}

#[cfg(feature = "deliver")]
#[test]
fn a_password_from_standard_input_is_used_and_never_printed_or_logged() {
    let (dir, inbox) = (tempfile::tempdir().unwrap(), crate::inbox::Inbox::new(Default::default()));
    let to = inbox.url.replace(":s3cret", "");
    for arguments in [
        &["add", "desk", "--to", &to][..],
        &["test", "desk"],
        &["list"],
        &["list", "--json"],
        &["edit", "desk", "--password-stdin"],
    ] {
        let (has_succeeded, printed) = camdrop(dir.path(), &[&["destination"], arguments].concat(), "s3cret\n");
        assert!(has_succeeded && !printed.contains("s3cret"), "{printed}");
    }
    assert_eq!(inbox.count("PASS s3cret"), 1);
}
