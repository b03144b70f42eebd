//! Fixed limits of the C ABI.

/// How many lines may wait for a slow log callback.
pub(super) const QUEUED_LOG_LINES: usize = 4096;
