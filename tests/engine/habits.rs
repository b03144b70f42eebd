//! What cameras are reported to send, and where other servers failed them.

use crate::support::Rig;
use camdrop::WarningKind;
use std::io::{Read, Write};
use std::net::{TcpListener, TcpStream};
use std::time::{Duration, Instant};

#[test]
fn nikon_z9_connection_test() {
    let rig = Rig::new();
    for _ in 0..3 {
        let mut client = rig.login();
        client.expect("PWD", 257);
        client.expect("CWD folder", 250);
        let mut data = TcpStream::connect((rig.address.ip(), client.send("PASV").port().unwrap())).unwrap();
        client.expect("TYPE A", 200);
        client.expect("NLST", 150);
        assert!(data.read_to_end(&mut Vec::new()).unwrap() > 0);
        assert_eq!(client.reply().code, 226);
        client.expect("QUIT", 221);
    }
    rig.wait_for_no_sessions();
    assert!(!rig.root().join("folder").exists());
    assert!(rig.server.warnings().iter().all(|warning| warning.kind == WarningKind::LowSpace));
}

#[test]
fn nikon_z9_upload() {
    let rig = Rig::new();
    for photo in ["before the rollover", "after the rollover"] {
        let mut client = rig.login();
        for extension in ["JPG", "NEF", "HIF", "WAV"] {
            client.expect(&format!("SIZE DSC_0007.{extension}"), 550);
        }
        client.expect("REST 0", 350);
        client.store("DSC_0007.JPG", photo.as_bytes());
    }
    assert_eq!(rig.names(), ["DSC_0007-2.JPG", "DSC_0007.JPG"]);
}

#[test]
fn a_nikon_is_not_told_of_its_own_jpeg_and_other_clients_are() {
    let rig = Rig::new();
    let (mut nikon, mut careful) = (rig.login(), rig.login());
    for sent in ["JPG", "NEF", "WAV"] {
        for extension in ["JPG", "NEF", "HIF", "WAV"] {
            nikon.expect(&format!("SIZE DSC_0007.{extension}"), 550);
        }
        nikon.store(&format!("DSC_0007.{sent}"), b"x");
        careful.expect(&format!("SIZE DSC_0008.{sent}"), 550);
        careful.store(&format!("DSC_0008.{sent}"), b"x");
        careful.expect(&format!("SIZE DSC_0008.{sent}"), 213);
    }
}

#[test]
fn canon_r5_makes_folders_level_by_level_in_active_mode() {
    let rig = Rig::new();
    let mut client = rig.login();
    for folder in ["A", "DCIM", "100EOSR5"] {
        client.expect(&format!("MKD {folder}"), 257);
        client.expect(&format!("CWD {folder}"), 250);
    }
    let listener = TcpListener::bind("127.0.0.1:0").unwrap();
    let [high, low] = listener.local_addr().unwrap().port().to_be_bytes();
    client.expect(&format!("PORT 127,0,0,1,{high},{low}"), 200);
    client.expect("STOR IMG_0001.CR3", 150);
    listener.accept().unwrap().0.write_all(b"raw").unwrap();
    assert_eq!(client.reply().code, 226);
    rig.assert_tree(&[("A/DCIM/100EOSR5/IMG_0001.CR3", b"raw")]);
}

#[test]
fn sony_a7_sends_each_file_four_times_over_overlapping_sessions() {
    let rig = Rig::new();
    let mut sessions = Vec::new();
    for suffix in ["", "", "_1", "_2"] {
        for extension in ["JPG", "ARW"] {
            let mut client = rig.login();
            let data = client.start_store(&format!("DSC01234{suffix}.{extension}"), extension.as_bytes());
            sessions.push((client, data));
        }
    }
    let (clients, data): (Vec<_>, Vec<_>) = sessions.into_iter().unzip();
    drop(data);
    assert!(clients.into_iter().all(|mut client| client.reply().code == 226));
    let mut contents: Vec<_> = rig.tree().into_values().collect();
    contents.sort();
    assert_eq!(contents, [b"ARW", b"JPG"]);
}

#[test]
fn a_scanner_probes() {
    let rig = Rig::new();
    let mut client = rig.connect();
    client.write(b"USER jane\r\nPASS pw\r\nCWD /\r\nQUIT\r\n");
    assert_eq!([(); 5].map(|()| client.reply().code), [331, 230, 250, 221, 0]);
}

#[test]
fn a_network_camera_renames_a_temporary_file() {
    let rig = Rig::new();
    for frame in ["one", "two", "two"] {
        let mut client = rig.login();
        client.store("upload.tmp", frame.as_bytes());
        client.expect("DELE snap.jpg", 550);
        client.expect("RNFR upload.tmp", 350);
        client.expect("RNTO snap.jpg", 250);
    }
    rig.assert_tree(&[("snap.jpg", b"one"), ("snap-2.jpg", b"two")]);
}

#[test]
fn a_tilde_is_the_home() {
    let rig = Rig::new();
    let mut client = rig.login();
    for (folder, now) in
        [("a/b", "/a/b"), ("~", "/"), ("a", "/a"), ("~/x", "/x"), ("~y", "/x/~y"), ("\\z\\", "/z"), ("./w//", "/z/w")]
    {
        client.expect(&format!("CWD {folder}"), 250);
        assert!(client.expect("PWD", 257).starts_with(&format!("257 \"{now}\"")));
    }
    client.store("~/top.jpg", b"x");
    assert_eq!(rig.names(), ["top.jpg"]);
}

