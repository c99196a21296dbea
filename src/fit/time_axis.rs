//! Time as a table's modes have it: from their strike, and stretched so that their pitch curve is level.

use super::signal::{Complex32, RATE, Transforms, frames_in, padded_size};
use crate::dsp::{cubic, semitones_to_ratio};
use crate::voices::fitted::{Curve, Table};

pub struct TimeAxis {
    /// For each stretched frame, how many real frames after the strike it lies.
    positions: Vec<f64>,
    /// The frame of the recording that is heard first after the strike.
    first_frame: usize,
    envelope: Curve,
    /// The largest ratio by which the pitch curve raises a mode.
    pub highest_ratio: f32,
}

impl TimeAxis {
    /// Makes the axis for the first `frames` of a recording.
    pub fn new(table: &Table, frames: usize) -> Self {
        let first_frame = frames_in(table.delay_seconds);
        let ratio =
            |position: f64| f64::from(table.pitch.at(position as f32 / RATE).map_or(1.0, semitones_to_ratio));
        let level_from = f64::from(table.pitch.seconds() * RATE);
        let last_step = 1.0 / ratio(level_from + 1.0);
        let next = |&position: &f64| {
            let is_level = position >= level_from;
            Some(position + if is_level { last_step } else { 1.0 / ratio(position + 0.5 / ratio(position)) })
        };
        let end = frames.saturating_sub(first_frame) as f64;
        Self {
            positions: std::iter::successors(Some(0.0), next)
                .take_while(|&position| position <= end)
                .collect(),
            first_frame,
            envelope: table.envelope.clone(),
            highest_ratio: table
                .pitch
                .0
                .iter()
                .map(|point| semitones_to_ratio(point.value))
                .fold(1.0, f32::max),
        }
    }

    pub fn frames(&self) -> usize {
        self.positions.len()
    }

    pub fn seconds_at(&self, frame: usize) -> f32 {
        self.positions[frame] as f32 / RATE
    }

    /// For a sample that stands for `span` frames: the mean of the modes' envelope over it, and how many real
    /// frames each of its frames lasts.
    pub fn envelope_and_pace(&self, frame: usize, span: usize) -> (f32, f32) {
        let (from, to) = (frame.saturating_sub(span / 2), (frame + span.div_ceil(2)).min(self.frames() - 1));
        let pace = if to > from {
            (self.positions[to] - self.positions[from]) as f32 / (to - from) as f32
        } else {
            1.0
        };
        let at = |frame: usize| self.envelope.at(self.seconds_at(frame)).unwrap_or(1.0);
        let is_level = self.seconds_at(from) > self.envelope.seconds();
        (if is_level || span == 1 { at(frame) } else { (from..to).map(at).sum::<f32>() / span as f32 }, pace)
    }

    /// The spectrum of a signal on this axis.
    pub fn spectrum(&self, signal: &[f32], transforms: &Transforms) -> Vec<Complex32> {
        let sample = |frame: usize| signal.get(frame).copied().unwrap_or(0.0);
        let read = |position: &f64| {
            let frame = (self.first_frame + *position as usize).wrapping_sub(1);
            let around = [frame.wrapping_sub(1), frame, frame.wrapping_add(1), frame.wrapping_add(2)];
            cubic(around.map(sample), (position - (*position as usize) as f64) as f32)
        };
        transforms.forward(self.positions.iter().map(read).collect(), padded_size(self.frames()))
    }
}
