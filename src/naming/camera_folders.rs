//! The folders that a camera adds to its path, like `A/DCIM/100EOS1D`.

use crate::config::CameraFolders;

fn is_slot(part: &str) -> bool {
    matches!(part.as_bytes(), [letter] if letter.is_ascii_alphabetic())
}

fn is_dcim(part: &str) -> bool {
    part.eq_ignore_ascii_case("DCIM")
}

/// The five characters after the number of a DCF folder name.
fn maker_tag(part: &str) -> Option<&str> {
    let (number, tag) = part.split_at_checked(3)?;
    let fits = tag.len() == 5 && tag.bytes().all(|byte| byte.is_ascii_alphanumeric() || byte == b'_');
    (fits && number.bytes().all(|byte| byte.is_ascii_digit())).then_some(tag)
}

/// The 100 of `100NZ_9_`; None for any other kind of name.
pub(crate) fn dcf_folder_number(part: &str) -> Option<u16> {
    maker_tag(part)?;
    part[..3].parse().ok()
}

pub(super) fn without_camera_folders(mode: CameraFolders, mut rest: &[String]) -> Vec<&str> {
    let is_dropped = |part: &str| match mode {
        CameraFolders::Keep => false,
        CameraFolders::DropWftE1 => maker_tag(part).is_some_and(|tag| tag.eq_ignore_ascii_case("EOS1D")),
        CameraFolders::DropAll => maker_tag(part).is_some(),
    };
    let mut kept = Vec::new();
    loop {
        rest = match rest {
            [slot, dcim, numbered, after @ ..] if is_slot(slot) && is_dcim(dcim) && is_dropped(numbered) => after,
            [dcim, numbered, after @ ..] if mode == CameraFolders::DropAll && is_dcim(dcim) && is_dropped(numbered) => {
                after
            }
            [part, after @ ..] => {
                kept.push(part.as_str());
                after
            }
            [] => return kept,
        };
    }
}

/// Cameras enter their folders level by level, and the first levels of a dropped folder exist nowhere.
pub(crate) fn without_unfinished_camera_folder(mode: CameraFolders, parts: &[String]) -> &[String] {
    match parts {
        _ if mode == CameraFolders::Keep => parts,
        [before @ .., slot, dcim] if is_slot(slot) && is_dcim(dcim) => before,
        [before @ .., last] if is_slot(last) || (is_dcim(last) && mode == CameraFolders::DropAll) => before,
        _ => parts,
    }
}
