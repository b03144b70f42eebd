//! Running the server: status, sessions, warnings and events.

use crate::desk::{Answer, Desk, column};
use crate::support::{bytes, tree, wait_until};
use camdrop::{ErrorKind, RemoteConsole};
use serde_json::{Value, json};
use std::io::{BufRead, Read, Write};
use std::time::{Duration, Instant};

#[test]
fn stop_lets_a_camera_finish_and_start_listens_again() {
    let desk = Desk::new();
    let mut camera = desk.jane();
    let status = desk.call("POST /api/stop");
    assert_eq!((&status["running"], &status["clients"]), (&json!(false), &json!(1)));
    camera.store("DSC_0001.NEF", b"raw");
    assert_eq!(desk.call("POST /api/start")["running"], true);
    desk.jane().store("DSC_0002.NEF", b"raw");
    assert_eq!(desk.call("POST /api/reset-failover")["failed_over"], false);
}

#[test]
fn a_session_is_listed_with_its_transfer_and_dropped_in_the_middle_of_it() {
    let desk = Desk::new();
    let mut camera = desk.jane();
    let _data = camera.start_store("DSC_0001.NEF", &bytes(1, 5000));
    wait_until("the bytes are counted", || desk.call("GET /api/sessions")[0]["transfer"]["bytes"] == 5000);
    assert_eq!(desk.call("POST /api/sessions/1/drop"), json!({ "serial": 1 }));
    wait_until("the session is gone", || desk.call("GET /api/sessions") == json!([]));
    assert_eq!(tree(&desk.dir.path().join("Images")).into_keys().collect::<Vec<_>>(), ["DSC_0001.NEF.part"]);
    desk.refused("POST /api/sessions/1/drop", Value::Null, 404, "");
}

#[test]
fn warnings_come_with_their_fix_and_can_be_cleared() {
    let desk = Desk::new();
    assert_eq!(desk.camera().try_login("nobody", "pw").code, 530);
    let warnings = desk.call("GET /api/warnings");
    assert_eq!((column(&warnings, "kind"), warnings), (json!(["unknown_user"]), json!(desk.server.warnings())));
    assert_eq!(desk.call("DELETE /api/warnings"), json!([]));
}

#[test]
fn events_stream_until_the_server_is_closed() {
    let desk = Desk::new();
    let events = desk.follow();
    desk.upload("DSC_0001.NEF", b"raw");
    let (remote, server) = (RemoteConsole::find(desk.server.folder()).unwrap(), desk.server);
    drop(server);
    let lines = events.lines().map(Result::unwrap).filter(|line| !line.is_empty());
    let events: Vec<Value> = lines.map(|line| serde_json::from_str(&line).unwrap()).collect();
    assert!(events.iter().any(|event| event["kind"] == "stored" && event["original"] == "/DSC_0001.NEF"));
    assert_eq!(events.last().unwrap()["kind"], "shut_down");
    assert_eq!(remote.request("GET", "/api/status").unwrap_err().to_string(), "the server is closed");
}

#[test]
fn a_remote_console_gives_the_librarys_errors_and_notices_the_end() {
    let desk = Desk::new();
    let remote = RemoteConsole::find(desk.server.folder()).unwrap();
    assert_eq!(remote.url(), desk.console.url());
    assert_eq!(remote.request("GET", "/api/users/jim").unwrap_err(), desk.server.folder().user("jim").unwrap_err());
    assert_eq!(remote.request("GET", "/ HTTP/1.1\r\n").unwrap_err().kind(), ErrorKind::Invalid);
    drop(desk.console);
    assert_eq!(remote.request("GET", "/api/status").unwrap_err().kind(), ErrorKind::NotFound);
}

#[test]
fn the_events_begin_at_once_and_every_answer_is_dated() {
    let desk = Desk::new();
    let (started, mut first) = (Instant::now(), String::new());
    desk.follow().read_line(&mut first).unwrap();
    assert!(first == "\n" && started.elapsed() < Duration::from_secs(4), "the first byte was a heartbeat");
    for answer in [desk.ask("GET /api/status", Value::Null), desk.raw("GET /api/status HTTP/1.1\r\n\r\n")] {
        assert!(answer.header("Date").ends_with(" GMT"), "{}", answer.head);
    }
}

#[test]
fn a_client_that_holds_its_body_back_is_told_to_continue_if_it_has_the_token() {
    let (desk, body) = (Desk::new(), r#"{"name": "Derby"}"#);
    let rest = format!("Expect: 100-continue\r\nContent-Length: {}\r\n\r\n", body.len());
    let (mut stream, mut interim) = (desk.send(&(desk.head("POST /api/jobs") + &rest)), [0; 25]);
    stream.read_exact(&mut interim).unwrap();
    assert_eq!(&interim, b"HTTP/1.1 100 Continue\r\n\r\n");
    stream.write_all(body.as_bytes()).unwrap();
    assert_eq!(Answer::read(stream).json()["name"], "Derby");
    assert_eq!(desk.raw(&format!("POST /api/jobs HTTP/1.1\r\nHost: localhost\r\n{rest}")).status, 401);
}

#[test]
fn a_job_is_started_ended_and_resumed() {
    let desk = Desk::new();
    desk.refused("POST /api/end-job", Value::Null, 404, "");
    desk.refused("POST /api/jobs", json!({ "name": "a/b" }), 400, "name");
    desk.change("POST /api/jobs", json!({ "name": "Derby" }));
    assert_eq!(desk.call("POST /api/end-job")["running"], false);
    desk.change("POST /api/jobs", json!({ "name": "derby" }));
    let jobs = desk.call("GET /api/jobs");
    assert_eq!((column(&jobs, "name"), column(&jobs, "running")), (json!(["Derby"]), json!([true])));
}
