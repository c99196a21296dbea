//! The noise of a fitted drum. The envelopes of hits that overlap add in power, on one bank of bands.

use std::f32::consts::LOG2_E;

use super::drum::FittedDrum;
use super::shaping::{Shaping, Strike};
use crate::dsp::{BANDS, BandTuning, NoiseBands, PerBand, db_to_gain, derive_seed, fast, smoothstep, top_hz};

/// The most hits that overlap. Past this count, the oldest two are merged.
const MAX_ENVELOPES: usize = 8;
/// A hit whose every band has been damped to under -100 dB is dropped.
const SILENT_POWER: f32 = 1e-10;
/// Doublings of power in a decibel.
const OCTAVES_PER_DB: f32 = std::f32::consts::LOG2_10 / 10.0;

/// One hit's way through the table.
#[derive(Clone, Copy, Default)]
struct Envelope {
    age_seconds: f32,
    /// How far the hit has faded in, from 0 to 1.
    fade: f32,
    table_seconds: f32,
    /// Each band's power against the table's.
    weights: PerBand,
}

impl Envelope {
    /// The power of each band `seconds` from now, or `None` if it will have ended.
    #[inline(always)]
    fn powers(&self, seconds: f32, drum: &FittedDrum, shaping: &Shaping) -> Option<PerBand> {
        let position = shaping.advanced(self.table_seconds, seconds, drum.noise_peak_seconds);
        let mut powers = drum.table.noise_at(position)?;
        let burst_db = drum.table.bursts.at(position).unwrap_or(0.0);
        let fade = smoothstep(shaping.faded(self.fade, seconds)).powi(2);
        for (power, weight) in powers.iter_mut().zip(&self.weights) {
            *power = fade * weight * fast::exp2((*power + burst_db) * OCTAVES_PER_DB);
        }
        Some(powers)
    }
}

#[derive(Default)]
pub struct Noise {
    rate: f32,
    mid: NoiseBands,
    side: NoiseBands,
    /// The hits' envelopes, with the oldest first.
    envelopes: [Envelope; MAX_ENVELOPES],
    count: usize,
    gains: PerBand,
    slopes: PerBand,
    /// A gain for each band, which removes the bands that lie past the top of the range.
    audible: PerBand,
    /// The drop in pitch that the bands are tuned for, unless something else has changed.
    tuned_semitones: Option<f32>,
    /// The force of the latest strike.
    force: f32,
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

    pub fn strike(&mut self, strike: Strike, drum: &FittedDrum, shaping: &Shaping) {
        self.advance_envelopes(drum, shaping);
        if self.count == MAX_ENVELOPES {
            self.merge_oldest(drum, shaping);
        }
        let nearest = drum.table.at_force(strike.force);
        let tilt = shaping.tilt(strike, &nearest);
        let weights = std::array::from_fn(|band| {
            (strike.gain
                * shaping.tilt_gain(tilt, drum.band_octaves[band])
                * db_to_gain(nearest.levels_db[band]))
            .powi(2)
        });
        self.envelopes[self.count] =
            Envelope { weights, fade: shaping.fade_at_start(), ..Envelope::default() };
        self.count += 1;
        self.force = strike.force;
        if std::mem::take(&mut self.is_silent) {
            self.tune(drum, shaping);
            self.mid.restart(derive_seed(strike.seed, 1));
            self.side.restart(derive_seed(strike.seed, 2));
        }
    }

    /// Drops the oldest envelope, and adds the power that it has now to the second oldest.
    fn merge_oldest(&mut self, drum: &FittedDrum, shaping: &Shaping) {
        let [oldest, next] =
            [0, 1].map(|index| self.envelopes[index].powers(0.0, drum, shaping).unwrap_or_default());
        let oldest_weights = self.envelopes[0].weights;
        for (band, weight) in self.envelopes[1].weights.iter_mut().enumerate() {
            // The limit is for a band that has yet to reach its peak.
            *weight += (*weight * oldest[band] / next[band].max(1e-30)).min(oldest_weights[band]);
        }
        self.envelopes.rotate_left(1);
        self.count -= 1;
    }

