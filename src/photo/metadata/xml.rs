//! Picks single values out of the XML that cameras embed. It is no parser: they write one plain shape.

use crate::photo::source::{BLOCK, Source};
use std::ops::Range;

/// A camera's packet says all within one block, and is then padded. An editor's can be longer.
const LONGEST_PACKET: u64 = 64 << 10;

/// The start of a document as text, at most `limit` bytes of it.
pub(super) fn beginning(source: &mut Source, place: &Range<u64>, limit: u64) -> Option<String> {
    let bytes = source.bytes(place.start, place.end.checked_sub(place.start)?.min(limit) as usize)?;
    Some(String::from_utf8_lossy(bytes).into_owned())
}

/// `xmp:Rating`, if it is 0 to 5 stars; -1 stands for a rejected frame.
pub(super) fn rating(source: &mut Source, packet: Range<u64>) -> Option<u8> {
    let find = |text: &str| ["xmp:Rating", "xap:Rating"].iter().find_map(|name| value(text, name)?.parse::<f32>().ok());
    let first = beginning(source, &packet, BLOCK as u64)?;
    let stars = match find(&first) {
        None if !first.contains("</rdf:RDF>") => find(&beginning(source, &packet, LONGEST_PACKET)?),
        stars => stars,
    };
    stars.filter(|stars| (0.0..=5.0).contains(stars)).map(|stars| stars as u8)
}

/// The text of the first attribute or element of that name.
pub(super) fn value<'a>(text: &'a str, name: &str) -> Option<&'a str> {
    text.split(name).skip(1).find_map(|rest| {
        let (value, _) = match rest.trim_start().split_at_checked(1)? {
            (">", content) => content.split_once('<')?,
            ("=", quoted) => quoted.trim_start().strip_prefix(['"', '\''])?.split_once(['"', '\''])?,
            _ => return None,
        };
        Some(value.trim())
    })
}
