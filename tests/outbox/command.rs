//! A command as a destination.

use crate::support::{Rig, assert_tree, wait_until};
use crate::*;
use camdrop::WarningKind;

fn with_script(script: &str) -> Rig {
    let rig = Rig::new();
    rig.put("send.sh", script);
    std::fs::create_dir(rig.path("Out")).unwrap();
    add(&rig, "out", &[("run", r#"["sh", "send.sh"]"#)]);
    rig
}

fn log(rig: &Rig) -> String {
    std::fs::read_to_string(rig.path("log")).unwrap_or_default()
}

#[test]
fn it_is_tried_until_it_succeeds_and_its_last_words_are_shown() {
    let rig =
        with_script(r#"[ -e online ] || { seq 1000 >&2; echo "no route" >&2; exit 7; }; mv "$CAMDROP_PATH" Out/"#);
    rig.login().store("a.jpg", b"a");
    take_away(&rig, "a.jpg");
    let message = rig.warning(WarningKind::Destination).message;
    assert!(
        message.contains("exit status: 7") && message.contains("1000 no route") && message.len() < 600,
        "{message}"
    );
    let rig = rig.restart(|dir| std::fs::write(dir.join("online"), "").unwrap());
    assert_eq!(delivered(&rig, "out").last_error, None);
    assert_tree(&rig.path("Out"), &[("a.jpg", b"a")]);
    assert_eq!(queued(&rig.root()), [""; 0]);
}

#[test]
fn jpegs_go_before_waiting_raws_and_clips() {
    let rig = with_script(r#"echo "$CAMDROP_RELATIVE $CAMDROP_USER $CAMDROP_DESTINATION" >>log"#);
    pause(&rig, "out");
    ["1.MP4", "2.NEF", "x/2.JPG", "3.NEF", "3.JPG"].iter().for_each(|name| rig.login().store(name, name.as_bytes()));
    // Only a photo that has settled is in line.
    add(&rig, "later", &[("to", "Later")]);
    rig.login().store("4.MP4", b"4");
    delivered(&rig, "later");
    resume(&rig, "out");
    assert_eq!(log(&rig).replace(" jane out\n", ","), "x/2.JPG,3.JPG,2.NEF,3.NEF,1.MP4,4.MP4,");
}

#[test]
fn bad_photos_hold_up_no_other() {
    let rig = with_script(r#"[ "$CAMDROP_ORIGINAL" = /good.NEF ] && echo sent >>log"#);
    let mut client = rig.login();
    (0..30).for_each(|frame| client.store(&format!("{frame}.jpg"), b"bad"));
    client.store("good.NEF", b"good");
    wait_until("the good one is sent", || standing(&rig, "out").sent == 1);
    assert_eq!((standing(&rig, "out").waiting, log(&rig).as_str()), (30, "sent\n"));
    assert!(rig.server.folder().owed(Some("out"), 1).unwrap()[0].cause.as_ref().unwrap().contains("exit status: 1"));
}

#[test]
fn a_name_is_given_again_only_to_the_photo_that_completes_it() {
    let rig = with_script(r#"cp "$CAMDROP_PATH" "Out/$CAMDROP_RELATIVE"; echo >>log"#);
    for (content, is_taken) in [("first", true), ("sec", false), ("second", true), ("second", true)] {
        rig.login().store("a.jpg", content.as_bytes());
        delivered(&rig, "out");
        is_taken.then(|| take_away(&rig, "a.jpg"));
    }
    assert_tree(&rig.path("Out"), &[("a.jpg", b"first"), ("a-2.jpg", b"second")]);
    assert_eq!(log(&rig).len(), 3);
}

#[test]
fn one_that_hangs_is_ended_by_its_timeout_and_by_closing() {
    let rig = with_script("echo >>log; sleep 600");
    rig.login().store("a.jpg", b"a");
    wait_until("it runs", || !log(&rig).is_empty());
    let limit =
        |dir: &Path| camdrop::ServerFolder::open(dir).unwrap().edit_destination("out", |out| out.set("timeout", "1"));
    let rig = rig.restart(|dir| drop(limit(dir).unwrap()));
    assert!(held_up(&rig, "out").contains("took too long"));
    assert_eq!(standing(&rig, "out").waiting, 1);
}
