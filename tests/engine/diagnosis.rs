//! Each failure that the server can see, in a photographer's words.

use crate::support::{Rig, wait_until};
use camdrop::{Event, WarningKind as Kind};

#[track_caller]
fn assert_warns(rig: &Rig, kind: Kind, message: &str, fix: &str) {
    let warning = rig.warning(kind);
    assert!(warning.message.contains(message) && warning.fix.contains(fix), "{warning}");
}

#[test]
fn failed_logins_are_told_apart_for_the_operator_only() {
    for (login, password, kind, message, fix) in [
        (
            "jon",
            "pw",
            Kind::UnknownUser,
            "Left (127.0.0.1) tried to log in as \"jon\", but there is no such user",
            "add that user",
        ),
        ("jane", "px", Kind::WrongPassword, "wrong password for \"jane\"", "Enter it again"),
        ("jane", "pw ", Kind::WrongPassword, "wrong password", "ends with a space"),
        (
            "jane ",
            "pw",
            Kind::MistypedUser,
            "\"jane \", but the user is \"jane\": a space is stray",
            "Enter exactly \"jane\"",
        ),
        ("JIM", "pw", Kind::MistypedUser, "the letter case differs", "Enter exactly \"Jim\""),
    ] {
        let rig = Rig::new();
        rig.put("hosts.cfg", "Left=127.0.0.1");
        rig.put("a.usr", "username=Jim\npassword=pw");
        rig.put("b.usr", "username=jim\npassword=pw");
        assert_eq!(rig.connect().try_login(login, password).text, "530 Login incorrect");
        assert_warns(&rig, kind, message, fix);
        rig.login();
        assert!(rig.server.warnings().iter().all(|warning| warning.kind != kind), "a good login settles it");
    }
}

#[test]
fn a_camera_that_speaks_another_protocol_is_hung_up_on() {
    for (first_bytes, message, fix) in [
        (&b"SSH-2.0-libssh2\r\n"[..], "is set to SFTP", "FTP or FTPS"),
        (b"\x16\x03\x01\x02\x00\x01", "is set to implicit TLS", "explicit TLS"),
        (b"POST / HTTP/1.1\r\n\r\nUSER jane\r\n", "is set to HTTP", "FTP or FTPS"),
    ] {
        let rig = Rig::new();
        let mut client = rig.connect();
        client.write(first_bytes);
        assert_eq!(client.reply().code, 0);
        assert_warns(&rig, Kind::WrongProtocol, message, fix);
    }
}

#[test]
fn a_camera_that_gives_up_on_a_passive_port_is_behind_a_firewall() {
    for sends_stor in [false, true] {
        let rig = Rig::new();
        let mut client = rig.login();
        let port = client.passive_port();
        if sends_stor {
            client.expect("STOR x", 150);
        }
        drop(client);
        assert_warns(&rig, Kind::PassiveUnreached, &format!("never reached passive port {port}"), "firewall");
    }
}

#[test]
fn active_mode_that_cannot_work_says_to_use_passive() {
    let rig = Rig::new();
    rig.login().expect("PORT 127,0,0,77,200,1", 501);
    assert_warns(
        &rig,
        Kind::ActiveUnreachable,
        "behind a router (NAT): it asked for a connection to 127.0.0.77",
        "passive mode",
    );

    let rig = Rig::new();
    // Bound, so that the port is the test's own, but not listening.
    let closed = socket2::Socket::new(socket2::Domain::IPV4, socket2::Type::STREAM, None).unwrap();
    closed.bind(&std::net::SocketAddr::from(([127, 0, 0, 1], 0)).into()).unwrap();
    let mut client = rig.login();
    client.expect(&format!("EPRT |1|127.0.0.1|{}|", closed.local_addr().unwrap().as_socket().unwrap().port()), 200);
    client.expect("STOR x", 150);
    assert_eq!(client.reply().code, 425);
    assert_warns(&rig, Kind::ActiveUnreachable, "cannot be reached", "passive mode");
}

#[test]
fn a_missing_folder_is_named_to_the_operator_only() {
    let rig = Rig::with(&[], "create_paths=false");
    assert!(!rig.login().try_store("x", b"x").text.contains("Images"));
    assert_warns(&rig, Kind::Folder, &format!("{} does not exist", rig.root().join("jane").display()), "create_paths");
}

#[test]
fn a_login_in_the_clear_is_refused_before_the_password_where_tls_is_required() {
    for rig in [Rig::with(&[("require_tls", "true")], ""), Rig::with(&[], "require_tls=true")] {
        let mut client = rig.connect();
        client.expect("USER jane", 530);
        client.expect("PASS pw", 503);
        assert_warns(&rig, Kind::TlsRequired, "did not use TLS", "FTPS");
    }
}

#[cfg(not(feature = "tls"))]
#[test]
fn a_build_without_tls_says_so() {
    let rig = Rig::new();
    rig.connect().expect("AUTH TLS", 502);
    assert_warns(&rig, Kind::Tls, "has no TLS", "plain FTP");
}

#[test]
fn repeats_are_folded() {
    let rig = Rig::new();
    for _ in 0..20 {
        rig.connect().write(b"SSH-2.0-x\r\n");
    }
    let count = || {
        rig.server
            .warnings()
            .iter()
            .filter(|warning| warning.kind == Kind::WrongProtocol)
            .map(|warning| warning.count)
            .collect::<Vec<_>>()
    };
    wait_until("all are counted", || count() == [20]);
    let Rig { server, events, .. } = rig;
    drop(server);
    assert_eq!(
        events
            .filter(|event| matches!(event, Event::Warning { warning } if warning.kind == Kind::WrongProtocol))
            .count(),
        1
    );
}
