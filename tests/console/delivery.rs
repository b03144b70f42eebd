//! Destinations over HTTP.

use crate::desk::{Desk, column};
use crate::support::wait_until;
use camdrop::Destination;
use serde_json::{Value, json};

#[test]
fn a_folder_is_added_paused_filled_and_removed() {
    let (desk, folder) = (Desk::new(), tempfile::tempdir().unwrap());
    desk.upload("DSC_0001.JPG", b"earlier");
    desk.refused(
        "POST /api/destinations",
        json!({ "name": "Desk", "to": folder.path(), "types": "gif" }),
        400,
        "types",
    );
    desk.change("POST /api/destinations", json!({ "name": "Desk", "to": folder.path(), "types": "jpeg" }));
    desk.call("POST /api/destinations/Desk/pause");
    desk.upload("DSC_0002.JPG", b"later");
    wait_until("it is owed", || {
        column(&desk.call("GET /api/owed?destination=Desk"), "name") == json!(["DSC_0002.JPG"])
    });
    assert_eq!(desk.call("POST /api/destinations/Desk/fill")["queued"], 1);
    desk.call("POST /api/destinations/Desk/resume");
    wait_until("both are sent", || desk.call("GET /api/outbox")["destinations"][0]["sent"] == 2);
    assert_eq!(std::fs::read(folder.path().join("DSC_0001.JPG")).unwrap(), b"earlier");
    desk.call("DELETE /api/destinations/Desk");
    desk.refused("POST /api/destinations/Desk/retry", Value::Null, 404, "name");
}

#[test]
fn a_command_is_never_set_changed_or_removed() {
    let (desk, folder) = (Desk::new(), tempfile::tempdir().unwrap());
    let mut command = Destination::new("Cloud");
    command.set("run", r#"["uploader"]"#).unwrap();
    desk.server.folder().add_destination(&command).unwrap();
    desk.change("POST /api/destinations", json!({ "name": "Desk", "to": folder.path() }));
    let before = desk.server.folder().destinations().unwrap();

    for run in [json!("other"), json!(["other"]), json!(r#"["other"]"#), Value::Null] {
        desk.refused("POST /api/destinations", json!({ "name": "New", "run": run }), 403, "run");
        desk.refused("PATCH /api/destinations/Desk", json!({ "run": run }), 403, "run");
    }
    desk.refused("PATCH /api/destinations/Desk", json!({ "RUN": "other" }), 400, "RUN");
    for change in [json!({ "to": folder.path() }), json!({ "min_rating": 1 })] {
        desk.refused("PATCH /api/destinations/Cloud", change, 403, "run");
    }
    desk.refused("DELETE /api/destinations/Cloud", Value::Null, 403, "run");
    assert_eq!(json!(desk.server.folder().destinations().unwrap()), json!(before));
}
