use super::photos::with_mpf_preview;
use super::{Metered, Photo, tiny_jpeg};
use crate::photo::whole;

fn is_whole(bytes: &[u8]) -> bool {
    whole::check(&bytes, bytes.len() as u64).unwrap()
}

#[test]
fn a_jpeg_is_whole_at_its_own_length_and_at_no_other() {
    let thumbnail = tiny_jpeg();
    let plain = Photo { thumbnail: Some(&thumbnail), body_len: 300, ..Photo::default() }.jpeg();
    for bytes in [with_mpf_preview(&plain, &thumbnail), plain] {
        assert!(is_whole(&bytes));
        assert_eq!((0..bytes.len()).find(|len| is_whole(&bytes[..*len])), None);
        assert!(!is_whole(&[&bytes[..], &[0; 9]].concat()) && !is_whole(&[&bytes[..], b"trailer\xFF\xD9"].concat()));
    }
}

#[test]
fn an_end_marker_is_found_wherever_two_reads_meet() {
    for body_len in (64 << 10) - 3..(64 << 10) + 3 {
        assert!(is_whole(&Photo { body_len, ..Photo::default() }.jpeg()), "{body_len}");
    }
}

#[test]
fn other_files_are_not_whole_jpegs_and_a_failed_read_is_an_error() {
    assert!(!is_whole(&Photo::default().tiff_raw()) && !is_whole(b"\xFF\xD8\xFF\xD9"));
    let bytes = tiny_jpeg();
    assert!(whole::check(&Metered { failing_read: Some(0), ..Metered::new(&bytes) }, bytes.len() as u64).is_err());
}
