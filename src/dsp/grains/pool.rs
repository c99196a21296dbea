//! A fixed pool of grains, rendered a block at a time.

use fearless_simd::{Level, Simd, dispatch};

use super::bell::BellMix;
use super::bell_sample::SampleGrain;
use super::bell_sine::SineGrain;
use super::grain_filter::FilterBatch;
use super::{Grain, GrainInputs};
use crate::dsp::block::{BLOCK_FRAMES, Block};
use crate::dsp::{Stereo, fast};

pub struct GrainPool {
    /// Each has room for the whole pool, which they share.
    others: Vec<Grain>,
    bell_sines: Vec<SineGrain>,
    bell_samples: Vec<SampleGrain>,
    block: [Block; 2],
    frames_played: usize,
}

impl GrainPool {
    pub fn new(capacity: usize) -> Self {
        Self {
            others: Vec::with_capacity(capacity),
            bell_sines: Vec::with_capacity(capacity),
            bell_samples: Vec::with_capacity(capacity),
            block: [[0.0; BLOCK_FRAMES]; 2],
            frames_played: BLOCK_FRAMES,
        }
    }

    pub fn clear(&mut self) {
        self.others.clear();
        self.bell_sines.clear();
        self.bell_samples.clear();
        self.frames_played = BLOCK_FRAMES;
    }

    /// Adds a grain to the next block. A full pool skips it, and never cuts another short.
    pub fn start(&mut self, mut grain: Grain) {
        if self.others.len() + self.bell_sines.len() + self.bell_samples.len() < self.others.capacity() {
            grain.wave.skip(grain.age);
            let sine = fast::vectorized(
                #[inline(always)]
                || SineGrain::of(&grain),
            );
            match (sine, SampleGrain::of(&grain)) {
                (Some(sine), _) => self.bell_sines.push(sine),
                (_, Some(sample)) => self.bell_samples.push(sample),
                _ => self.others.push(grain),
            }
        }
    }

    /// Roughly from the newest grain to the oldest.
    pub fn pitches(&self) -> impl Iterator<Item = f32> {
        let bells = self
            .bell_sines
            .iter()
            .map(|grain| grain.bell.hz)
            .chain(self.bell_samples.iter().map(|grain| grain.bell.hz));
        self.others.iter().map(|grain| grain.hz).chain(bells).rev()
    }

    /// Whether the last block has been played, so that it is time to start the next one's grains.
    pub fn needs_block(&self) -> bool {
        self.frames_played >= BLOCK_FRAMES
    }

    pub fn render_block(&mut self, inputs: &GrainInputs) {
        self.block = dispatch!(Level::new(), simd => {
            let mut bells = BellMix::new(simd);
            bells.add_all(simd, &mut self.bell_sines, inputs);
            bells.add_all(simd, &mut self.bell_samples, inputs);
            mix(simd, &mut self.others, inputs, bells.into_blocks())
        });
        self.frames_played = 0;
        let mut index = 0;
        while let Some(grain) = self.others.get(index) {
            if grain.age < grain.lifetime {
                index += 1;
            } else {
                self.others.swap_remove(index);
            }
        }
    }

    /// Overwrites `out` with the next frames of the block, which must have that many left.
    pub fn play(&mut self, out: &mut Stereo) {
        let mut frames = self.block[0].iter().zip(&self.block[1]).skip(self.frames_played);
        out.fill(|| frames.next().map_or([0.0; 2], |(left, right)| [*left, *right]));
        self.frames_played += out.frames();
    }
}

#[inline(always)]
fn mix(simd: impl Simd, grains: &mut [Grain], inputs: &GrainInputs, mut sums: [Block; 2]) -> [Block; 2] {
    let mut batch = None;
    for grain in grains {
        let samples = grain.advance(simd, inputs);
        if let Some(filter) = &mut grain.filter {
            batch.get_or_insert_with(FilterBatch::new).add(filter, &samples, grain.gains);
            continue;
        }
        for (sums, gain) in sums.iter_mut().zip(grain.gains) {
            for (sum, sample) in sums.iter_mut().zip(samples) {
                *sum += sample * gain;
            }
        }
    }
    if let Some(batch) = &mut batch {
        batch.finish(&mut sums);
    }
    sums
}
