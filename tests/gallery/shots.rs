//! Records become tiles.

use crate::support::{Rig, bytes};
use crate::{filter, frame, names, send, shots};
use camdrop::{Date, ErrorKind, Gallery, PhotoType, ServerFolder, ShotFilter, ShotNews};
use std::io::Read;

#[test]
fn the_files_of_one_frame_are_one_tile_whatever_is_sent_again() {
    let rig = Rig::new();
    let (gallery, mut camera) = (rig.server.gallery(), rig.login());
    camera.store("DSC_0001.NEF", &frame(1).tiff_raw());
    assert_eq!(shots(gallery, |_| {})[0].kinds, "RAW");
    camera.store("DSC_0001.JPG", &frame(1).jpeg());
    camera.store("DSC_0001.WAV", b"RIFF a voice");
    camera.store("C0001.MP4", &bytes(1, 500));
    camera.store("DSC_0001.JPG", &frame(1).jpeg());
    camera.break_store("DSC_0002.JPG", &frame(2).jpeg()[..900]);
    rig.failed();
    let [clip, photo] = &shots(gallery, |_| {})[..] else { panic!("{:?}", shots(gallery, |_| {})) };
    assert_eq!((&*clip.name, &*clip.kinds, clip.picture), ("C0001", "Video", None));
    assert_eq!((&*photo.name, &*photo.kinds), ("DSC_0001", "RAW+JPEG+Memo"));
    let files: Vec<_> = photo.files.iter().map(|file| (file.name.as_str(), file.media_type)).collect();
    let raw = ("DSC_0001.NEF", "application/octet-stream");
    assert_eq!(files, [raw, ("DSC_0001.JPG", "image/jpeg"), ("DSC_0001.WAV", "audio/wav")]);
    assert_eq!(photo.picture, Some(photo.files[1].record));
    assert_eq!(photo.files[0].path, Some(rig.root().join("DSC_0001.NEF")));
    assert_eq!(&gallery.shot_of(photo.files[2].record).unwrap(), photo);
    assert_eq!(&Gallery::new(&ServerFolder::open(&rig.dir).unwrap()).shot(&photo.id).unwrap(), photo);
}

#[test]
fn renames_and_deletions_are_followed() {
    let rig = Rig::new();
    let (gallery, mut camera) = (rig.server.gallery(), rig.login());
    camera.store("A_0001.JPG.tmp", &frame(1).jpeg());
    camera.store("A_0002.JPG", &frame(2).jpeg());
    assert_eq!(shots(gallery, |_| {}).len(), 2);
    camera.expect("RNFR A_0001.JPG.tmp", 350);
    camera.expect("RNTO A_0001.JPG", 250);
    camera.expect("DELE A_0002.JPG", 250);
    let [shot] = &shots(gallery, |_| {})[..] else { panic!("{:?}", shots(gallery, |_| {})) };
    assert_eq!((&*shot.name, &*shot.kinds, shot.files.len()), ("A_0001", "JPEG", 1));
    let mut content = Vec::new();
    gallery.open_file(shot.picture.unwrap()).unwrap().file.read_to_end(&mut content).unwrap();
    assert!(content == frame(1).jpeg());
    let deletion = rig.event(|event| matches!(event, camdrop::Event::Deleted(_)).then_some(event));
    assert_eq!(gallery.news(&deletion), Some(ShotNews::Reload));
}

#[test]
fn filters_and_pages() {
    let rig = Rig::new();
    let (gallery, folder) = (rig.server.gallery(), rig.server.folder());
    send(&rig, "DSC_0001.JPG", &frame(1).jpeg());
    folder.start_job("Cup Final").unwrap();
    send(&rig, "DSC_0002.NEF", &frame(2).tiff_raw());
    rig.put("hosts.cfg", "Left=127.0.0.1");
    send(&rig, "IMG_0003.JPG", &crate::Photo { model: Some("R3"), serial: Some("77"), ..frame(3) }.jpeg());
    assert_eq!(names(gallery, |filter| filter.job = Some("cup final".into())), "IMG_0003 DSC_0002");
    assert_eq!(names(gallery, |filter| filter.photo_type = Some(PhotoType::Raw)), "DSC_0002");
    assert_eq!(names(gallery, |filter| filter.name = Some("dsc_".into())), "DSC_0002 DSC_0001");
    assert_eq!(names(gallery, |filter| filter.day = Some(Date::today().previous().previous())), "");
    assert_eq!(names(gallery, |filter| filter.camera = Some("left".into())), "IMG_0003 DSC_0002 DSC_0001");
    if cfg!(feature = "exif") {
        let of_camera = |camera: String| names(gallery, |filter| filter.camera = Some(camera));
        let mut cameras =
            gallery.cameras(&ShotFilter::default()).unwrap().into_iter().map(of_camera).collect::<Vec<_>>();
        cameras.sort();
        assert_eq!(cameras, ["DSC_0002 DSC_0001", "IMG_0003"]);
        assert_eq!(of_camera("77".into()), "IMG_0003");
    }
    let page = gallery.shots(&ShotFilter::default(), 1, 1).unwrap();
    assert_eq!((page.total, page.shots.len(), &*page.shots[0].name), (3, 1, "DSC_0002"));
    assert_eq!(gallery.position(&ShotFilter::default(), &page.shots[0].id).unwrap(), Some(1));
    assert_eq!(gallery.position(&filter(|filter| filter.min_rating = 1), &page.shots[0].id).unwrap(), None);
}

