//! The guide, the folder picker, and what forms are built from.

use crate::desk::{Desk, column, encoded};
use serde_json::{Value, json};

#[test]
fn every_maker_has_a_guide_with_this_servers_port() {
    let desk = Desk::new();
    let makers = column(&desk.call("GET /api/makers"), "name");
    assert!(makers.as_array().unwrap().len() > 5, "{makers}");
    for maker in makers.as_array().unwrap() {
        let guide = desk.call(&format!("GET /api/guide?maker={}", maker.as_str().unwrap()));
        assert_eq!((&guide["user"], &guide["port"]), (&json!("jane"), &json!(desk.server.status().port)), "{maker}");
    }
    desk.refused("GET /api/guide?maker=kodak", Value::Null, 400, "maker");
}

#[test]
fn the_picker_lists_folders_and_no_files_and_makes_one() {
    let (desk, disk) = (Desk::new(), tempfile::tempdir().unwrap());
    std::fs::write(disk.path().join("diary.txt"), "").unwrap();
    let made = desk.change("POST /api/folders", json!({ "parent": disk.path(), "name": "My photos" }));
    let listed = desk.call(&format!("GET /api/folders?path={}", encoded(disk.path().to_str().unwrap())));
    assert_eq!(listed["children"], json!([{ "name": "My photos", "path": made["path"] }]));
    desk.refused("POST /api/folders", json!({ "parent": disk.path(), "name": "../out" }), 400, "name");
}

#[test]
fn every_field_has_a_type_and_a_label_and_the_presets_are_the_engines() {
    let fields = Desk::new().call("GET /api/fields");
    for field in ["settings", "user", "profile", "destination"].iter().flat_map(|form| fields[form].as_array().unwrap())
    {
        assert!(field["type"].is_string() && field["label"] != field["key"], "{field}");
    }
    assert_eq!(fields["presets"], json!(camdrop::FilingPreset::ALL));
}
