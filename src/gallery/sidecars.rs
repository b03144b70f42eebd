//! Writes ratings as XMP files beside the originals, for Lightroom, Photo Mechanic and the like.

use crate::config::files;
use crate::ledger::ratings::MOST_STARS;
use crate::text::{hex, random_bytes};
use std::fs::{self, File};
use std::io::{self, Write};
use std::path::Path;

/// What [`Gallery::write_sidecars`](super::Gallery::write_sidecars) did.
#[derive(Debug, Clone, Default, PartialEq, Eq, serde::Serialize)]
#[non_exhaustive]
pub struct Sidecars {
    /// Files that were made or brought up to date.
    pub written: usize,
    /// Files that were right already.
    pub unchanged: usize,
    /// One sentence for each that was not written, with its cause.
    pub skipped: Vec<String>,
}

/// A sidecar counts as camdrop's only while it is exactly this, so the text must never change.
fn text(rating: u8) -> String {
    format!(
        r#"<x:xmpmeta xmlns:x="adobe:ns:meta/" x:xmptk="camdrop">
 <rdf:RDF xmlns:rdf="http://www.w3.org/1999/02/22-rdf-syntax-ns#">
  <rdf:Description rdf:about="" xmlns:xmp="http://ns.adobe.com/xap/1.0/" xmp:Rating="{rating}"/>
 </rdf:RDF>
</x:xmpmeta>
"#
    )
}

impl Sidecars {
    pub(super) fn write_beside(&mut self, original: &Path, rating: u8) {
        let path = original.with_extension("xmp");
        match update(&path, rating) {
            Ok(true) => self.written += 1,
            Ok(false) => self.unchanged += 1,
            Err(error) => self.skipped.push(format!("{} was not written: {error}.", path.display())),
        }
    }
}

/// Whether it had to be written.
fn update(path: &Path, rating: u8) -> io::Result<bool> {
    let foreign = || io::Error::other("another program has a sidecar there");
    let is_ours = |bytes: &[u8]| (0..=MOST_STARS).any(|rating| bytes == text(rating).as_bytes());
    match files::read(path)? {
        Some(bytes) if bytes == text(rating).as_bytes() => return Ok(false),
        Some(bytes) if is_ours(&bytes) => {
            let temporary = path.with_file_name(format!(".{}.tmp", hex(&random_bytes::<8>()?)));
            create(&temporary, rating)?;
            fs::rename(&temporary, path).or_else(|error| fs::remove_file(&temporary).and(Err(error)))?;
        }
        // The two spellings would be one file on most disks that the folder may be copied to.
        None if !path.with_extension("XMP").exists() => create(path, rating)?,
        _ => return Err(foreign()),
    }
    Ok(true)
}

fn create(path: &Path, rating: u8) -> io::Result<()> {
    let written = File::create_new(path)?.write_all(text(rating).as_bytes());
    written.or_else(|error| fs::remove_file(path).and(Err(error)))
}
