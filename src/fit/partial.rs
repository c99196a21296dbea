//! Following the strongest partial, for a sound whose pitch and level move in ways that a glide and a decay cannot: a
//! warble, a sweep, a beep.
//!
//! The phase of the analytic signal (Gabor, 1946) follows whichever partial outweighs the others. Its mean over whole
//! cycles is free of the harmonics. The pitch curve is corrected until a sine on it keeps that phase.

use std::f32::consts::TAU;

use super::signal::{
    Complex32, RATE, Transforms, energy, frames_in, padded_size, peak, rounded, significant,
};
use crate::dsp::{fast, lerp, smoothstep};
use crate::voices::fitted::{Curve, Point};

const MAX_POINTS: usize = 200;
/// The points lie at least a cycle apart, within this range.
const POINT_SECONDS: [f32; 2] = [0.001_5, 0.04];
const CORRECTIONS: usize = 5;
const HZ: [f32; 2] = [8.0, 18_000.0];
/// The partial is followed until the sound has fallen 54 dB.
const QUIET_LEVEL: f32 = 0.002;
/// The partial must hold this share of the energy, for the sound to be worth a trial.
const MIN_SHARE: f32 = 0.25;
/// The curve counts from its last pitch, unless its mean lies more than this many times higher.
const MAX_MEAN_RATIO: f32 = 2.0;
/// A hit starts softly if its first quarter cycle stays under this share of its first level.
const SOFT_START_SHARE: f32 = 0.7;
const RISE_POINTS: usize = 10;

pub struct Partial {
    /// The frequency from which the pitch counts.
    pub hz: f32,
    /// The pitch in semitones, and the level with a peak of 1.
    pub pitch: Curve,
    pub envelope: Curve,
}

/// The analytic signal, tilted towards the lows so that a fundamental outweighs its harmonics.
fn analytic(signal: &[f32], transforms: &Transforms) -> [Vec<Complex32>; 2] {
    let size = padded_size(signal.len());
    let bins = transforms.forward(signal.to_vec(), size);
    let bin_hz = RATE / size as f32;
    let mut left = 0.75 * bins.iter().map(Complex32::norm_sqr).sum::<f32>();
    let corner = bins.iter().position(|bin| {
        left -= bin.norm_sqr();
        left < 0.0
    });
    let corner_hz = (corner.unwrap_or(1) as f32 * bin_hz).max(100.0);
    [f32::MAX, corner_hz].map(|corner_hz| {
        let gain = |hz: f32| 2.0 / size as f32 * smoothstep(hz / 12.0) / (1.0 + (hz / corner_hz).powi(2));
        let mut tilted =
            Vec::from_iter(bins.iter().zip(0..).map(|(bin, index)| bin * gain(index as f32 * bin_hz)));
        tilted.resize(size, Complex32::ZERO);
        transforms.inverse_complex(&mut tilted);
        tilted.truncate(signal.len());
        tilted
    })
}

/// Returns the phase of each frame in cycles, without jumps.
fn unwrapped(signal: &[Complex32]) -> Vec<f64> {
    let steps = signal.windows(2).map(|pair| f64::from((pair[1] * pair[0].conj()).arg() / TAU));
    let sums = steps.scan(0.0, |phase, step| {
        *phase += step;
        Some(*phase)
    });
    [0.0].into_iter().chain(sums).collect()
}

/// The frames at which the curves have their points.
struct Points(Vec<usize>);

impl Points {
    fn new(phases: &[f64]) -> Self {
        let last = phases.len() - 1;
        let shortest = frames_in(POINT_SECONDS[0]).max(last / MAX_POINTS);
        let next = |&frame: &usize| {
            let [from, to] =
                [shortest, frames_in(POINT_SECONDS[1]).max(shortest)].map(|gap| last.min(frame + gap));
            let cycles = (phases[from] - phases[frame]).ceil().max(1.0);
            let next = (from..to).find(|&next| phases[next] - phases[frame] >= cycles).unwrap_or(to);
            (frame < last).then_some(if last - next < shortest { last } else { next })
        };
        Self(std::iter::successors(Some(0), next).collect())
    }

    /// Visits each frame with the index of the point before it, and how far it lies towards the next.
    fn each_frame(&self, mut visit: impl FnMut(usize, usize, f32)) {
        for (point, pair) in self.0.windows(2).enumerate() {
            let step = ((pair[1] - pair[0]) as f32).recip();
            (pair[0]..pair[1]).for_each(|frame| visit(frame, point, (frame - pair[0]) as f32 * step));
        }
    }

