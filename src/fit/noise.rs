//! Fitting the bands of noise to what the modes leave.

use std::f32::consts::PI;

use super::band_energy::{BandEnergy, band_share};
use super::bursts::{self, Observation};
use super::recorded_hit::RecordedHit;
use super::signal::{RATE, RunningSum, Transforms, power_to_db, rounded};
use super::{bandwidth, swell};
use crate::dsp::{BANDS, PerBand, db_to_gain, fast};
use crate::voices::fitted::{LIMIT_LEAK, NoisePoint, SILENT_DB, Table, bands};

const FIRST_POINT_SECONDS: f32 = 0.001_5;
const POINT_RATIO: f32 = 1.4;
/// The points are never further apart than this share of the hit.
const MAX_GAP_SHARE: f32 = 1.0 / 18.0;
/// The ratio for a hit with more strikes than this count.
const COARSE_POINT_RATIO: f32 = 1.9;
const MAX_FINE_STRIKES: usize = 6;
/// The last point before a strike lies this long before it.
const BEFORE_STRIKE_SECONDS: f32 = 0.000_3;
const ROUNDS: usize = 4;
/// The first round measures each level. The others allow for what its neighbours spill, by no more than this range, or
/// the levels would swing from point to point.
const CORRECTION_DB: [f32; 2] = [-7.0, 2.0];
/// The smallest and the largest energy of the noise, against the residual's energy.
const RESIDUAL_BOUNDS: [f32; 2] = [0.08, 1.3];
const SLOW_START_HZ: f32 = 800.0;
const MIN_START_GAIN: f32 = 0.03;
/// A residual with less than this share of the modes' energy counts for less, down to the second share of itself.
const ERROR_SHARE: f32 = 0.1;
const MIN_ERROR_GAIN: f32 = 0.05;
const MAX_DB: f32 = 24.0;
/// Bursts are looked for above this frequency, where they can be told apart.
const BURSTS_FROM_HZ: f32 = 400.0;

pub struct NoiseFitter<'a> {
    hit: &'a RecordedHit,
    /// The edges of the short spans over which the noise is summed.
    edges: Vec<f32>,
    /// The times of the table's points.
    times: Vec<f32>,
    /// The times of the strikes, and then of the end.
    bounds: Vec<f32>,
    /// For each band that is measured, the share of each band of noise that falls in it.
    overlap: [PerBand; BANDS],
    pub recording: BandEnergy,
    residual: BandEnergy,
    limit_hz: Option<f32>,
    transforms: &'a Transforms,
}

fn times_until(end: f32, step: impl Fn(f32) -> f32) -> Vec<f32> {
    let times = std::iter::successors(Some(0.0), |&time| Some(time + step(time)));
    times.take_while(|&time| time == 0.0 || time + 0.5 * step(time) < end).chain([end]).collect()
}

fn overlap(limit_hz: Option<f32>) -> [PerBand; BANDS] {
    let mut overlap = [[0.0; BANDS]; BANDS];
    let warped = |hz: f32| (PI * hz / RATE).tan();
    for (source, (centre_hz, width_hz)) in bands::centres_hz().into_iter().zip(bands::widths_hz()).enumerate()
    {
        let centre = warped(centre_hz);
        let mut total = 0.0;
        let damping = warped(width_hz) * (1.0 + centre * centre) / centre;
        for position in (-7..8 * BANDS as i32).map(|eighth| eighth as f32 / 8.0) {
            let hz = bands::hz_at(position);
            let detuning = (warped(hz) / centre - centre / warped(hz)) / damping;
            let power = (bands::hz_at(position + 0.125) - hz) / (1.0 + detuning * detuning).powi(2);
            total += power;
            let power = if limit_hz.is_some_and(|limit_hz| hz > limit_hz) {
                LIMIT_LEAK.powi(2) * power
            } else {
                power
            };
            let below = position.max(0.0) as usize;
            (below..BANDS.min(below + 2))
                .for_each(|band| overlap[band][source] += power * band_share(band, hz));
        }
        overlap.iter_mut().for_each(|row| row[source] /= total);
    }
    overlap
}

