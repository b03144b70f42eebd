//! Bad, slow and many clients.

use crate::desk::{Answer, Desk};
use crate::support::{PATIENCE, bytes, rest_of, wait_until};
use serde_json::{Value, json};
use std::io::{Read, Write};
use std::sync::Arc;
use std::time::{Duration, Instant};

/// More than the socket buffers of both ends take.
const HUGE: usize = 32 << 20;

fn huge_jpeg() -> Vec<u8> {
    [&[0xFF, 0xD8, 0xFF][..], &vec![7; HUGE]].concat()
}

#[test]
fn oversized_and_malformed_requests_are_refused() {
    let desk = Desk::new();
    let status = |rest: &str| desk.raw(&format!("{}{rest}", desk.head("POST /api/hosts"))).status;
    assert_eq!(status(&format!("X-Long: {}\r\n\r\n", "a".repeat(16 << 10))), 431);
    assert_eq!(status(&format!("{}\r\n", "X-Many: 1\r\n".repeat(63))), 431);
    assert_eq!(status("Content-Length: 65537\r\n\r\n"), 413);
    assert_eq!(status("Content-Length: -1\r\n\r\n"), 400);
    assert_eq!(status("Transfer-Encoding: chunked\r\n\r\n0\r\n\r\n"), 411);
    assert_eq!(status(&format!("Content-Length: 60000\r\n\r\n{}", "[".repeat(60000))), 400);
    assert_eq!(desk.raw("\x16\x03\x01\x02\x00\r\n\r\n").status, 400);
    for route in ["GET /api/users/%", "GET /api/users/%zz", "GET /api/users/%ff", "GET /api/users/%1é"] {
        assert_eq!(desk.ask(route, Value::Null).status, 400, "{route}");
    }
    let wrong_method = desk.ask("GET /api/shutdown", Value::Null);
    assert_eq!((wrong_method.status, wrong_method.header("Allow")), (405, "POST"));

    let host = json!({ "name": "Left", "address": "192.0.2.1" }).to_string();
    assert_eq!(status(&format!("Content-Length: 65536\r\n\r\n{host}{}", " ".repeat(65536 - host.len()))), 200);
}

#[test]
fn silent_and_trickling_connections_are_closed() {
    let desk = Desk::new();
    let silent = desk.send("");
    let no_body = desk.send(&(desk.head("POST /api/hosts") + "Content-Length: 9\r\n\r\n"));
    let (mut trickle, started) = (desk.send("GET / HTTP/1.1\r\nX-Slow: "), Instant::now());
    trickle.set_read_timeout(Some(Duration::from_millis(200))).unwrap();
    while trickle.peek(&mut [0]).is_err() {
        assert!(started.elapsed() < PATIENCE, "a byte now and then keeps the connection for ever");
        trickle.write_all(b"a").unwrap();
    }
    trickle.set_read_timeout(Some(PATIENCE)).unwrap();
    assert_eq!([Answer::read(trickle).status, Answer::read(no_body).status], [408, 408]);
    assert_eq!(rest_of(&silent), b"");
}

#[test]
fn a_flood_without_the_token_makes_way_for_the_owner() {
    let desk = Desk::new();
    let mut events = desk.follow();
    let started = Instant::now();
    let flood: Vec<_> = (0..100).map(|_| desk.send("")).collect();
    assert_eq!(desk.call("POST /api/stop")["running"], false);
    assert_eq!(rest_of(&flood[0]), b"");
    assert!(started.elapsed() < Duration::from_secs(10), "it was closed by the time limit, not to make way");
    let mut lines = std::io::BufRead::lines(&mut events).map(Result::unwrap);
    assert!(lines.any(|line| line.contains("stopped")));
}

#[test]
fn followers_are_limited_and_one_that_leaves_frees_its_place() {
    let desk = Desk::new();
    let mut followers: Vec<_> = (0..16).map(|_| desk.follow()).collect();
    assert_eq!(desk.ask("HEAD /api/events", Value::Null).status, 503);
    assert_eq!(desk.call("GET /api/status")["running"], true);
    followers.pop();
    wait_until("the place is free", || {
        drop(desk.camera());
        desk.ask("HEAD /api/events", Value::Null).status == 200
    });
}

#[test]
fn a_stalled_browser_holds_up_neither_uploads_nor_the_end() {
    let desk = Desk::new();
    let id = desk.upload("BIG.JPG", &huge_jpeg());
    let (_events, mut camera) = (desk.follow(), desk.jane());
    let mut stalled = desk.send(&(desk.head(&format!("GET /api/records/{id}/picture")) + "\r\n"));
    stalled.read_exact(&mut [0]).unwrap();
    let started = Instant::now();
    camera.store("DSC_0001.NEF", &bytes(1, 1 << 20));
    assert_eq!(desk.call("GET /api/status")["running"], true);

    let server = Arc::downgrade(&desk.server);
    drop(desk.server);
    wait_until("the console has let go of the server", || server.strong_count() == 0);
    drop(desk.console);
    assert!(started.elapsed() < Duration::from_secs(9), "something waited for the stalled browser's time limit");
    assert!(rest_of(&stalled).len() < HUGE, "the browser was not stalled");
}

#[test]
fn stalled_browsers_fill_the_table_only_until_their_time_is_up() {
    let desk = Desk::new();
    let id = desk.upload("BIG.JPG", &huge_jpeg());
    let mut stalled = Vec::new();
    // A refusal may come as a reset, since the request is not read.
    let mut is_served = |route: &str| {
        let (mut stream, mut status) = (desk.send(""), [0; 12]);
        let sent = stream.write_all((desk.head(route) + "\r\n").as_bytes());
        let served = sent.and_then(|()| stream.read_exact(&mut status)).is_ok() && status.ends_with(b"200");
        stalled.extend(served.then_some(stream));
        served
    };
    let picture = format!("GET /api/records/{id}/picture");
    assert_eq!((0..70).take_while(|_| is_served(&picture)).count(), 64);
    wait_until("a stalled browser is cut", || is_served("GET /api/status"));
}
