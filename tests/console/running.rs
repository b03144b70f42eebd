//! Running the server: status, sessions, warnings and events.

use crate::desk::{Desk, column};
use crate::support::{bytes, tree, wait_until};
use camdrop::{ErrorKind, RemoteConsole};
use serde_json::{Value, json};
use std::io::BufRead;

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
