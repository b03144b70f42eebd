use super::{Metered, Photo, tiny_jpeg};
use crate::photo::cut_off::check;

fn verdict(bytes: &[u8], budget: u64) -> Option<bool> {
    check(&Metered::new(bytes), bytes.len() as u64, budget).unwrap()
}

#[test]
fn a_jpeg_is_cut_off_at_every_length_but_its_own_despite_its_thumbnail() {
    let bytes = Photo { thumbnail: Some(&tiny_jpeg()), body_len: 300, ..Photo::default() }.jpeg();
    for len in 3..=bytes.len() {
        assert_eq!(verdict(&bytes[..len], u64::MAX), Some(len < bytes.len()), "{len}");
    }
}

#[test]
fn other_files_are_never_cut_off() {
    for bytes in [&[][..], &[0xFF], b"text", &Photo::default().tiff_raw(), &Photo::default().raf()[..400]] {
        assert_eq!(verdict(bytes, 0), Some(false));
    }
}

#[test]
fn trailers_are_normal_wherever_the_reads_divide() {
    let jpeg = Photo::default().jpeg();
    for padding in (4090..4100).chain([36_863, 700_000]) {
        for byte in [0x00, 0xFF] {
            assert_eq!(verdict(&[jpeg.clone(), vec![byte; padding]].concat(), u64::MAX), Some(false), "{padding}");
        }
    }
    assert_eq!(verdict(&[&jpeg[..], &jpeg].concat(), u64::MAX), Some(false));
    assert_eq!(verdict(&[&jpeg[..], &jpeg[..500]].concat(), u64::MAX), Some(false));
    assert_eq!(verdict(&[&jpeg[..500], &[0; 9000]].concat(), u64::MAX), Some(true));
}

#[test]
fn stray_bytes_between_segments_are_passed_over() {
    let bytes = [&[0xFF, 0xD8, 0xFF, 0xFE, 0, 2, 7, 7, 0xFF, 0xFF], &tiny_jpeg()[2..]].concat();
    assert_eq!(verdict(&bytes, 100), Some(false));
}

#[test]
fn a_whole_photo_takes_three_small_reads_and_each_can_fail() {
    let bytes = Photo { thumbnail: Some(&[0; 40_000]), body_len: 500_000, ..Photo::default() }.jpeg();
    let file = Metered::new(&bytes);
    assert_eq!(check(&file, bytes.len() as u64, u64::MAX).unwrap(), Some(false));
    assert_eq!((file.reads.get(), file.bytes.get()), (3, 3 * 4096));
    for read in 0..3 {
        let file = Metered { failing_read: Some(read), ..Metered::new(&bytes) };
        assert!(check(&file, bytes.len() as u64, u64::MAX).is_err());
    }
}

#[test]
fn the_budget_counts_image_data() {
    let bytes = Photo { body_len: 50_000, ..Photo::default() }.jpeg();
    let cut = &bytes[..bytes.len() - 2];
    assert_eq!(verdict(cut, 49_999), None);
    assert_eq!(verdict(cut, 50_000), Some(true));
}

#[test]
fn an_endless_header_is_given_up() {
    for filler in [&[0xFF, 0xE2, 0, 2][..], &[0xFF, 0xE2, 0xFF, 0xFE], &[0xFF]] {
        let file = Metered { filler, ..Metered::new(&[0xFF, 0xD8]) };
        assert_eq!(check(&file, 5 << 30, 256 << 10).unwrap(), None);
        assert!(file.bytes.get() <= 512 << 10);
    }
}
