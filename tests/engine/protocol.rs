//! The commands, and data connections.

use crate::support::{Client, Rig, bytes, rest_of, wait_until};
use std::io::Write;
use std::net::{TcpListener, TcpStream};

#[test]
fn each_command_gets_its_reply() {
    let rig = Rig::new();
    let mut client = rig.login();
    for (line, code) in [
        ("NOOP", 200),
        ("SYST", 215),
        ("HELP", 214),
        ("STAT", 211),
        ("ACCT x", 202),
        ("CLNT camera", 200),
        ("OPTS UTF8 ON", 200),
        ("OPTS MLST size", 501),
        ("TYPE I", 200),
        ("TYPE E", 504),
        ("TYPE L 7", 504),
        ("TYPE X", 501),
        ("TYPE", 501),
        ("MODE S", 200),
        ("MODE B", 504),
        ("MODE Z", 504),
        ("STRU F", 200),
        ("STRU R", 504),
        ("XMKD a", 257),
        ("XCWD a/b", 250),
        ("XCUP", 250),
        ("CDUP", 250),
        ("CDUP", 250),
        ("REST 0", 350),
        ("REST x", 501),
        ("REST -1", 501),
        ("ABOR", 226),
        ("RNTO x", 503),
        ("RMD a", 550),
        ("MLSD", 502),
        ("SITE CHMOD 777 x", 502),
        ("PBSZ 0", 503),
        ("PROT P", 503),
        ("EPSV 2", 522),
        ("EPRT |3|x|5000|", 522),
        ("EPRT nonsense", 501),
        ("PORT 127,0,0,1,300,1", 501),
        ("STOR", 501),
        ("BOGUS", 500),
        ("PASS again", 230),
        ("QUIT", 221),
    ] {
        client.expect(line, code);
    }
    assert_eq!(client.reply().code, 0);
}

#[test]
fn features_are_listed_one_a_line() {
    let features = Rig::new().connect().expect("FEAT", 211);
    for feature in ["UTF8", "EPSV", "EPRT", "SIZE", "MFMT", "REST STREAM"] {
        assert!(features.contains(&format!("\r\n {feature}\r\n")), "{features}");
    }
    assert_eq!(features.contains(" AUTH TLS\r\n"), cfg!(feature = "tls"));
}

#[test]
fn nothing_but_talk_is_allowed_before_a_login_or_after_rein() {
    let rig = Rig::new();
    let mut again = rig.login();
    again.expect("CWD a", 250);
    again.expect("REIN", 220);
    for client in [&mut rig.connect(), &mut again] {
        client.expect("PASS pw", 503);
        for line in [
            "PWD",
            "CWD a",
            "MKD a",
            "PASV",
            "EPSV",
            "PORT 127,0,0,1,4,1",
            "STOR x",
            "LIST",
            "SIZE x",
            "DELE x",
            "RNFR x",
            "STAT x",
        ] {
            client.expect(line, 530);
        }
    }
    assert!(again.logged_in("jane", "pw").expect("PWD", 257).contains("\"/\""));
}

#[test]
fn bytes_are_stored_as_sent_whatever_the_type() {
    let rig = Rig::new();
    let mut client = rig.login();
    client.expect("TYPE A", 200);
    client.store("x", b"a\r\nb\nc\r\xff\xff\0");
    client.store("empty", b"");
    rig.assert_tree(&[("x", b"a\r\nb\nc\r\xff\xff\0"), ("empty", b"")]);
}

#[test]
fn every_kind_of_data_connection_carries_a_photo() {
    let photo = bytes(1, 3_000_000);
    for (listen, verb) in [
        ("127.0.0.1:0", "PASV"),
        ("127.0.0.1:0", "EPSV 1"),
        ("127.0.0.1:0", "PORT"),
        ("127.0.0.1:0", "EPRT"),
        ("[::1]:0", "EPSV"),
        ("[::1]:0", "EPRT"),
    ] {
        let rig = Rig::with(&[("listen", listen)], "home=");
        let mut client = rig.login();
        let listener = TcpListener::bind((client.local, 0)).unwrap();
        let port = listener.local_addr().unwrap().port();
        let reply = client.send(&match verb {
            "PORT" => format!("PORT 127,0,0,1,{},{}", port >> 8, port & 255),
            "EPRT" => format!("EPRT !{}!{}!{port}!", if client.local.is_ipv4() { 1 } else { 2 }, client.local),
            _ => verb.to_owned(),
        });
        client.expect("STOR x", 150);
        let mut data =
            reply.port().map_or_else(|| listener.accept().unwrap().0, |port| client.connect_data(port).unwrap());
        data.write_all(&photo).unwrap();
        drop(data);
        assert_eq!(client.reply().code, 226, "{listen} {verb}");
        rig.assert_tree(&[("x", &photo)]);
    }
}

#[test]
fn epsv_all_shuts_out_the_other_commands_and_pasv_needs_ipv4() {
    let rig = Rig::with(&[("listen", "[::1]:0")], "");
    let mut client = rig.login();
    client.expect("PASV", 425);
    client.expect("EPSV ALL", 200);
    client.expect("PASV", 503);
    client.expect("EPRT |2|::1|5000|", 503);
    client.store("x", b"x");
}

#[test]
fn pasv_names_the_passive_address() {
    let rig = Rig::with(&[("passive_address", "127.0.0.9")], "");
    assert!(rig.login().expect("PASV", 227).contains("(127,0,0,9,"));
}

