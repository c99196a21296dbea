//! A delay line.

/// Delays by a whole number of samples, up to the length it was made with.
pub struct Delay {
    /// A power of two long, so that positions wrap with a mask.
    samples: Box<[f32]>,
    next: usize,
}

impl Delay {
    pub fn new(longest_frames: usize) -> Self {
        Self { samples: vec![0.0; (longest_frames + 1).next_power_of_two()].into(), next: 0 }
    }

    pub fn clear(&mut self) {
        self.samples.fill(0.0);
    }

    /// The sample written `frames` writes ago; 1 is the latest.
    #[inline]
    pub fn read(&self, frames: usize) -> f32 {
        self.samples[self.next.wrapping_sub(frames) & (self.samples.len() - 1)]
    }

    /// The same between samples, for `frames` of 2 or more.
    #[inline]
    pub fn read_between(&self, frames: f32) -> f32 {
        let whole = frames as usize;
        super::cubic(
            [whole.wrapping_sub(1), whole, whole + 1, whole + 2].map(|frames| self.read(frames)),
            frames - whole as f32,
        )
    }

    #[inline]
    pub fn write(&mut self, sample: f32) {
        let mask = self.samples.len() - 1;
        self.samples[self.next & mask] = sample + super::DENORMAL_GUARD;
        self.next = self.next.wrapping_add(1);
    }
}
