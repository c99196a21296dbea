//! A delay line.

use std::ops::{Deref, DerefMut};

use super::{PagedSamples, resident_list};

/// Delays by a whole number of samples, up to the length it was made with.
pub struct Delay<S = Box<[f32]>> {
    /// The line is a power of two long, so that positions wrap with a mask.
    samples: S,
    next: usize,
}

fn length_for(max_frames: usize) -> usize {
    (max_frames + 1).next_power_of_two()
}

impl Delay {
    /// Makes a line that is resident.
    pub fn new(max_frames: usize) -> Self {
        let length = length_for(max_frames);
        let mut samples = resident_list(length);
        samples.resize(length, 0.0);
        Self { samples: samples.into(), next: 0 }
    }
}

impl Delay<PagedSamples> {
    /// Makes a line that takes memory only as far as it has been written.
    pub fn paged(max_frames: usize) -> Self {
        Self { samples: PagedSamples::new(length_for(max_frames)), next: 0 }
    }
}

/// The samples of a line that lies within its owner, and so can be made on the audio thread.
pub struct InlineSamples<const LENGTH: usize>([f32; LENGTH]);

impl<const LENGTH: usize> Deref for InlineSamples<LENGTH> {
    type Target = [f32];

    fn deref(&self) -> &[f32] {
        &self.0
    }
}

impl<const LENGTH: usize> DerefMut for InlineSamples<LENGTH> {
    fn deref_mut(&mut self) -> &mut [f32] {
        &mut self.0
    }
}

impl<const LENGTH: usize> Delay<InlineSamples<LENGTH>> {
    pub fn inline() -> Self {
        const { assert!(LENGTH.is_power_of_two()) };
        Self { samples: InlineSamples([0.0; LENGTH]), next: 0 }
    }
}

impl<S: DerefMut<Target = [f32]>> Delay<S> {
    pub fn clear(&mut self) {
        self.samples.fill(0.0);
    }

    /// Returns the sample written `frames` writes ago; 1 is the latest.
    #[inline]
    pub fn read(&self, frames: usize) -> f32 {
        let samples = &*self.samples;
        samples[self.next.wrapping_sub(frames) & (samples.len() - 1)]
    }

    /// Reads between samples, for `frames` of 2 or more.
    #[inline]
    pub fn read_between(&self, frames: f32) -> f32 {
        let whole = frames as usize;
        super::cubic(
            [whole.wrapping_sub(1), whole, whole + 1, whole + 2].map(|frames| self.read(frames)),
            frames - whole as f32,
        )
    }

    /// Fills `out` with what [`read`](Self::read) would give before each of the next writes. `frames` must be at
    /// least the length of `out`.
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
