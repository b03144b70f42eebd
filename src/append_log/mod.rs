//! Files that only grow, by lines of JSON: the journal, the marks, and the outbox's notes and receipts.
//!
//! Any process may append to one while others read it. A line that a crash has torn spoils no other, a file that
//! has been replaced is read again from its beginning, and what an editor does to the encoding is undone.

mod follower;
mod reader;
mod utf16;
mod writer;

pub(crate) use follower::{Follower, Update};
pub(crate) use reader::{Line, Reader, each_line};

pub(crate) use writer::{IfAbsent, append, open_to_append};

#[cfg(test)]
mod tests;
