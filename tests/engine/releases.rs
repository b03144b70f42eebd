//! Server folders that releases wrote must open whole in every later one. Never edit a fixture; add another.
//!
//! Their passwords, keys and tokens were made for these tests, and protect nothing.

use crate::support::{Rig, all_files, assert_tree, wait_until};
use camdrop::{CardRequest, HistoryFilter};
use std::path::Path;

/// Left by a server that was killed during an upload, while its mirror was unplugged.
#[test]
fn a_folder_of_release_1_0_opens_whole() {
    let written = all_files(&Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/fixtures/release-1.0"));
    let dir = tempfile::tempdir().unwrap();
    for (path, bytes) in &written {
        std::fs::create_dir_all(dir.path().join(path).parent().unwrap()).unwrap();
        std::fs::write(dir.path().join(path), bytes).unwrap();
    }
    let rig = Rig::open(dir);
    let folder = rig.server.folder();
    let report = folder.check().unwrap();
    assert_eq!(report.problems, []);
    assert_eq!((report.settings.max_sessions, report.settings.locale.as_str()), (100, "de"));
    assert_eq!(folder.profile("hall").unwrap().get("key").unwrap(), "test key only");
    let history = folder.history(&HistoryFilter::default()).unwrap().map(Result::unwrap);
    let history: Vec<_> =
        history.map(|record| format!("{} {} {}", record.user, record.original, record.outcome.name())).collect();
    assert_eq!(history, ["José /DSC_0001.JPG new", "jim /DSC_0001.JPG numbered", "José /DSC_0003.JPG fragment"]);
    wait_until("the mirror has caught up", || rig.server.status().mirror_waiting == Some(0));
    assert_tree(&rig.path("Mirror/job"), &[("Left_0001.JPG", b"one"), ("Left_0001-2.JPG", b"two")]);
    let gaps = serde_json::json!(folder.gaps(&HistoryFilter::default()).unwrap()[0]);
    for key in ["user", "host", "login_prefix", "lead", "first", "last", "received", "missing", "cut_off"] {
        assert!(gaps.get(key).is_some(), "gaps has lost {key}");
    }
    let card = tempfile::tempdir().unwrap();
    std::fs::write(card.path().join("DSC_0001.JPG"), "two").unwrap();
    let verdict = folder.check_card(&CardRequest::new(card.path())).unwrap().wait(None).unwrap().unwrap();
    assert!(verdict.passed && verdict.stored == 1, "{verdict:?}");

    rig.connect().logged_in("jim", "pässword ").store("DSC_0001.NEF", b"two's RAW");
    let mut client = rig.connect().logged_in("José", "pässword ");
    for name in ["DSC_0003.JPG", "DSC_0004.JPG"] {
        client.expect(&format!("SIZE {name}"), 213);
        assert_eq!(client.transfer(&format!("APPE {name}"), b" and resumed").code, 226);
    }
    assert_tree(
        &rig.path("Images/job"),
        &[
            ("Left_0001.JPG", b"one"),
            ("Left_0001-2.JPG", b"two"),
            ("Left_0001-2.NEF", b"two's RAW"),
            ("Left_0003.JPG", b"broken and resumed"),
            ("Left_0004.JPG", b"crashed and resumed"),
        ],
    );
    #[cfg(feature = "tls")]
    {
        let imported = std::str::from_utf8(&written["tls/ca.pem"]).unwrap();
        assert_eq!(folder.root_certificate().unwrap(), imported);
        crate::ftps::handshake_trusting(&rig, imported);
    }
}