    /// Returns the mean of some values under a triangle around each point.
    fn means<const N: usize>(&self, values: impl Fn(usize) -> [f32; N]) -> Vec<[f32; N]> {
        let mut sums = vec![([0.0; N], 0.0); self.0.len()];
        self.each_frame(|frame, point, share| {
            let values = values(frame);
            for ((sums, weights), weight) in sums[point..].iter_mut().zip([1.0 - share, share]) {
                sums.iter_mut().zip(values).for_each(|(sum, value)| *sum += weight * value);
                *weights += weight;
            }
        });
        sums.into_iter().map(|(sums, weights)| sums.map(|sum| sum / weights)).collect()
    }

    /// Returns the phase in cycles of a sine whose octaves go in straight lines between the points.
    fn phases(&self, hz: &[f32]) -> Vec<f64> {
        let octaves = Vec::from_iter(hz.iter().map(|hz| hz.log2()));
        let mut phases = vec![0.0];
        self.each_frame(|frame, point, share| {
            phases.push(
                phases[frame] + f64::from(fast::exp2(lerp(octaves[point], octaves[point + 1], share)) / RATE),
            );
        });
        phases
    }

    /// Returns how fast a value changes in a second at each point, from its value and its frame at each.
    fn slopes(values: &[[f32; 2]]) -> impl Iterator<Item = f32> {
        (0..values.len()).map(|point| {
            let [before, after] =
                [values[point.saturating_sub(1)], values[(point + 1).min(values.len() - 1)]];
            RATE * (after[0] - before[0]) / (after[1] - before[1])
        })
    }
}

impl Partial {
    /// Follows the strongest partial of a hit, if one holds enough of its energy.
    pub fn of(hit: &[f32], transforms: &Transforms) -> Option<Self> {
        let frames = hit.iter().rposition(|sample| sample.abs() > QUIET_LEVEL)? + 1;
        let [whole, tilted] = analytic(hit, transforms);
        let measured = unwrapped(&tilted[..frames]);
        let points = Some(Points::new(&measured)).filter(|points| points.0.len() > 3)?;
        let at_points = Vec::from_iter(points.0.iter().map(|&frame| [measured[frame] as f32, frame as f32]));
        let mut hz = Vec::from_iter(Points::slopes(&at_points).map(|hz| hz.clamp(HZ[0], HZ[1])));
        for _ in 0..CORRECTIONS {
            let phases = points.phases(&hz);
            let errors = points.means(|frame| [(measured[frame] - phases[frame]) as f32, frame as f32]);
            for (hz, slope) in hz.iter_mut().zip(Points::slopes(&errors)) {
                *hz = (*hz + slope).clamp(HZ[0].max(0.5 * *hz), HZ[1].min(2.0 * *hz));
            }
        }

        let phases = points.phases(&hz);
        let levels = points.means(|frame| {
            let [cosine, sine] = fast::cos_sin(fast::wrap(phases[frame].fract() as f32));
            let steady = whole[frame] * Complex32::new(cosine, -sine);
            [steady.re, steady.im]
        });
        let levels = Vec::from_iter(levels.iter().map(|[real, imaginary]| real.hypot(*imaginary)));
        let mut explained = 0.0;
        points.each_frame(|_, point, share| {
            explained += 0.5 * lerp(levels[point], levels[point + 1], share).powi(2)
        });
        let loudest = levels.iter().copied().fold(0.0, f32::max);
        let own_hz = hz[hz.len() - 1].max(RATE * phases[frames - 1] as f32 / frames as f32 / MAX_MEAN_RATIO);
        let times = || points.0.iter().map(|&frame| rounded(frame as f32 / RATE, 5));
        (explained > MIN_SHARE * energy(hit)).then(|| Self {
            hz: own_hz,
            pitch: times()
                .zip(hz.iter().map(|hz| rounded(12.0 * (hz / own_hz).log2(), 3).clamp(-96.0, 96.0)))
                .collect(),
            envelope: started_as(
                hit,
                times().zip(levels.iter().map(|level| significant(level / loudest, 4))).collect(),
                loudest,
            ),
        })
    }
}

/// Makes an envelope rise smoothly from silence if the hit does, where a mean would make it start with a click. `gain`
/// takes the envelope to the hit's level.
fn started_as(hit: &[f32], mut envelope: Curve, gain: f32) -> Curve {
    let [first, second] = [envelope.0[0], envelope.0[1]];
    if peak(&hit[..frames_in(0.25 * second.seconds)]) < SOFT_START_SHARE * gain * first.value {
        let point = |share: f32| Point {
            seconds: rounded(share * second.seconds, 5),
            value: significant(smoothstep(share) * second.value, 4),
        };
        envelope.0.splice(..1, (0..RISE_POINTS).map(|index| point(index as f32 / RISE_POINTS as f32)));
    }
    envelope
}
