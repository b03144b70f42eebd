//! Fixed limits of the calls into the system.

use std::time::Duration;

/// How long a connection may be silent before the system asks whether the peer is still there.
pub(crate) const KEEPALIVE_IDLE: Duration = Duration::from_secs(120);
/// The pause between those questions, which a camera whose radio dozes may miss several of.
pub(crate) const KEEPALIVE_INTERVAL: Duration = Duration::from_secs(18);
/// How many go unanswered before the connection fails, five minutes after its last sign of life. Windows always asks ten times.
#[cfg(unix)]
pub(crate) const KEEPALIVE_PROBES: u32 = 10;
