//! A pool of grains, rendered a block at a time.
//!
//! A grain starts between samples, at its exact time: rounding the onsets of a fast stream would
//! be heard as noise. Each step works on all the frames of a block at once, with no branches, so
//! that it compiles to SIMD.

mod bell;
mod excerpt;
mod gabor;
mod read;
mod resonance;
mod wave;
mod window;

pub use resonance::Resonance;
pub use wave::{Material, Wave, drawn};
pub use window::Window;

use fearless_simd::{Level, Simd, dispatch};

use super::{Stereo, fast};
use bell::{BellMix, to_block};
use excerpt::Excerpt;
use gabor::Gabor;
use resonance::Batch;

pub const BLOCK_FRAMES: usize = 32;

type Block = [f32; BLOCK_FRAMES];

/// Makes a block from each frame's number.
#[inline(always)]
fn each_frame(value: impl Fn(f32) -> f32) -> Block {
    let mut block = [0.0; BLOCK_FRAMES];
    for (frame, sample) in block.iter_mut().enumerate() {
        *sample = value(frame as f32);
    }
    block
}

#[derive(Clone, Copy)]
pub struct Grain {
    /// The pitch that it stands for in a picture.
    pub hz: f32,
    /// In frames, at the start of the block. It is negative for a grain that starts within it.
    pub age: f32,
    pub length: f32,
    /// The age at which it stops: its length, unless it is cut short or left to ring.
    pub lifetime: f32,
    pub window: Window,
    pub window_width: f32,
    pub wave: Wave,
    pub resonance: Option<Resonance>,
    pub gains: [f32; 2],
}

impl Grain {
    /// A grain that is cut short fades over this much of what is left of it.
    const CUT_SHARE: f32 = 0.1;

    #[inline(always)]
    fn is_plain_bell(&self) -> bool {
        self.window == Window::Gabor && self.lifetime == self.length && self.resonance.is_none()
    }

    /// The block's samples, before any resonance.
    #[inline(always)]
    fn advance(&mut self, simd: impl Simd, material: &Material) -> Block {
        let (age, per_frame) = (self.age, 1.0 / self.length);
        self.age += BLOCK_FRAMES as f32;
        if age >= self.length {
            return [0.0; BLOCK_FRAMES];
        }
        let levels = self.window.levels(
            self.window_width,
            each_frame(
                #[inline(always)]
                |frame| (age + frame) * per_frame,
            ),
        );
        let mut samples = self.wave.advance(simd, material);
        for (sample, level) in samples.iter_mut().zip(levels) {
            *sample *= level;
        }
        if self.lifetime < self.length {
            let (left, slope) = (self.lifetime - age, 1.0 / (Self::CUT_SHARE * self.lifetime));
            for (frame, sample) in samples.iter_mut().enumerate() {
                *sample *= ((left - frame as f32) * slope).clamp(0.0, 1.0);
            }
        }
        samples
    }
}

pub struct Grains {
    /// Each has room for the whole pool, which they share.
    grains: Vec<Grain>,
    gabors: Vec<Gabor>,
    excerpts: Vec<Excerpt>,
    block: [Block; 2],
    frames_played: usize,
}

impl Grains {
    pub fn new(capacity: usize) -> Self {
        Self {
            grains: Vec::with_capacity(capacity),
            gabors: Vec::with_capacity(capacity),
            excerpts: Vec::with_capacity(capacity),
            block: [[0.0; BLOCK_FRAMES]; 2],
            frames_played: BLOCK_FRAMES,
        }
    }

    pub fn clear(&mut self) {
        self.grains.clear();
        self.gabors.clear();
        self.excerpts.clear();
        self.frames_played = BLOCK_FRAMES;
    }

    /// Adds a grain to the next block. A full pool skips it, and never cuts another short.
    pub fn start(&mut self, mut grain: Grain) {
        if self.grains.len() + self.gabors.len() + self.excerpts.len() < self.grains.capacity() {
            grain.wave.skip(grain.age);
            let gabor = fast::vectorized(
                #[inline(always)]
                || Gabor::of(&grain),
            );
            match (gabor, Excerpt::of(&grain)) {
                (Some(gabor), _) => self.gabors.push(gabor),
                (_, Some(excerpt)) => self.excerpts.push(excerpt),
                _ => self.grains.push(grain),
            }
        }
    }

    /// Roughly from the newest grain to the oldest.
    pub fn pitches(&self) -> impl Iterator<Item = f32> {
        let bells =
            self.gabors.iter().map(|grain| grain.hz).chain(self.excerpts.iter().map(|grain| grain.hz));
        self.grains.iter().map(|grain| grain.hz).chain(bells).rev()
    }

    /// Whether the last block has been played, so that it is time to start the next one's grains.
    pub fn needs_block(&self) -> bool {
        self.frames_played >= BLOCK_FRAMES
    }

    pub fn render_block(&mut self, material: &Material) {
        self.block = dispatch!(Level::new(), simd => {
            let mut bells = BellMix::new(simd);
            gabor::mix(simd, &mut self.gabors, &mut bells);
            excerpt::mix(simd, &mut self.excerpts, material, &mut bells);
            mix(simd, &mut self.grains, material, [to_block(bells.0[0]), to_block(bells.0[1])])
        });
        self.frames_played = 0;
        let mut index = 0;
        while let Some(grain) = self.grains.get(index) {
            if grain.age < grain.lifetime {
                index += 1;
            } else {
                self.grains.swap_remove(index);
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
fn mix(simd: impl Simd, grains: &mut [Grain], material: &Material, mut sums: [Block; 2]) -> [Block; 2] {
    let mut batch = None;
    for grain in grains {
        let samples = grain.advance(simd, material);
        if let Some(resonance) = &mut grain.resonance {
            batch.get_or_insert_with(Batch::new).add(resonance, &samples, grain.gains);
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
