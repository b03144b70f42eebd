//! Builds small photo files: real headers around image data that is only noise.
#![allow(dead_code, reason = "each test program uses its own part")]

#[path = "tiff.rs"]
mod tiff;

use tiff::{Tags, TiffWriter, Value, texts};

/// What a file says about itself. Set the fields that matter, and take the rest from `Photo::default()`.
#[derive(Clone, Debug)]
pub struct Photo<'a> {
    pub make: Option<&'a str>,
    pub model: Option<&'a str>,
    pub serial: Option<&'a str>,
    pub artist: Option<&'a str>,
    /// As EXIF spells it: `2008:03:15 09:52:01`.
    pub date: Option<&'a str>,
    pub orientation: Option<u16>,
    pub thumbnail: Option<&'a [u8]>,
    /// A larger JPEG, in a TIFF RAW only.
    pub preview: Option<&'a [u8]>,
    /// The camera's stars, in a JPEG, a RAF or a TIFF RAW.
    pub rating: Option<u8>,
    pub iso: Option<u16>,
    pub serial_place: SerialPlace,
    pub big_endian: bool,
    /// Different seeds give different image data.
    pub seed: u64,
    /// Bytes of image data.
    pub body_len: usize,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum SerialPlace {
    Standard,
    NikonNote,
    /// Needs a make of `Canon` and a serial that is a number.
    CanonNote,
}

impl Default for Photo<'_> {
    fn default() -> Self {
        Self {
            make: None,
            model: None,
            serial: None,
            artist: None,
            date: None,
            orientation: None,
            thumbnail: None,
            preview: None,
            rating: None,
            iso: None,
            serial_place: SerialPlace::Standard,
            big_endian: false,
            seed: 0,
            body_len: 2000,
        }
    }
}

/// A grey JPEG of 8 by 8 pixels that decoders accept, for use as a thumbnail.
pub fn tiny_jpeg() -> Vec<u8> {
    jpeg_around(&[], &[0x3F])
}

