//! Linux, macOS and the BSDs.

mod dir;
mod file;
mod net;
mod pipe;
mod process;

pub(crate) use dir::*;
pub(crate) use file::*;
pub(crate) use net::*;
pub(crate) use pipe::*;
pub(crate) use process::*;
