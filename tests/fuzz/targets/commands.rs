//! Any bytes on the control connection.
#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| camdrop::fuzzing::commands(bytes));
