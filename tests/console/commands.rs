//! `camdrop serve` in a process of its own, run by the other commands.

use crate::support::{Client, bytes, tree, wait_until, write_settings};
use serde_json::{Value, json};
use std::io::{BufRead, BufReader, ErrorKind};
use std::net::{SocketAddr, TcpListener};
use std::path::Path;
use std::process::{Child, ChildStdout, Command, Stdio};
use tempfile::TempDir;

const ANY_PORT: [&str; 2] = ["--console", "127.0.0.1:0"];
const REMOTE_COMMANDS: [&str; 9] =
    ["status", "sessions", "drop 1", "start", "stop", "shutdown", "reset-failover", "warnings", "console"];

fn camdrop(dir: &Path, words: &str) -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_camdrop"));
    command.arg("--dir").arg(dir).args(words.split(' '));
    command
}

#[track_caller]
fn failure(dir: &Path, words: &str) -> String {
    let output = camdrop(dir, words).output().unwrap();
    assert_eq!((output.status.code(), &output.stdout[..]), (Some(1), &b""[..]), "{words}");
    String::from_utf8(output.stderr).unwrap()
}

fn new_folder() -> TempDir {
    let dir = tempfile::tempdir().unwrap();
    write_settings(dir.path(), &[]);
    std::fs::write(dir.path().join("jane.usr"), "password=pw\nhome=\n").unwrap();
    dir
}

struct Serving<'a> {
    dir: &'a Path,
    child: Child,
    ready: Value,
    _feed: BufReader<ChildStdout>,
}

impl<'a> Serving<'a> {
    fn start(dir: &'a TempDir, options: &[&str]) -> Self {
        let mut child = camdrop(dir.path(), "serve --json").args(options).stdout(Stdio::piped()).spawn().unwrap();
        let (mut feed, mut line) = (BufReader::new(child.stdout.take().unwrap()), String::new());
        feed.read_line(&mut line).unwrap();
        Self { dir: dir.path(), child, ready: serde_json::from_str(&line).unwrap(), _feed: feed }
    }

    #[track_caller]
    fn text(&self, words: &str) -> String {
        let output = camdrop(self.dir, words).output().unwrap();
        assert!(output.status.success(), "{words}: {}", String::from_utf8_lossy(&output.stderr));
        String::from_utf8(output.stdout).unwrap()
    }

    #[track_caller]
    fn json(&self, words: &str) -> Value {
        serde_json::from_str(&self.text(&format!("{words} --json"))).unwrap()
    }

    fn camera(&self) -> Client {
        Client::connect(([127, 0, 0, 1], self.ready["status"]["port"].as_u64().unwrap() as u16).into())
    }
}

impl Drop for Serving<'_> {
    fn drop(&mut self) {
        self.child.kill().unwrap();
        self.child.wait().unwrap();
    }
}

#[test]
fn the_commands_run_the_server_of_their_folder() {
    let dir = new_folder();
    let serving = Serving::start(&dir, &ANY_PORT);
    assert_eq!(serving.json("console")["console"], serving.ready["console"]);
    assert_eq!(serving.json("status")["addresses"], serving.ready["status"]["addresses"]);
    assert_eq!(serving.text("sessions"), "No client is connected.\n");

    let mut camera = serving.camera().logged_in("jane", "pw");
    let _data = camera.start_store("DSC_0001.NEF", &bytes(1, 5000));
    wait_until("the transfer is listed", || serving.text("sessions").contains("/DSC_0001.NEF  5.0 kB"));
    assert_eq!(serving.text("drop 1"), "Dropped session 1.\n");
    wait_until("the session is gone", || serving.json("sessions") == json!([]));
    assert_eq!(failure(dir.path(), "drop 1"), "camdrop: there is no session 1\n");

    assert_eq!(serving.camera().try_login("nobody", "pw").code, 530);
    assert!(serving.text("warnings").contains("nobody"));
    serving.text("warnings --clear");
    assert_eq!(serving.text("warnings"), "No warnings.\n");
    assert!(serving.text("reset-failover").contains("Images"));

    assert_eq!(serving.json("stop")["running"], false);
    assert!(serving.text("status").lines().next().unwrap().ends_with(" stopped"));
    assert!(serving.text("start").starts_with("Listening on port "));
}

#[test]
fn shutdown_is_answered_keeps_the_fragment_and_ends_the_process() {
    let dir = new_folder();
    let mut serving = Serving::start(&dir, &ANY_PORT);
    let mut camera = serving.camera().logged_in("jane", "pw");
    let _data = camera.start_store("DSC_0001.NEF", &bytes(1, 5000));
    assert_eq!(serving.json("shutdown")["clients"], 0);
    assert_eq!(tree(&dir.path().join("Images")).into_keys().collect::<Vec<_>>(), ["DSC_0001.NEF.part"]);
    wait_until("the process has ended", || serving.child.try_wait().unwrap().is_some());
    assert!(serving.child.wait().unwrap().success());
}

#[test]
fn without_a_server_each_command_says_so_and_makes_no_folder() {
    let parent = tempfile::tempdir().unwrap();
    let dir = parent.path().join("none");
    for words in REMOTE_COMMANDS {
        assert!(failure(&dir, words).contains(&format!("no server is running on {}", dir.display())), "{words}");
    }
    assert!(!dir.exists());
}

#[test]
fn after_a_crash_the_token_does_not_go_to_the_ports_next_owner() {
    let dir = new_folder();
    drop(Serving::start(&dir, &ANY_PORT));
    let (stranger, stale) = (TcpListener::bind("127.0.0.1:0").unwrap(), dir.path().join("state/console-address"));
    assert!(std::fs::read_to_string(&stale).unwrap().parse::<SocketAddr>().is_ok());
    std::fs::write(stale, stranger.local_addr().unwrap().to_string()).unwrap();
    for words in REMOTE_COMMANDS {
        assert!(failure(dir.path(), words).contains("no server is running"), "{words}");
    }
    stranger.set_nonblocking(true).unwrap();
    assert_eq!(stranger.accept().unwrap_err().kind(), ErrorKind::WouldBlock);
    assert_eq!(Serving::start(&dir, &ANY_PORT).json("status")["running"], true);
}

#[test]
fn no_console_receives_photos_and_leaves_no_token() {
    let dir = new_folder();
    let serving = Serving::start(&dir, &["--no-console"]);
    assert_eq!(serving.ready["console"], Value::Null);
    serving.camera().logged_in("jane", "pw").store("DSC_0001.NEF", b"raw");
    assert!(failure(dir.path(), "status").contains("without its console"));
    assert!(!dir.path().join("state/console-token").exists());
}

#[test]
fn a_console_address_that_was_asked_for_and_is_taken_is_an_error() {
    let (dir, holder) = (new_folder(), TcpListener::bind("127.0.0.1:0").unwrap());
    let complaint = failure(dir.path(), &format!("serve --console {}", holder.local_addr().unwrap()));
    assert!(complaint.contains("the console's port") && complaint.contains("in use"), "{complaint}");
}
