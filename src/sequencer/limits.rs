//! How much a song can hold.

pub const PATTERNS: usize = 16;
/// The number of tracks, one for each part.
pub const TRACKS: usize = 16;
pub const MAX_STEPS: usize = 128;
pub const MAX_LANES: usize = 16;
pub const MAX_LINKS: usize = 512;
