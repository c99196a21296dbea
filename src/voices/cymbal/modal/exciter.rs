//! The noise that follows each strike, and the beater's own sound.
//!
//! Overlapping strikes share one pair of filters. Each keeps its own envelopes, and the filters
//! take the total power and the mean cutoff, so a tap neither cuts a crash short nor restarts it.

use std::ops::Range;

use fearless_simd::prelude::*;
use fearless_simd::{Level, dispatch, f32x4};

use super::settings::{Beater, Settings};
use crate::dsp::{
    BUTTERWORTH_Q, OnePole, Percussive, QuadNoise, QuadSvf, Ramp, Random, Stereo, decay_gain, derive_seed,
    lerp, top_hz, width_gains,
};
use crate::params::Control;
use crate::voices::{Hit, TICK_FRAMES};

const SURGES: usize = 8;
/// The lanes of the noise: the wash's mid and side, and the shimmer.
const WASH: Range<usize> = 0..2;
const SHIMMER: Range<usize> = 2..4;
/// The published envelopes and levels. The bank's response is that at 44.1 kHz.
const CURVE: f32 = -4.0;
const NOISE_LEVEL: f32 = 0.1;
const WASH_LEVEL: f32 = 2.0;
const THWACK_SECONDS: f32 = 0.001;
const SHUT_HZ: f32 = 10.0;
const SHIMMER_HZ: f32 = 10_000.0;
const BANK_RATE: f32 = 44_100.0;
/// The shimmer's rise, the fall of its level and the return of its cutoff, against the decay.
const SHIMMER_SHARES: [f32; 3] = [0.2, 0.4, 0.6];
/// With `decay_curve` at full, the noise falls 60 dB this many times within the decay.
const STEEPEST: f32 = 60.0;
const BRUSH_SECONDS: [f32; 2] = [0.03, 0.2];
const BRISTLES_PER_SECOND: f32 = 2_500.0;

/// The noise of one strike, moved once a tick.
#[derive(Clone, Copy, Default)]
struct Surge {
    level: f32,
    /// What its force and its beater make of the controls.
    reach: f32,
    shimmer: f32,
    length: f32,
    extra_build_seconds: f32,
    fall_per_tick: f32,
    opening: Percussive,
    shimmer_level: Percussive,
    shimmer_depth: Percussive,
}

impl Surge {
    fn set(&mut self, c: &Settings, muffled_seconds: f32, tick_rate: f32) {
        let seconds = c.decay * self.length;
        let [rise, fall, recovery] = SHIMMER_SHARES.map(|share| share * seconds);
        self.opening.set(c.build + self.extra_build_seconds, seconds, CURVE, tick_rate);
        self.shimmer_level.set(rise, fall, CURVE, tick_rate);
        self.shimmer_depth.set(rise, recovery, CURVE, tick_rate);
        let falls_per_second = STEEPEST * c.decay_curve.powi(3) / seconds + 1.0 / muffled_seconds;
        self.fall_per_tick = decay_gain(falls_per_second / tick_rate, 1.0);
    }

    fn is_done(&self) -> bool {
        self.level < 1e-5 || self.opening.is_done()
    }
}