    /// Moves the envelopes on by the frames that have been rendered, and drops those that have ended.
    #[inline(always)]
    fn advance_envelopes(&mut self, drum: &FittedDrum, shaping: &Shaping) {
        let seconds = std::mem::take(&mut self.frames_in_step) as f32 / self.rate;
        let mut kept = drum.band_octaves;
        for share in &mut kept {
            *share = fast::exp2(-2.0 * LOG2_E * seconds * shaping.added_loss(*share));
        }
        let end = drum.table.noise.last().map_or(0.0, |point| point.seconds);
        for index in 0..std::mem::take(&mut self.count) {
            let mut envelope = self.envelopes[index];
            envelope.age_seconds += seconds;
            envelope.fade = shaping.faded(envelope.fade, seconds);
            envelope.table_seconds =
                shaping.advanced(envelope.table_seconds, seconds, drum.noise_peak_seconds);
            let mut is_heard = false;
            for (weight, kept) in envelope.weights.iter_mut().zip(&kept) {
                // The floor keeps the weights out of the denormal numbers.
                *weight = (*weight * kept).max(0.01 * SILENT_POWER);
                is_heard |= *weight > SILENT_POWER;
            }
            if is_heard && envelope.table_seconds < end {
                self.envelopes[self.count] = envelope;
                self.count += 1;
            }
        }
    }

    #[inline(always)]
    fn tune(&mut self, drum: &FittedDrum, shaping: &Shaping) {
        let age_seconds = self.envelopes[..self.count].last().map_or(f32::MAX, |latest| latest.age_seconds);
        let semitones = shaping.added_drop(drum, age_seconds, self.force);
        if self.tuned_semitones.replace(semitones) == Some(semitones) {
            return;
        }
        let mut centres = drum.band_octaves;
        let top = top_hz(self.rate) / self.rate;
        for ((centre, audible), width) in centres.iter_mut().zip(&mut self.audible).zip(&drum.band_widths) {
            *centre = fast::exp2(*centre + shaping.shift(*centre) + semitones / 12.0) / self.rate;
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

    /// Aims the gains at where the envelopes will be after `frames`.
    pub fn begin_step(&mut self, frames: usize, drum: &FittedDrum, shaping: &Shaping) {
        if self.is_silent {
            return;
        }
        let has_faded = self.count == 0 && self.frames_in_step >= frames;
        fast::vectorized(
            #[inline(always)]
            || {
                self.advance_envelopes(drum, shaping);
                self.tune(drum, shaping);
                let mut powers = [0.0; BANDS];
                for envelope in &self.envelopes[..self.count] {
                    let own = envelope.powers(frames as f32 / self.rate, drum, shaping).unwrap_or_default();
                    powers.iter_mut().zip(own).for_each(|(sum, power)| *sum += power);
                }
                for (band, slope) in self.slopes.iter_mut().enumerate() {
                    *slope = (powers[band].sqrt() * self.audible[band] - self.gains[band]) / frames as f32;
                }
            },
        );
        if has_faded {
            self.is_silent = true;
            self.gains = [0.0; BANDS];
        }
    }

    /// Overwrites `mid` and any `side`, which must end within the step.
    pub fn render(&mut self, mid: &mut [f32], side: Option<&mut [f32]>) {
        let frames = mid.len();
        if self.is_silent {
            return [Some(mid), side].into_iter().flatten().for_each(|channel| channel.fill(0.0));
        }
        if let Some(side) = side {
            side.copy_from_slice(&self.side.process(frames, &mut self.gains.clone(), &self.slopes)[..frames]);
        }
        mid.copy_from_slice(&self.mid.process(frames, &mut self.gains, &self.slopes)[..frames]);
        self.frames_in_step += frames;
    }
}
