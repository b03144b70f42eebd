//! Makes each file-system call of an upload fail in turn, under a real server with a real client.

use super::disk::Call;
use crate::support::{Client, Rig, Tree, all_files, bytes, tree};
use crate::{Event, WarningKind};
use parking_lot::Mutex;
use std::collections::BTreeSet;
use std::io::{self, ErrorKind};
use std::sync::Arc;

const NAME: &str = "job/DSC_0001.NEF";
const LEN: usize = 12_000;

#[derive(Debug, Clone, Copy, PartialEq)]
enum Injury {
    Error(ErrorKind),
    ShortWrite,
}

const FULL: Injury = Injury::Error(ErrorKind::StorageFull);
const INJURIES: [Injury; 4] =
    [FULL, Injury::Error(ErrorKind::Other), Injury::Error(ErrorKind::ReadOnlyFilesystem), Injury::ShortWrite];

type Calls = Arc<Mutex<Vec<Call>>>;

/// Records every call, and lets `decide` injure it, given the calls up to and including it.
fn observe(rig: &Rig, decide: impl Fn(&[Call]) -> Option<Injury> + Send + Sync + 'static) -> Calls {
    let calls = Calls::default();
    let seen = calls.clone();
    *rig.server.services.store.disk.observer.lock() = Some(Arc::new(move |call| {
        let so_far = {
            let mut calls = seen.lock();
            calls.push(call);
            calls.clone()
        };
        match decide(&so_far) {
            Some(Injury::Error(kind)) => Err(io::Error::from(kind)),
            Some(Injury::ShortWrite) => Ok(Some(1000)),
            None => Ok(None),
        }
    }));
    calls
}

fn heal(rig: &Rig) {
    *rig.server.services.store.disk.observer.lock() = None;
}

fn both_roots(rig: &Rig) -> Tree {
    ["Images", "Spare"]
        .iter()
        .flat_map(|root| tree(&rig.path(root)).into_iter().map(move |(path, bytes)| (format!("{root}/{path}"), bytes)))
        .collect()
}

#[derive(Debug, Clone, Copy, PartialEq)]
enum Scene {
    New,
    Clash,
    Resend,
    FailedTry,
    Resume,
    /// On a volume with neither `splice`, an exclusive rename nor hard links.
    PlainVolume,
    /// The root fills after the first write, so that the failover's own calls are injured.
    RootFills,
}

impl Scene {
    fn background(self, calls: &[Call]) -> Option<Injury> {
        let writes = calls.iter().filter(|call| matches!(call, Call::Write | Call::Splice)).count();
        match (self, calls.last()?) {
            (Self::PlainVolume, Call::Splice | Call::RenameNew) => Some(Injury::Error(ErrorKind::Unsupported)),
            (Self::RootFills, Call::Write | Call::Splice) if writes == 1 => Some(Injury::ShortWrite),
            (Self::RootFills, Call::Write | Call::Splice)
                if calls.iter().filter(|call| **call == Call::Create).count() == 1 =>
            {
                Some(FULL)
            }
            _ => None,
        }
    }

    fn set(self, rig: &Rig, name: &str, photo: &[u8]) -> Client {
        let mut client = rig.login();
        match self {
            Self::Clash | Self::PlainVolume => client.store(name, &bytes(2, LEN)),
            Self::Resend => client.store(name, photo),
            Self::FailedTry => client.store(name, &photo[..LEN / 2]),
            Self::Resume => client.break_store(name, &photo[..LEN / 2]),
            Self::New | Self::RootFills => {}
        }
        rig.login()
    }

    fn play(self, client: &mut Client, name: &str, photo: &[u8]) -> u16 {
        if self == Self::Resume {
            client.expect(&format!("REST {}", LEN / 2), 350);
            return client.try_store(name, &photo[LEN / 2..]).code;
        }
        client.try_store(name, photo).code
    }
}