pub struct Exciter {
    rate: f32,
    pitch: f32,
    open_hz: f32,
    muffled_seconds: f32,
    surges: [Surge; SURGES],
    noise: QuadNoise,
    /// A low-pass for the wash and a high-pass for the shimmer.
    filters: QuadSvf,
    low_cuts: QuadSvf,
    /// The levels that the strikes add up to.
    levels: Ramp<4>,
    /// Wash and shimmer into the bank, then mid and side wash to the output.
    gains: Ramp<4>,
    thwack: (Percussive, f32),
    brush: (Percussive, f32),
    bristles: (Random, OnePole),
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
            surges: Default::default(),
            noise: QuadNoise::new(derive_seed(seed, 0), rate),
            filters: QuadSvf::default(),
            low_cuts: QuadSvf::default(),
            levels,
            gains: Ramp::default(),
            thwack: (Percussive::done(), 0.0),
            brush: (Percussive::done(), 0.0),
            bristles: (Random::new(seed), OnePole::default()),
        }
    }

    pub fn set(&mut self, c: &Settings, pitch: f32, muffled_seconds: f32) {
        (self.pitch, self.open_hz, self.muffled_seconds) = (pitch, c.wash_high_cut, muffled_seconds);
        for surge in self.surges.iter_mut().filter(|surge| !surge.is_done()) {
            surge.set(c, muffled_seconds, self.rate / TICK_FRAMES as f32);
        }
        self.low_cuts.set(WASH, (c.wash_low_cut * pitch).max(SHUT_HZ), BUTTERWORTH_Q, self.rate);
        let bloom = Control::gain(c.bloom) * BANK_RATE / self.rate;
        let [mid, side] = width_gains(c.width).map(|gain| gain * WASH_LEVEL * Control::gain(c.wash));
        self.gains.move_to([bloom, bloom * c.shimmer, mid, side], TICK_FRAMES);
    }

    pub fn strike(&mut self, c: &Settings, hit: &Hit, seed: u64) {
        let (length, extra_build_seconds) = match c.beater {
            Beater::Stick => (1.0, 0.0),
            Beater::Mallet => (1.3, 0.35),
            Beater::Brush => (0.6, 0.1),
        };
        let mut surge = Surge {
            // The chaos grows faster than the force, and there is little of it near the bell.
            level: hit.gain * hit.by_force(0.5) * lerp(0.12, 1.0, c.position * c.position),
            reach: hit.by_force(0.3),
            shimmer: hit.by_force(0.2),
            length: length * hit.length * hit.by_force(0.6),
            extra_build_seconds,
            ..Surge::default()
        };
        surge.set(c, self.muffled_seconds, self.rate / TICK_FRAMES as f32);
        let strength =
            |surge: &Surge| if surge.is_done() { 0.0 } else { surge.level * surge.opening.promise() };
        if let Some(weakest) = self.surges.iter_mut().min_by(|a, b| strength(a).total_cmp(&strength(b))) {
            *weakest = surge;
        }

        if c.beater == Beater::Stick {
            self.thwack = (Percussive::default(), c.thwack * hit.gain);
            self.thwack.0.set(THWACK_SECONDS, THWACK_SECONDS, CURVE, self.rate);
        } else if c.beater == Beater::Brush {
            self.brush = (Percussive::default(), hit.gain);
            self.brush.0.set(BRUSH_SECONDS[0], BRUSH_SECONDS[1], CURVE, self.rate);
            self.bristles.0 = Random::new(seed);
            self.bristles.1.set(400.0, self.rate);
        }
    }

    pub fn tick(&mut self) {
        // For the wash and the shimmer: their power, and their cutoffs weighted by power.
        let [mut wash, mut shimmer] = [[1e-30f32, 0.0]; 2];
        for surge in self.surges.iter_mut().filter(|surge| !surge.is_done()) {
            surge.level *= surge.fall_per_tick;
            let opening = surge.opening.next();
            let hz = SHUT_HZ + self.open_hz * surge.reach * opening;
            // The last of the wash is a rumble, which must not stop dead.
            let power = surge.level.powi(2) * hz * (200.0 * opening).min(1.0);
            wash = [wash[0] + power, wash[1] + power * hz];
            let power = (surge.level * surge.shimmer * surge.shimmer_level.next()).powi(2);
            shimmer =
                [shimmer[0] + power, shimmer[1] + power * SHIMMER_HZ * (1.0 - surge.shimmer_depth.next())];
        }
        let [wash_hz, shimmer_hz] = [wash, shimmer].map(|[power, weighted]| (weighted / power).max(SHUT_HZ));
        self.filters.set(
            WASH,
            (wash_hz * self.pitch).clamp(SHUT_HZ, top_hz(self.rate)),
            BUTTERWORTH_Q,
            self.rate,
        );
        self.filters.set(SHIMMER, shimmer_hz * self.pitch, BUTTERWORTH_Q, self.rate);
        let [wash, shimmer] = [wash[0] / wash_hz, shimmer[0]]
            .map(|power| if power > 1e-20 { NOISE_LEVEL * power.sqrt() } else { 0.0 });
        self.levels.move_to([wash, wash, shimmer, 0.0], TICK_FRAMES);
    }

    /// Overwrites `drive` with what rings the bank, and `out` with what is heard directly.
    pub fn render(&mut self, drive: &mut [f32], out: &mut Stereo) {
        let [mut shaped, mut cut] = [[[0.0; 4]; TICK_FRAMES]; 2];
        let shaped = &mut shaped[..out.frames()];
        dispatch!(Level::new(), simd => self.shape_noise(simd, shaped, &mut cut));

        let (mut gains, outputs) =
            (self.gains, drive.iter_mut().zip(out.left.iter_mut().zip(out.right.iter_mut())));
        for ((drive, (left, right)), ([wash, _, shimmer, _], [mid, side, ..])) in
            outputs.zip(shaped.iter().zip(&cut))
        {
            let [wash_in, shimmer_in, mid_out, side_out] = gains.next();
            *drive = wash * wash_in + shimmer * shimmer_in;
            (*left, *right) = (mid * mid_out + side * side_out, mid * mid_out - side * side_out);
        }
        self.gains = gains;
        if !self.thwack.0.is_done() {
            out.map(|frame| {
                let thwack = self.thwack.0.next() * self.thwack.1;
                frame.map(|sample| sample + thwack)
            });
        }
    }

    /// Gives the noises at their levels, and the same after the low cut.
    #[inline(always)]
    fn shape_noise(&mut self, simd: impl Simd, shaped: &mut [[f32; 4]], cut: &mut [[f32; 4]]) {
        self.noise.fill(simd, shaped);
        let mut brush_levels = [0.0; TICK_FRAMES];
        if !self.brush.0.is_done() {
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
        (self.filters, self.low_cuts, self.levels) = (filters, low_cuts, levels);
    }

    /// Many small touches at random times, each a speck of noise.
    fn next_brush_level(&mut self) -> f32 {
        if self.brush.0.is_done() {
            return 0.0;
        }
        let (random, smoother) = &mut self.bristles;
        let chance = BRISTLES_PER_SECOND / self.rate;
        let touch = if random.unit() < chance { 1.0 / chance } else { 0.0 };
        smoother.low(touch) * self.brush.0.next() * self.brush.1 * NOISE_LEVEL
    }

    pub fn is_done(&self) -> bool {
        self.surges.iter().all(Surge::is_done) && self.brush.0.is_done()
    }
}
