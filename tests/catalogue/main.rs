//! The catalogue: what a shot is, its marks, and that everybody who chooses shots chooses alike.
#![cfg(feature = "exif")]

#[path = "../support/mod.rs"]
mod support;

mod agreement;
mod all_shots;
mod filters;
mod late_files;
mod marks;
mod rules;

use camdrop::{Destination, DestinationStatus, Gallery, ShotFilter};
use support::photos::Photo;
use support::{Rig, tree, wait_until};

/// One frame of one body, taken so many seconds after ten.
fn frame(second: u32) -> Photo<'static> {
    let date = format!("2024:05:01 {}:{:02}:{:02}", 10 + second / 3600, second / 60 % 60, second % 60).leak();
    Photo {
        make: Some("NIKON"),
        model: Some("NIKON Z 9"),
        serial: Some("3001"),
        date: Some(date),
        seed: second.into(),
        ..Photo::default()
    }
}

fn sidecar(properties: &str) -> Vec<u8> {
    let description = format!(r#"<rdf:Description xmlns:xmp="http://ns.adobe.com/xap/1.0/" {properties}/>"#);
    let rdf = format!(r#"<rdf:RDF xmlns:rdf="http://www.w3.org/1999/02/22-rdf-syntax-ns#">{description}</rdf:RDF>"#);
    format!(r#"<x:xmpmeta xmlns:x="adobe:ns:meta/">{rdf}</x:xmpmeta>"#).into()
}

fn filter(values: &[(&str, &str)]) -> ShotFilter {
    let mut filter = ShotFilter::default();
    values.iter().for_each(|(key, value)| filter.set(key, value).unwrap());
    filter
}

/// The latest first, between spaces.
fn names(gallery: &Gallery, values: &[(&str, &str)]) -> String {
    gallery
        .shots(&filter(values), 0, 1000)
        .unwrap()
        .shots
        .into_iter()
        .map(|shot| shot.name)
        .collect::<Vec<_>>()
        .join(" ")
}

#[track_caller]
fn mark(rig: &Rig, name: &str, marks: &[(&str, &str)]) {
    rig.server.gallery().mark(&[&rig.server.gallery().find(name).unwrap().id], marks).unwrap();
}

/// A folder destination, in a folder of its name.
fn add(rig: &Rig, name: &str, values: &[(&str, &str)]) {
    let mut destination = Destination::new(name);
    [("to", name)].iter().chain(values).for_each(|(key, value)| destination.set(key, value).unwrap());
    rig.server.folder().add_destination(&destination).unwrap();
}

fn standing(rig: &Rig, name: &str) -> DestinationStatus {
    wait_until("the queue is counted", || !rig.server.outbox().counting);
    rig.server.outbox().destinations.into_iter().find(|line| line.name == name).unwrap()
}

/// The names of the files that a destination has, once nothing waits for it.
#[track_caller]
fn delivered(rig: &Rig, name: &str) -> Vec<String> {
    wait_until(&format!("nothing waits for {name}"), || standing(rig, name).waiting == 0);
    let mut names: Vec<_> =
        tree(&rig.path(name)).into_keys().map(|path| path.rsplit('/').next().unwrap().to_owned()).collect();
    names.sort();
    names
}
