//! Where the modes of a cymbal lie, how loud they are and how long they ring.

use std::f32::consts::LOG2_10;

use super::settings::Settings;
use crate::dsp::{MAX_MODES, Mode, PerMode, Random, derive_seed, fast, lerp, top_hz};
use crate::voices::Articulation;

/// Where the six level controls lie, in octaves above 1 Hz: 120 and 450 Hz, 1.3, 3.2, 7 and 15 kHz.
pub const BAND_OCTAVES: [f32; 6] = [6.907, 8.814, 10.344, 11.644, 12.773, 13.873];
/// With `crowding` at full, modes lie (1 + `MAX_CROWDING`)² times as densely at the top as at the bottom.
const MAX_CROWDING: f32 = 12.0;
/// With `damping` at full, a mode at `DAMPING_HZ` dies this many times sooner than a low one.
const MAX_DAMPING: f32 = 40.0;
const DAMPING_HZ: f32 = 10_000.0;
const DAMPING_SLOPE: f32 = 1.8;
/// How far `scatter` moves a mode's level, either way. `scatter` moves a mode's length by one octave.
const LEVEL_SCATTER_OCTAVES: f32 = 1.7;
/// The natural logarithm of 60 dB.
pub const LOSS_PER_DECAY: f32 = 6.908;

/// What makes one cymbal another: none of it can change while the metal rings.
#[derive(Clone, Copy, Default, PartialEq)]
pub struct CymbalId {
    pub cymbal: usize,
    pub modes: usize,
    pub kind: Articulation,
}

/// The random numbers of each mode. They depend on the cymbal alone, never on the seed.
pub struct ModeRandoms {
    /// Positions from 0 to 1: where the mode lies, and where the mode that it may pair with lies.
    position: PerMode,
    partner_position: PerMode,
    /// The value of `pairs` above which the mode pairs.
    pairs_from: PerMode,
    /// The deviations of the mode's level, length and beat, from -1 to 1.
    level: PerMode,
    length: PerMode,
    beat: PerMode,
    /// The mode's shape, from -1 to 1. Its sign is the mode's polarity; the few modes near ±1 belong to the bell.
    pub shape: PerMode,
}

impl ModeRandoms {
    pub const ZERO: Self = {
        let zeros = [0.0; MAX_MODES];
        Self {
            position: zeros,
            partner_position: zeros,
            pairs_from: zeros,
            level: zeros,
            length: zeros,
            beat: zeros,
            shape: zeros,
        }
    };

    pub fn generate(&mut self, id: CymbalId) {
        let mut random = Random::new(derive_seed(id.cymbal as u64, id.kind as u64));
        // A low-discrepancy sequence (steps of the golden ratio, with jitter) leaves no wide gap,
        // whatever the number of modes.
        let mut golden = random.unit();
        for index in 0..id.modes.min(MAX_MODES) {
            golden = (golden + 0.618_034).fract();
            self.position[index] = 1.0 - (1.0 - (golden + 0.01 * random.bipolar()).abs()).abs();
            self.partner_position[index] = self.position[index & !1];
            self.pairs_from[index] = if index % 2 == 1 { random.unit() } else { 2.0 };
            for column in [&mut self.level, &mut self.length, &mut self.beat, &mut self.shape] {
                column[index] = random.bipolar();
            }
        }
    }
}

/// How the modes are spread over the spectrum, before the part's tuning.
#[derive(Clone, Copy, Default, PartialEq)]
pub struct Distribution {
    /// The ends of the spectrum, in octaves above 1 Hz.
    low_octave: f32,
    high_octave: f32,
    crowding: f32,
    pairs: f32,
}

/// Where one mode lies.
pub struct Placement {
    /// The frequency, in octaves above 1 Hz.
    pub octave: f32,
    /// The distance to the mode's neighbours, against the distance in an even spread.
    spacing: f32,
    is_paired: bool,
}

