//! The JPEGs in a file, and a copy of one without its metadata.

use super::{damaged, header, too_large, unreadable};
use crate::error::Result;
use crate::limits::{PICTURE_BYTES, PICTURE_SCANS};
use crate::photo::jpeg::{self, Layout};
use crate::photo::source::{ReadAt, Source};
use std::io;
use std::ops::Range;

const BASELINE: u8 = 0xC0;
const PROGRESSIVE: u8 = 0xC2;
/// Says whether the three channels are YCbCr or RGB.
const ADOBE_SEGMENT: u8 = 0xEE;
/// The most that is read of one picture's header, its colour profile included.
const HEADER_ALLOWANCE: u64 = 2 << 20;
/// Some cameras state a length that leaves out a thumbnail's last bytes.
const LENGTH_SLACK: u64 = 16;

/// A JPEG whose header is of a kind that browsers show.
pub(super) struct Candidate {
    place: Range<u64>,
    pub width: u32,
    pub height: u32,
    #[cfg_attr(not(feature = "preview"), allow(dead_code, reason = "only scaling needs it"))]
    pub is_progressive: bool,
    /// The segments of its colour profile.
    profile: Vec<Range<u64>>,
}

pub(super) struct Contents {
    pub candidates: Vec<Candidate>,
    pub orientation: u8,
    /// Whether the file says that it has a JPEG, so that finding none means damage.
    pub claims_pictures: bool,
    is_adobe_rgb: bool,
}

impl Contents {
    pub fn read(file: &dyn ReadAt, len: u64) -> io::Result<Self> {
        #[cfg(feature = "exif")]
        let (mut places, orientation, is_adobe_rgb) = {
            let looks = crate::photo::metadata::looks(file, len)?;
            (
                looks.pictures.into_iter().chain(looks.carrier).collect::<Vec<_>>(),
                looks.orientation.unwrap_or(1),
                looks.is_adobe_rgb,
            )
        };
        #[cfg(not(feature = "exif"))]
        let (mut places, orientation, is_adobe_rgb) = (Vec::new(), 1, false);
        places.insert(0, 0..len);
        let mut contents = Self { candidates: Vec::new(), orientation, claims_pictures: false, is_adobe_rgb };
        for place in places {
            let mut source = Source::new(file, len, HEADER_ALLOWANCE);
            contents.claims_pictures |= jpeg::begins_at(&mut source, place.start) || place.end > len;
            contents
                .candidates
                .extend(Candidate::read(&mut source, place.start..place.end.saturating_add(LENGTH_SLACK).min(len)));
            source.finish()?;
        }
        Ok(contents)
    }

    /// The segments that a copy gets. A preview without a profile has the colours of the picture that it stands for.
    pub fn header(&self, file: &dyn ReadAt, candidate: &Candidate) -> io::Result<Vec<u8>> {
        let mut bytes = header::orientation(self.orientation);
        match [candidate].into_iter().chain(&self.candidates).find(|candidate| !candidate.profile.is_empty()) {
            Some(with_profile) => with_profile.profile.iter().try_for_each(|place| append(&mut bytes, file, place))?,
            None if self.is_adobe_rgb => bytes.extend(header::adobe_rgb()),
            None => {}
        }
        Ok(bytes)
    }
}

impl Candidate {
    fn read(source: &mut Source, place: Range<u64>) -> Option<Self> {
        jpeg::begins_at(source, place.start).then_some(())?;
        let (mut offset, mut frame, mut profile, mut profile_len) = (place.start + 2, None, Vec::new(), 0);
        loop {
            let jpeg::Segment { marker, body } = jpeg::next_segment(source, offset)?;
            offset = Some(body.end).filter(|end| *end <= place.end)?;
            match marker {
                jpeg::START_OF_SCAN => break,
                jpeg::APP2 if source.bytes(body.start, header::PROFILE_MARK.len())? == header::PROFILE_MARK => {
                    profile_len += body.end - body.start;
                    profile.push(body.start - 4..body.end);
                }
                BASELINE..=PROGRESSIVE if frame.is_none() => frame = Some((marker, source.array::<6>(body.start)?)),
                _ => {}
            }
        }
        let (marker, [bits, h0, h1, w0, w1, _]) = frame?;
        let (width, height) = (u16::from_be_bytes([w0, w1]).into(), u16::from_be_bytes([h0, h1]).into());
        let is_usable = bits == 8 && width > 0 && height > 0 && profile_len <= HEADER_ALLOWANCE;
        is_usable.then_some(Self { place, width, height, is_progressive: marker == PROGRESSIVE, profile })
    }

    pub fn long_side(&self) -> u32 {
        self.width.max(self.height)
    }

    pub fn claimed_bytes(&self) -> u64 {
        self.place.end - self.place.start
    }

    /// Only tables and image data are copied, so that no metadata gets through, wherever it lies.
    pub fn copy(&self, file: &dyn ReadAt, header: &[u8]) -> Result<Vec<u8>> {
        let len = self.claimed_bytes();
        if len > PICTURE_BYTES {
            return Err(too_large());
        }
        let mut source = Source::new(file, self.place.end, 2 * len + 4 * HEADER_ALLOWANCE);
        let layout = Layout::read(&mut source, self.place.clone());
        source.finish().map_err(|cause| unreadable(&cause))?;
        let Layout { parts, end } = layout.ok_or_else(damaged)?;
        if parts.iter().filter(|part| part.marker == jpeg::START_OF_SCAN).count() > PICTURE_SCANS {
            return Err(too_large());
        }
        let mut bytes = Vec::with_capacity((end - self.place.start) as usize + header.len());
        bytes.extend([&[0xFF, 0xD8], header].concat());
        for part in parts {
            let is_colour_transform = part.marker == ADOBE_SEGMENT && part.body().end - part.body().start == 12;
            if part.marker < jpeg::APP0 || is_colour_transform {
                append(&mut bytes, file, &part.place).map_err(|cause| unreadable(&cause))?;
            }
        }
        bytes.extend([0xFF, jpeg::END_OF_IMAGE]);
        Ok(bytes)
    }
}

fn append(bytes: &mut Vec<u8>, file: &dyn ReadAt, place: &Range<u64>) -> io::Result<()> {
    let start = bytes.len();
    bytes.extend_from_slice(&vec![0; (place.end - place.start) as usize]);
    let filled = file.fill_at(&mut bytes[start..], place.start)?;
    if start + filled < bytes.len() { Err(io::ErrorKind::UnexpectedEof.into()) } else { Ok(()) }
}
