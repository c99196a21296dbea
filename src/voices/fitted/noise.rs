//! The noise of a fitted drum. The envelopes of hits that overlap add in power, on one bank of bands.

use std::f32::consts::LOG2_E;

use super::bands;
use super::blend::{Blend, End, Position};
use super::drum::FittedDrum;
use super::ends::{PerEnd, between};
use super::shaping::Strike;
use super::table::LIMIT_LEAK;
use crate::dsp::{
    BANDS, BandTuning, NoiseBands, PerBand, SteepLowPass, db_to_gain, derive_seed, fast, smoothstep, top_hz,
};

/// The most hits that overlap. Past this count, the oldest two are merged.
const MAX_ENVELOPES: usize = 8;
/// A hit whose every band has been damped to under -100 dB is dropped.
const SILENT_POWER: f32 = 1e-10;
/// In a morph, a table without a limit to its noise counts as having this one.
const NO_LIMIT_HZ: f32 = 24_000.0;
const MIN_LIMIT_HZ: f32 = 50.0;
/// Doublings of power in a decibel.
const OCTAVES_PER_DB: f32 = std::f32::consts::LOG2_10 / 10.0;

/// One hit's way through the table.
#[derive(Clone, Copy, Default)]
struct Envelope {
    age_seconds: f32,
    /// How far the hit has faded in, from 0 to 1.
    fade: f32,
    position: Position,
    /// Each band's power against the table's.
    weights: PerEnd<PerBand>,
}

impl Envelope {
    #[inline(always)]
    fn position_after(&self, seconds: f64, blend: &Blend) -> Position {
        blend.pace(FittedDrum::noise_marks, self.fade).advanced(self.position, seconds)
    }

    /// The power of each band of each end, `seconds` from now.
    #[inline(always)]
    fn powers(&self, seconds: f32, blend: &Blend) -> PerEnd<PerBand> {
        let position = self.position_after(seconds.into(), blend);
        let fade = smoothstep(blend.knobs().faded(self.fade, seconds)).powi(2);
        let mut powers = [[0.0; BANDS]; 2];
        for (index, End { drum, shaping, .. }) in blend.ends().iter().enumerate() {
            let seconds = position[index] as f32;
            let Some(levels_db) = drum.table.noise_at(seconds).filter(|_| seconds >= 0.0) else { continue };
            let burst_db =
                drum.table.bursts.at(seconds).unwrap_or(0.0) + shaping.varied_db_per_second * seconds;
            for ((power, level_db), weight) in
                powers[index].iter_mut().zip(levels_db).zip(&self.weights[index])
            {
                *power = fade * weight * fast::exp2((level_db + burst_db) * OCTAVES_PER_DB);
            }
        }
        powers
    }
}

/// Returns the bands' gains for the powers of the ends. Each end's spectrum slides towards the other's, so that a morph
/// has one spectrum between the two.
#[inline(always)]
fn blended_gains(powers: &PerEnd<PerBand>, blend: &Blend) -> PerBand {
    let [from, to] = blend.ends() else { return powers[0].map(f32::sqrt) };
    let gains = powers.map(|powers| powers.map(f32::sqrt));
    let distance = to.drum.noise_position - from.drum.noise_position;
    let read = |end: usize, position: f32| {
        let outside = (-position).max(position - (BANDS - 1) as f32).clamp(0.0, 1.0);
        (1.0 - outside) * bands::value_at(&gains[end], position)
    };
    std::array::from_fn(|band| {
        let offsets = [-blend.share * distance, (1.0 - blend.share) * distance];
        between([0, 1].map(|end| read(end, band as f32 + offsets[end])), blend.share)
    })
}

#[derive(Default)]
pub struct Noise {
    rate: f32,
    mid: NoiseBands,
    side: NoiseBands,
    /// The filters of the mid and the side, if the noise has a limit.
    limits: Option<[SteepLowPass; 2]>,
    /// The hits' envelopes, with the oldest first.
    envelopes: [Envelope; MAX_ENVELOPES],
    count: usize,
    gains: PerBand,
    slopes: PerBand,
    /// A gain for each band, which removes the bands that lie past the top of the range.
    audible: PerBand,
    /// The drop in pitch that the bands are tuned for, unless something else has changed.
    tuned_semitones: Option<f32>,
    /// The force of the latest hit.
    forces: PerEnd<f32>,
    frames_in_step: usize,
    /// Whether the last step has taken the gains to zero.
    is_silent: bool,
}