impl<'a> NoiseFitter<'a> {
    pub fn new(
        hit: &'a RecordedHit,
        strikes: &[usize],
        residual: &[f32],
        transforms: &'a Transforms,
    ) -> Self {
        let frames = Vec::from_iter(strikes.iter().copied().chain([hit.samples.len()]));
        let bounds = Vec::from_iter(frames.iter().map(|&frame| rounded(frame as f32 / RATE, 5)));
        let gap = MAX_GAP_SHARE * hit.seconds();
        let growth = if strikes.len() > MAX_FINE_STRIKES { COARSE_POINT_RATIO } else { POINT_RATIO } - 1.0;
        // The points are close after each strike, and around the climax and the end of a swell.
        let times = frames.windows(2).zip(bounds.windows(2)).flat_map(|(frames, bounds)| {
            let climax = swell::climax(&hit.samples[frames[0]..frames[1]]).map(|frame| frame as f32 / RATE);
            let step = |time: f32| {
                let from_climax =
                    |climax: f32| (time - climax).abs().min(bounds[1] - bounds[0] - time) + 0.004;
                (growth * climax.map_or(time, |climax| time.min(0.7 * from_climax(climax))))
                    .min(gap)
                    .max(FIRST_POINT_SECONDS)
            };
            let early = if frames[1] < hit.samples.len() { BEFORE_STRIKE_SECONDS } else { 0.0 };
            times_until(bounds[1] - early - bounds[0], step)
                .into_iter()
                .map(|time| rounded(bounds[0] + time, 5))
        });
        let end = bounds[strikes.len()];
        let limit_hz = bandwidth::limit_hz(&hit.samples, transforms);
        Self {
            hit,
            edges: times_until(end, |time| (time / 60.0).clamp(0.000_25, 0.001).max((time - 1.0) / 300.0)),
            times: times.collect(),
            bounds,
            limit_hz,
            overlap: overlap(limit_hz),
            recording: BandEnergy::new(&hit.samples, transforms),
            residual: BandEnergy::new(residual, transforms),
            transforms,
        }
    }

    /// The time around a point over which a band is measured, which no strike divides. A narrow band cannot tell short times apart.
    fn window(&self, point: usize, width_hz: f32) -> [f32; 2] {
        let time = self.times[point];
        let reach = 0.5 / width_hz;
        let [before, after] = [point.saturating_sub(1), (point + 1).min(self.times.len() - 1)]
            .map(|other| 0.5 * (time + self.times[other]));
        let next = self.bounds.partition_point(|&bound| bound <= time).min(self.bounds.len() - 1);
        [before.min(time - reach).max(self.bounds[next - 1]), after.max(time + reach).min(self.bounds[next])]
    }

    /// The power of each band in each span, as the table has it.
    fn powers(&self, table: &Table) -> Vec<PerBand> {
        let power = |span: &[f32]| {
            let seconds = 0.5 * (span[0] + span[1]);
            let levels = table.noise_at(seconds).unwrap_or([SILENT_DB; BANDS]);
            let burst_db = table.bursts.at(seconds).unwrap_or(0.0);
            levels.map(|level_db| fast::exp2((level_db + burst_db) * std::f32::consts::LOG2_10 / 10.0))
        };
        self.edges.windows(2).map(power).collect()
    }

    /// Sets the bands' levels so that, with the `tone`, the table has the recording's energy everywhere.
    pub fn fit_levels(&self, table: &mut Table, tone: &BandEnergy) {
        table.noise_limit_hz = self.limit_hz;
        let widths_hz = bands::widths_hz();
        let [min_ratio, max_ratio] = RESIDUAL_BOUNDS;
        let target = |point: usize, band: usize| {
            let [from, to] = self.window(point, widths_hz[band]);
            let [recording, tone, residual] =
                [&self.recording, tone, &self.residual].map(|energy| energy.between(band, from, to).max(0.0));
            // Under a strong mode the difference is mostly chance, so the residual keeps it in bounds.
            let min_energy =
                min_ratio * residual.min(recording) * (recording / tone.max(1e-30)).min(1.0).powi(2);
            // The little that a strong mode leaves is its own error, which noise would turn into a rustle or a click.
            let share = (residual / (ERROR_SHARE * tone).max(1e-30)).clamp(MIN_ERROR_GAIN, 1.0);
            share * (recording - tone).min(max_ratio * residual).max(min_energy)
        };
        let targets: Vec<PerBand> =
            (0..self.times.len()).map(|point| std::array::from_fn(|band| target(point, band))).collect();
        table.noise =
            self.times.iter().map(|&seconds| NoisePoint { seconds, levels_db: [-40.0; BANDS] }).collect();
        let mut first = table.noise.clone();
        for round in 0..ROUNDS {
            let powers = self.powers(table);
            for band in 0..BANDS {
                let spans = powers.iter().zip(self.edges.windows(2));
                let heard = |powers: &PerBand| {
                    self.overlap[band].iter().zip(powers).map(|(share, power)| share * power).sum::<f32>()
                };
                let energies =
                    RunningSum::new(spans.map(|(powers, span)| heard(powers) * (span[1] - span[0])));
                for (point, NoisePoint { levels_db, .. }) in table.noise.iter_mut().enumerate() {
                    let [from, to] = self.window(point, widths_hz[band]).map(|seconds| self.span_at(seconds));
                    let change_db =
                        power_to_db(targets[point][band]) - power_to_db(energies.between(from, to));
                    let level_db = levels_db[band] + change_db;
                    let [min_db, max_db] = CORRECTION_DB.map(|reach| first[point].levels_db[band] + reach);
                    levels_db[band] = if round == 0 { level_db } else { level_db.clamp(min_db, max_db) }
                        .clamp(SILENT_DB, MAX_DB);
                }
            }
            if round == 0 {
                first.clone_from(&table.noise);
            }
        }
        self.mend_edges(table);
    }

