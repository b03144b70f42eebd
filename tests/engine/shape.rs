//! Imports point one way: down the layers, and on the upload's path in no circle between files.

use crate::support::all_files;
use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;

const LAYERS: [&str; 15] = [
    "ffi", "console", "setup", "server", "gallery", "ftp", "intake", "outbox", "ledger", "storage", "shot", "naming",
    "photo", "config", "sys",
];

/// The Rust files below a folder of `src`, without their tests and comments.
fn sources(folder: &str) -> BTreeMap<String, String> {
    let files = all_files(&Path::new(env!("CARGO_MANIFEST_DIR")).join("src").join(folder)).into_iter();
    let code = |bytes: Vec<u8>| {
        let text = String::from_utf8(bytes).unwrap();
        text.lines().filter(|line| !line.trim_start().starts_with("//")).collect::<Vec<_>>().join("\n")
    };
    let found: BTreeMap<_, _> = files
        .filter(|(path, _)| path.ends_with(".rs") && !path.contains("tests"))
        .map(|(path, bytes)| (path, code(bytes)))
        .collect();
    assert!(found.len() > 1, "{folder}");
    found
}

/// The names that follow `prefix`, as `crate::` is followed by a module.
fn named_after<'a>(code: &'a str, prefix: &'a str) -> impl Iterator<Item = &'a str> {
    let is_name = |character: char| character.is_alphanumeric() || character == '_';
    code.split(prefix).skip(1).flat_map(move |rest| match rest.strip_prefix('{') {
        Some(group) => group[..group.find('}').unwrap()].split(',').map(str::trim).collect(),
        None => vec![&rest[..rest.find(|character| !is_name(character)).unwrap()]],
    })
}

#[test]
fn no_layer_imports_one_above_it() {
    let mut upward = BTreeSet::new();
    for (index, layer) in LAYERS.iter().enumerate() {
        for (path, code) in sources(layer) {
            let above = named_after(&code, "crate::").filter(|used| LAYERS[..index].contains(used));
            upward.extend(above.map(|used| format!("{layer}/{path} uses {used}")));
        }
    }
    assert_eq!(upward, BTreeSet::new());
}

#[test]
fn no_files_on_the_uploads_path_import_each_other_in_a_circle() {
    for layer in ["ftp", "intake", "ledger", "storage", "shot"] {
        let files = sources(layer);
        let mut imports: BTreeMap<&str, Vec<&str>> = files
            .iter()
            .filter(|(path, _)| !path.contains('/') && *path != "mod.rs")
            .map(|(path, code)| (path.trim_end_matches(".rs"), named_after(code, "super::").collect()))
            .collect();
        assert!(imports.values().flatten().any(|used| imports.contains_key(used)), "{layer}");
        while let Some(leaf) = imports.iter().find(|(_, used)| used.iter().all(|used| !imports.contains_key(used))) {
            let name = *leaf.0;
            imports.remove(name);
        }
        assert_eq!(imports, BTreeMap::new(), "{layer}");
    }
}