/// Gives the call that was injured; None once `index` is past the last one.
fn injure_one_call(rig: &Rig, scene: Scene, index: usize, injury: Injury, lasts: bool) -> Option<Call> {
    let context = format!("{scene:?}, call {index}, {injury:?}, lasting: {lasts}");
    let photo = bytes(1, LEN);
    let mut client = scene.set(rig, NAME, &photo);
    let before = both_roots(rig);
    let calls = observe(rig, move |calls| {
        (calls.len() == index + 1 || (lasts && calls.len() > index))
            .then_some(injury)
            .or_else(|| scene.background(calls))
    });
    let code = scene.play(&mut client, NAME, &photo);
    heal(rig);
    let calls = calls.lock().clone();
    let after = both_roots(rig);
    let whole =
        |files: &Tree| files.iter().filter(|(path, content)| !path.ends_with(".part") && **content == photo).count();
    assert!(matches!(code, 226 | 451 | 452 | 554), "{context}: {code}");
    assert!(code != 226 || whole(&after) > 0, "{context}: acknowledged, but not there");
    assert!(code == 226 || (injury != Injury::ShortWrite && index < calls.len()), "{context}: {code}");
    for (path, content) in &before {
        let was_completed =
            photo.starts_with(content) && (whole(&after) > 0 || after.values().any(|now| now.starts_with(content)));
        assert!(after.get(path) == Some(content) || was_completed, "{context}: {path} has changed");
    }
    for (path, content) in after.iter().filter(|(path, content)| before.get(*path) != Some(content)) {
        let is_fragment = path.ends_with(".part") && !content.is_empty() && photo.starts_with(content);
        assert!(*content == photo || is_fragment, "{context}: {path} holds {} bytes", content.len());
    }
    // A camera that was refused tries again, and then all must be well.
    client.store(NAME, &photo);
    assert!(whole(&both_roots(rig)) > 0, "{context}");
    calls.get(index).copied()
}

fn injure_every_call(scenes: &[Scene], settings: &[(&str, &str)]) -> BTreeSet<Call> {
    let rig = Rig::with(settings, "home=\nresume=true");
    let (mut injured, mut moved) = (BTreeSet::new(), 0);
    for scene in scenes {
        for (injury, lasts) in INJURIES.into_iter().flat_map(|injury| [(injury, false), (injury, true)]) {
            for index in 0.. {
                let call = injure_one_call(&rig, *scene, index, injury, lasts);
                // Moved, not deleted: a new folder that got the old one's inode would count as listed already.
                for folder in ["Images/job", "Spare/job"].map(|folder| rig.path(folder)) {
                    moved += 1;
                    assert!(!folder.exists() || std::fs::rename(folder, rig.path(&format!("old-{moved}"))).is_ok());
                }
                for folder in ["Images/.camdrop", "Spare/.camdrop"].map(|folder| rig.path(folder)) {
                    assert!(!folder.exists() || std::fs::remove_dir_all(folder).is_ok());
                }
                rig.server.reset_failover().unwrap();
                let Some(call) = call else { break };
                injured.insert(call);
            }
        }
    }
    injured
}

#[test]
fn whichever_call_fails_226_means_a_whole_file_and_no_earlier_photo_changes() {
    use Call::*;
    let scenes = [Scene::New, Scene::Clash, Scene::Resend, Scene::FailedTry, Scene::Resume, Scene::PlainVolume];
    let injured = injure_every_call(&scenes, &[]);
    let expected = [
        OpenFolder,
        CreateFolder,
        List,
        Inspect,
        Create,
        Open,
        Read,
        Write,
        SyncFile,
        Lock,
        RenameNew,
        Rename,
        SyncFolder,
        Remove,
    ];
    assert_eq!(expected.iter().filter(|call| !injured.contains(call)).collect::<Vec<_>>(), [&Write; 0]);
}

#[test]
fn the_same_holds_with_a_failover_and_while_failing_over() {
    let injured = injure_every_call(&[Scene::New, Scene::FailedTry, Scene::RootFills], &[("failover", "Spare")]);
    assert!(injured.contains(&Call::Read));
}

