//! Users, hosts, settings and profiles over HTTP.

use crate::desk::{Desk, column};
use crate::support::Rig;
use serde_json::{Value, json};
use std::path::Path;

#[test]
fn a_user_is_added_edited_cloned_and_removed() {
    let desk = Desk::new();
    let added = desk.change("POST /api/users", json!({ "name": "Zoë /2+", "password": " pw ", "log": true }));
    assert_eq!(added, json!(desk.server.folder().user("Zoë /2+").unwrap()));
    desk.change("PATCH /api/users/Zo%C3%AB%20%2F2+", json!({ "name": "zoe", "prefix": "%user%_" }));
    desk.change("POST /api/users/zoe/clone", json!({ "name": "twin" }));
    desk.call("DELETE /api/users/zoe");
    assert_eq!(column(&desk.call("GET /api/users"), "name"), json!(["jane", "twin"]));
    desk.camera().logged_in("twin", " pw ").store("DSC_0001.NEF", b"raw");
    assert!(desk.dir.path().join("Images/twin/twin_0001.NEF").exists());
}

#[test]
fn a_refused_change_names_its_field_and_changes_nothing() {
    let desk = Desk::new();
    let before = desk.call("GET /api/check");
    desk.refused("POST /api/users", json!({ "name": "jim" }), 400, "password");
    desk.refused("POST /api/users", json!({ "password": "pw" }), 400, "name");
    desk.refused("POST /api/users", json!({ "name": "jane", "password": "pw" }), 409, "name");
    desk.refused("PATCH /api/users/jane", json!({ "home": "ok", "prefix": "%nope%" }), 400, "prefix");
    desk.refused("PATCH /api/users/jane", json!({ "colour": "red" }), 400, "colour");
    desk.refused("PATCH /api/users/jim", json!({}), 404, "name");
    desk.refused("POST /api/hosts", json!({ "name": "Left", "address": "left" }), 400, "address");
    desk.refused("POST /api/hosts", json!({ "name": "Left", "address": "192.0.2.1", "port": 1 }), 400, "port");
    desk.refused("PATCH /api/settings", json!({ "auto_start": false, "max_sessions": 0 }), 400, "max_sessions");
    assert_eq!(desk.call("GET /api/check"), before);
}

#[test]
fn a_camera_shows_its_name_as_soon_as_it_has_one() {
    let desk = Desk::new();
    let _camera = desk.jane();
    let shown = || desk.call("GET /api/sessions")[0]["host"].clone();
    desk.change("POST /api/hosts", json!({ "name": "Left body", "address": "127.000.000.001" }));
    assert_eq!(shown(), "Left body");
    desk.change("PATCH /api/hosts/Left%20body", json!({ "name": "Right" }));
    assert_eq!(desk.call("GET /api/hosts"), json!([{ "name": "Right", "address": "127.0.0.1" }]));
    desk.call("DELETE /api/hosts/127.0.0.1");
    assert_eq!(shown(), "127.0.0.1");
}

#[test]
fn settings_are_set_and_put_back() {
    let desk = Desk::new();
    let changed = desk.change("PATCH /api/settings", json!({ "mirror": "Second", "max_sessions": 9, "sync": false }));
    assert_eq!(changed, json!(desk.server.folder().settings().unwrap()));
    assert_eq!((&changed["max_sessions"], &desk.call("GET /api/status")["mirror_waiting"]), (&json!(9), &json!(0)));
    assert_eq!(desk.change("PATCH /api/settings", json!({ "max_sessions": null }))["max_sessions"], 512);
}

#[test]
fn the_preview_follows_a_user_that_is_not_saved() {
    let desk = Desk::new();
    let request = |home: &str| {
        json!({ "login": "jim/MC1_", "path": "DSC_0001.NEF", "date": "2003-12-13",
            "user": { "name": "jim", "home": home } })
    };
    let path = desk.change("POST /api/preview", request("%datetree%%user%"))["path"].clone();
    assert_eq!(Path::new(path.as_str().unwrap()), desk.dir.path().join("Images/2003/12/13/jim/MC1_0001.NEF"));
    desk.refused("POST /api/preview", request("../up"), 400, "home");
}

#[test]
fn the_preview_follows_a_root_that_is_not_saved() {
    let desk = Desk::new();
    let request = |root: &str| json!({ "login": "jane", "path": "DSC_0001.NEF", "root": root });
    let path = desk.change("POST /api/preview", request("Jobs/%user%"))["path"].clone();
    assert_eq!(Path::new(path.as_str().unwrap()), desk.dir.path().join("Jobs/jane/DSC_0001.NEF"));
    desk.refused("POST /api/preview", request("Jobs/%type%"), 400, "root");
}

#[test]
fn a_long_transcript_gives_its_last_whole_lines() {
    let rig = Rig::new();
    rig.put("jane.log", (0..40_000).map(|number| format!("line {number}\n")).collect::<String>());
    let answer = Desk::on(rig).call("GET /api/users/JANE/transcript");
    let text = answer["transcript"].as_str().unwrap();
    assert!(text.starts_with("line ") && text.ends_with("line 39999\n"));
    assert!((250 << 10..=256 << 10).contains(&text.len()));
}

#[test]
fn a_profile_is_drafted_from_an_adapter_and_keeps_its_key_through_edits() {
    let desk = Desk::new();
    let draft = desk.call("GET /api/draft-profile?name=Town+hall&adapter=127.0.0.1");
    assert_eq!([&draft["name"], &draft["server_address"], &draft["login"]], ["Town hall", "127.0.0.1", "jane"]);
    let wpa =
        json!({ "name": "hall", "adapter": "127.0.0.1", "encryption": "wpa2", "key": "long enough", "device": "wt-1" });
    assert!(desk.change("POST /api/profiles", wpa)["cautions"][0].as_str().unwrap().contains("WT-1"));
    desk.change("PATCH /api/profiles/hall", json!({ "channel": 6 }));
    desk.refused("PATCH /api/profiles/hall", json!({ "camera_address": "192.0.2.9" }), 400, "camera_address");
    desk.change("POST /api/profiles/hall/clone", json!({ "name": "field" }));
    desk.call("DELETE /api/profiles/hall");
    assert_eq!(column(&desk.call("GET /api/profiles"), "channel"), json!(["6"]));
    assert_eq!(desk.server.folder().profile("field").unwrap().get("key").unwrap(), "long enough");
}

#[test]
fn the_doctor_makes_its_trial_upload_beside_the_running_server() {
    let findings = Desk::new().call("POST /api/doctor");
    let upload = findings.as_array().unwrap().iter().find(|finding| finding["check"] == "upload");
    assert_eq!(upload.map(|finding| &finding["severity"]), Some(&Value::Null), "{findings}");
}

#[cfg(feature = "tls")]
#[test]
fn the_certificate_is_the_folders_own() {
    let desk = Desk::new();
    assert_eq!(desk.call("GET /api/certificate")["certificate"], desk.server.folder().root_certificate().unwrap());
}
