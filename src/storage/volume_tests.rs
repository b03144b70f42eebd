//! Volumes that lack something, and files that another program holds: their answers are injected at the gate.

use super::disk::Call;
use crate::support::Rig;
use std::io::{self, ErrorKind};
use std::sync::Arc;

fn answer(rig: &Rig, refusal: impl Fn(Call) -> Option<io::Error> + Send + Sync + 'static) {
    *rig.server.services.store.disk.observer.lock() = Some(Arc::new(move |call| refusal(call).map_or(Ok(None), Err)));
}

/// Apple's SMB client has no exclusive rename and no links, and answers `flock` on a folder with EISDIR.
#[cfg(unix)]
#[test]
fn a_share_without_an_exclusive_rename_or_folder_locks_takes_every_kind_of_upload() {
    use crate::support::{all_files, bytes};
    for (has_rename, has_locks) in [(false, true), (true, false), (false, false)] {
        let rig = Rig::with(&[("failover", "Spare")], "home=");
        let neighbour = rig.neighbour();
        for server in [&rig, &neighbour] {
            answer(server, move |call| match call {
                Call::RenameNew if !has_rename => Some(ErrorKind::Unsupported.into()),
                Call::Lock if !has_locks => Some(io::Error::from_raw_os_error(libc::EISDIR)),
                _ => None,
            });
        }
        let mut client = rig.login();
        client.break_store("x.NEF", &bytes(1, 100));
        for (seed, len) in [(1, 5000), (1, 9000), (1, 9000), (2, 9000)] {
            client.store("x.NEF", &bytes(seed, len));
        }
        client.store("y.tmp", b"renamed");
        for (line, code) in [("RNFR y.tmp", 350), ("RNTO y.JPG", 250), ("DELE y.JPG", 250)] {
            client.expect(line, code);
        }
        client.store("y.JPG", b"another");
        std::thread::scope(|scope| {
            for (seed, server) in (10..18).zip([&rig, &neighbour].into_iter().cycle()) {
                scope.spawn(move || server.login().store("race/z.NEF", &bytes(seed, 5000)));
            }
        });
        let (raced, others): (Vec<_>, Vec<_>) =
            all_files(&rig.root()).into_iter().partition(|(name, _)| name.starts_with("race/"));
        let expected = [
            ("x-2.NEF", bytes(2, 9000)),
            ("x.NEF", bytes(1, 9000)),
            ("y-2.JPG", b"another".into()),
            ("y.JPG", b"renamed".into()),
        ];
        assert!(others == expected.map(|(name, content)| (name.to_owned(), content)), "{:?}", rig.names());
        assert!(
            raced.len() == 8 && (10..18).all(|seed| raced.iter().any(|(_, content)| *content == bytes(seed, 5000)))
        );
        assert!(!rig.server.status().failed_over);
    }
}

#[test]
fn a_file_that_a_viewer_holds_gets_a_numbered_neighbour_and_is_no_fault_of_the_root() {
    let mut refusals: Vec<fn() -> io::Error> =
        vec![|| ErrorKind::ResourceBusy.into(), || ErrorKind::PermissionDenied.into()];
    // ERROR_SHARING_VIOLATION
    refusals.extend(cfg!(windows).then_some::<fn() -> io::Error>(|| io::Error::from_raw_os_error(32)));
    for (refusal, options) in
        refusals.into_iter().flat_map(|refusal| [(refusal, "home="), (refusal, "home=\noverwrite=true")])
    {
        let rig = Rig::with(&[("failover", "Spare")], options);
        let mut client = rig.login();
        client.store("x.NEF", b"pho");
        answer(&rig, move |call| (call == Call::Rename).then(refusal));
        client.store("x.NEF", b"photo");
        client.store("y.NEF", b"later");
        rig.assert_tree(&[("x.NEF", b"pho"), ("x-2.NEF", b"photo"), ("y.NEF", b"later")]);
    }
}

#[test]
fn a_scanner_that_holds_the_new_file_costs_one_try_and_no_failover() {
    let rig = Rig::with(&[("failover", "Spare")], "home=");
    answer(&rig, |call| (call == Call::RenameNew).then(|| ErrorKind::ResourceBusy.into()));
    assert_eq!(rig.login().try_store("x.NEF", b"photo").code, 450);
    assert_eq!((rig.server.status().failed_over, rig.server.status().refusing), (false, None));
}

#[test]
fn the_status_says_why_uploads_are_refused_for_as_long_as_they_are() {
    for (kind, words) in [(ErrorKind::StorageFull, "is full"), (ErrorKind::ReadOnlyFilesystem, "cannot be written")] {
        let rig = Rig::new();
        assert_eq!(rig.server.status().refusing, None);
        answer(&rig, move |call| matches!(call, Call::Write | Call::Splice).then(|| kind.into()));
        assert_ne!(rig.login().try_store("x.NEF", b"photo").code, 226);
        assert_eq!(rig.server.status().refusing, Some(format!("The disk for photos {words}, so cameras are refused.")));
        answer(&rig, |_| None);
        assert_eq!(rig.server.status().refusing, None);
    }
}
