//! Offline rendering: a score, one pattern, or a whole sample pack.

mod balance;
mod bounce;
mod looped;
mod new_sample;
mod pack;
mod renderer;

pub use balance::{Balance, HitLevel, MIN_FADER_DB};
pub use bounce::{Bounce, Excerpt};
pub use new_sample::NewSample;
pub use pack::{PACK_HEADING, Pack};
pub use renderer::{OfflineRenderer, frame_at};
