//! Explicit TLS, with a client that trusts only the exported certificate. Other clients are in the system tests.

use crate::support::{Client, Reply, Rig, bytes, read_reply};
use camdrop::WarningKind;
use rustls::pki_types::CertificateDer;
use rustls::pki_types::pem::PemObject;
use rustls::version::{TLS12, TLS13};
use rustls::{ClientConfig, ClientConnection, HandshakeKind, RootCertStore, StreamOwned, SupportedProtocolVersion};
use std::io::{BufReader, Read, Write};
use std::net::{SocketAddr, TcpStream};
use std::sync::Arc;

type Stream = StreamOwned<ClientConnection, TcpStream>;

fn trusting(pem: &str, version: &'static SupportedProtocolVersion) -> ClientConfig {
    let mut roots = RootCertStore::empty();
    roots.add(CertificateDer::from_pem_slice(pem.as_bytes()).unwrap()).unwrap();
    #[allow(deprecated, reason = "it is the provider that the server is built with")]
    let builder = ClientConfig::builder_with_provider(Arc::new(rustls::crypto::ring::default_provider()));
    builder.with_protocol_versions(&[version]).unwrap().with_root_certificates(roots).with_no_client_auth()
}

fn config(rig: &Rig, version: &'static SupportedProtocolVersion) -> Arc<ClientConfig> {
    Arc::new(trusting(&rig.server.folder().root_certificate().unwrap(), version))
}

struct Secure {
    control: BufReader<Stream>,
    config: Arc<ClientConfig>,
    server: SocketAddr,
}

impl Secure {
    fn wrap(config: &Arc<ClientConfig>, socket: TcpStream) -> Stream {
        StreamOwned::new(
            ClientConnection::new(config.clone(), socket.peer_addr().unwrap().ip().into()).unwrap(),
            socket,
        )
    }

    fn after_auth(client: Client, config: &Arc<ClientConfig>) -> Self {
        Self {
            server: client.server,
            control: BufReader::new(Self::wrap(config, client.reader.into_inner())),
            config: config.clone(),
        }
    }

    fn login(server: SocketAddr, config: &Arc<ClientConfig>) -> Self {
        let mut client = Client::connect(server);
        client.expect("AUTH TLS", 234);
        let mut secure = Self::after_auth(client, config);
        secure.expect(&[("PBSZ 0", 200), ("PROT P", 200), ("USER jane", 331), ("PASS pw", 230)]);
        secure
    }

    fn send(&mut self, line: &str) -> Reply {
        self.control.get_mut().write_all(format!("{line}\r\n").as_bytes()).ok();
        read_reply(&mut self.control)
    }

    #[track_caller]
    fn expect(&mut self, exchanges: &[(&str, u16)]) {
        for (line, code) in exchanges {
            assert_eq!(self.send(line).code, *code, "{line}");
        }
    }

    fn begin(&mut self, command: &str) -> Stream {
        let socket = TcpStream::connect((self.server.ip(), self.send("EPSV").port().unwrap())).unwrap();
        self.expect(&[(command, 150)]);
        let mut data = Self::wrap(&self.config, socket);
        while data.conn.is_handshaking() {
            data.conn.complete_io(&mut data.sock).unwrap();
        }
        data
    }

    /// Ends with close_notify and insists on the server's.
    fn store(&mut self, name: &str, photo: &[u8]) -> HandshakeKind {
        let mut data = self.begin(&format!("STOR {name}"));
        data.write_all(photo).unwrap();
        data.conn.send_close_notify();
        data.flush().unwrap();
        assert_eq!(data.read_to_end(&mut Vec::new()).unwrap(), 0);
        assert_eq!(read_reply(&mut self.control).code, 226);
        data.conn.handshake_kind().unwrap()
    }
}

/// Panics unless a camera that has imported `pem` accepts the server.
pub fn handshake_trusting(rig: &Rig, pem: &str) {
    let mut plain = rig.connect();
    plain.expect("AUTH TLS", 234);
    Secure::after_auth(plain, &Arc::new(trusting(pem, &TLS12))).expect(&[("NOOP", 200)]);
}

#[test]
fn both_versions_store_resume_and_close_properly() {
    let rig = Rig::new();
    let photo = bytes(1, 3_000_000);
    for version in [&TLS12, &TLS13] {
        let mut by_id = (*config(&rig, version)).clone();
        by_id.resumption = by_id.resumption.tls12_resumption(rustls::client::Tls12Resumption::SessionIdOnly);
        for resuming in [config(&rig, version), Arc::new(by_id)] {
            let mut client = Secure::login(rig.address, &resuming);
            // A TLS 1.3 client uses each ticket once, so this many need fresh ones.
            assert_eq!([(); 6].map(|()| client.store("empty", b"")), [HandshakeKind::Resumed; 6]);
        }
        let mut fresh = (*config(&rig, version)).clone();
        fresh.resumption = rustls::client::Resumption::disabled();
        assert_eq!(Secure::login(rig.address, &Arc::new(fresh)).store("photo", &photo), HandshakeKind::Full);
    }
    rig.assert_tree(&[("empty", b""), ("photo", &photo)]);
}

