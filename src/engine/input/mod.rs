//! The first stage of a hit: the events of a host, a score or the sequencer, and the part and stroke that each key plays.

pub mod channel_mix;
pub mod channels;
pub mod event;
pub mod key_map;
pub mod key_names;
pub mod keyboard;
pub mod score;
pub mod seeds;
pub mod sequenced;
