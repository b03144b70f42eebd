//! All that the Rust API of version 1 had. If this stops compiling, so does somebody's program: mend the library,
//! and never edit these files.
#![allow(dead_code, reason = "that it compiles is the test")]

mod data;
mod functions;
mod traits;
