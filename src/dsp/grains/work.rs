//! What grains cost, for a voice that must keep within a budget.
//!
//! The unit of work is about one cycle of a processor with AVX2. The figures were measured on a busy machine.

use super::downsampler::OVERSAMPLING;
use super::{GrainBuffer, Waveform, WindowShape};

/// A larger buffer must be read from main memory.
const CACHE_BYTES: usize = 16 << 20;

/// The work of grains of one kind.
#[derive(Clone, Copy)]
pub struct GrainWork {
    start: f32,
    /// The work for a frame under the window, and for a frame in which only the filter rings.
    frame: f32,
    ringing_frame: f32,
}

impl GrainWork {
    pub const SINE: Self = Self { start: 900.0, frame: 1.8, ringing_frame: 0.0 };
    pub const FM: Self = Self { frame: 2.6, ..Self::SINE };

    /// The work for a wave that slides, or is read from a table.
    pub fn of_any_pitch(form: Waveform) -> Self {
        if form == Waveform::Sine { Self::FM } else { Self { frame: 5.0, ..Self::SINE } }
    }

    /// `sped_up` is the share of the grains whose step is above 1.
    pub fn of_recording(buffer: Option<&GrainBuffer>, is_filtered: bool, sped_up: f32) -> Self {
        let density = 1.0 + (OVERSAMPLING - 1.0) * sped_up;
        let filter = f32::from(is_filtered);
        let reading = buffer.map_or(0.0, |buffer| {
            (if buffer.is_stereo() { 8.0 } else { 5.0 })
                * if buffer.bytes() > CACHE_BYTES { 1.35 } else { 1.0 }
        });
        Self {
            start: Self::SINE.start * (1.3 + filter),
            frame: density * (reading + 6.0 * filter),
            ringing_frame: density * 2.0 * filter,
        }
    }

    /// Adds the work of a window, for grains of about `frames`.
    pub fn under(self, shape: WindowShape, drawing: &[f32], frames: f32) -> Self {
        let is_read_frame_by_frame = shape == WindowShape::Drawn && frames < 32.0 * drawing.len() as f32;
        Self { frame: self.frame + if is_read_frame_by_frame { 8.0 } else { 0.0 }, ..self }
    }

    pub fn of_one(self, frames: f32, ringing_frames: f32) -> f32 {
        self.start + self.frame * frames + self.ringing_frame * ringing_frames
    }

    /// The length of a grain that costs `work`.
    pub fn frames_for(self, work: f32) -> f32 {
        (work - self.start) / self.frame
    }
}
