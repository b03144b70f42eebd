//! The picture desk of a running server.
