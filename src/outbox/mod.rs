//! What is owed to the mirror and to each destination.

pub(crate) mod hook;
pub(crate) mod mirror;
