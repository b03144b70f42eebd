//! Which photos a destination wants.

use crate::support::{Rig, tree};
use crate::*;

fn names(rig: &Rig, folder: &str) -> Vec<String> {
    tree(&rig.path(folder)).into_keys().collect()
}

#[test]
fn only_the_chosen_types_are_sent_also_after_a_temporary_name() {
    let rig = Rig::new();
    add(&rig, "desk", &[("to", "Desk"), ("types", "JPG, video")]);
    let mut client = rig.login();
    ["a.JPG", "a.NEF", "a.WAV", "b.MP4", "c.jpg.tmp"].iter().for_each(|name| client.store(name, name.as_bytes()));
    client.expect("RNFR c.jpg.tmp", 350);
    client.expect("RNTO c.jpg", 250);
    delivered(&rig, "desk");
    assert_eq!(names(&rig, "Desk"), ["a.JPG", "b.MP4", "c.jpg"]);
    client.store("DSC_0009.NEF", b"a RAW alone");
    let alone = rig.server.folder().recent(1).unwrap().remove(0).shot.unwrap();
    assert!(rig.server.gallery().send(&alone, "desk").unwrap_err().to_string().contains("takes only jpeg and video"));
}

#[test]
fn a_shot_is_sent_when_it_is_rated_and_its_late_partner_follows() {
    let rig = Rig::new();
    add(&rig, "desk", &[("to", "Desk"), ("min_rating", "3")]);
    let mut client = rig.login();
    client.store("DSC_0001.JPG", b"picked");
    let picked = rig.stored().shot.unwrap();
    client.store("DSC_0002.JPG", b"sent by hand");
    let by_hand = rig.stored().shot.unwrap();
    rig.server.gallery().rate(&picked, 2).unwrap();
    assert_eq!(delivered(&rig, "desk").sent, 0);
    for stars in [3, 0, 5] {
        rig.server.gallery().rate(&picked, stars).unwrap();
        assert_eq!(delivered(&rig, "desk").sent, 1);
    }
    client.store("DSC_0001.NEF", b"its RAW");
    rig.server.gallery().send(&by_hand, "desk").unwrap();
    delivered(&rig, "desk");
    assert_eq!(names(&rig, "Desk"), ["DSC_0001.JPG", "DSC_0001.NEF", "DSC_0002.JPG"]);
}

#[cfg(feature = "exif")]
#[test]
fn stars_given_in_the_camera_count() {
    use crate::support::photos::Photo;
    let rig = Rig::new();
    add(&rig, "desk", &[("to", "Desk"), ("min_rating", "1")]);
    rig.login().store("DSC_0001.JPG", &Photo { rating: Some(1), seed: 1, ..Photo::default() }.jpeg());
    rig.login().store("DSC_0002.JPG", &Photo { seed: 2, ..Photo::default() }.jpeg());
    delivered(&rig, "desk");
    assert_eq!(names(&rig, "Desk"), ["DSC_0001.JPG"]);
}
