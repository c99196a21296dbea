//! The places in a sample that a run of frames reads.

/// Positions that are a step apart. Each is worked out from where that step began, so it is the same however the frames
/// are divided into runs.
#[derive(Clone, Copy, Default)]
pub struct Positions {
    pub(super) origin: f64,
    /// The step is negative in reverse.
    pub(super) step: f64,
    /// The number of steps from the origin to the first position.
    pub(super) steps_taken: f64,
}

impl Positions {
    pub fn new(first: f64, step: f64) -> Self {
        Self { origin: first, step, steps_taken: 0.0 }
    }

    #[inline(always)]
    pub fn at(&self, frame: usize) -> f64 {
        self.origin + (self.steps_taken + f64::from(frame as u32)) * self.step
    }

    /// Returns the distance between two positions.
    pub fn speed(&self) -> f64 {
        self.step.abs()
    }

    pub fn set_step(&mut self, step: f64) {
        if step != self.step {
            *self = Self::new(self.at(0), step);
        }
    }

    pub fn advance(&mut self, frames: usize) {
        self.steps_taken += f64::from(frames as u32);
    }

    /// Returns these positions, multiplied by `scale` and then moved by `offset`.
    pub fn mapped(self, scale: f64, offset: f64) -> Self {
        Self { origin: self.origin * scale + offset, step: self.step * scale, ..self }
    }
}
