//! Any bytes in any file that the server folder reads.
#![no_main]

use camdrop::{Gallery, HistoryFilter, PreviewRequest, ServerFolder, ShotFilter, Thumbnail};
use std::sync::LazyLock;

const FILES: [&str; 8] = [
    "a.usr",
    "hosts.cfg",
    "settings.json",
    "profiles.json",
    "journal.jsonl",
    "photo",
    "state/links.json",
    "state/ratings.jsonl",
];
static SCRATCH: LazyLock<tempfile::TempDir> = LazyLock::new(|| tempfile::tempdir_in("/dev/shm").unwrap());

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let Some((choice, content)) = bytes.split_first() else { return };
    let path = SCRATCH.path().join(FILES[usize::from(*choice) % FILES.len()]);
    std::fs::create_dir_all(SCRATCH.path().join("state")).unwrap();
    std::fs::write(&path, content).unwrap();
    let folder = ServerFolder::open(SCRATCH.path()).unwrap();
    let report = folder.check().unwrap();
    assert!(report.problems.iter().all(|problem| !problem.to_string().contains(char::is_control)));
    for user in &report.users {
        let mut request = PreviewRequest::new(&user.name, "DSC_0001.NEF");
        request.photo = Some(path.clone());
        if let Ok(stored) = folder.preview(&request) {
            assert!(user.home.starts_with(['/', '\\']) || stored.starts_with(SCRATCH.path().join("Images")));
        }
    }
    if let Some(host) = report.hosts.first()
        && folder.edit_host(&host.address.to_string(), |_| Ok(())).is_ok()
    {
        assert_eq!(folder.hosts().unwrap(), report.hosts, "an edit changed what the file says");
    }
    folder.gaps(&HistoryFilter::default()).unwrap();
    folder.recent(3).unwrap();
    let gallery = Gallery::new(&folder);
    gallery.shots(&ShotFilter::default(), 0, 10).unwrap();
    gallery.for_link("").unwrap_err();
    Thumbnail::read(&path).unwrap();
    std::fs::remove_file(path).unwrap();
});
