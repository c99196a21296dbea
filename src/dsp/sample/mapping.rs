//! What a file says about playing it as an instrument.

use std::ops::Range;

#[derive(Clone, Debug, Default, PartialEq)]
pub struct SampleMapping {
    /// The key, perhaps fractional, at which the sample has its own pitch.
    pub root_key: Option<f32>,
    pub loop_points: Option<LoopPoints>,
}

#[derive(Clone, Debug, PartialEq)]
pub struct LoopPoints {
    pub frames: Range<usize>,
    /// Whether the loop plays forwards and backwards in turn.
    pub alternates: bool,
}
