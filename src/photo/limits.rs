//! The fixed limits on what a picture may cost.

/// Bytes in a JPEG that is shown.
pub(super) const PICTURE_BYTES: u64 = 128 << 20;
/// Pixels in a JPEG that is scaled down.
#[cfg(feature = "preview")]
pub(super) const PICTURE_PIXELS: u64 = 250_000_000;
/// Pixels in a progressive JPEG that is scaled down, which takes up to six bytes of memory for each.
#[cfg(feature = "preview")]
pub(super) const PROGRESSIVE_PICTURE_PIXELS: u64 = 50_000_000;
/// Passes over the image in a JPEG that is shown.
pub(super) const PICTURE_SCANS: usize = 64;