impl Photo<'_> {
    pub fn jpeg(&self) -> Vec<u8> {
        jpeg_around(&self.segments(), &self.body())
    }

    /// The same metadata in front of a real picture.
    pub fn jpeg_of(&self, picture: &[u8]) -> Vec<u8> {
        [&picture[..2], &self.segments(), &picture[2..]].concat()
    }

    fn segments(&self) -> Vec<u8> {
        let tiff = Self { rating: None, preview: None, ..*self }.tiff(42);
        let xmp = self.xmp().map(|xmp| segment(0xE1, &[b"http://ns.adobe.com/xap/1.0/\0", &xmp[..]].concat()));
        [segment(0xE1, &[b"Exif\0\0", &tiff[..]].concat()), xmp.unwrap_or_default()].concat()
    }

    fn xmp(&self) -> Option<Vec<u8>> {
        let description = format!("<rdf:Description><xmp:Rating>{}</xmp:Rating></rdf:Description>", self.rating?);
        Some(format!("<x:xmpmeta><rdf:RDF>{description}</rdf:RDF></x:xmpmeta>").into_bytes())
    }

    /// The layout that NEF, CR2, ARW, DNG and PEF share.
    pub fn tiff_raw(&self) -> Vec<u8> {
        [self.tiff(42), self.body()].concat()
    }

    pub fn orf(&self) -> Vec<u8> {
        [self.tiff(0x4F52), self.body()].concat()
    }

    /// All but make and model is in an embedded JPEG.
    pub fn rw2(&self) -> Vec<u8> {
        let mut tiff = TiffWriter::new(self.big_endian, 0x55);
        let mut tags = vec![(0x002E, Value::Bytes(self.jpeg()))];
        tags.extend(texts([(0x010F, self.make), (0x0110, self.model)]));
        let main = tiff.directory(tags, 0);
        tiff.finish(main)
    }

    pub fn raf(&self) -> Vec<u8> {
        let jpeg = self.jpeg();
        let mut file = b"FUJIFILMCCD-RAW 0201FF000000".to_vec();
        file.resize(60, 0);
        file.extend(b"0100");
        file.resize(84, 0);
        file.extend([160, jpeg.len() as u32].map(u32::to_be_bytes).concat());
        file.resize(160, 0);
        [file, jpeg].concat()
    }

    /// The EXIF item lies behind the image, so a long body puts it far from the header.
    pub fn heif(&self) -> Vec<u8> {
        let (body, exif) = (self.body(), [b"\0\0\0\x06Exif\0\0", &self.tiff(42)[..]].concat());
        let header = |data_start: usize| {
            let item = |id, kind: &[u8]| boxed(b"infe", &[&[2, 0, 0, 0, 0, id, 0, 0], kind, &[0]]);
            let extent = |id, start: usize, len: usize| {
                [&[0, id, 0, 0, 0, 0, 0, 1][..], &(start as u32).to_be_bytes(), &(len as u32).to_be_bytes()].concat()
            };
            let places = [extent(1, data_start, body.len()), extent(2, data_start + body.len(), exif.len())].concat();
            let meta = [
                boxed(b"hdlr", &[&[0; 8], b"pict", &[0; 13]]),
                boxed(b"pitm", &[&[0, 0, 0, 0, 0, 1]]),
                boxed(b"iinf", &[&[0, 0, 0, 0, 0, 2], &item(1, b"hvc1"), &item(2, b"Exif")]),
                boxed(b"iloc", &[&[1, 0, 0, 0, 0x44, 0, 0, 2], &places]),
            ];
            [boxed(b"ftyp", &[b"heic\0\0\0\0mif1heic"]), boxed(b"meta", &[&[0; 4], &meta.concat()])].concat()
        };
        [header(header(0).len() + 8), boxed(b"mdat", &[&body, &exif])].concat()
    }

    pub fn cr3(&self) -> Vec<u8> {
        let part = |name, tags| boxed(name, &[&self.lone_directory(tags)]);
        let mut canon = 0x85C0B687_820F_11E0_8111_F4CE462B6A48_u128.to_be_bytes().to_vec();
        canon.extend(boxed(b"CNCV", &[b"CanonCR3_001/00.09.00/00.00.00"]));
        canon.extend(part(b"CMT1", self.main_tags()));
        canon.extend(part(b"CMT2", self.exif_tags()));
        if let Some(tags) = self.canon_tags() {
            canon.extend(part(b"CMT3", tags));
        }
        if let Some(jpeg) = self.thumbnail {
            let len = (jpeg.len() as u32).to_be_bytes();
            canon.extend(boxed(b"THMB", &[&[0, 0, 0, 0, 0, 160, 0, 120], &len, &[0, 1, 0, 0], jpeg]));
        }
        let movie = boxed(b"moov", &[&boxed(b"uuid", &[&canon])]);
        [boxed(b"ftyp", &[b"crx \0\0\0\x01crx isom"]), movie, boxed(b"mdat", &[&self.body()])].concat()
    }

    /// Free of 0xFF, so that it holds no JPEG marker.
    fn body(&self) -> Vec<u8> {
        let mut state = self.seed.wrapping_mul(0x9E37_79B9_7F4A_7C15);
        let next = || {
            state = state.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1);
            ((state >> 33) % 255) as u8
        };
        std::iter::repeat_with(next).take(self.body_len).collect()
    }

    fn main_tags(&self) -> Tags {
        let mut tags = texts([(0x010F, self.make), (0x0110, self.model), (0x013B, self.artist)]);
        tags.extend(self.orientation.map(|value| (0x0112, Value::Short(value))));
        tags.extend(self.xmp().map(|xmp| (0x02BC, Value::Bytes(xmp))));
        tags
    }

    fn exif_tags(&self) -> Tags {
        let mut tags = texts([(0x9003, self.date), (0xA431, self.serial_in(SerialPlace::Standard))]);
        tags.extend(self.iso.map(|iso| (0x8827, Value::Short(iso))));
        tags.push((0x9000, Value::Bytes(b"0232".to_vec())));
        tags
    }

    fn canon_tags(&self) -> Option<Tags> {
        let number = self.serial_in(SerialPlace::CanonNote)?.parse().expect("Canon's serial is a number");
        Some(vec![(0x000C, Value::Long(number))])
    }

    fn serial_in(&self, place: SerialPlace) -> Option<&str> {
        self.serial.filter(|_| self.serial_place == place)
    }

    fn lone_directory(&self, tags: Tags) -> Vec<u8> {
        let mut tiff = TiffWriter::new(self.big_endian, 42);
        let first = tiff.directory(tags, 0);
        tiff.finish(first)
    }

    fn tiff(&self, magic: u16) -> Vec<u8> {
        let mut exif = self.exif_tags();
        if let Some(serial) = self.serial_in(SerialPlace::NikonNote) {
            let note = self.lone_directory(texts([(0x001D, Some(serial))]));
            exif.push((0x927C, Value::Bytes([b"Nikon\0\x02\x10\0\0", &note[..]].concat())));
        }
        if let Some(tags) = self.canon_tags() {
            exif.push((0x927C, Value::Bytes(self.lone_directory(tags).split_off(8))));
        }
        let mut tiff = TiffWriter::new(self.big_endian, magic);
        let mut main = self.main_tags();
        main.push((0x8769, Value::Long(tiff.directory(exif, 0))));
        let mut image = |jpeg: &[u8]| {
            let start = tiff.append(jpeg);
            tiff.directory(vec![(0x0201, Value::Long(start)), (0x0202, Value::Long(jpeg.len() as u32))], 0)
        };
        let second = self.thumbnail.map_or(0, &mut image);
        main.extend(self.preview.map(|jpeg| (0x014A, Value::Long(image(jpeg)))));
        let first = tiff.directory(main, second);
        tiff.finish(first)
    }
}