#[test]
fn unusual_spellings_are_accepted() {
    let rig = Rig::new();
    let mut client = rig.connect();
    client.expect("type i", 200);
    client.expect("opts utf8 on", 200);
    client.expect("user jane", 331);
    client.expect("pass pw", 230);
    for line in
        ["ALLO 123456", "ALLO 100 R 10", "TYPE A N", "TYPE L 8", "TYPE  I ", "mode s", "stru f", "  NOOP", "NOOP "]
    {
        client.expect(line, 200);
    }
    client.write(b"\r\n\nNOOP\n\xff\xfd\x01NOOP\r\r\n");
    assert_eq!([(); 2].map(|()| client.reply().code), [200, 200]);
    b"PWD\r\n".iter().for_each(|byte| client.write(&[*byte]));
    assert_eq!(client.reply().code, 257);
}

#[test]
fn folders_need_no_mkd_and_may_get_it_twice() {
    let rig = Rig::new();
    let mut client = rig.login();
    client.store("a/b/c/x.jpg", b"x");
    assert!(client.expect("MKD a/b", 257).starts_with("257 \"/a/b\""));
    rig.assert_tree(&[("a/b/c/x.jpg", b"x")]);
}

#[test]
fn a_port_that_is_never_reached_goes_back_and_is_named() {
    let rig = Rig::with(&[("data_timeout", "1")], "home=");
    let mut client = rig.login();
    let port = client.passive_port();
    let warning = rig.warning(WarningKind::PassiveUnreached);
    assert!(warning.message.contains(&format!("passive port {port}")) && warning.fix.contains("firewall"), "{warning}");
    client.expect("STOR x", 425);
}

#[test]
fn stor_without_a_data_connection_leaves_no_file() {
    let rig = Rig::with(&[("data_timeout", "1")], "home=");
    let mut client = rig.login();
    client.expect("STOR x", 425);
    client.passive_port();
    client.expect("STOR x", 150);
    assert_eq!(client.reply().code, 425);
    assert!(crate::support::all_files(&rig.root()).is_empty());
}

#[test]
fn an_upload_slower_than_every_timeout_completes() {
    let rig = Rig::with(&[("idle_timeout", "2"), ("data_timeout", "2"), ("login_timeout", "2")], "home=");
    let mut client = rig.login();
    let mut data = client.begin("STOR x").unwrap();
    let (started, mut sent) = (Instant::now(), Vec::new());
    // The passing of time is what is tested.
    while started.elapsed() < Duration::from_secs(3) {
        data.write_all(b".").unwrap();
        sent.push(b'.');
        std::thread::sleep(Duration::from_millis(100));
    }
    drop(data);
    assert_eq!(client.reply().code, 226);
    client.expect("NOOP", 200);
    rig.assert_tree(&[("x", &sent)]);
}

#[test]
fn data_that_comes_before_the_command_still_gets_150() {
    let rig = Rig::new();
    let mut client = rig.login();
    let port = client.passive_port();
    client.connect_data(port).unwrap().write_all(b"early").unwrap();
    client.expect("STOR x", 150);
    assert_eq!(client.reply().code, 226);
    rig.assert_tree(&[("x", b"early")]);
}

#[test]
fn passive_replies_have_the_exact_shape() {
    let rig = Rig::new();
    let mut client = rig.login();
    let reply = client.send("PASV");
    let [high, low] = reply.port().unwrap().to_be_bytes();
    assert_eq!(reply.text, format!("227 Entering Passive Mode (127,0,0,1,{high},{low})"));
    let reply = client.send("EPSV");
    assert_eq!(reply.text, format!("229 Entering Extended Passive Mode (|||{}|)", reply.port().unwrap()));
}

#[test]
fn pasv_a_thousand_times_closes_the_earlier_listener_each_time() {
    let port = std::iter::repeat_with(|| fastrand::u16(30_000..32_000))
        .find(|port| TcpListener::bind(("127.0.0.1", *port)).is_ok())
        .unwrap();
    let rig = Rig::with(&[("passive_ports", &port.to_string())], "home=");
    let mut client = rig.login();
    for _ in 0..1000 {
        // A child that another test is starting shares every socket for a moment.
        crate::support::wait_until("the only port is free again", || client.send("PASV").port() == Some(port));
    }
}

#[test]
fn abor_is_heard_however_it_is_sent() {
    for (plain, urgent, rest) in [
        (&b""[..], &b"ABOR\r\n"[..], &b""[..]),
        (b"\xff\xf4", b"\xff", b"\xf2ABOR\r\n"),
        (b"\xff\xf4\xff", b"\xf2", b"abor\r\n"),
    ] {
        let rig = Rig::new();
        let mut client = rig.login();
        let _data = client.start_store("x", b"half");
        client.write(plain);
        socket2::SockRef::from(client.socket()).send_out_of_band(urgent).unwrap();
        client.write(rest);
        assert_eq!([(); 2].map(|()| client.reply().code), [426, 226]);
        client.expect("NOOP", 200);
        rig.assert_tree(&[("x.part", b"half")]);
    }
}

#[test]
fn abor_ends_the_wait_for_a_data_connection() {
    let rig = Rig::new();
    let mut client = rig.login();
    client.passive_port();
    client.expect("STOR x", 150);
    client.expect("ABOR", 426);
    assert_eq!(client.reply().code, 226);
}

#[test]
fn the_tail_of_an_overlong_line_never_runs() {
    let rig = Rig::new();
    let mut client = rig.login();
    for len in [8187, 8188, 8192, 9216, 1_000_000] {
        client.expect(&format!("CWD {}QUIT", " ".repeat(len - 4)), 500);
        client.expect("NOOP", 200);
    }
    client.expect(&format!("NOOP {}", "x".repeat(8185)), 200);
}
