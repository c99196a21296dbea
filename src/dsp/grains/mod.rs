//! Granular synthesis.
//!
//! A grain starts between samples, at its exact time: rounding the onsets of a fast stream would
//! be heard as noise. Each step works on all the frames of a block at once, with no branches, so
//! that it compiles to SIMD.

mod bell;
mod bell_sample;
mod bell_sine;
mod grain;
mod grain_filter;
mod pool;
mod read;
mod wave;
mod window;

pub use grain::Grain;
pub use grain_filter::GrainFilter;
pub use pool::GrainPool;
pub use wave::{GrainInputs, Wave, drawing_at};
pub use window::WindowShape;
