//! One grain: a wave under a window.

use fearless_simd::f32x16;
use fearless_simd::prelude::*;

use super::downsampler::OVERSAMPLING;
use super::wave::WaveSink;
use super::{GrainFilter, GrainInputs, Wave, Window};
use crate::dsp::lanes::{LANES, ramp};

/// A grain that is cut short fades over this much of what is left of it.
const CUT_SHARE: f32 = 0.1;

/// Times are in frames of the output.
#[derive(Clone, Copy)]
pub struct Grain {
    /// The pitch that the grain stands for in a picture.
    pub hz: f32,
    /// The time of the onset, from the start of the next block.
    pub onset: f32,
    pub length: f32,
    /// The age at which the grain stops: its length, unless it is cut short or left to ring.
    pub lifetime: f32,
    pub window: Window,
    pub wave: Wave,
    /// The centre of the grain's filter in cycles a frame, and the filter's Q.
    pub resonance: Option<[f32; 2]>,
    pub gains: [f32; 2],
}

/// Room for one grain's envelope, and for the two sides of its filter's input.
pub type Scratch<S, const VECTORS: usize> = [[f32x16<S>; VECTORS]; 3];

pub struct PlayingGrain {
    pub grain: Grain,
    /// The age of the next frame to be rendered.
    age: f64,
    filter: Option<GrainFilter>,
}

impl PlayingGrain {
    /// Returns the playing grain, and the vector of its sums in which it starts.
    #[inline(always)]
    pub fn new(grain: Grain) -> (Self, usize) {
        let density = if grain.wave.needs_oversampling() { OVERSAMPLING } else { 1.0 };
        let vector = (grain.onset * density / LANES as f32) as usize;
        let age = f64::from((vector * LANES) as f32 / density - grain.onset);
        let filter = grain.resonance.map(|[cycles, q]| GrainFilter::new(cycles / density, q));
        (Self { grain, age, filter }, vector)
    }

    pub fn is_over(&self) -> bool {
        self.age >= f64::from(self.grain.lifetime)
    }

    /// Adds the grain's next frames to all of `sums`, which are oversampled if its wave needs oversampling.
    #[inline(always)]
    pub fn render<S: Simd, const VECTORS: usize>(
        &mut self,
        simd: S,
        inputs: &GrainInputs,
        [levels, left_input, right_input]: &mut Scratch<S, VECTORS>,
        [left, right]: [&mut [[f32; LANES]]; 2],
    ) {
        let Grain { length, lifetime, window, wave, gains, .. } = self.grain;
        let density = if wave.needs_oversampling() { OVERSAMPLING } else { 1.0 };
        let age = self.age;
        let pace = 1.0 / f64::from(density);
        self.age += (left.len() * LANES) as f64 * pace;
        let vectors_until = |end: f32| {
            (((end - age as f32) * (density / LANES as f32)).ceil() as i32).clamp(0, left.len() as i32)
                as usize
        };
        let (sounding, driven) = (vectors_until(lifetime), vectors_until(lifetime.min(length)));
        let levels = &mut levels[..driven];
        let sums = [&mut left[..sounding], &mut right[..sounding]];
        if driven > 0 {
            let per_frame = 1.0 / length;
            window.fill(simd, inputs.envelope, age as f32 * per_frame, pace as f32 * per_frame, levels);
        }
        if lifetime < length {
            let slope = 1.0 / (CUT_SHARE * lifetime);
            let mut fade = ramp(simd, (lifetime - age as f32) * slope, -slope * pace as f32);
            for level in &mut *levels {
                *level *= fade.max(0.0).min(1.0);
                fade -= slope * pace as f32 * LANES as f32;
            }
        }
        let Some(filter) = &mut self.filter else {
            return wave.play(simd, inputs, age, pace, Mix { simd, levels, gains, sums });
        };
        let mut written = 0;
        if driven > 0 {
            let frames = [&mut left_input[..], &mut right_input[..]];
            wave.play(simd, inputs, age, pace, Store { levels, frames, written: &mut written });
        }
        filter.add(simd, [&left_input[..written], &right_input[..written]], gains, sums);
    }
}

/// Adds a wave under its envelope to the sums.
struct Mix<'a, S: Simd> {
    simd: S,
    levels: &'a [f32x16<S>],
    gains: [f32; 2],
    sums: [&'a mut [[f32; LANES]]; 2],
}

impl<S: Simd> WaveSink<S> for Mix<'_, S> {
    #[inline(always)]
    fn consume(self, mut next: impl FnMut() -> [f32x16<S>; 2]) {
        let [left, right] = self.sums;
        for ((&level, left), right) in self.levels.iter().zip(left).zip(right) {
            let frames = next();
            (frames[0] * level).mul_add(self.gains[0], f32x16::from_slice(self.simd, left)).store_slice(left);
            (frames[1] * level)
                .mul_add(self.gains[1], f32x16::from_slice(self.simd, right))
                .store_slice(right);
        }
    }
}

/// Keeps a wave under its envelope, for the filter.
struct Store<'a, S: Simd> {
    levels: &'a [f32x16<S>],
    frames: [&'a mut [f32x16<S>]; 2],
    written: &'a mut usize,
}

impl<S: Simd> WaveSink<S> for Store<'_, S> {
    #[inline(always)]
    fn consume(self, mut next: impl FnMut() -> [f32x16<S>; 2]) {
        let [left, right] = self.frames;
        for ((&level, left), right) in self.levels.iter().zip(left).zip(right) {
            let frames = next();
            *left = frames[0] * level;
            *right = frames[1] * level;
        }
        *self.written = self.levels.len();
    }
}
