//! Who gets in, and what never gets out.

use crate::desk::{Answer, Desk, any_port, documented_routes, encoded};
use crate::support::{Rig, all_files};
use camdrop::{Console, Destination, ErrorKind};
use serde_json::{Value, json};

#[test]
fn every_route_answers_401_without_the_right_token_and_does_nothing() {
    let desk = Desk::new();
    let (before, token) = (all_files(desk.dir.path()), desk.token());
    for route in documented_routes().into_iter().chain(["GET /api/unknown"]) {
        let route = route.replace("{name}", "jane");
        for (query, header) in [
            (String::new(), String::new()),
            (String::new(), "Authorization: Bearer \r\n".to_owned()),
            (String::new(), format!("Authorization: Bearer {}\r\n", &token[1..])),
            (format!("?token={token}"), format!("Cookie: token={token}\r\n")),
        ] {
            let answer = desk.raw(&format!("{route}{query} HTTP/1.1\r\nHost: localhost\r\n{header}\r\n"));
            assert_eq!((answer.status, answer.header("WWW-Authenticate")), (401, "Bearer"), "{route} {header}");
        }
    }
    assert!(desk.server.status().running);
    assert_eq!(all_files(desk.dir.path()), before);
}

#[test]
fn only_an_address_or_localhost_is_accepted_as_host() {
    let desk = Desk::new();
    let status = |path: &str, host: &str| {
        desk.raw(&format!("GET {path} HTTP/1.1\r\n{host}Authorization: Bearer {}\r\n\r\n", desk.token())).status
    };
    for path in ["/", "/api/status"] {
        for host in ["localhost", "LOCALHOST:9", "127.0.0.1:8021", "[::1]", "[::1]:8021"] {
            assert_eq!(status(path, &format!("Host: {host}\r\n")), 200, "{host}");
        }
        for host in ["other.example", "localhost.example:80", "127.0.0.1.example", "localhost:1@x.example", ""] {
            assert_eq!(status(path, &format!("Host: {host}\r\n")), 403, "{host}");
        }
        assert_eq!(status(path, ""), 403);
        assert_eq!(status(path, "Host: localhost\r\nHost: other.example\r\n"), 400);
    }
}

#[test]
fn another_origin_is_refused_even_with_the_token() {
    let desk = Desk::new();
    let stop = |origin: &str| desk.raw(&format!("{}Origin: {origin}\r\n\r\n", desk.head("POST /api/stop")));
    for origin in ["http://other.example", "null", "http://127.0.0.1:1", "http://127.0.0.1"] {
        let answer = stop(origin);
        assert_eq!(answer.status, 403, "{origin}");
        assert!(!answer.head.contains("Access-Control"));
    }
    assert!(desk.server.status().running);
    assert_eq!(stop(&format!("http://{}", desk.console.address())).json()["running"], false);
}

#[test]
fn the_page_is_open_to_all_under_a_strict_policy_and_no_other_file_is() {
    let desk = Desk::new();
    let get = |line: &str| desk.raw(&format!("{line} HTTP/1.1\r\nHost: localhost\r\n\r\n"));
    let page = get("GET /");
    assert_eq!((page.status, page.header("Content-Type")), (200, "text/html; charset=utf-8"));
    let policy = page.header("Content-Security-Policy");
    assert!(policy.starts_with("default-src 'none'") && !policy.contains("unsafe") && !policy.contains('*'));
    assert!(!page.text().contains(&desk.token()));
    let head = get("HEAD /");
    let undated = |answer: &Answer| answer.head.replace(answer.header("Date"), "");
    assert_eq!((undated(&head), head.body.len()), (undated(&page), 0));
    for path in ["/jane.usr", "/../jane.usr", "/state/console-token", "/%2e%2e/settings.json", "/api"] {
        assert_eq!(get(&format!("GET {path}")).status, 404, "{path}");
    }
}

#[test]
fn the_token_is_private_differs_between_folders_and_outlives_a_restart() {
    let desk = Desk::new();
    let (token, file) = (desk.token(), desk.dir.path().join("state/console-token"));
    assert_eq!((token.len(), std::fs::read_to_string(&file).unwrap()), (32, token.clone()));
    #[cfg(unix)]
    for private in [file.clone(), file.with_file_name("console-address")] {
        assert_eq!(std::os::unix::fs::MetadataExt::mode(&private.metadata().unwrap()) & 0o777, 0o600);
    }
    assert_ne!(Desk::new().token(), token);
    let desk = desk.restart();
    assert_eq!(desk.token(), token);

    std::fs::write(&file, "").unwrap();
    let renewed = desk.restart().token();
    assert!(renewed.len() == 32 && renewed != token);
}

#[test]
fn a_folder_has_one_console_and_a_port_one_owner() {
    let (first, second) = (Desk::new(), Desk::new());
    assert_eq!(Console::start(&first.server, any_port()).unwrap_err().kind(), ErrorKind::AlreadyExists);
    drop(second.console);
    let taken = Some(first.console.address());
    assert_eq!(Console::start(&second.server, taken).unwrap_err().kind(), ErrorKind::AddressInUse);
}

