#[cfg(feature = "exif")]
mod avchd;
mod cut_off;
#[cfg(feature = "exif")]
mod looks;
#[cfg(feature = "exif")]
mod marks;
#[cfg(feature = "exif")]
mod metadata;
mod whole;

use crate::support::photos;

use super::source::ReadAt;
use super::*;
use photos::{Photo, tiny_jpeg};
use std::cell::Cell;

/// A file that begins with `head`, goes on with `filler` for ever, and counts what is read.
#[derive(Default)]
struct Metered<'a> {
    head: &'a [u8],
    filler: &'a [u8],
    reads: Cell<u64>,
    bytes: Cell<u64>,
    failing_read: Option<u64>,
}

impl<'a> Metered<'a> {
    fn new(head: &'a [u8]) -> Self {
        Self { head, ..Self::default() }
    }
}

impl ReadAt for Metered<'_> {
    fn fill_at(&self, buffer: &mut [u8], offset: u64) -> io::Result<usize> {
        if self.failing_read == Some(self.reads.replace(self.reads.get() + 1)) {
            return Err(io::Error::other("bad sector"));
        }
        self.bytes.set(self.bytes.get() + buffer.len() as u64);
        for (byte, position) in buffer.iter_mut().zip(offset..) {
            *byte = match position.checked_sub(self.head.len() as u64) {
                None => self.head[position as usize],
                Some(beyond) => self.filler[(beyond % self.filler.len() as u64) as usize],
            };
        }
        Ok(buffer.len())
    }
}

#[test]
fn the_extension_gives_the_type() {
    for (label, names) in [
        ("JPEG", "DSC_0001.JPG a.b.jpeg"),
        ("RAW", "a.NEF a.cr3 a.Arw a.mrw a.x3f"),
        ("HEIF", "a.HIF a.heic"),
        ("Video", "a.MOV a.mp4 a.MXF a.r3d a.tod"),
        ("Other", "a.WAV a.xmp jpg a. a.jpg.part"),
    ] {
        for name in names.split(' ') {
            let kind = PhotoType::of_name(name);
            assert_eq!(kind.label(), label, "{name}");
            assert_eq!(serde_json::to_value(kind).unwrap(), label);
            assert_eq!(serde_json::from_value::<PhotoType>(label.into()).unwrap(), kind);
        }
    }
}

#[test]
fn a_file_on_disk_is_read_as_far_as_the_build_allows() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("no extension");
    assert_eq!(Thumbnail::read(&path).unwrap_err().kind(), ErrorKind::NotFound);

    let thumbnail = tiny_jpeg();
    let bytes =
        Photo { make: Some("Leica"), orientation: Some(8), thumbnail: Some(&thumbnail), ..Photo::default() }.jpeg();
    std::fs::write(&path, &bytes).unwrap();
    let file = File::open(&path).unwrap();
    let exif = cfg!(feature = "exif");
    assert_eq!(read_facts(&file).unwrap(), Facts { make: exif.then(|| "Leica".into()), ..Facts::default() });
    let expected = Thumbnail { orientation: if exif { 8 } else { 1 }, jpeg: exif.then_some(thumbnail) };
    assert_eq!(Thumbnail::read(&path).unwrap(), expected);
    assert_eq!(is_cut_off(&file, bytes.len() as u64, 4096).unwrap(), Some(false));
}
