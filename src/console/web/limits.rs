//! The fixed limits of the viewers' listener, and of the console's card check.

/// Connections to the viewers' listener at once.
pub(crate) const VIEWER_CONNECTIONS: usize = 192;
/// Those of them that follow the events: one for each open page.
pub(crate) const VIEWER_EVENT_STREAMS: usize = 64;
/// How long a viewer's open page outlives a link that another process has removed.
pub(crate) const VIEWER_RECHECK_TIME: std::time::Duration = std::time::Duration::from_secs(1);
/// Files of a card that are named in one reply.
pub(crate) const CONSOLE_CARD_FILES: usize = 2000;
