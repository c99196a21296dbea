//! How much a song can hold.

/// The patterns that the `pattern` control and the keys can pick.
pub const PATTERNS: usize = 16;
/// The patterns that a song has, all of which the chain can use.
pub const MAX_PATTERNS: usize = 128;
/// The number of tracks, one for each part.
pub const TRACKS: usize = 16;
pub const MAX_STEPS: usize = 128;
/// The notes on one step.
pub const MAX_NOTES: usize = 16;
/// The lanes of one track, and the locks of one note.
pub const MAX_LANES: usize = 16;
pub const MAX_LOCKS: usize = 16;
pub const MAX_LINKS: usize = 512;
pub const MAX_LINK_BARS: u32 = 9_999;
