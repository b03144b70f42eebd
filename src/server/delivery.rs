//! The outbox of a running server.
