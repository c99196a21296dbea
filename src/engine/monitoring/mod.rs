//! The work that the engine does for an open window: reports, recording into a pattern, and auditions.

pub mod capture;
pub mod metronome;
pub mod monitor;
pub mod recording;
