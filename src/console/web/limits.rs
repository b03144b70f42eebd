//! The fixed limits of the viewers' listener.

/// Connections to the viewers' listener at once.
pub(crate) const VIEWER_CONNECTIONS: usize = 192;
/// Those of them that follow the events: one for each open page.
pub(crate) const VIEWER_EVENT_STREAMS: usize = 64;
