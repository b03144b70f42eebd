//! Serial numbers as ExifTool spells them, since that is what photographers have seen before.

use crate::text::{from_hex, hex};

pub(super) fn canon(number: u32, model: &str) -> Option<String> {
    match number {
        0 => None,
        _ if model.ends_with("EOS D30") => Some(format!("{:04x}{:05}", number >> 16, number & 0xFFFF)),
        _ if model.contains("EOS-1D") => Some(format!("{number:06}")),
        _ => Some(format!("{number:010}")),
    }
}

/// The text ends in the body's number in hexadecimal ASCII, the day of manufacture, and twelve more characters.
pub(super) fn fujifilm(text: &str) -> String {
    let spelled = || {
        let (front, rest) = text.split_at_checked(text.len().checked_sub(18)?)?;
        let (day, tail) = rest.split_at_checked(6)?;
        let is_day = (1..=12).contains(&day.get(2..4)?.parse::<u8>().ok()?)
            && (1..=31).contains(&day.get(4..)?.parse::<u8>().ok()?);
        let (label, coded) = front.split_at(front.trim_end_matches(|c: char| c.is_ascii_hexdigit()).len());
        let body = String::from_utf8(from_hex(coded)?).ok().filter(|_| is_day)?;
        Some(format!("{label}{body} {} {tail}", spelled_day(day)?))
    };
    spelled().unwrap_or_else(|| text.to_owned())
}

/// A factory's code, the day of manufacture, and a count.
pub(super) fn panasonic(text: &str) -> String {
    let spelled = || {
        let count = text.get(9..13).filter(|count| is_digits(count))?;
        let factory = text.get(..3).filter(|code| code.starts_with(|c: char| c.is_ascii_uppercase()))?;
        Some(format!("({factory}) {} no. {count}", spelled_day(text.get(3..9)?)?))
    };
    spelled().unwrap_or_else(|| text.to_owned())
}

/// Four pairs of digits, the last pair first.
pub(super) fn sony(text: &str) -> Option<String> {
    let digits = text.get(..8).filter(|digits| is_digits(digits))?;
    Some([6, 4, 2, 0].map(|start| &digits[start..start + 2]).concat())
}

/// Where in Sony's enciphered block a body keeps its number, and in how many bytes. Only known bodies are read: in
/// another, those bytes might change with every frame, and make each frame seem to come from a new camera.
pub(super) fn sony_internal_place(model: &str) -> Option<(u64, usize)> {
    let is_one_of = |list: &str| list.split(' ').any(|known| known == model.trim_start_matches("ILCE-"));
    match model {
        "ILCE-1" => Some((0x8A, 6)),
        "NEX-5N" | "NEX-7" | "NEX-VG20E" => None,
        _ if is_one_of("6700 7CM2 7CR ZV-E1") => Some((0x38, 6)),
        _ if is_one_of("6100 6300 6400 6500 6600 7C 7M3 7M4 7RM2 7RM3 7RM3A 7RM4 7RM4A 7RM5 7SM2 7SM3 9 9M2")
            || is_one_of("ILCA-99M2 ILME-FX3 ILME-FX30 ZV-E10") =>
        {
            Some((0x88, 6))
        }
        _ if model.starts_with("SLT-") || model.starts_with("ILCA-") => Some((0xF0, 5)),
        _ if model.starts_with("NEX-") || is_one_of("3000 3500 5000 5100 6000 7 7M2 7R 7S QX1") => Some((0x7C, 4)),
        _ => None,
    }
}

/// Sony stores each byte below 249 as its cube, modulo 249.
pub(super) fn sony_internal(enciphered: &[u8]) -> String {
    let decipher =
        |byte: &u8| (0..249).find(|plain| u32::from(*plain).pow(3) % 249 == u32::from(*byte)).unwrap_or(*byte);
    hex(&enciphered.iter().map(decipher).collect::<Vec<u8>>())
}

fn is_digits(text: &str) -> bool {
    text.bytes().all(|byte| byte.is_ascii_digit())
}

/// `130709` is `2013:07:09`.
fn spelled_day(digits: &str) -> Option<String> {
    is_digits(digits).then(|| {
        let century = if digits < "70" { 20 } else { 19 };
        format!("{century}{}:{}:{}", &digits[..2], &digits[2..4], &digits[4..])
    })
}