/// Network and FUSE volumes let a host's signal interrupt any call.
#[test]
fn an_interrupted_call_is_made_again_and_is_no_fault_of_the_root() {
    for scene in [Scene::New, Scene::Clash, Scene::Resend, Scene::FailedTry, Scene::Resume] {
        let rig = Rig::with(&[("failover", "Spare")], "home=\nresume=true");
        let photo = bytes(1, LEN);
        let mut client = scene.set(&rig, NAME, &photo);
        let calls = observe(&rig, |calls| (calls.len() % 2 == 1).then_some(Injury::Error(ErrorKind::Interrupted)));
        assert_eq!(scene.play(&mut client, NAME, &photo), 226, "{scene:?}");
        assert!(calls.lock().chunks(2).all(|tries| tries[0] == tries[1]), "{scene:?}");
        assert!(!rig.server.status().failed_over, "{scene:?}");
        assert_eq!(rig.tree().values().filter(|content| **content == photo).count(), 1, "{scene:?}");
    }
}

#[test]
fn a_root_that_fills_in_mid_file_hands_over_every_byte() {
    let rig = Rig::with(&[("failover", "Spare")], "home=");
    let photo = bytes(1, 5_000_000);
    observe(&rig, |calls| Scene::RootFills.background(calls));
    rig.login().store(NAME, &photo);
    assert!(
        rig.event(|event| if let Event::Failover { cause, .. } = event { Some(cause) } else { None })
            .contains("Images")
    );
    heal(&rig);
    rig.login().store("later", b"x");
    assert!(all_files(&rig.root()).is_empty());
    assert!(all_files(&rig.path("Spare")) == [(NAME.to_owned(), photo), ("later".to_owned(), b"x".to_vec())].into());
}

#[test]
fn with_no_room_anywhere_the_answer_is_452_and_nothing_is_left() {
    let rig = Rig::with(&[("failover", "Spare")], "home=");
    observe(&rig, |calls| calls.last().filter(|call| matches!(call, Call::Write | Call::Splice)).map(|_| FULL));
    assert_eq!(rig.login().try_store(NAME, &bytes(1, LEN)).code, 452);
    assert!(rig.warning(WarningKind::Storage).fix.contains("The disk is full"));
    assert!(all_files(&rig.root()).is_empty() && all_files(&rig.path("Spare")).is_empty());
}

#[test]
fn a_failed_sync_is_never_acknowledged_and_never_tried_again() {
    for failing in [Call::SyncFile, Call::SyncFolder] {
        let rig = Rig::with(&[("failover", "Spare")], "home=");
        observe(&rig, move |calls| {
            (calls.iter().position(|call| *call == failing) == Some(calls.len() - 1))
                .then_some(Injury::Error(ErrorKind::Other))
        });
        assert_eq!(rig.login().try_store(NAME, b"photo").code, 451);
        assert!(rig.server.status().failed_over, "the camera's next try goes to the other disk");
    }
}

fn durable_steps(calls: &Calls) -> Vec<Call> {
    let steps = [Call::SyncFile, Call::RenameNew, Call::Rename, Call::SyncFolder, Call::Remove];
    std::mem::take(&mut *calls.lock()).into_iter().filter(|call| steps.contains(call)).collect()
}

#[test]
fn the_file_is_synced_then_named_then_its_folders_are_synced_and_only_then_acknowledged() {
    use Call::*;
    let rig = Rig::with(&[], "home=");
    let mut client = rig.login();
    let calls = observe(&rig, |_| None);
    for (name, content, expected) in [
        ("a/b/x", "pho", &[SyncFile, RenameNew, SyncFolder, SyncFolder, SyncFolder][..]),
        ("a/b/y", "other", &[SyncFile, RenameNew, SyncFolder]),
        ("a/b/x", "photo", &[SyncFile, Rename, SyncFolder]),
        ("a/b/x", "photo", &[SyncFile, SyncFolder, Remove]),
    ] {
        client.store(name, content.as_bytes());
        assert_eq!(durable_steps(&calls), expected, "{name} {content}");
    }
    rig.set("sync", "false");
    rig.login().store("c/x", b"x");
    assert_eq!(durable_steps(&calls), [RenameNew]);
    client.store("c/y", b"y");
    assert_eq!(
        durable_steps(&calls),
        [SyncFile, RenameNew, SyncFolder, SyncFolder],
        "a folder that another session made is synced too"
    );
}