impl Noise {
    pub fn new(rate: f32) -> Self {
        Self { rate, is_silent: true, ..Self::default() }
    }

    pub fn is_done(&self) -> bool {
        self.is_silent
    }

    /// Marks the tuning as out of date after a change of shaping, so that the next step retunes the bands.
    pub fn mark_untuned(&mut self) {
        self.tuned_semitones = None;
    }

    pub fn strike(&mut self, strikes: PerEnd<Strike>, seed: u64, blend: &Blend) {
        self.advance_envelopes(blend);
        if self.count == MAX_ENVELOPES {
            self.merge_oldest(blend);
        }
        let mut weights = [[0.0; BANDS]; 2];
        for ((End { drum, shaping, .. }, strike), weights) in
            blend.ends().iter().zip(strikes).zip(&mut weights)
        {
            let nearest = drum.table.at_force(strike.force);
            let (tilt, gain) = (shaping.tilt(strike, &nearest), strike.gain * shaping.make_up.strike_gain);
            *weights = std::array::from_fn(|band| {
                (gain
                    * shaping.tilt_gain(tilt, drum.band_octaves[band])
                    * db_to_gain(nearest.levels_db[band]))
                .powi(2)
            });
        }
        self.envelopes[self.count] = Envelope {
            age_seconds: 0.0,
            fade: blend.knobs().fade_at_start(),
            position: blend.pace(FittedDrum::noise_marks, 1.0).start(),
            weights,
        };
        self.count += 1;
        self.forces = strikes.map(|strike| strike.force);
        if std::mem::take(&mut self.is_silent) {
            self.tune(blend);
            self.mid.restart(derive_seed(seed, 1));
            self.side.restart(derive_seed(seed, 2));
        }
    }

    /// Drops the oldest envelope, and adds the power that it has now to the second oldest.
    fn merge_oldest(&mut self, blend: &Blend) {
        let [oldest, next] = [0, 1].map(|index| self.envelopes[index].powers(0.0, blend));
        let oldest_weights = self.envelopes[0].weights;
        for (end, weights) in self.envelopes[1].weights.iter_mut().enumerate() {
            for (band, weight) in weights.iter_mut().enumerate() {
                *weight +=
                    (*weight * oldest[end][band] / next[end][band].max(1e-30)).min(oldest_weights[end][band]);
            }
        }
        self.envelopes.rotate_left(1);
        self.count -= 1;
    }

    /// Moves the envelopes on by the frames that have been rendered, and drops those that have ended.
    #[inline(always)]
    fn advance_envelopes(&mut self, blend: &Blend) {
        let seconds = std::mem::take(&mut self.frames_in_step) as f64 / f64::from(self.rate);
        let mut kept = [[0.0; BANDS]; 2];
        for (End { drum, shaping, .. }, kept) in blend.ends().iter().zip(&mut kept) {
            for (share, &octaves) in kept.iter_mut().zip(&drum.band_octaves) {
                *share = fast::exp2(-2.0 * LOG2_E * seconds as f32 * shaping.added_loss(octaves));
            }
        }
        for index in 0..std::mem::take(&mut self.count) {
            let envelope = &mut self.envelopes[index];
            envelope.position = envelope.position_after(seconds, blend);
            envelope.age_seconds += seconds as f32;
            envelope.fade = blend.knobs().faded(envelope.fade, seconds as f32);
            for (weights, kept) in envelope.weights.iter_mut().zip(&kept).take(blend.ends().len()) {
                for (weight, kept) in weights.iter_mut().zip(kept) {
                    // The floor keeps the weights out of the denormal numbers.
                    *weight = fast::larger(*weight * kept, 0.01 * SILENT_POWER);
                }
            }
            let is_heard = |(end, End { drum, .. }): (usize, &End)| {
                drum.table.noise.last().is_some_and(|last| (envelope.position[end] as f32) < last.seconds)
                    && envelope.weights[end].iter().any(|&weight| weight > SILENT_POWER)
            };
            if blend.heard_ends().any(is_heard) {
                if index != self.count {
                    self.envelopes.swap(index, self.count);
                }
                self.count += 1;
            }
        }
    }

