//! What the tests share: a server in a temporary folder, and a client on real sockets.
#![allow(dead_code, unused_imports, reason = "each test program uses only part of this")]

mod client;
pub mod frames;
pub mod photos;
mod rig;

pub use client::{Client, Reply, read_reply, reset, rest_of};
pub use rig::{Rig, write_settings};

use std::collections::BTreeMap;
use std::path::Path;
use std::time::{Duration, Instant};

/// Only a failing test ever waits this long.
pub const PATIENCE: Duration = Duration::from_secs(60);

pub type Tree = BTreeMap<String, Vec<u8>>;

/// Bytes that differ for each seed, and of which a shorter run is the beginning.
pub fn bytes(seed: u64, len: usize) -> Vec<u8> {
    let mut random = fastrand::Rng::with_seed(seed);
    std::iter::repeat_with(|| random.u64(..).to_le_bytes()).flatten().take(len).collect()
}

#[track_caller]
pub fn wait_until(what: &str, mut holds: impl FnMut() -> bool) {
    let started = Instant::now();
    while !holds() {
        assert!(started.elapsed() < PATIENCE, "waited in vain until {what}");
        std::thread::sleep(Duration::from_millis(2));
    }
}

/// Every file below `root`, hidden ones too, by its path with `/`.
pub fn all_files(root: &Path) -> Tree {
    let mut found = Tree::new();
    let entries = match std::fs::read_dir(root) {
        Err(error) if error.kind() == std::io::ErrorKind::NotFound => return found,
        entries => entries.unwrap(),
    };
    for entry in entries.map(Result::unwrap) {
        let name = entry.file_name().into_string().unwrap();
        match entry.file_type().unwrap() {
            kind if kind.is_dir() => found
                .extend(all_files(&entry.path()).into_iter().map(|(path, bytes)| (format!("{name}/{path}"), bytes))),
            // A temporary file may go while it is being listed.
            kind if kind.is_file() => found.extend(std::fs::read(entry.path()).map(|bytes| (name, bytes))),
            _ => {}
        }
    }
    found
}

/// The files that a photographer sees: all but the staging folder's.
pub fn tree(root: &Path) -> Tree {
    let mut files = all_files(root);
    files.retain(|path, _| !path.split('/').any(|part| part == ".camdrop"));
    files
}

/// Compares without printing megabytes.
#[track_caller]
pub fn assert_tree(root: &Path, expected: &[(&str, &[u8])]) {
    let found = tree(root);
    let expected: BTreeMap<_, _> = expected.iter().copied().collect();
    let found_sizes: Vec<_> = found.iter().map(|(path, bytes)| (path.as_str(), bytes.len())).collect();
    assert_eq!(found_sizes, expected.iter().map(|(path, bytes)| (*path, bytes.len())).collect::<Vec<_>>());
    for (path, bytes) in expected {
        assert!(found[path] == bytes, "{path} holds other bytes");
    }
}
