//! Granular synthesis.
//!
//! ```text
//! wave × envelope ─ filter ─ pan ─┬─────────────────────────────── sum at the output's rate ─┬─ out
//!                                 └─ a recording that is sped up: sum at 1.5 times ─ low-pass ┘
//! ```
//!
//! A grain starts between samples, at its exact time: rounding the onsets of a fast stream would be heard as noise.
//! Nothing changes it after that, so it is rendered ahead, a few hundred frames at a time, with a frame in each lane.
//!
//! Speeding a recording up needs a low-pass filter. Each grain reads a copy with no more than an octave too much
//! treble, and that octave is taken out once, from the sum of them all.

mod buffer;
mod downsampler;
mod grain;
mod grain_filter;
mod interpolation;
mod player;
mod pool;
mod wave;
mod window;
mod work;

pub use buffer::GrainBuffer;
pub use grain::Grain;
pub use grain_filter::GrainFilter;
pub use player::GrainPlayer;
pub use pool::{GrainPool, SharedGrainPool};
pub use wave::{GrainInputs, Wave, Waveform};
pub use window::{Window, WindowShape};
pub use work::GrainWork;
