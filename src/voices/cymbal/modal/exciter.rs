//! The noise that follows each strike, and the beater's own sound.
//!
//! Overlapping strikes share one pair of filters. Each keeps its own envelopes, and the filters
//! take the total power and the mean cutoff, so a tap neither cuts a crash short nor restarts it.

use std::ops::Range;

use fearless_simd::prelude::*;
use fearless_simd::{Level, dispatch, f32x4};

use super::settings::{Beater, Settings};
use crate::dsp::{
    BUTTERWORTH_Q, MidSide, OnePole, Percussive, QuadNoise, QuadSvf, Ramp, Random, Stereo, decay_gain,
    derive_seed, lerp, ramped, top_hz, width_gains,
};
use crate::params::Control;
use crate::voices::{Hit, TICK_FRAMES};

const MAX_BURSTS: usize = 8;
/// The lanes of the noise: the wash's mid and side, and the shimmer.
const WASH: Range<usize> = 0..2;
const SHIMMER: Range<usize> = 2..4;
/// The published envelopes and levels. The bank's response is matched to the published one at 44.1 kHz.
const CURVE: f32 = -4.0;
const NOISE_LEVEL: f32 = 0.1;
const WASH_LEVEL: f32 = 2.0;
const THWACK_SECONDS: f32 = 0.001;
const CLOSED_HZ: f32 = 10.0;
const SHIMMER_HZ: f32 = 10_000.0;
const BANK_RATE: f32 = 44_100.0;
/// The shimmer's rise, the fall of its level and the return of its cutoff, against the decay.
const SHIMMER_RISE: f32 = 0.2;
const SHIMMER_FALL: f32 = 0.4;
const SHIMMER_RECOVERY: f32 = 0.6;
/// With `decay_curve` at full, the noise falls 60 dB this many times within the decay.
const MAX_FALLS_PER_DECAY: f32 = 60.0;
const BRUSH_ATTACK_SECONDS: f32 = 0.03;
const BRUSH_DECAY_SECONDS: f32 = 0.2;
const BRISTLES_PER_SECOND: f32 = 2_500.0;

/// The noise of one strike, moved once a tick.
#[derive(Clone, Copy, Default)]
struct NoiseBurst {
    level: f32,
    /// The factors by which the strike's force and its beater scale the controls.
    cutoff_scale: f32,
    shimmer: f32,
    length: f32,
    extra_build_seconds: f32,
    fall_per_tick: f32,
    opening: Percussive,
    shimmer_level: Percussive,
    shimmer_depth: Percussive,
}

impl NoiseBurst {
    fn set(&mut self, c: &Settings, muffled_seconds: f32, tick_rate: f32) {
        let seconds = c.decay * self.length;
        let [rise, fall, recovery] =
            [SHIMMER_RISE, SHIMMER_FALL, SHIMMER_RECOVERY].map(|share| share * seconds);
        self.opening.set(c.build + self.extra_build_seconds, seconds, CURVE, tick_rate);
        self.shimmer_level.set(rise, fall, CURVE, tick_rate);
        self.shimmer_depth.set(rise, recovery, CURVE, tick_rate);
        let falls_per_second = MAX_FALLS_PER_DECAY * c.decay_curve.powi(3) / seconds + 1.0 / muffled_seconds;
        self.fall_per_tick = decay_gain(falls_per_second / tick_rate, 1.0);
    }

    fn is_done(&self) -> bool {
        self.level < 1e-5 || self.opening.is_done()
    }
}

ramped! {
    struct Gains {
        wash_to_bank: f32,
        shimmer_to_bank: f32,
        wash_to_output: MidSide,
    }
}

/// The sound of the beater itself.
struct Contact {
    envelope: Percussive,
    gain: f32,
}

impl Contact {
    fn none() -> Self {
        Self { envelope: Percussive::done(), gain: 0.0 }
    }

    fn new(attack_seconds: f32, decay_seconds: f32, gain: f32, rate: f32) -> Self {
        let mut envelope = Percussive::default();
        envelope.set(attack_seconds, decay_seconds, CURVE, rate);
        Self { envelope, gain }
    }
}

/// The total power of several noises, and the mean of their cutoffs weighted by power.
struct PowerSum {
    power: f32,
    weighted_hz: f32,
}

impl PowerSum {
    const EMPTY: Self = Self { power: 1e-30, weighted_hz: 0.0 };

