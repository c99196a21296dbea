//! Offline rendering: a score, one pattern, or a whole sample pack.

mod balance;
mod bounce;
mod looped;
mod new_sample;
mod pack;
mod renderer;

pub use balance::{Balance, HitLevel, kept_fader_db, matched_table};
pub use bounce::{Bounce, Excerpt};
pub use new_sample::NewSample;
pub use pack::{PACK_HEADING, Pack, SOFTER_SHARE};
pub use renderer::{OfflineRenderer, frame_at};