#[test]
fn canon_r6_connects_for_each_shot() {
    let rig = Rig::new();
    let config = config(&rig, &TLS12);
    for shot in ["IMG_0001.CR3", "IMG_0002.CR3"] {
        let mut plain = rig.connect();
        plain.expect("AUTH SSL", 504);
        plain.expect("AUTH TLS", 234);
        let mut client = Secure::after_auth(plain, &config);
        client.expect(&[
            ("USER jane", 331),
            ("PASS pw", 230),
            ("PBSZ 0", 200),
            ("PROT P", 200),
            ("PWD", 257),
            ("TYPE I", 200),
            ("AUTH TLS", 503),
        ]);
        let mut listing = String::new();
        client.begin("LIST").read_to_string(&mut listing).unwrap();
        assert!(listing.ends_with("Directory Listings Disabled\r\n") && read_reply(&mut client.control).code == 226);
        client.store(shot, shot.as_bytes());
    }
    assert_eq!(rig.names().len(), 2);
}

#[test]
fn an_upload_without_close_notify_keeps_its_bytes_and_one_cut_inside_a_record_is_a_fragment() {
    let rig = Rig::new();
    let photo = bytes(1, 3_000_000);
    for version in [&TLS12, &TLS13] {
        let mut client = Secure::login(rig.address, &config(&rig, version));
        for (name, tail, code) in [("whole", &b""[..], 226), ("cut", b"\x17\x03\x03\x10\x00half a record", 426)] {
            let mut data = client.begin(&format!("STOR {name}"));
            data.write_all(&photo).and_then(|()| data.flush()).and_then(|()| data.sock.write_all(tail)).unwrap();
            drop(data);
            assert_eq!(read_reply(&mut client.control).code, code);
        }
    }
    rig.assert_tree(&[("whole", &photo), ("cut.part", &photo)]);
}

#[test]
fn commands_sent_in_the_clear_behind_auth_never_run() {
    let rig = Rig::new();
    let mut plain = rig.login();
    plain.write(b"AUTH TLS\r\nUSER jane\r\nPASS pw\r\nNO");
    assert_eq!(plain.reply().code, 234);
    Secure::after_auth(plain, &config(&rig, &TLS13)).expect(&[("PWD", 530), ("NOOP", 200)]);
}

#[test]
fn where_tls_is_required_the_data_must_be_encrypted_too() {
    let rig = Rig::with(&[], "home=\nrequire_tls=true");
    let mut client = Secure::login(rig.address, &config(&rig, &TLS13));
    client.store("x", b"x");
    assert!(rig.server.sessions()[0].encrypted);
    client.expect(&[("PROT C", 200), ("EPSV", 229), ("STOR y", 521)]);
}

#[cfg(not(target_vendor = "apple"))]
#[test]
fn certificates_are_made_when_first_needed_and_the_authority_outlives_a_new_address() {
    let rig = Rig::new();
    rig.login().store("plain", b"x");
    assert!(!rig.path("tls").exists());
    rig.connect().expect("AUTH TLS", 234);
    let (config, leaf) = (config(&rig, &TLS13), std::fs::read(rig.path("tls/server.pem")).unwrap());
    #[cfg(unix)]
    for key in ["tls/ca-key.pem", "tls/server-key.pem"] {
        assert_eq!(std::os::unix::fs::MetadataExt::mode(&rig.path(key).metadata().unwrap()) & 0o777, 0o600);
    }
    rig.server.stop();
    rig.set("listen", "127.0.0.5:0");
    rig.server.start().unwrap();
    Secure::login(([127, 0, 0, 5], rig.server.status().port).into(), &config).expect(&[("NOOP", 200)]);
    assert_ne!(std::fs::read(rig.path("tls/server.pem")).unwrap(), leaf);
}

#[test]
fn ones_own_certificate_is_used_and_a_camera_that_lacks_it_is_diagnosed() {
    let own = rcgen::generate_simple_self_signed(["127.0.0.1".to_owned()]).unwrap();
    let rig = Rig::new();
    let issued = config(&rig, &TLS12);
    rig.put("own.pem", own.cert.pem() + &own.signing_key.serialize_pem());
    rig.set("tls_certificate", "own.pem");
    rig.set("tls_key", "missing.pem");
    rig.connect().expect("AUTH TLS", 431);
    assert!(rig.warning(WarningKind::Tls).message.contains("missing.pem"));
    rig.set("tls_key", "own.pem");
    assert!(!rig.server.folder().root_certificate().unwrap().contains("PRIVATE"));
    Secure::login(rig.address, &config(&rig, &TLS12)).store("x", b"x");
    let mut plain = rig.connect();
    plain.expect("AUTH TLS", 234);
    assert_eq!(Secure::after_auth(plain, &issued).send("USER jane").code, 0);
    let warning = rig.warning(WarningKind::Tls);
    assert!(
        warning.message.contains("does not trust this server's certificate") && warning.fix.contains("Import"),
        "{warning}"
    );
}