#[test]
fn stou_picks_a_name_and_says_it() {
    let rig = Rig::new();
    let mut client = rig.login();
    for command in ["STOU", "STOU x.jpg", "STOU x.jpg"] {
        let port = client.passive_port();
        let name = client.expect(command, 150).strip_prefix("150 FILE: ").unwrap().to_owned();
        client.connect_data(port).unwrap().write_all(command.as_bytes()).unwrap();
        assert_eq!(client.reply().code, 226);
        assert_eq!(rig.tree()[&name], command.as_bytes());
    }
    assert_eq!(rig.names().iter().filter(|name| name.starts_with('x') && name.ends_with(".jpg")).count(), 2);
}

#[test]
fn noop_and_stat_are_answered_during_a_transfer_and_the_rest_waits() {
    let rig = Rig::new();
    let mut client = rig.login();
    let mut data = client.start_store("x", b"first ");
    client.expect("NOOP", 200);
    assert!(client.expect("STAT", 211).contains("/x: 6 bytes"));
    client.write(b"PWD\r\nNOOP\r\nQUIT\r\n");
    data.write_all(b"second").unwrap();
    drop(data);
    assert_eq!([(); 5].map(|()| client.reply().code), [226, 257, 200, 221, 0]);
    rig.assert_tree(&[("x", b"first second")]);
}

#[test]
fn a_client_that_quits_and_leaves_still_gets_its_file_stored() {
    let rig = Rig::new();
    let mut client = rig.login();
    let mut data = client.start_store("x", b"first ");
    client.write(b"QUIT\r\n");
    drop(client);
    data.write_all(b"second").unwrap();
    drop(data);
    rig.stored();
    rig.assert_tree(&[("x", b"first second")]);
}

#[cfg(unix)]
#[test]
fn urgent_data_on_the_data_connection_does_not_end_the_file() {
    let rig = Rig::new();
    let mut client = rig.login();
    let mut data = client.start_store("x", b"first ");
    socket2::SockRef::from(&data).send_out_of_band(b"!").unwrap();
    data.write_all(b"second").unwrap();
    drop(data);
    assert_eq!(client.reply().code, 226);
    rig.assert_tree(&[("x", b"first !second")]);
}

/// A run of free ports, of which the test keeps the first. It lies below the range that the OS hands out.
fn ports_with_the_first_taken(count: u16) -> (TcpListener, u16) {
    let bind = |port| TcpListener::bind(("127.0.0.1", port)).ok();
    let first = std::iter::repeat_with(|| fastrand::u16(20_000..30_000))
        .find(|first| (0..count).all(|step| bind(first + step).is_some()))
        .unwrap();
    (bind(first).unwrap(), first)
}

#[test]
fn the_pool_skips_ports_in_use_and_gets_every_port_back() {
    let (_taken, first) = ports_with_the_first_taken(3);
    let rig = Rig::with(&[("passive_ports", &format!("{first}-{}", first + 2))], "home=");
    let (mut one, mut two, mut three) = (rig.login(), rig.login(), rig.login());
    assert_eq!([one.passive_port(), two.passive_port()], [first + 1, first + 2]);
    three.expect("EPSV", 425);
    one.expect("ABOR", 226);
    for index in 0..10 {
        // A child that another test is starting shares every socket for a moment.
        wait_until("the port is free again", || three.try_store(&format!("{index}"), b"x").code == 226);
    }
    wait_until("the same port is given", || one.send("EPSV").port() == Some(first + 1));
    drop(two);
    wait_until("the port of a closed session is back", || three.send("EPSV").port() == Some(first + 2));
}

#[test]
fn port_is_refused_for_other_hosts_and_for_services() {
    let rig = Rig::new();
    let mut client = rig.login();
    client.expect("PORT 127,0,0,2,200,1", 501);
    client.expect("EPRT |2|::1|50000|", 501);
    client.expect("PORT 127,0,0,1,3,255", 501);
    client.expect("EPRT |1|127.0.0.1|1023|", 501);
    client.expect("STOR x", 425);
}

#[cfg(not(target_vendor = "apple"))]
#[test]
fn a_stranger_on_the_passive_port_does_not_spoil_the_transfer() {
    let rig = Rig::new();
    let mut client = rig.login();
    let port = client.passive_port();
    let stranger = || {
        let mut stranger = Client::dial([127, 0, 0, 2].into(), (rig.address.ip(), port).into()).unwrap();
        stranger.write(b"forged");
        assert_eq!(stranger.reply().code, 0);
    };
    stranger();
    client.expect("STOR x", 150);
    stranger();
    client.connect_data(port).unwrap().write_all(b"real").unwrap();
    assert_eq!(client.reply().code, 226);
    rig.assert_tree(&[("x", b"real")]);
}

#[test]
fn two_hundred_cameras_upload_at_once() {
    let rig = Rig::with(&[("max_sessions_per_address", "200")], "home=");
    let mut cameras: Vec<(Client, TcpStream)> = Vec::new();
    for index in 0..200 {
        let mut client = rig.login();
        let data = client.start_store(&format!("{index}.jpg"), &bytes(index, 20_000));
        cameras.push((client, data));
    }
    assert_eq!(rig.server.sessions().iter().filter(|session| session.transfer.is_some()).count(), 200);
    cameras.iter().for_each(|(_, data)| data.shutdown(std::net::Shutdown::Write).unwrap());
    for (client, data) in &mut cameras {
        assert_eq!((client.reply().code, rest_of(data).len()), (226, 0));
    }
    let tree = rig.tree();
    assert!((0..200).all(|index| tree[&format!("{index}.jpg")] == bytes(index, 20_000)));
}
