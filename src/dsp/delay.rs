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

    /// What [`read`](Self::read) would give before each of the next writes, for `frames` of `out`'s length or more.
    #[inline]
    pub fn read_block(&self, frames: usize, out: &mut [f32]) {
        let (earlier, from_start) =
            self.samples.split_at(self.next.wrapping_sub(frames) & (self.samples.len() - 1));
        let (first, rest) = out.split_at_mut(out.len().min(from_start.len()));
        first.copy_from_slice(&from_start[..first.len()]);
        if !rest.is_empty() {
            rest.copy_from_slice(&earlier[..rest.len()]);
        }
    }

    #[inline]
    pub fn write_block(&mut self, block: &[f32]) {
        let start = self.next & (self.samples.len() - 1);
        let (earlier, from_next) = self.samples.split_at_mut(start);
        let (first, rest) = block.split_at(block.len().min(from_next.len()));
        for (slots, samples) in [(from_next, first), (earlier, rest)] {
            slots.iter_mut().zip(samples).for_each(|(slot, sample)| *slot = sample + super::DENORMAL_GUARD);
        }
        self.next = self.next.wrapping_add(block.len());
    }

    #[inline]
    pub fn write(&mut self, sample: f32) {
        let mask = self.samples.len() - 1;
        self.samples[self.next & mask] = sample + super::DENORMAL_GUARD;
        self.next = self.next.wrapping_add(1);
    }
}
