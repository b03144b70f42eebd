//! Folders, files and volumes.

use super::{MOMENT, SOON};
use crate::sys::*;
use std::fs::{self, OpenOptions};
use std::io::{ErrorKind, Write};
use std::sync::mpsc;
use std::thread;
use std::time::{Duration, Instant, UNIX_EPOCH};
use tempfile::TempDir;

fn folder() -> (TempDir, Dir) {
    let temp = tempfile::tempdir().unwrap();
    let dir = Dir::open(temp.path()).unwrap();
    (temp, dir)
}

fn put(dir: &Dir, name: &str, content: &str) -> fs::File {
    let file = dir.create_file(name).unwrap();
    assert_eq!(write_at(&file, content.as_bytes(), 0).unwrap(), content.len());
    file
}

fn content(dir: &Dir, name: &str) -> String {
    std::io::read_to_string(dir.open_file(name).unwrap()).unwrap()
}

fn subfolder(dir: &Dir, name: &str) -> Dir {
    dir.create_dir(name).unwrap();
    dir.open_dir(name).unwrap()
}

fn names(dir: &Dir) -> Vec<String> {
    let mut names = Vec::new();
    dir.for_each_name(&mut |name| names.push(name.to_owned())).unwrap();
    names.sort();
    names
}

#[test]
fn errors_have_the_same_kinds_everywhere() {
    let (temp, dir) = folder();
    put(&dir, "file", "");
    dir.create_dir("folder").unwrap();
    for name in ["file", "folder"] {
        assert_eq!(dir.create_file(name).unwrap_err().kind(), ErrorKind::AlreadyExists);
        assert_eq!(dir.create_dir(name).unwrap_err().kind(), ErrorKind::AlreadyExists);
        assert_eq!(dir.entry_info(name).unwrap().unwrap().is_file, name == "file");
    }
    assert_eq!(dir.open_dir("file").unwrap_err().kind(), ErrorKind::NotADirectory);
    assert_eq!(Dir::open(&temp.path().join("file")).unwrap_err().kind(), ErrorKind::NotADirectory);
    assert_eq!(dir.open_dir("missing").unwrap_err().kind(), ErrorKind::NotFound);
    assert_eq!(dir.open_file("missing").unwrap_err().kind(), ErrorKind::NotFound);
    assert_eq!(dir.remove_file("missing").unwrap_err().kind(), ErrorKind::NotFound);
    assert_eq!(dir.entry_info("missing").unwrap(), None);
    assert!(dir.remove_file("folder").is_err());
}

#[test]
fn an_open_file_is_renamed_with_and_without_replacing() {
    let (_temp, dir) = folder();
    let staging = subfolder(&dir, ".staging");
    put(&dir, "taken", "old");
    let file = put(&staging, "upload", "new");
    assert!(try_claim(&file).unwrap());
    assert_eq!(staging.entry_info("upload").unwrap(), Some(file_info(&file).unwrap()));
    assert_eq!(staging.rename_new("upload", &dir, "taken").unwrap_err().kind(), ErrorKind::AlreadyExists);
    assert_eq!(content(&dir, "taken"), "old");
    staging.rename_new("upload", &dir, "frei-ü").unwrap();
    dir.rename("frei-ü", &dir, "taken").unwrap();
    sync_file(&file).unwrap();
    dir.sync().unwrap();
    assert_eq!(content(&dir, "taken"), "new");
    assert_eq!(names(&dir), [".staging", "taken"]);
    // Not the whole id: Wine forgets the volume of a handle whose file was renamed.
    assert_eq!(dir.entry_info("taken").unwrap().unwrap().id.inode, file_info(&file).unwrap().id.inode);
    dir.remove_file("taken").unwrap();
    drop(file);
    assert_eq!(names(&dir), [".staging"]);
}

#[test]
fn a_folder_is_followed_when_another_takes_its_name() {
    let (temp, dir) = folder();
    let held = subfolder(&dir, "home");
    fs::rename(temp.path().join("home"), temp.path().join("moved")).unwrap();
    let impostor = subfolder(&dir, "home");
    put(&held, "photo", "x");
    assert!(names(&impostor).is_empty());
    assert_eq!(fs::read(temp.path().join("moved/photo")).unwrap(), b"x");
}

