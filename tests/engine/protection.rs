//! Overwrite protection, and what a watcher of the folder sees.

use crate::support::{Rig, all_files, bytes};
use camdrop::{Outcome, WarningKind};
use std::io::Write;
use std::sync::Barrier;

const NAME: &str = "DSC_0001.NEF";

#[test]
fn the_final_name_appears_only_when_the_file_is_complete() {
    let rig = Rig::with(&[], "");
    let photo = bytes(1, 300_000);
    let mut client = rig.login();
    let mut data = client.start_store(NAME, &photo[..100_000]);
    let during = all_files(&rig.root());
    assert_eq!(during.len(), 1);
    assert!(during.keys().all(|path| path.split('/').all(|part| part.starts_with('.'))), "{:?}", during.keys());
    assert!(!rig.root().join("jane").exists());
    data.write_all(&photo[100_000..]).unwrap();
    drop(data);
    assert_eq!(client.reply().code, 226);
    assert!(all_files(&rig.root()) == [(format!("jane/{NAME}"), photo)].into());
}

#[test]
fn each_row_of_the_table_holds() {
    let photo = bytes(1, 300_000);
    let mut late_difference = photo.clone();
    *late_difference.last_mut().unwrap() ^= 1;
    let (short, other) = (&photo[..200_000], bytes(2, 300_000));
    for (earlier, new, outcome, expected) in [
        (&photo[..], &photo[..], Outcome::Duplicate, vec![(NAME, &photo[..])]),
        (short, &photo, Outcome::Completed, vec![(NAME, &photo)]),
        (&[], &photo, Outcome::Completed, vec![(NAME, &photo)]),
        (&photo, short, Outcome::Shorter, vec![(NAME, &photo)]),
        (&photo, &other, Outcome::Numbered, vec![(NAME, &photo), ("DSC_0001-2.NEF", &other)]),
        (&photo, &late_difference, Outcome::Numbered, vec![(NAME, &photo), ("DSC_0001-2.NEF", &late_difference)]),
    ] {
        let rig = Rig::new();
        rig.login().store(NAME, earlier);
        assert_eq!(rig.stored().outcome, Outcome::New);
        rig.login().store(NAME, new);
        assert_eq!(rig.stored().outcome, outcome);
        rig.assert_tree(&expected);
    }
}

#[test]
fn numbered_files_are_compared_too() {
    let rig = Rig::new();
    let [one, two, three] = [1, 2, 3].map(|seed| bytes(seed, 9000));
    let mut client = rig.login();
    for photo in [&one[..], &two[..5000], &three, &two, &three, &three[..10]] {
        client.store(NAME, photo);
    }
    rig.assert_tree(&[(NAME, &one), ("DSC_0001-2.NEF", &two), ("DSC_0001-3.NEF", &three)]);
}

#[test]
fn numbered_files_are_found_beyond_a_gap() {
    let rig = Rig::new();
    let [one, two] = [1, 2].map(|seed| bytes(seed, 9000));
    rig.put("Images/scan-317.tif", &one);
    rig.login().store("scan.tif", &one);
    rig.login().store("scan.tif", &two);
    rig.assert_tree(&[("scan-317.tif", &one), ("scan.tif", &two)]);
}

#[test]
fn a_name_without_an_extension_or_held_by_a_folder_is_numbered() {
    let rig = Rig::new();
    rig.put("Images/clip/inside", "kept");
    rig.login().store("clip", b"new");
    rig.assert_tree(&[("clip/inside", b"kept"), ("clip-2", b"new")]);
}

#[test]
fn a_threshold_takes_an_earlier_file_that_is_no_longer_for_a_failed_try() {
    let rig = Rig::with(&[("equivalence_threshold", "4")], "home=");
    assert!(rig.warning(WarningKind::Config).message.contains("can destroy photos"));
    let mut client = rig.login();
    client.store(NAME, b"same-first");
    client.store(NAME, b"same-second");
    rig.assert_tree(&[(NAME, b"same-second")]);
    client.store(NAME, b"same-3rd");
    client.store(NAME, b"samX-the-longest");
    rig.assert_tree(&[
        (NAME, b"same-second"),
        ("DSC_0001-2.NEF", b"same-3rd"),
        ("DSC_0001-3.NEF", b"samX-the-longest"),
    ]);
}