    /// Adds a noise whose cutoff is a `share` of `hz`.
    fn add(&mut self, power: f32, hz: f32, share: f32) {
        self.power += power;
        self.weighted_hz += power * hz * share;
    }

    fn cutoff_hz(&self) -> f32 {
        (self.weighted_hz / self.power).max(CLOSED_HZ)
    }
}

pub struct Exciter {
    rate: f32,
    pitch: f32,
    open_hz: f32,
    muffled_seconds: f32,
    bursts: [NoiseBurst; MAX_BURSTS],
    noise: QuadNoise,
    /// A low-pass for the wash and a high-pass for the shimmer.
    filters: QuadSvf,
    low_cuts: QuadSvf,
    /// The level that the strikes add up to, for each lane.
    levels: Ramp<[f32; 4]>,
    gains: Ramp<Gains>,
    thwack: Contact,
    brush: Contact,
    bristle_random: Random,
    bristle_smoother: OnePole,
}

impl Exciter {
    pub fn new(rate: f32, seed: u64) -> Self {
        let mut levels = Ramp::default();
        levels.move_to([0.0; 4], 0);
        Self {
            rate,
            pitch: 1.0,
            open_hz: 0.0,
            muffled_seconds: f32::INFINITY,
            bursts: Default::default(),
            noise: QuadNoise::new(derive_seed(seed, 0), rate),
            filters: QuadSvf::default(),
            low_cuts: QuadSvf::default(),
            levels,
            gains: Ramp::default(),
            thwack: Contact::none(),
            brush: Contact::none(),
            bristle_random: Random::new(seed),
            bristle_smoother: OnePole::default(),
        }
    }

    pub fn set(&mut self, c: &Settings, pitch: f32, muffled_seconds: f32) {
        self.pitch = pitch;
        self.open_hz = c.wash_high_cut;
        self.muffled_seconds = muffled_seconds;
        for burst in self.bursts.iter_mut().filter(|burst| !burst.is_done()) {
            burst.set(c, muffled_seconds, self.rate / TICK_FRAMES as f32);
        }
        self.low_cuts.set(WASH, (c.wash_low_cut * pitch).max(CLOSED_HZ), BUTTERWORTH_Q, self.rate);
        let bloom = Control::gain(c.bloom) * BANK_RATE / self.rate;
        let wash_to_output = width_gains(c.width).scaled(WASH_LEVEL).scaled(Control::gain(c.wash));
        self.gains.move_to(
            Gains { wash_to_bank: bloom, shimmer_to_bank: bloom * c.shimmer, wash_to_output },
            TICK_FRAMES,
        );
    }

    pub fn strike(&mut self, c: &Settings, hit: &Hit, seed: u64) {
        let (length, extra_build_seconds) = match c.beater {
            Beater::Stick => (1.0, 0.0),
            Beater::Mallet => (1.3, 0.35),
            Beater::Brush => (0.6, 0.1),
        };
        let mut burst = NoiseBurst {
            // The chaos grows faster than the force, and there is little of it near the bell.
            level: hit.gain * hit.by_force(0.5) * lerp(0.12, 1.0, c.position * c.position),
            cutoff_scale: hit.by_force(0.3),
            shimmer: hit.by_force(0.2),
            length: length * hit.length * hit.by_force(0.6),
            extra_build_seconds,
            ..NoiseBurst::default()
        };
        burst.set(c, self.muffled_seconds, self.rate / TICK_FRAMES as f32);
        let strength = |burst: &NoiseBurst| {
            if burst.is_done() { 0.0 } else { burst.level * burst.opening.peak_to_come() }
        };
        if let Some(weakest) = self.bursts.iter_mut().min_by(|a, b| strength(a).total_cmp(&strength(b))) {
            *weakest = burst;
        }

        if c.beater == Beater::Stick {
            self.thwack = Contact::new(THWACK_SECONDS, THWACK_SECONDS, c.thwack * hit.gain, self.rate);
        } else if c.beater == Beater::Brush {
            self.brush = Contact::new(BRUSH_ATTACK_SECONDS, BRUSH_DECAY_SECONDS, hit.gain, self.rate);
            self.bristle_random = Random::new(seed);
            self.bristle_smoother.set(400.0, self.rate);
        }
    }

