//! Any bytes as a photo or a clip.
#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| camdrop::fuzz_photo(bytes));