    /// Corrects the levels at the top of the spectrum, at the start and at the end, and rounds them.
    fn mend_edges(&self, table: &mut Table) {
        // A band above the limit would otherwise be raised until its leak made up for the edge of the spectrum.
        if let Some(last) =
            self.limit_hz.map(|hz| bands::position_of(hz) as usize).filter(|&last| last < BANDS)
        {
            for NoisePoint { levels_db, .. } in &mut table.noise {
                let max_db = levels_db[last];
                levels_db[last..].iter_mut().for_each(|level_db| *level_db = level_db.min(max_db));
            }
        }
        // A low band that started at once would click, so it rises over a quarter of its cycle.
        for NoisePoint { seconds, levels_db } in &mut table.noise {
            for (level_db, hz) in
                levels_db.iter_mut().zip(bands::centres_hz()).take_while(|&(_, hz)| hz < SLOW_START_HZ)
            {
                let gain = (4.0 * hz * *seconds).clamp(MIN_START_GAIN, 1.0);
                *level_db = (*level_db + power_to_db(gain * gain)).max(SILENT_DB);
            }
        }
        // The cut at the end of the recording is not a part of the sound.
        if let [.., before, last] = &mut table.noise[..] {
            last.levels_db
                .iter_mut()
                .zip(before.levels_db)
                .for_each(|(level_db, before)| *level_db = level_db.min(before));
        }
        table
            .noise
            .iter_mut()
            .for_each(|point| point.levels_db = point.levels_db.map(|level_db| rounded(level_db, 0)));
    }

    /// Where a time lies among the spans.
    fn span_at(&self, seconds: f32) -> f32 {
        let span = self.edges.partition_point(|&edge| edge <= seconds).clamp(1, self.edges.len() - 1) - 1;
        span as f32 + (seconds - self.edges[span]) / (self.edges[span + 1] - self.edges[span])
    }

    /// Compares the residual with the table's bands, which must have no bursts yet.
    pub fn fit_bursts(&self, table: &mut Table, residual: &[f32]) {
        // The residual is made halfway white, so that more bands count, and the loud ones still count most.
        let totals = self.residual.totals();
        let centres_hz = bands::centres_hz();
        let widths_hz = bands::widths_hz();
        let densities: PerBand = std::array::from_fn(|band| totals[band] / widths_hz[band]);
        let floor = 1e-4 * densities.iter().copied().fold(1e-20, f32::max);
        let gains: PerBand = std::array::from_fn(|band| {
            (floor / (densities[band] + floor)).powf(0.25)
                / (1.0 + (BURSTS_FROM_HZ / centres_hz[band]).powi(2))
        });
        let whitened = self.transforms.filter(residual, |hz| bands::value_at(&gains, bands::position_of(hz)));
        let energies = RunningSum::new(whitened.iter().map(|sample| sample * sample / RATE));
        let observe = |(powers, span): (&PerBand, &[f32])| {
            let powers: PerBand = std::array::from_fn(|band| powers[band] * gains[band].powi(2));
            let power = powers.iter().sum::<f32>();
            let seconds = span[1] - span[0];
            let spread: f32 =
                powers.iter().zip(widths_hz).map(|(own, width_hz)| (own / power).powi(2) / width_hz).sum();
            let ratio = energies.between(span[0] * RATE, span[1] * RATE) / (power * seconds);
            Observation { end_seconds: span[1], ratio, weight: 0.8 * seconds / spread }
        };
        let observations: Vec<_> =
            self.powers(table).iter().zip(self.edges.windows(2)).map(observe).collect();
        // The modes ring through the cut at the end of the recording, which is no burst.
        let count =
            observations.partition_point(|observation| observation.end_seconds < 0.95 * self.hit.seconds());
        table.bursts = bursts::fit(&observations[..count]);
    }
}

/// Ends the noise in silence, at the pace at which it was falling and in no more than `max_seconds`.
pub fn add_tail(table: &mut Table, max_seconds: f32) {
    let level_db = |point: &NoisePoint| {
        power_to_db(point.levels_db.iter().map(|level_db| db_to_gain(2.0 * level_db)).sum())
            + table.bursts.at(point.seconds).unwrap_or(0.0)
    };
    let Some(last) = table.noise.last() else { return };
    let earlier = &table.noise[table.noise.partition_point(|point| point.seconds < 0.4 * last.seconds) - 1];
    // What is left at -60 dB is mostly the room and the hiss of the recording.
    let min_db_per_second = if level_db(last) < -60.0 { 40.0 } else { 6.0 };
    let db_per_second =
        ((level_db(earlier) - level_db(last)) / (last.seconds - earlier.seconds)).max(min_db_per_second);
    let seconds = ((level_db(last) - SILENT_DB) / db_per_second).min(max_seconds).max(0.003);
    table
        .noise
        .push(NoisePoint { seconds: rounded(last.seconds + seconds, 4), levels_db: [SILENT_DB; BANDS] });
}
