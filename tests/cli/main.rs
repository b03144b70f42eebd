//! The command line. `serve` as a process is in the system tests.

#[path = "../support/mod.rs"]
mod support;

mod desk;

use serde_json::{Value, json};
use std::io::Write;
use std::path::Path;
use std::process::{Command, Output, Stdio};
use support::Rig;

fn spawn(dir: &Path, arguments: &[&str]) -> std::process::Child {
    let mut command = Command::new(env!("CARGO_BIN_EXE_camdrop"));
    command
        .arg("--dir")
        .arg(dir)
        .args(arguments)
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .stderr(Stdio::piped())
        .spawn()
        .unwrap()
}

fn with_input(dir: &Path, arguments: &[&str], input: &str) -> Output {
    let mut child = spawn(dir, arguments);
    child.stdin.take().unwrap().write_all(input.as_bytes()).unwrap();
    child.wait_with_output().unwrap()
}

#[track_caller]
fn ok(dir: impl AsRef<Path>, arguments: &[&str]) -> String {
    let output = with_input(dir.as_ref(), arguments, "");
    assert!(output.status.success(), "{arguments:?}: {}", String::from_utf8_lossy(&output.stderr));
    String::from_utf8(output.stdout).unwrap()
}

#[track_caller]
fn as_json(dir: impl AsRef<Path>, arguments: &[&str]) -> Value {
    serde_json::from_str(&ok(dir, &[arguments, &["--json"]].concat())).unwrap()
}

#[test]
fn users_are_managed_and_passwords_come_from_a_flag_stdin_or_chance() {
    let rig = Rig::new();
    ok(
        &rig.dir,
        &["user", "add", "a", "--password", " by flag ", "--home", "%datern%", "--overwrite", "--create-paths", "no"],
    );
    assert!(with_input(rig.dir.path(), &["user", "add", "b"], "by stdin \r\n").status.success());
    let generated = as_json(&rig.dir, &["user", "edit", "jane", "--generate-password", "--name", "c"]);
    ok(&rig.dir, &["user", "clone", "a", "d"]);
    for (name, password) in
        [("a", " by flag "), ("b", "by stdin "), ("c", generated["password"].as_str().unwrap()), ("d", " by flag ")]
    {
        rig.connect().logged_in(name, password);
    }
    ok(&rig.dir, &["user", "remove", "a"]);
    let shown = as_json(&rig.dir, &["user", "show", "d"]);
    assert_eq!(
        [&shown["home"], &shown["overwrite"], &shown["create_paths"]],
        [&json!("%datern%"), &json!(true), &json!(false)]
    );
    let listed = as_json(&rig.dir, &["user", "list"]);
    assert_eq!(listed.as_array().unwrap().iter().map(|user| &user["name"]).collect::<Vec<_>>(), ["b", "c", "d"]);
    assert!(![listed.to_string(), ok(&rig.dir, &["check"])].concat().contains("pbkdf2"));
}

#[test]
fn where_follows_hosts_settings_address_and_date() {
    let rig = Rig::with(&[], "home=images/%datetree%/%user%/\nprefix=%host%");
    ok(&rig.dir, &["host", "add", "Cam", "10.0.0.7"]);
    ok(&rig.dir, &["host", "edit", "Cam", "--name", "Cam1"]);
    ok(&rig.dir, &["config", "set", "root", "Job"]);
    assert_eq!(as_json(&rig.dir, &["host", "list"]), json!([{ "name": "Cam1", "address": "10.0.0.7" }]));
    assert_eq!(
        (ok(&rig.dir, &["config", "get", "root"]), &as_json(&rig.dir, &["config", "list"])["sync"]),
        ("Job\n".to_owned(), &json!(true))
    );
    let path = ok(&rig.dir, &["where", "jane", "DSC_0001.NEF", "--address", "10.0.0.7", "--date", "2003-12-13"]);
    assert_eq!(Path::new(path.trim_end()), rig.path("Job/images/2003/12/13/jane/Cam10001.NEF"));
}

#[test]
fn errors_go_to_stderr_with_an_honest_exit_code() {
    let rig = Rig::new();
    for (arguments, code, cause) in [
        (&["user", "show", "nobody"][..], 1, "there is no user"),
        (&["user", "add", "jane", "--password", "x"], 1, "exists already"),
        (&["user", "add", "jim"], 1, "cannot be empty"),
        (&["user", "edit", "jane"], 1, "nothing to change"),
        (&["host", "add", "a", "b"], 1, "not an address"),
        (&["host", "remove", "a"], 1, "there is no host"),
        (&["config", "set", "sync", "maybe"], 1, "true or false"),
        (&["config", "get", "nothing"], 1, "unknown key"),
        (&["profile", "show", "x"], 1, "there is no profile"),
        (&["where", "jane", "x", "--date", "13.12.2003"], 2, "2003-12-20"),
        (&["nonsense"], 2, "Usage"),
    ] {
        let output = with_input(rig.dir.path(), arguments, "");
        let said = String::from_utf8_lossy(&output.stderr);
        assert!(
            output.status.code() == Some(code) && said.contains(cause) && output.stdout.is_empty(),
            "{arguments:?}: {said}"
        );
    }
}

