//! The fixed limits of the picture desk.

/// Pictures that are made at once.
pub(super) const PICTURE_WORKERS: usize = 2;
/// New photos that are held open until their pictures are in the cache.
pub(super) const PREPARED_PICTURES: usize = 32;
/// Bytes of screen-size pictures in the cache.
pub(super) const CACHED_SCREEN_BYTES: u64 = 750_000_000;
/// Bytes of tiles and exposure data in the cache.
pub(super) const CACHED_TILE_BYTES: u64 = 500_000_000;
/// Free bytes below which nothing is added to the cache, since photos may need that disk.
pub(super) const CACHE_FREE_BYTES: u64 = 1_000_000_000;
/// Shots that one list keeps in memory; earlier ones are found by their job or day.
pub(super) const LISTED_SHOTS: usize = 100_000;
/// Bytes from the journal's end that are read for the list of all shots.
pub(super) const LISTED_JOURNAL_BYTES: u64 = 100_000_000;
/// Files that are listed for one shot.
pub(super) const FILES_OF_ONE_SHOT: usize = 32;
/// Shots in one page.
pub(super) const SHOTS_IN_A_PAGE: usize = 1000;
/// Links for clients and editors.
pub(super) const VIEWER_LINKS: usize = 256;