#[test]
fn a_file_that_has_taken_another_s_name_is_never_given_for_it() {
    let rig = Rig::new();
    let first = send(&rig, "DSC_0001.JPG", &frame(1).jpeg());
    std::fs::remove_file(first.path.as_ref().unwrap()).unwrap();
    assert!(rig.server.gallery().open_file(first.id).unwrap_err().to_string().contains("moved away"));
    let second = send(&rig, "DSC_0001.JPG", &frame(2).jpeg());
    assert_eq!((&first.path, first.size), (&second.path, second.size));
    assert_eq!(rig.server.gallery().open_file(first.id).unwrap_err().kind(), ErrorKind::NotFound);
    assert_eq!(rig.server.gallery().open_file(second.id).unwrap().len, second.size);
    assert_eq!(names(rig.server.gallery(), |_| {}), "DSC_0001 DSC_0001");
}

#[cfg(feature = "exif")]
#[test]
fn nor_is_one_that_differs_only_in_the_metadata_in_its_middle() {
    let rig = Rig::new();
    let heif = |second| [crate::Photo { seed: 0, body_len: 9000, ..frame(second) }.heif(), vec![0; 9000]].concat();
    let record = send(&rig, "DSC_0001.HIF", &heif(1));
    rig.server.gallery().open_file(record.id).unwrap();
    rig.put("Images/DSC_0001.HIF", heif(2));
    assert_eq!(rig.server.gallery().open_file(record.id).unwrap_err().kind(), ErrorKind::NotFound);
}

#[test]
fn sending_the_first_bytes_of_a_private_file_does_not_open_it() {
    let rig = Rig::new();
    rig.put("Images/private.jpg", frame(1).jpeg());
    let record = send(&rig, "private.jpg", &frame(1).jpeg()[..3]);
    assert_eq!(record.outcome, camdrop::Outcome::Shorter);
    assert_eq!(rig.server.gallery().open_file(record.id).unwrap_err().kind(), ErrorKind::NotFound);
    assert_eq!(
        rig.server.gallery().picture(record.id, camdrop::PictureSize::Full).unwrap_err().kind(),
        ErrorKind::NotFound
    );
    assert_eq!(names(rig.server.gallery(), |_| {}), "");
}

#[test]
fn a_history_of_version_1_is_shown_and_a_new_one_replaces_it() {
    let rig = Rig::new();
    let line = |name: &str| {
        let who = r#""user":"jane","host":"Left","address":"10.0.0.5""#;
        let what = format!(r#""original":"/{name}","path":"Images/{name}","size":5"#);
        format!("{{\"v\":1,\"time\":\"2024-05-01T10:00:00+02:00\",\"outcome\":\"new\",{who},{what}}}\n")
    };
    rig.put("journal.jsonl", ["A_1.NEF", "A_1.JPG", "A_2.JPG"].map(line).concat());
    rig.put("Images/A_2.JPG", "12345");
    let listed = shots(rig.server.gallery(), |_| {});
    assert_eq!(listed.iter().map(|shot| &*shot.kinds).collect::<Vec<_>>(), ["JPEG", "RAW+JPEG"]);
    assert_eq!(rig.server.gallery().open_file(listed[0].files[0].record).unwrap().len, 5);
    rig.put("journal.jsonl", ["B_1.JPG", "B_2.JPG", "B_3.JPG", "B_4.JPG"].map(line).concat());
    assert_eq!(names(rig.server.gallery(), |_| {}), "B_4 B_3 B_2 B_1");
}

#[test]
fn a_job_from_before_the_recent_end_of_a_long_history_is_still_found() {
    let rig = Rig::new();
    rig.server.folder().start_job("Long ago").unwrap();
    let early = send(&rig, "OLD_0001.JPG", &frame(1).jpeg());
    rig.server.folder().end_job().unwrap();
    let journal = std::fs::File::options().write(true).open(rig.path("journal.jsonl")).unwrap();
    journal.set_len(101_000_000).unwrap();
    send(&rig, "NEW_0002.JPG", &frame(2).jpeg());
    let fresh = || Gallery::new(rig.server.folder());
    assert_eq!(names(&fresh(), |_| {}), "NEW_0002");
    assert_eq!(names(&fresh(), |filter| filter.job = Some("long ago".into())), "OLD_0001");
    let gallery = fresh();
    assert_eq!(gallery.rate(&gallery.shot_of(early.id).unwrap().id, 2).unwrap().name, "OLD_0001");
}