#[test]
fn no_route_returns_a_password_a_hash_or_a_key() {
    let desk = Desk::on(Rig::with(&[], "log=true"));
    std::fs::write(desk.dir.path().join("plain.usr"), "password=SECRET-plain\nlog=true\n").unwrap();
    std::fs::write(desk.dir.path().join("broken.usr"), "password SECRET-broken\n").unwrap();
    let profile = json!({ "name": "plain", "adapter": "127.0.0.1", "login": "plain", "encryption": "wpa2",
        "key": "SECRET-wifi", "password": "SECRET-plain" });
    let agency =
        json!({ "name": "plain", "to": format!("ftp://desk:SECRET-ftp@127.0.0.1:{}/", desk.server.status().port) });
    let mut command = Destination::new("hashed");
    command.set("run", r#"["uploader", "--key=SECRET-argument"]"#).unwrap();
    desk.server.folder().add_destination(&command).unwrap();
    let mut answers = vec![
        desk.change("POST /api/users", json!({ "name": "hashed", "password": "SECRET-hashed" })).to_string(),
        desk.change("PATCH /api/users/hashed", json!({ "password": "SECRET-again" })).to_string(),
        desk.change("POST /api/users/plain/clone", json!({ "name": "twin" })).to_string(),
        desk.change("POST /api/profiles", profile).to_string(),
        desk.refused("PATCH /api/profiles/plain", json!({ "key": "SECRET" }), 400, "key"),
        desk.refused("POST /api/users", json!({ "name": "x", "password": ["SECRET"] }), 400, "password"),
        desk.call("POST /api/doctor").to_string(),
        desk.change("POST /api/destinations", agency).to_string(),
        desk.change("PATCH /api/destinations/plain", json!({ "password": "SECRET-anew" })).to_string(),
    ];
    desk.camera().logged_in("plain", "SECRET-plain").expect("NOOP", 200);
    assert_eq!(desk.camera().try_login("plain", "SECRET-wrong").code, 530);
    for route in documented_routes().iter().filter(|route| route.starts_with("GET") && !route.ends_with("events")) {
        for name in ["plain", "hashed", "broken"] {
            answers.push(desk.ask(&route.replace("{name}", name), Value::Null).text());
        }
    }
    assert!(answers.iter().any(|answer| answer.contains("NOOP")), "the transcript was among them");
    for answer in answers {
        assert!(!["SECRET", "pbkdf2", "PRIVATE KEY"].iter().any(|secret| answer.contains(secret)), "{answer}");
    }
}

#[test]
fn the_hook_is_shown_but_never_changed() {
    let desk = Desk::on(Rig::with(&[("on_stored", "desk-script")], ""));
    for value in [json!("other"), json!(["other", "-x"]), json!(""), Value::Null] {
        desk.refused("PATCH /api/settings", json!({ "on_stored": value, "sync": false }), 403, "on_stored");
    }
    for key in ["ON_STORED", "on-stored", " on_stored"] {
        desk.refused("PATCH /api/settings", json!({ key: "other" }), 400, key);
    }
    let settings = desk.call("GET /api/settings");
    assert_eq!((&settings["on_stored"], &settings["sync"]), (&json!("desk-script"), &json!(true)));
}

#[test]
fn no_path_from_a_request_is_read_or_written() {
    let (desk, elsewhere) = (Desk::new(), tempfile::tempdir().unwrap());
    let diary = elsewhere.path().join("diary.log");
    std::fs::write(&diary, "SECRET diary").unwrap();

    desk.change("POST /api/profiles", json!({ "name": "hall", "adapter": "127.0.0.1" }));
    desk.refused("POST /api/profiles/hall/send", json!({ "card": elsewhere.path(), "replace": true }), 403, "card");
    assert_eq!(all_files(elsewhere.path()).len(), 1);

    desk.refused("POST /api/card-check", json!({ "card": elsewhere.path(), "import_as": "jane" }), 403, "card");
    assert_eq!(desk.call("GET /api/card-check"), Value::Null);

    desk.refused("POST /api/preview", json!({ "login": "jane", "path": "a.jpg", "photo": diary }), 403, "photo");

    let name = diary.with_extension("").to_str().unwrap().to_owned();
    desk.change("POST /api/users", json!({ "name": name, "password": "pw" }));
    assert_eq!(desk.call(&format!("GET /api/users/{}/transcript", encoded(&name)))["transcript"], "");

    desk.change("PATCH /api/settings", json!({ "tls_certificate": diary, "tls_key": diary }));
    assert_ne!(desk.ask("GET /api/certificate", Value::Null).status, 200);
    desk.camera().send("AUTH TLS");
    for route in ["GET /api/certificate", "POST /api/doctor", "GET /api/warnings", "GET /api/check"] {
        assert!(!desk.ask(route, Value::Null).text().contains("SECRET"), "{route}");
    }
}