impl Distribution {
    #[inline(always)]
    pub fn place(&self, randoms: &ModeRandoms, index: usize) -> Placement {
        let is_paired = randoms.pairs_from[index] < self.pairs;
        let (own, partner) = (randoms.position[index], randoms.partner_position[index]);
        let position = if is_paired { partner } else { own };
        let squeeze = 1.0 / (1.0 + self.crowding * position);
        let stretch = (1.0 + self.crowding) * squeeze;
        let octave = lerp(self.low_octave, self.high_octave, position * stretch);
        Placement { octave, spacing: stretch * squeeze, is_paired }
    }
}

/// All that the frequencies and the decays depend on.
#[derive(Clone, Copy, Default, PartialEq)]
pub struct Tuning {
    pub distribution: Distribution,
    pitch: f32,
    scatter: f32,
    beat_hz: f32,
    loss: f32,
    damping: f32,
    muffle_loss: f32,
}

impl Tuning {
    pub fn new(c: &Settings, pitch: f32, muffled_seconds: f32, rate: f32) -> Self {
        let crowding = MAX_CROWDING * c.crowding * c.crowding;
        Self {
            distribution: Distribution {
                low_octave: c.low.log2(),
                high_octave: c.high.log2(),
                crowding,
                pairs: c.pairs,
            },
            pitch,
            scatter: c.scatter,
            beat_hz: c.beat,
            loss: LOSS_PER_DECAY / (c.decay * c.ring * rate),
            damping: MAX_DAMPING * c.damping * c.damping,
            muffle_loss: LOSS_PER_DECAY / (muffled_seconds * rate),
        }
    }
}

/// The level in decibels at each of [`BAND_OCTAVES`].
#[derive(Clone, Copy, Default, PartialEq)]
pub struct BandLevels([f32; BAND_OCTAVES.len()]);

impl BandLevels {
    pub fn new(c: &Settings) -> Self {
        Self([c.hum, c.body, c.clang, c.bite, c.sheen, c.air])
    }

    /// The gain that a mode has from where it lies.
    #[inline(always)]
    pub fn gain_at(&self, mode: &Placement) -> f32 {
        let mut decibels = self.0[0];
        for band in 1..BAND_OCTAVES.len() {
            let across =
                (mode.octave - BAND_OCTAVES[band - 1]) / (BAND_OCTAVES[band] - BAND_OCTAVES[band - 1]);
            decibels += (self.0[band] - self.0[band - 1]) * across.clamp(0.0, 1.0);
        }
        fast::exp2(decibels * LOG2_10 / 20.0) * mode.spacing.sqrt()
    }
}

/// Returns a function that gives each mode from its index.
#[inline(always)]
pub fn modes(
    tuning: Tuning,
    bands: BandLevels,
    randoms: &ModeRandoms,
    count: usize,
    rate: f32,
) -> impl Fn(usize) -> Mode {
    let damping_octave = DAMPING_HZ.log2();
    let top_hz = top_hz(rate);
    // Unrelated modes add in power. At 100 modes this gain is the published mean.
    let overall = 0.1 / (count as f32).sqrt();
    #[inline(always)]
    move |index| {
        let mode = tuning.distribution.place(randoms, index);
        let beat_hz = tuning.beat_hz * (1.0 + 0.7 * randoms.beat[index]);
        let hz = fast::exp2(mode.octave) * tuning.pitch + if mode.is_paired { beat_hz } else { 0.0 };

        let scatter = tuning.scatter * LEVEL_SCATTER_OCTAVES * (randoms.level[index] - 0.35 * tuning.scatter);
        let audible = (20.0 - 20.0 * hz / top_hz).clamp(0.0, 1.0);
        let gain = overall * audible * fast::exp2(scatter) * bands.gain_at(&mode);

        let damping = 1.0 + tuning.damping * fast::exp2(DAMPING_SLOPE * (mode.octave - damping_octave));
        let loss = tuning.loss * damping * fast::exp2(tuning.scatter * randoms.length[index]);
        Mode {
            cycles: hz.min(top_hz) / rate,
            loss: loss + tuning.muffle_loss,
            gain: gain.copysign(randoms.shape[index]),
        }
    }
}
