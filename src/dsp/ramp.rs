//! Sample-by-sample smoothing of values that are set now and then.

/// `N` gains that move together, in straight lines, to where they were last sent.
///
/// The first target is taken at once, so a sound starts with its settings in place.
#[derive(Clone, Copy)]
pub struct Ramp<const N: usize> {
    values: [f32; N],
    steps: [f32; N],
    target: Option<[f32; N]>,
    frames_left: usize,
}

impl<const N: usize> Default for Ramp<N> {
    fn default() -> Self {
        Self { values: [0.0; N], steps: [0.0; N], target: None, frames_left: 0 }
    }
}

impl<const N: usize> Ramp<N> {
    pub fn move_to(&mut self, target: [f32; N], frames: usize) {
        match self.target.replace(target) {
            None => self.values = target,
            Some(previous) if previous == target => {}
            Some(_) => {
                self.frames_left = frames.max(1);
                self.steps = std::array::from_fn(|i| (target[i] - self.values[i]) / self.frames_left as f32);
            }
        }
    }

    /// Jumps to the target.
    pub fn finish(&mut self) {
        self.frames_left = 0;
        self.values = self.target.unwrap_or(self.values);
    }

    pub fn skip(&mut self, frames: usize) {
        for _ in 0..frames.min(self.frames_left) {
            self.next();
        }
    }

    /// The values, once they have been given.
    pub fn now(&self) -> Option<[f32; N]> {
        self.target.map(|_| self.values)
    }

    /// The values, if they are at rest.
    pub fn settled(&self) -> Option<[f32; N]> {
        (self.frames_left == 0).then_some(self.values)
    }

    #[inline]
    pub fn next(&mut self) -> [f32; N] {
        match self.frames_left {
            0 => {}
            1 => self.finish(),
            _ => {
                self.frames_left -= 1;
                for (value, step) in self.values.iter_mut().zip(self.steps) {
                    *value += step;
                }
            }
        }
        self.values
    }
}