#[test]
fn overwrite_replaces_only_with_a_complete_upload() {
    let rig = Rig::with(&[], "home=\noverwrite=true");
    let mut client = rig.login();
    client.store(NAME, b"first photo");
    client.break_store(NAME, b"seco");
    rig.assert_tree(&[(NAME, b"first photo"), ("DSC_0001.NEF.part", b"seco")]);
    client.store(NAME, b"second");
    rig.assert_tree(&[(NAME, b"second")]);
    assert_eq!(rig.login().transfer(&format!("APPE {NAME}"), b"tail").code, 226);
    rig.assert_tree(&[(NAME, b"second"), ("DSC_0001-2.NEF", b"tail")]);
}

#[test]
fn a_resend_that_the_camera_renamed_leaves_one_file() {
    let rig = Rig::new();
    let [photo, other] = [1, 2].map(|seed| bytes(seed, 9000));
    for name in ["IMG_0007.JPG", "IMG_0007-1.JPG", "IMG_0007_1.JPG", "IMG_0007_a1.JPG", "IMG_0007-2.JPG"] {
        rig.login().store(name, &photo);
    }
    rig.assert_tree(&[("IMG_0007.JPG", &photo)]);
    for name in ["IMG_0007_1.JPG", "IMG_0007_2.JPG", "IMG_0007.JPG"] {
        rig.login().store(name, &other);
    }
    rig.assert_tree(&[("IMG_0007.JPG", &photo), ("IMG_0007_1.JPG", &other)]);
}

#[test]
fn a_renamed_resend_completes_the_failed_try_and_clears_its_fragment() {
    let rig = Rig::new();
    let [one, two] = [1, 2].map(|seed| bytes(seed, 9000));
    let mut client = rig.login();
    client.store("DSC_0007.JPG", &one[..100]);
    client.store("DSC_0007-1.JPG", &one);
    client.break_store("DSC_0008.JPG", &two[..100]);
    client.store("DSC_0008-1.JPG", &two);
    rig.assert_tree(&[("DSC_0007.JPG", &one), ("DSC_0008-1.JPG", &two)]);
}

#[test]
fn files_that_are_merely_counted_are_no_resends() {
    let rig = Rig::new();
    let names = ["DSC_0001.JPG", "DSC_0002.JPG", "page-1.jpg", "page.jpg", "page_1.jpg", "page_2.jpg"];
    names.iter().for_each(|name| rig.login().store(name, b"blank"));
    assert_eq!(rig.names(), names);
}

#[test]
fn sessions_and_two_servers_that_race_for_one_name_keep_each_photo_once() {
    let first = Rig::new();
    let second = first.neighbour();
    for round in 0..10 {
        // Each photo continues one failed try, so that all of them want its place.
        let photos: Vec<_> = (0..4).map(|seed| [bytes(99, 1000), bytes(seed, 50_000)].concat()).collect();
        let name = format!("{round}/{NAME}");
        first.login().store(&name, &photos[0][..1000]);
        let all_sent = Barrier::new(16);
        std::thread::scope(|scope| {
            for index in 0..16 {
                let (mut client, photo) = ([&first, &second][index / 8].login(), &photos[index % 4]);
                let (name, all_sent) = (&name, &all_sent);
                scope.spawn(move || {
                    let data = client.start_store(name, photo);
                    all_sent.wait();
                    drop(data);
                    assert_eq!(client.reply().code, 226);
                });
            }
        });
        let stored = all_files(&first.root().join(round.to_string()));
        assert_eq!(stored.len(), 4, "{:?}", stored.keys());
        assert!(photos.iter().all(|photo| stored.values().any(|file| file == photo)));
    }
}
