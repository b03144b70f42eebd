//! The outbox, as a running server knows it.

use super::Server;
use crate::outbox::OutboxStatus;

impl Server {
    /// How each destination stands. It is cheap enough to ask every second, and also takes up what another process
    /// has queued. Destinations are edited through [`folder`](Self::folder).
    pub fn outbox(&self) -> OutboxStatus {
        self.services.outbox.status()
    }
}