#[test]
fn check_names_file_and_line_and_fails_only_on_an_error() {
    let rig = Rig::new();
    rig.put("hosts.cfg", "\nbroken");
    assert_eq!(as_json(&rig.dir, &["check"])["problems"][0]["line"], 2);
    rig.put("jim.usr", "password=x\n\noverwrite=maybe");
    let output = with_input(rig.dir.path(), &["check"], "");
    assert!(
        output.status.code() == Some(1)
            && String::from_utf8_lossy(&output.stderr).contains("error: jim.usr line 3: overwrite")
    );
}

#[test]
fn the_folder_is_the_flag_else_the_variable_else_in_the_home() {
    let home = tempfile::tempdir().unwrap();
    for (flag, variable, expected) in [(Some("a"), "b", "a"), (None, "b", "b"), (None, "", "camdrop")] {
        let mut command = Command::new(env!("CARGO_BIN_EXE_camdrop"));
        command
            .current_dir(&home)
            .env("HOME", home.path())
            .env("USERPROFILE", home.path())
            .env("CAMDROP_DIR", variable);
        assert!(
            command
                .args(flag.iter().flat_map(|dir| ["--dir", dir]))
                .args(["config", "set", "sync", "on"])
                .output()
                .unwrap()
                .status
                .success()
        );
        std::fs::remove_file(home.path().join(expected).join("settings.json")).unwrap();
    }
}

#[test]
fn edits_from_many_processes_at_once_do_not_lose_each_other() {
    let rig = Rig::new();
    let mut edits: Vec<String> = (1..=12).map(|index| format!("host add h{index} 10.0.0.{index}")).collect();
    edits.extend(["overwrite", "log", "resume", "force-prefix"].map(|switch| format!("user edit jane --{switch}")));
    edits.extend(
        ["max_sessions", "idle_timeout", "data_timeout", "login_timeout"].map(|key| format!("config set {key} 7")),
    );
    let children: Vec<_> =
        edits.iter().map(|edit| spawn(rig.dir.path(), &edit.split(' ').collect::<Vec<_>>())).collect();
    assert!(children.into_iter().all(|child| child.wait_with_output().unwrap().status.success()));
    let camdrop::Report { hosts, users, settings, .. } = rig.server.folder().check().unwrap();
    assert_eq!(hosts.len(), 12);
    assert!(users[0].overwrite && users[0].log && users[0].resume && users[0].force_prefix);
    assert_eq!([settings.max_sessions, settings.idle_timeout, settings.data_timeout, settings.login_timeout], [7; 4]);
}

#[test]
fn history_and_gaps_come_as_a_table_json_or_csv_that_stays_text() {
    let rig = Rig::with(&[], "username=007\nhome=");
    assert_eq!(as_json(&rig.dir, &["history"]), json!([]));
    rig.put("hosts.cfg", "127.0.0.1=@SUM(1,\"2\")");
    ["DSC_0001.JPG", "DSC_0004.JPG"].iter().for_each(|name| rig.login_as("007").store(name, b"photo"));
    assert_eq!(as_json(&rig.dir, &["history", "--user", "007"])[1]["original"], "/DSC_0004.JPG");
    assert_eq!(ok(&rig.dir, &["history", "--day", "2003-12-13"]), "No uploads.\n");
    assert_eq!(ok(&rig.dir, &["history"]).lines().count(), 3);
    let csv = ok(&rig.dir, &["history", "--csv"]);
    assert!(
        csv.starts_with("time,user,host,") && csv.contains(",'007,\"'@SUM(1,\"\"2\"\")\",127.0.0.1,/DSC_0001.JPG,"),
        "{csv}"
    );
    let gaps = ok(&rig.dir, &["gaps"]);
    assert!(gaps.contains(": 2 received\n") && gaps.contains("  missing: DSC_0002-0003\n"), "{gaps}");
    assert_eq!(as_json(&rig.dir, &["gaps"])[0]["missing"], json!([{ "first": 2, "last": 3 }]));
}

#[test]
fn a_profile_with_a_fixed_address_offers_to_name_the_camera() {
    let rig = Rig::new();
    let add = "profile add hall --adapter 127.0.0.1 --camera-address 127.0.0.9 --encryption wpa2 --key hunter2hunter2 \
               --device wt-1";
    let output = with_input(rig.dir.path(), &add.split(' ').collect::<Vec<_>>(), "");
    let said = String::from_utf8_lossy(&output.stderr);
    assert!(said.contains("camdrop host add NAME 127.0.0.9") && said.contains("WT-1 has no WPA"), "{said}");
    ok(&rig.dir, &["profile", "edit", "hall", "--name-camera", "Left"]);
    assert_eq!(as_json(&rig.dir, &["host", "list"])[0]["name"], "Left");
    assert!(!ok(&rig.dir, &["profile", "show", "hall"]).contains("hunter2"));
    assert_eq!(as_json(&rig.dir, &["profile", "show", "hall", "--secrets"])["key"], "hunter2hunter2");
}