#[test]
#[cfg_attr(windows, ignore = "making links takes developer mode, and Wine makes none")]
fn links_are_not_followed() {
    #[cfg(unix)]
    use std::os::unix::fs::{symlink as symlink_dir, symlink as symlink_file};
    #[cfg(windows)]
    use std::os::windows::fs::{symlink_dir, symlink_file};

    let ((temp, dir), (outside, outside_dir)) = (folder(), folder());
    put(&outside_dir, "secret", "x");
    symlink_dir(outside.path(), temp.path().join("to-folder")).unwrap();
    symlink_file(outside.path().join("secret"), temp.path().join("to-file")).unwrap();
    symlink_file(outside.path().join("new"), temp.path().join("to-nothing")).unwrap();
    assert_eq!(dir.open_dir("to-folder").unwrap_err().kind(), ErrorKind::NotADirectory);
    assert!(dir.open_file("to-file").is_err());
    assert!(!dir.entry_info("to-file").unwrap().unwrap().is_file);
    assert_eq!(dir.create_file("to-nothing").unwrap_err().kind(), ErrorKind::AlreadyExists);
    dir.remove_file("to-file").unwrap();
    assert_eq!(names(&outside_dir), ["secret"]);
}

#[test]
#[cfg(windows)]
fn dot_folders_are_hidden_and_names_stay_in_their_folder() {
    use std::os::windows::fs::MetadataExt;
    use windows_sys::Win32::Storage::FileSystem::FILE_ATTRIBUTE_HIDDEN;

    let (temp, dir) = folder();
    for name in [".hidden", "shown"] {
        dir.create_dir(name).unwrap();
        let attributes = temp.path().join(name).metadata().unwrap().file_attributes();
        assert_eq!(attributes & FILE_ATTRIBUTE_HIDDEN != 0, name == ".hidden");
    }
    for name in ["", "..", r"shown\x", "shown/x", "x:stream"] {
        assert_eq!(dir.create_file(name).unwrap_err().kind(), ErrorKind::InvalidFilename);
    }
}

#[test]
fn long_paths_work() {
    let (temp, mut dir) = folder();
    let (mut path, name) = (temp.path().to_owned(), "n".repeat(120));
    for _ in 0..4 {
        dir = subfolder(&dir, &name);
        path.push(&name);
    }
    put(&dir, "a", "deep");
    dir.rename_new("a", &dir, &name).unwrap();
    assert_eq!(content(&Dir::open(&path).unwrap(), &name), "deep");
    assert!(free_space(&path).unwrap() > 0);
}

#[test]
fn a_mount_point_is_above_the_path_and_on_its_volume() {
    let (temp, dir) = folder();
    let (path, mount) = (temp.path().canonicalize().unwrap(), mount_point(temp.path()).unwrap());
    assert!(path.starts_with(&mount) && path != mount);
    assert_eq!(Dir::open(&mount).unwrap().info().unwrap().id.device, dir.info().unwrap().id.device);
}

#[test]
fn a_large_folder_is_listed_whole_each_time() {
    let (_temp, dir) = folder();
    let expected: Vec<_> = (0..300).map(|number| format!("{number:060}")).collect();
    expected.iter().for_each(|name| drop(put(&dir, name, "")));
    assert_eq!(names(&dir), expected);
    assert_eq!(names(&dir), expected);
}

#[test]
fn offsets_have_64_bits_and_the_end_reads_as_nothing() {
    let (_temp, dir) = folder();
    let (file, far) = (put(&dir, "film", "head"), (1 << 32) + 1);
    assert_eq!(write_at(&file, b"tail", far).unwrap(), 4);
    assert_eq!(file_info(&file).unwrap().len, far + 4);
    let mut buffer = [0; 8];
    assert_eq!((read_at(&file, &mut buffer, far).unwrap(), &buffer[..4]), (4, &b"tail"[..]));
    assert_eq!(read_at(&file, &mut buffer, far + 4).unwrap(), 0);
    assert_eq!(read_at(&file, &mut buffer, 2 * far).unwrap(), 0);
}

