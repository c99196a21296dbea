//! Grains of a recording under the bell. They are kept small, since a dense cloud goes through
//! thousands in every block.

use fearless_simd::Simd;

use super::bell::BellMix;
use super::read::read;
use super::{BLOCK_FRAMES, Grain, Material, Wave};

#[derive(Clone, Copy)]
pub struct Excerpt {
    is_of_tape: bool,
    position: f64,
    step: f64,
    /// Frames from the grain's centre, and the reciprocal of half its length.
    from_centre: f32,
    slope: f32,
    gains: [f32; 2],
    pub hz: f32,
}

impl Excerpt {
    /// The same grain, if it is of this kind.
    pub fn of(grain: &Grain) -> Option<Self> {
        let (Wave::Sample { position, step } | Wave::Tape { position, step }) = grain.wave else {
            return None;
        };
        grain.is_plain_bell().then_some(Self {
            is_of_tape: matches!(grain.wave, Wave::Tape { .. }),
            position,
            step,
            from_centre: grain.age - 0.5 * grain.length,
            slope: 2.0 / grain.length,
            gains: grain.gains,
            hz: grain.hz,
        })
    }
}

/// Adds the next block of the grains, and drops those that end in it.
#[inline(always)]
pub fn mix<S: Simd>(simd: S, grains: &mut Vec<Excerpt>, material: &Material, sums: &mut BellMix<S>) {
    let mut index = 0;
    while let Some(grain) = grains.get_mut(index) {
        let track = match material.sample {
            _ if grain.is_of_tape => Some(material.tape.track(grain.position)),
            sample => sample.map(|sample| sample.track(grain.step)),
        };
        if let Some(track) = track {
            let wave = read(simd, track, grain.position, grain.step);
            sums.add(simd, wave, grain.from_centre * grain.slope, grain.slope, grain.gains);
        }
        grain.position += BLOCK_FRAMES as f64 * grain.step;
        grain.from_centre += BLOCK_FRAMES as f32;
        if grain.from_centre * grain.slope < 1.0 {
            index += 1;
        } else {
            grains.swap_remove(index);
        }
    }
}