    #[inline(always)]
    fn tune(&mut self, blend: &Blend) {
        let age_seconds = self.envelopes[..self.count].last().map_or(f32::MAX, |latest| latest.age_seconds);
        let semitones =
            blend.mix(|index, end| end.shaping.added_drop(end.drum, age_seconds, self.forces[index]));
        if self.tuned_semitones.replace(semitones) == Some(semitones) {
            return;
        }
        self.tune_limits(semitones, blend);
        let drum = blend.ends()[0].drum;
        let mut centres = drum.band_octaves;
        let top = top_hz(self.rate) / self.rate;
        for ((centre, audible), width) in centres.iter_mut().zip(&mut self.audible).zip(&drum.band_widths) {
            let shift = blend.mix(|_, end| end.shaping.shift(*centre));
            *centre = fast::exp2(*centre + shift + semitones / 12.0) / self.rate;
            *audible = ((top / *centre - 1.0) / (0.5 * width)).clamp(0.0, 1.0);
        }
        for bands in [&mut self.mid, &mut self.side] {
            bands.tune(
                #[inline(always)]
                |band| {
                    let centre = centres[band].clamp(1e-4, top);
                    BandTuning { centre, width: centre * drum.band_widths[band] }
                },
            );
        }
    }

    fn tune_limits(&mut self, semitones: f32, blend: &Blend) {
        let octaves = blend.mix(|_, End { drum, shaping, .. }| {
            let octaves = drum.table.noise_limit_hz.unwrap_or(NO_LIMIT_HZ).log2();
            octaves + shaping.shift(octaves)
        });
        let hz = fast::exp2(octaves + semitones / 12.0).max(MIN_LIMIT_HZ);
        if hz < top_hz(self.rate)
            && blend.heard_ends().any(|(_, end)| end.drum.table.noise_limit_hz.is_some())
        {
            self.limits.get_or_insert_default().iter_mut().for_each(|limit| limit.set(hz, self.rate));
        } else {
            self.limits = None;
        }
    }

    /// Aims the gains at where the envelopes will be after `frames`.
    pub fn begin_step(&mut self, frames: usize, blend: &Blend) {
        if self.is_silent {
            return;
        }
        let has_faded = self.count == 0 && self.frames_in_step >= frames;
        fast::vectorized(
            #[inline(always)]
            || {
                self.advance_envelopes(blend);
                self.tune(blend);
                let mut powers = [[0.0; BANDS]; 2];
                for envelope in &self.envelopes[..self.count] {
                    let own = envelope.powers(frames as f32 / self.rate, blend);
                    for (sum, power) in powers.as_flattened_mut().iter_mut().zip(own.as_flattened()) {
                        *sum += power;
                    }
                }
                let gains = blended_gains(&powers, blend);
                for (band, slope) in self.slopes.iter_mut().enumerate() {
                    *slope = (gains[band] * self.audible[band] - self.gains[band]) / frames as f32;
                }
            },
        );
        if has_faded {
            self.is_silent = true;
            self.limits = None;
            self.mark_untuned();
            self.gains = [0.0; BANDS];
        }
    }

    /// Passes over a step without making its noise, and returns the power that the noise has at the step's end.
    pub fn skip_step(&mut self, frames: usize, blend: &Blend) -> f32 {
        self.begin_step(frames, blend);
        self.frames_in_step += frames;
        for (gain, slope) in self.gains.iter_mut().zip(std::mem::take(&mut self.slopes)) {
            *gain += slope * frames as f32;
        }
        self.gains.iter().map(|gain| gain * gain).sum()
    }

    /// Overwrites `mid` and any `side`, which must end within the step.
    pub fn render(&mut self, mid: &mut [f32], side: Option<&mut [f32]>) {
        let frames = mid.len();
        if self.is_silent {
            return [Some(mid), side].into_iter().flatten().for_each(|channel| channel.fill(0.0));
        }
        if let Some(side) = side {
            side.copy_from_slice(&self.side.process(frames, &mut self.gains.clone(), &self.slopes)[..frames]);
            self.limits.iter_mut().for_each(|[_, limit]| limit.process(side, LIMIT_LEAK));
        }
        mid.copy_from_slice(&self.mid.process(frames, &mut self.gains, &self.slopes)[..frames]);
        self.limits.iter_mut().for_each(|[limit, _]| limit.process(mid, LIMIT_LEAK));
        self.frames_in_step += frames;
    }
}