    pub fn tick(&mut self) {
        let (mut wash, mut shimmer) = (PowerSum::EMPTY, PowerSum::EMPTY);
        for burst in self.bursts.iter_mut().filter(|burst| !burst.is_done()) {
            burst.level *= burst.fall_per_tick;
            let opening = burst.opening.next();
            let hz = CLOSED_HZ + self.open_hz * burst.cutoff_scale * opening;
            // The last of the wash is a rumble, which must not stop dead.
            let power = burst.level.powi(2) * hz * (200.0 * opening).min(1.0);
            wash.add(power, hz, 1.0);
            let power = (burst.level * burst.shimmer * burst.shimmer_level.next()).powi(2);
            shimmer.add(power, SHIMMER_HZ, 1.0 - burst.shimmer_depth.next());
        }
        let (wash_hz, shimmer_hz) = (wash.cutoff_hz(), shimmer.cutoff_hz());
        self.filters.set(
            WASH,
            (wash_hz * self.pitch).clamp(CLOSED_HZ, top_hz(self.rate)),
            BUTTERWORTH_Q,
            self.rate,
        );
        self.filters.set(SHIMMER, shimmer_hz * self.pitch, BUTTERWORTH_Q, self.rate);
        let [wash, shimmer] = [wash.power / wash_hz, shimmer.power]
            .map(|power| if power > 1e-20 { NOISE_LEVEL * power.sqrt() } else { 0.0 });
        self.levels.move_to([wash, wash, shimmer, 0.0], TICK_FRAMES);
    }

    /// Overwrites `drive` with what rings the bank, and `out` with what is heard directly.
    pub fn render(&mut self, drive: &mut [f32], out: &mut Stereo) {
        let [mut shaped, mut cut] = [[[0.0; 4]; TICK_FRAMES]; 2];
        let shaped = &mut shaped[..out.frames()];
        dispatch!(Level::new(), simd => self.shape_noise(simd, shaped, &mut cut));

        let mut gains = self.gains;
        let outputs = drive.iter_mut().zip(out.left.iter_mut().zip(out.right.iter_mut()));
        for ((drive, (left, right)), ([wash, _, shimmer, _], [mid, side, ..])) in
            outputs.zip(shaped.iter().zip(&cut))
        {
            let Gains { wash_to_bank, shimmer_to_bank, wash_to_output } = gains.next();
            *drive = wash * wash_to_bank + shimmer * shimmer_to_bank;
            [*left, *right] = wash_to_output.mix([*mid, *side]);
        }
        self.gains = gains;
        if !self.thwack.envelope.is_done() {
            out.map(|frame| {
                let thwack = self.thwack.envelope.next() * self.thwack.gain;
                frame.map(|sample| sample + thwack)
            });
        }
    }

    /// Gives the noises at their levels, before and after the low cut.
    #[inline(always)]
    fn shape_noise(&mut self, simd: impl Simd, shaped: &mut [[f32; 4]], cut: &mut [[f32; 4]]) {
        self.noise.fill(simd, shaped);
        let mut brush_levels = [0.0; TICK_FRAMES];
        if !self.brush.envelope.is_done() {
            brush_levels[..shaped.len()].fill_with(|| self.next_brush_level());
        }
        let is_wash = f32x4::from_slice(simd, &[1.0, 1.0, 0.0, 0.0]);
        // Copies can stay in registers.
        let (mut filters, mut low_cuts, mut levels) = (self.filters, self.low_cuts, self.levels);
        for ((shaped, cut), brush_level) in shaped.iter_mut().zip(cut).zip(brush_levels) {
            let noise = f32x4::from_slice(simd, shaped);
            let [low, high] = filters.process(simd, noise);
            let filtered = is_wash.simd_gt(0.0).select(low, high);
            let sound =
                filtered.mul_add(f32x4::from_slice(simd, &levels.next()), noise * (is_wash * brush_level));
            sound.store_slice(shaped);
            low_cuts.process(simd, sound)[1].store_slice(cut);
        }
        self.filters = filters;
        self.low_cuts = low_cuts;
        self.levels = levels;
    }

    /// Returns the level of the brush: many small touches at random times, each a short burst of noise.
    fn next_brush_level(&mut self) -> f32 {
        if self.brush.envelope.is_done() {
            return 0.0;
        }
        let chance = BRISTLES_PER_SECOND / self.rate;
        let touch = if self.bristle_random.unit() < chance { 1.0 / chance } else { 0.0 };
        self.bristle_smoother.low(touch) * self.brush.envelope.next() * self.brush.gain * NOISE_LEVEL
    }

    pub fn is_done(&self) -> bool {
        self.bursts.iter().all(NoiseBurst::is_done) && self.brush.envelope.is_done()
    }
}
