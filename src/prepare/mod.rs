//! Turns a photo into the copy that a destination asked for: its caption, crop and size. It changes no file.

#[cfg(not(feature = "prepare"))]
mod absent;
#[cfg(feature = "prepare")]
mod copy;
#[cfg(feature = "prepare")]
mod exif;
#[cfg(feature = "prepare")]
mod fields;
#[cfg(feature = "prepare")]
mod iim;
#[cfg(feature = "prepare")]
mod metadata;
#[cfg(feature = "prepare")]
mod multi_picture;
mod recipe;
#[cfg(feature = "prepare")]
mod resize;
#[cfg(feature = "prepare")]
mod xml;
#[cfg(feature = "prepare")]
mod xmp;

use crate::error::{Error, ErrorKind, Result};
#[cfg(not(feature = "prepare"))]
pub(crate) use absent::*;
#[cfg(feature = "prepare")]
pub(crate) use copy::{copy_of_jpeg, copy_of_raw, upright_size};
#[cfg(feature = "prepare")]
pub(crate) use fields::{own_fields, sidecar, template_fields};
pub(crate) use recipe::{Prepared, Recipe, Writing};

/// Waits while a thread of low priority does the work. A photo that makes it panic is one photo that cannot be prepared.
pub(crate) fn in_background<T: Send>(work: &(dyn Fn() -> Result<T> + Sync)) -> Result<T> {
    std::thread::scope(|scope| {
        let thread = std::thread::Builder::new().name("camdrop-prepare".to_owned()).spawn_scoped(scope, || {
            crate::sys::priority::lower_own().unwrap_or_else(|error| log::debug!("cannot lower a priority: {error}"));
            work()
        });
        let done = thread.map_err(|error| Error::io("start a thread", &error))?.join();
        done.unwrap_or_else(|_| Err(Error::new(ErrorKind::Invalid, "this picture is damaged")))
    })
}

/// Reads these bytes as a template and as a JPEG, and makes copies of them.
#[cfg(all(feature = "prepare", fuzzing))]
pub(crate) fn exercise(bytes: &[u8]) {
    use crate::config::preparation::Preparation;
    let writing = Writing { fields: template_fields(bytes).unwrap_or_default(), ..Writing::default() };
    let is_quick = |header: &crate::photo::Header| u64::from(header.width) * u64::from(header.height) < 500_000;
    let Some(header) = crate::photo::Header::read(bytes).filter(is_quick) else { return };
    // Each of these sizes takes another path through the decoder.
    let scaled = [2, 3, 5, 9].map(|part| Some((header.width.max(header.height) * 3 / 2 / part).max(1)));
    let crops = [None, Some(crate::config::caption::Crop([0.3, 0.1, 0.7, 0.8]))].into_iter().cycle();
    let sizes = scaled.into_iter().zip(crops).map(|(edge, crop)| (edge, crop, false));
    for (long_edge, crop, private) in [(None, None, false), (None, None, true)].into_iter().chain(sizes) {
        let asked = Preparation { long_edge, private, ..Preparation::default() };
        let recipe = Recipe { asked: &asked, writing: Some(&writing), crop };
        if let Ok(copy) = copy::copy(bytes.to_vec(), metadata::Metadata::read(bytes, &header), &recipe) {
            assert!(crate::photo::Header::read(&copy.jpeg).is_some());
        }
    }
}