#[test]
fn the_disk_keeps_up_with_every_large_upload_but_a_resend() {
    let rig = Rig::with(&[], "home=");
    let mut client = rig.login();
    let calls = observe(&rig, |_| None);
    let (first, second) = (bytes(1, 5_000_000), bytes(2, 3_000_000));
    let look_alike = [&second[..2_000_000], &first[..1_000_000]].concat();
    for (what, name, content, keeps_up, is_named) in [
        ("a new photo", NAME, &first[..3_000_000], true, true),
        ("its resend", NAME, &first[..3_000_000], false, false),
        ("a longer try", NAME, &first[..], true, true),
        ("a resend that the camera renamed", "job/DSC_0001-1.NEF", &first[..], false, false),
        ("another photo", NAME, &second[..], true, true),
        ("the resend of a numbered photo", NAME, &second[..], false, false),
        ("a photo that only begins alike", NAME, &look_alike[..], false, true),
    ] {
        client.store(name, content);
        let write_backs = calls.lock().iter().filter(|call| **call == Call::WriteBack).count();
        assert_eq!(write_backs > 1, keeps_up, "{what}");
        let steps = durable_steps(&calls);
        assert_eq!(matches!(steps[..], [Call::SyncFile, Call::Rename | Call::RenameNew, ..]), is_named, "{what}");
    }
    rig.assert_tree(&[(NAME, &first), ("job/DSC_0001-2.NEF", &second), ("job/DSC_0001-3.NEF", &look_alike)]);
}

#[test]
fn a_name_that_is_taken_at_the_last_moment_is_not_clobbered() {
    for has_exclusive_rename in [true, false] {
        let rig = Rig::with(&[], "home=");
        let path = rig.root().join("x.jpg");
        observe(&rig, move |calls| {
            if matches!(calls.last(), Some(Call::RenameNew | Call::Rename)) && !path.exists() {
                std::fs::write(&path, "another program's").unwrap();
            }
            if has_exclusive_rename { None } else { Scene::PlainVolume.background(calls) }
        });
        rig.login().store("x.jpg", b"ours");
        rig.assert_tree(&[("x.jpg", b"another program's"), ("x-2.jpg", b"ours")]);
    }
}

#[test]
fn a_folder_on_another_volume_gets_a_copy() {
    let rig = Rig::with(&[], "home=");
    let first_rename = |calls: &[Call]| calls.iter().position(|call| *call == Call::RenameNew) == Some(calls.len() - 1);
    observe(&rig, move |calls| first_rename(calls).then_some(Injury::Error(ErrorKind::CrossesDevices)));
    rig.login().store(NAME, &bytes(1, LEN));
    assert!(all_files(&rig.root()) == [(NAME.to_owned(), bytes(1, LEN))].into());
}

#[test]
fn an_upload_reads_no_folder_and_stops_comparing_at_the_first_difference() {
    let rig = Rig::with(&[], "home=");
    let mut client = rig.login();
    (0..5).for_each(|seed| client.store(NAME, &bytes(seed, 1_000_000)));
    let calls = observe(&rig, |_| None);
    client.store(NAME, &bytes(5, 1_000_000));
    let count = |wanted| calls.lock().iter().filter(|call| **call == wanted).count();
    assert_eq!((count(Call::List), count(Call::Read)), (0, 2 * 5));
}

#[test]
fn a_panic_ends_that_session_only() {
    let rig = Rig::with(&[], "home=");
    let (mut victim, mut other) = (rig.login(), rig.login());
    observe(&rig, |calls| if calls.last() == Some(&Call::RenameNew) { panic!("provoked") } else { None });
    assert_eq!(victim.try_store(NAME, b"photo").code, 0);
    rig.warning(WarningKind::Internal);
    heal(&rig);
    other.store(NAME, b"photo");
    assert_eq!(rig.server.sessions().len(), 1);
}
