//! What every platform promises.

mod files;
mod machine;
mod sockets;

use std::time::Duration;

const SOON: Duration = Duration::from_secs(20);
const MOMENT: Duration = Duration::from_millis(100);