#[test]
fn a_file_opened_for_reading_can_be_dated_and_synced() {
    let (_temp, dir) = folder();
    put(&dir, "photo", "x");
    let file = dir.open_file("photo").unwrap();
    file.set_modified(UNIX_EPOCH + Duration::from_secs(1_200_000_000)).unwrap();
    sync_file(&file).unwrap();
    forget_cached(&file);
    assert_eq!(file_info(&file).unwrap().modified, 1_200_000_000 * 1_000_000_000);
}

#[test]
fn a_claim_stops_other_claims_but_no_reader() {
    let (temp, dir) = folder();
    let (first, second) = (put(&dir, "photo", "x"), dir.open_file("photo").unwrap());
    assert!(try_claim(&first).unwrap() && try_claim(&first).unwrap());
    assert!(!try_claim(&second).unwrap());
    assert_eq!(fs::read(temp.path().join("photo")).unwrap(), b"x");
    drop(first);
    // A child that another test is spawning can share the descriptor for a moment.
    let start = Instant::now();
    while !try_claim(&second).unwrap() {
        assert!(start.elapsed() < SOON);
        thread::yield_now();
    }
}

#[test]
fn a_folder_lock_has_one_holder_and_leaves_no_file() {
    let (temp, dir) = folder();
    let lock = dir.lock().unwrap();
    drop(folder().1.lock().unwrap());
    let (sender, locked) = mpsc::channel();
    let same = Dir::open(temp.path()).unwrap();
    let waiter = thread::spawn(move || sender.send(same.lock().map(drop).is_ok()).unwrap());
    assert!(locked.recv_timeout(MOMENT).is_err());
    assert!(names(&dir).is_empty());
    drop(lock);
    assert_eq!(locked.recv_timeout(SOON), Ok(true));
    waiter.join().unwrap();
}

#[test]
fn a_private_file_obeys_its_options_and_can_be_renamed_while_open() {
    let (temp, dir) = folder();
    let path = temp.path().join("new");
    assert_eq!(open_private(OpenOptions::new().write(true), &path).unwrap_err().kind(), ErrorKind::NotFound);
    let create = || open_private(OpenOptions::new().write(true).create_new(true), &path);
    let mut file = create().unwrap();
    assert_eq!(create().unwrap_err().kind(), ErrorKind::AlreadyExists);
    adopt_owner(&file, temp.path()).unwrap();
    file.write_all(b"a").unwrap();
    open_private(OpenOptions::new().append(true).create(true), &path).unwrap().write_all(b"b").unwrap();
    fs::rename(&path, temp.path().join("saved")).unwrap();
    assert_eq!(content(&dir, "saved"), "ab");
    #[cfg(unix)]
    assert_eq!(std::os::unix::fs::MetadataExt::mode(&file.metadata().unwrap()) & 0o077, 0);
}

#[test]
#[cfg(windows)]
fn a_file_that_a_viewer_holds_is_a_sharing_violation() {
    use std::os::windows::fs::OpenOptionsExt;

    let (temp, dir) = folder();
    put(&dir, "photo", "x");
    let _viewer = OpenOptions::new().read(true).share_mode(0).open(temp.path().join("photo")).unwrap();
    assert!(is_sharing_violation(&dir.remove_file("photo").unwrap_err()));
    assert!(!is_sharing_violation(&dir.remove_file("missing").unwrap_err()));
}

#[test]
#[cfg(unix)]
fn free_space_counts_more_blocks_than_32_bits_hold() {
    let temp = tempfile::tempdir().unwrap();
    let mut volume = rustix::fs::statfs(temp.path()).unwrap();
    volume.f_bavail = 1;
    let block = free_bytes(&volume);
    volume.f_bavail = (1 << 32) + 5;
    assert!(block >= 512);
    assert_eq!(free_bytes(&volume), ((1 << 32) + 5) * block);
}
