//! Starting, stopping, status, sessions and events.

use crate::support::{Rig, bytes, wait_until, write_settings};
use camdrop::{ErrorKind, Event, Server, WaitError};
use std::io::Write;
use std::net::TcpListener;

#[test]
fn stop_lets_sessions_finish_and_start_listens_again() {
    let mut rig = Rig::new();
    let mut client = rig.login();
    let data = client.start_store("a", b"under way");
    rig.server.stop();
    assert!(!rig.server.status().running);
    wait_until("the listener is closed", || TcpListener::bind(rig.address).is_ok());
    drop(data);
    assert_eq!(client.reply().code, 226);
    client.store("b", b"after the stop");
    rig.server.start().unwrap();
    rig.server.start().unwrap();
    rig.address.set_port(rig.server.status().port);
    rig.login().store("c", b"after the start");
    rig.server.shutdown();
    assert_eq!((client.reply().code, rig.server.status().clients), (0, 0));
    assert_eq!(rig.names(), ["a", "b", "c"]);
}

#[test]
fn without_auto_start_the_engine_comes_up_stopped() {
    let rig = Rig::with(&[("auto_start", "false")], "");
    assert!(!rig.server.status().running);
    rig.server.start().unwrap();
    assert!(
        matches!(rig.event(|event| matches!(event, Event::Started { .. }).then_some(event)), Event::Started { address, .. } if address.port() == rig.server.status().port)
    );
}

#[test]
fn a_port_in_use_and_an_unwritable_root_say_what_to_do() {
    let (dir, other) = (tempfile::tempdir().unwrap(), TcpListener::bind("127.0.0.1:0").unwrap());
    write_settings(dir.path(), &[("listen", &other.local_addr().unwrap().to_string())]);
    let error = Server::open(&dir).unwrap_err();
    assert!(error.kind() == ErrorKind::AddressInUse && error.to_string().contains("set \"listen\""), "{error}");
    write_settings(dir.path(), &[("root", "settings.json.d/x")]);
    std::fs::write(dir.path().join("settings.json.d"), "").unwrap();
    let error = Server::open(&dir).unwrap_err();
    assert!(error.field() == Some("root") && error.to_string().contains("set \"root\""), "{error}");
}

#[test]
fn status_and_sessions_say_what_is_going_on() {
    let rig = Rig::new();
    rig.put("hosts.cfg", "Cam1=127.0.0.1");
    let _stranger = rig.connect();
    let mut client = rig.login();
    client.expect("CWD job", 250);
    client.store("a.jpg", b"x");
    client.expect("ALLO 9000", 200);
    let _data = client.start_store("b.jpg", &bytes(1, 5000));
    let status = rig.server.status();
    assert_eq!((status.running, status.clients, &status.root, status.mirror_waiting), (true, 2, &rig.root(), None));
    assert_eq!(
        status.addresses.iter().map(|local| (local.address, local.port).into()).collect::<Vec<std::net::SocketAddr>>(),
        [rig.address]
    );
    assert!(status.free_space.unwrap() > 0);
    let [stranger, camera] = &rig.server.sessions()[..] else { panic!() };
    assert_eq!((stranger.serial, &stranger.user, camera.serial, camera.user.as_deref()), (1, &None, 2, Some("jane")));
    assert_eq!((camera.host.as_str(), camera.path.as_str()), ("Cam1", "/job"));
    assert_eq!(client.socket().local_addr().unwrap(), (camera.address, camera.port).into());
    assert_eq!(camera.last_stored, Some(rig.root().join("job").join("a.jpg")));
    let transfer = camera.transfer.as_ref().unwrap();
    assert_eq!((transfer.original.as_str(), transfer.bytes, transfer.expected), ("/job/b.jpg", 5000, Some(9000)));
}

#[test]
fn drop_cuts_one_session_and_no_other() {
    let rig = Rig::new();
    let (mut dropped, mut kept) = (rig.login(), rig.login());
    rig.server.drop_session(1).unwrap();
    assert_eq!(dropped.reply().code, 0);
    kept.store("x", b"x");
    assert_eq!(rig.server.drop_session(99).unwrap_err().kind(), ErrorKind::NotFound);
}

#[test]
fn events_tell_the_story_of_a_session_in_order() {
    let rig = Rig::new();
    let mut client = rig.connect();
    client.try_login("jane", "wrong");
    let mut client = client.logged_in("jane", "pw");
    let watcher = rig.server.subscribe();
    let mut data = client.begin("STOR x").unwrap();
    wait_until("progress is reported", || {
        data.write_all(b".").unwrap();
        matches!(watcher.wait(Some(std::time::Duration::ZERO)), Ok(Event::Progress { bytes: 1.., .. }))
    });
    drop(data);
    assert_eq!(client.reply().code, 226);
    client.break_store("y", b"half");
    let Rig { server, events, .. } = rig;
    drop(server);
    let mut kinds: Vec<_> = events.map(|event| serde_json::json!(event)["kind"].as_str().unwrap().to_owned()).collect();
    kinds.retain(|kind| kind != "warning" && kind != "progress");
    assert_eq!(
        kinds.join(" "),
        "connected login_refused login transfer_started data_connected stored transfer_started failed stopped disconnected shut_down"
    );
}

#[test]
fn a_subscriber_that_never_reads_slows_nothing_and_is_told_what_it_missed() {
    let rig = Rig::with(&[("sync", "false")], "home=");
    let mut client = rig.login();
    (0..2100).for_each(|_| client.store("x", b"x"));
    assert!(rig.event(|event| if let Event::Missed { count, .. } = event { Some(count) } else { None }) >= 4202 - 4096);
}

#[test]
fn closing_a_subscription_ends_a_wait_on_another_thread() {
    let rig = Rig::new();
    std::thread::scope(|scope| {
        let waiter = scope.spawn(|| std::iter::repeat_with(|| rig.events.wait(None)).find_map(Result::err));
        rig.events.close();
        assert_eq!(waiter.join().unwrap(), Some(WaitError::Closed));
    });
}