/// A JPEG with a preview behind its image, listed in an MPF index.
pub fn with_mpf_preview(main: &[u8], preview: &[u8]) -> Vec<u8> {
    let index = |main_len: usize| {
        // Offsets count from the index's own TIFF header, which is 10 bytes into the file.
        let entries = [0x2003_0000, main_len, 0, 0, 0x0001_0002, preview.len(), main_len.saturating_sub(10), 0];
        let mut tiff = TiffWriter::new(true, 42);
        let first = tiff
            .directory(vec![(0xB002, Value::Bytes(entries.map(|number| (number as u32).to_be_bytes()).concat()))], 0);
        segment(0xE2, &[b"MPF\0", &tiff.finish(first)[..]].concat())
    };
    [&main[..2], &index(main.len() + index(0).len()), &main[2..], preview].concat()
}

pub fn segment(marker: u8, body: &[u8]) -> Vec<u8> {
    let len = u16::try_from(body.len() + 2).expect("a JPEG segment holds less than 64 KiB");
    [&[0xFF, marker], &len.to_be_bytes(), body].concat()
}

fn jpeg_around(metadata: &[u8], image_data: &[u8]) -> Vec<u8> {
    let one_code_table = |class| segment(0xC4, &[&[class, 1][..], &[0; 16]].concat());
    [
        &[0xFF, 0xD8],
        metadata,
        &segment(0xDB, &[&[0][..], &[1; 64]].concat()),
        &segment(0xC0, &[8, 0, 8, 0, 8, 1, 1, 0x11, 0]),
        &one_code_table(0x00),
        &one_code_table(0x10),
        &segment(0xDA, &[1, 1, 0, 0, 63, 0]),
        image_data,
        &[0xFF, 0xD9],
    ]
    .concat()
}

fn boxed(name: &[u8; 4], parts: &[&[u8]]) -> Vec<u8> {
    let body = parts.concat();
    [&(body.len() as u32 + 8).to_be_bytes(), name, &body[..]].concat()
}
