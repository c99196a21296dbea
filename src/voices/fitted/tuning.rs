//! The frequency, loss and gain that each mode of a fitted drum has at one moment.

use super::blend::{Blend, End};
use super::ends::{PerEnd, between, by_ratio};
use crate::dsp::{Mode, Random, Resonators, fast, top_hz};

/// The most that a strike detunes a mode, in octaves: 2.4 cents.
const DETUNING: f32 = 0.002;
/// The beater damps the modes below this frequency most.
const CONTACT_HZ: f32 = 300.0;
/// Modes fade out over this share of the range, on their way past the top of it.
const TOP_FADE: f32 = 0.04;
/// The loss that a later strike of the same hit adds to the modes of the one before: 60 dB in 15 ms.
const REPLACED_LOSS: f32 = 460.0;

/// A gentle wave over frequency. Close modes move together, so that their beating stays as it was fitted.
#[derive(Clone, Copy, Default)]
pub struct Detuning {
    depth: f32,
    phases: [f32; 2],
}

impl Detuning {
    pub fn new(seed: u64) -> Self {
        let mut random = Random::new(seed);
        Self { depth: DETUNING, phases: [random.unit(), random.unit()] }
    }

    #[inline(always)]
    fn at(&self, octaves: f32) -> f32 {
        let wave = |per_octave: f32, phase: f32| fast::sine(fast::wrap(per_octave * octaves + phase));
        0.5 * self.depth * (wave(0.7, self.phases[0]) + wave(2.3, self.phases[1]))
    }
}

/// All that one end's modes are tuned by, besides their shaping.
#[derive(Clone, Copy)]
pub struct Tuning {
    pub octaves: f32,
    pub detuning: Detuning,
    /// How many times the decays are halved.
    pub shortening: f32,
    pub contact_loss: f32,
    /// How many of the table's strikes have been made.
    pub struck: f32,
}

impl Tuning {
    #[inline(always)]
    fn hz_and_loss(&self, &End { columns, shaping, .. }: &End, index: usize) -> [f32; 2] {
        let octaves = columns.octaves[index];
        let shift = shaping.shift(octaves) + self.detuning.at(octaves) + self.octaves;
        let lowness = 1.0 / (1.0 + (columns.hz[index] / CONTACT_HZ).powi(2));
        let loss = columns.losses[index] * fast::exp2(self.shortening * columns.decay_shares[index])
            + shaping.added_loss(octaves)
            + self.contact_loss * lowness;
        [columns.hz[index] * fast::exp2(shift), loss]
    }

    #[inline(always)]
    fn replaced_loss(&self, end: &End, index: usize) -> f32 {
        if self.struck > end.columns.next_strikes[index] { REPLACED_LOSS } else { 0.0 }
    }
}

/// A paired mode rings at the level of its louder end, and this share of it is heard. So its level can glide.
#[inline(always)]
pub fn heard_share(gains: PerEnd<f32>, share: f32) -> f32 {
    between(gains, share) / fast::larger(gains[0], gains[1])
}

/// `lengths` are the ends' [relative lengths](Blend::relative_lengths). Each end's losses are scaled to the blend's length,
/// and then added by their shares. So a loud, short mode never takes on the decay of a quiet, long one.
pub fn tune_bank(
    bank: &mut Resonators,
    tunings: PerEnd<Tuning>,
    lengths: PerEnd<f32>,
    rate: f32,
    blend: &Blend,
) {
    let (per_frame, top_hz, share) = (rate.recip(), top_hz(rate), blend.share);
    // A strike of one end damps a pair only where that end has most of the sound.
    let replacing = [1.0 - share, share].map(|share| share.powi(4));
    // The copies show the compiler that the bank's writes leave these alone.
    let shapings = [0, blend.ends().len() - 1].map(|index| *blend.ends()[index].shaping);
    let first = End { shaping: &shapings[0], ..blend.ends()[0] };
    let second = blend.ends().get(1).map(|&end| End { shaping: &shapings[1], ..end });
    fast::vectorized(
        #[inline(always)]
        || match second {
            None => bank.tune(
                #[inline(always)]
                |index| {
                    let [hz, loss] = tunings[0].hz_and_loss(&first, index);
                    audible_mode([hz, loss + tunings[0].replaced_loss(&first, index)], 1.0, per_frame, top_hz)
                },
            ),
            Some(second) => bank.tune(
                #[inline(always)]
                |index| {
                    let [from, to] =
                        [tunings[0].hz_and_loss(&first, index), tunings[1].hz_and_loss(&second, index)];
                    let gain = heard_share([first.columns.gains[index], second.columns.gains[index]], share);
                    let loss = between([from[1] * lengths[0], to[1] * lengths[1]], share)
                        + replacing[0] * tunings[0].replaced_loss(&first, index)
                        + replacing[1] * tunings[1].replaced_loss(&second, index);
                    let blended = [by_ratio([from[0], to[0]], share), loss];
                    audible_mode(blended, gain, per_frame, top_hz)
                },
            ),
        },
    );
}

#[inline(always)]
fn audible_mode([hz, loss]: [f32; 2], gain: f32, per_frame: f32, top_hz: f32) -> Mode {
    Mode {
        cycles: hz.clamp(1.0, top_hz) * per_frame,
        loss: (loss * per_frame).min(2.0),
        gain: gain * ((1.0 - hz / top_hz) / TOP_FADE).clamp(0.0, 1.0),
    }
}
