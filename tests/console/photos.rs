//! Records, pictures and gaps.

use crate::desk::{Desk, column};
use crate::support::photos::Photo;
use serde_json::{Value, json};

#[test]
fn a_jpeg_is_served_by_its_id_also_after_a_restart() {
    let (desk, jpeg) = (Desk::new(), Photo { body_len: 3 << 20, ..Photo::default() }.jpeg());
    let id = desk.upload("DSC_0001.JPG", &jpeg);
    let desk = desk.restart();
    let recent = desk.call("GET /api/recent");
    assert_eq!((column(&recent, "id"), column(&recent, "type")), (json!([id]), json!(["JPEG"])));
    let picture = desk.ask(&format!("GET /api/records/{id}/picture"), Value::Null);
    assert_eq!([picture.header("Content-Type"), picture.header("X-Content-Type-Options")], ["image/jpeg", "nosniff"]);
    assert!(picture.body == jpeg);

    for other in ["0", &(id + 1).to_string(), "99999999999999999999", "DSC_0001.JPG", "..%2Fjane.usr"] {
        desk.refused(&format!("GET /api/records/{other}/picture"), Value::Null, 404, "");
    }
    std::fs::remove_file(desk.dir.path().join("Images/DSC_0001.JPG")).unwrap();
    desk.refused(&format!("GET /api/records/{id}/picture"), Value::Null, 404, "");
}

#[test]
fn what_is_not_a_jpeg_is_never_served_whatever_its_name() {
    let desk = Desk::new();
    for (name, content) in [("page.jpg", "<html><b>hi</b>"), ("drawing.svg", "<svg/>"), ("empty.jpg", "")] {
        let id = desk.upload(name, content.as_bytes());
        for part in ["picture", "thumbnail"] {
            desk.refused(&format!("GET /api/records/{id}/{part}"), Value::Null, 404, "");
        }
    }
}

#[test]
fn sending_the_beginning_of_a_file_does_not_open_the_rest() {
    let (desk, private) = (Desk::new(), tempfile::tempdir().unwrap());
    let jpeg = Photo::default().jpeg();
    std::fs::write(private.path().join("HOLIDAY.JPG"), &jpeg).unwrap();
    desk.change("PATCH /api/users/jane", json!({ "home": private.path() }));
    let id = desk.upload("HOLIDAY.JPG", &jpeg[..3]);
    assert_eq!(desk.call(&format!("GET /api/records/{id}"))["outcome"], "shorter");
    desk.refused(&format!("GET /api/records/{id}/picture"), Value::Null, 404, "");
    desk.refused("POST /api/preview", json!({ "login": "jane", "path": "a.jpg", "record": id }), 404, "");
}

#[cfg(feature = "exif")]
#[test]
fn a_received_photo_gives_its_thumbnail_and_its_variables() {
    let (desk, small) = (Desk::new(), crate::support::photos::tiny_jpeg());
    let photo = Photo { thumbnail: Some(&small), orientation: Some(6), model: Some("Z 9"), ..Photo::default() };
    let id = desk.upload("DSC_0001.NEF", &photo.tiff_raw());
    let thumbnail = desk.ask(&format!("GET /api/records/{id}/thumbnail"), Value::Null);
    assert_eq!((thumbnail.header("Camdrop-Orientation"), &thumbnail.body), ("6", &small));
    let preview = desk.change("POST /api/preview", json!({ "login": "jane", "path": "%model%/a.jpg", "record": id }));
    assert!(std::path::Path::new(preview["path"].as_str().unwrap()).ends_with("Z 9/a.jpg"), "{preview}");
}

#[test]
fn the_history_is_filtered_and_paged_and_gaps_are_listed() {
    let desk = Desk::new();
    let ids = [1, 2, 5, 6].map(|frame| desk.upload(&format!("DSC_{frame:04}.NEF"), b"raw"));
    let page = |query: &str| column(&desk.call(&format!("GET /api/history?{query}")), "id");
    assert_eq!(page("user=jane&camera=127.0.0.1"), json!(ids));
    assert_eq!(page("count=3"), json!(ids[1..]));
    assert_eq!(page(&format!("count=3&before={}", ids[1])), json!(ids[..1]));
    assert_eq!([page("user=jim"), page("day=2003-12-13")], [json!([]), json!([])]);
    assert_eq!(column(&desk.call("GET /api/recent?count=2"), "id"), json!([ids[3], ids[2]]));
    for (query, field) in [("count=1001", "count"), ("count=0", "count"), ("day=soon", "day"), ("host=a", "host")] {
        desk.refused(&format!("GET /api/history?{query}"), Value::Null, 400, field);
    }
    assert_eq!(desk.call("GET /api/gaps")[0]["missing"], json!([{ "first": 3, "last": 4 }]));
}
