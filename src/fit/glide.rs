//! Finding how a drum's pitch falls: the curve under which its strongest partial is most like a steady sine.

use super::progress::Progress;
use super::signal::{RATE, Transforms, energy, frames_in, rounded, significant};
use super::simplex::minimise;
use crate::dsp::{fast, smoothstep};
use crate::files::Error;
use crate::voices::fitted::Curve;

const DECIMATION: usize = 8;
const LOW_RATE: f32 = RATE / DECIMATION as f32;
const MAX_SECONDS: f32 = 0.7;
/// A sound with a smaller share of its energy under the highest pitch has no pitch to track.
const MIN_LOW_SHARE: f32 = 0.5;
const MAX_PITCH_HZ: f32 = 1_000.0;
const MAX_TERMS: usize = 3;
/// The depths and the times from which a search starts.
const DEPTHS: [f32; 17] =
    [-0.3, -0.1, -0.03, 0.015, 0.03, 0.06, 0.1, 0.17, 0.28, 0.45, 0.7, 1.1, 1.7, 2.7, 4.5, 8.0, 15.0];
const MIN_TERM_SECONDS: f32 = 0.002;
const TIME_STEPS: usize = 11;
const STARTS: usize = 3;
const ROUNDS_PER_TERM: usize = 45;
const RATIOS: [f32; 2] = [0.5, 64.0];
const CURVE_POINTS: usize = 32;

/// One part of a fall in pitch. It adds `depth` to the ratio of frequencies, and dies away by a factor of e
/// in `seconds`.
#[derive(Clone, Copy)]
struct Term {
    depth: f32,
    seconds: f32,
}

/// A fall in pitch, whose time counts from the frame where the hit gets loud.
#[derive(Clone, Default)]
pub struct Glide {
    terms: Vec<Term>,
    start_seconds: f32,
}

impl Glide {
    /// The pitch curve in semitones, for modes that are struck at `delay_seconds`.
    pub fn curve(&self, delay_seconds: f32) -> Curve {
        let times = || self.terms.iter().map(|term| term.seconds);
        let Some((first, last)) = times().reduce(f32::min).zip(times().reduce(f32::max)) else {
            return Curve::default();
        };
        let ratio = |seconds: f32| {
            let since_start = (seconds + delay_seconds - self.start_seconds).max(-first);
            let fall: f32 =
                self.terms.iter().map(|term| term.depth * (-since_start / term.seconds).exp()).sum();
            (1.0 + fall).clamp(RATIOS[0], RATIOS[1])
        };
        // The points are close at first, and then evenly spaced in the logarithm of time.
        let growth = (1.0 + 7.0 * last / first).ln() / (CURVE_POINTS - 1) as f32;
        let point = |index: usize| {
            let seconds = significant(first * (growth * index as f32).exp_m1(), 3);
            (seconds, if index == CURVE_POINTS - 1 { 0.0 } else { rounded(12.0 * ratio(seconds).log2(), 3) })
        };
        (0..CURVE_POINTS).map(point).collect()
    }
}

/// The lows of the hit, while they are loud.
struct Lows<'a> {
    samples: Vec<f32>,
    transforms: &'a Transforms,
}

impl Lows<'_> {
    /// Makes terms from values that a search can move freely.
    fn terms(&self, values: &[f32]) -> Vec<Term> {
        let term = |&[depth, time]: &[f32; 2]| Term {
            depth: 0.05 * depth.sinh(),
            seconds: time.exp().clamp(0.5 * MIN_TERM_SECONDS, self.max_term_seconds()),
        };
        values.as_chunks().0.iter().map(term).collect()
    }

    fn max_term_seconds(&self) -> f32 {
        (0.5 * self.samples.len() as f32 / LOW_RATE).max(2.0 * MIN_TERM_SECONDS)
    }

    /// The height of the spectrum's peak, once time is stretched so that the glide is undone.
    fn peak_after(&self, terms: &[Term]) -> f32 {
        let mut ratios = vec![1.0; self.samples.len()];
        for term in terms {
            let per_frame = -std::f32::consts::LOG2_E / (term.seconds * LOW_RATE);
            fast::vectorized(
                #[inline(always)]
                || {
                    ratios.iter_mut().zip(0..).for_each(|(ratio, frame)| {
                        *ratio += term.depth * fast::exp2(per_frame * (frame as f32 + 0.5))
                    })
                },
            );
        }
        // The stretched signal is at half the rate, with room for the stretch and for a smooth spectrum.
        let size = (2 * self.samples.len()).next_power_of_two().max(1_024);
        let mut stretched = vec![0.0; size];
        let mut position = 0.0_f32;
        for (sample, ratio) in self.samples.iter().zip(ratios) {
            let (index, share) = (position as usize, position - (position as usize) as f32);
            stretched[index & (size - 1)] += (1.0 - share) * sample;
            stretched[(index + 1) & (size - 1)] += share * sample;
            position += 0.5 * ratio.clamp(RATIOS[0], RATIOS[1]);
        }
        let powers: Vec<_> = self.transforms.forward(stretched, size)
            [..(MAX_PITCH_HZ / (0.5 * LOW_RATE) * size as f32) as usize]
            .iter()
            .map(|bin| bin.norm_sqr())
            .collect();
        let lowest = (20.0 / (0.5 * LOW_RATE) * size as f32) as usize;
        let top = (lowest..powers.len() - 1)
            .reduce(|top, bin| if powers[bin] > powers[top] { bin } else { top })
            .unwrap_or(1);
        let [below, at, above] = [top - 1, top, top + 1].map(|bin| powers[bin].sqrt());
        let bend = 2.0 * at - below - above;
        if bend > 0.0 && at >= below { at + (above - below).powi(2) / (8.0 * bend) } else { at }
    }
}

/// Glides that are worth trying, each with one more term than the last. The first is none at all.
pub fn candidates(hit: &[f32], transforms: &Transforms, progress: &Progress) -> Result<Vec<Glide>, Error> {
    let start = hit.iter().position(|sample| sample.abs() > 0.1).unwrap_or(0);
    let early = &hit[start..hit.len().min(start + frames_in(MAX_SECONDS))];
    let lows = transforms.filter(early, |hz| smoothstep((0.5 * LOW_RATE - hz) / 1_000.0));
    let mut glides = vec![Glide::default()];
    if energy(&transforms.filter(early, |hz| f32::from(hz < MAX_PITCH_HZ))) < MIN_LOW_SHARE * energy(early) {
        return Ok(glides);
    }
    let mut samples: Vec<_> = lows.into_iter().step_by(DECIMATION).collect();
    samples.truncate(samples.iter().rposition(|sample| sample.abs() > 0.02).map_or(0, |last| last + 1));
    let lows = Lows { samples, transforms };
    let cost = |values: &[f32]| -lows.peak_after(&lows.terms(values));

    let mut best_cost = cost(&[]);
    let mut values = Vec::new();
    for count in 1..=MAX_TERMS {
        let time = |step: usize| {
            crate::dsp::lerp(
                MIN_TERM_SECONDS.ln(),
                lows.max_term_seconds().ln(),
                step as f32 / (TIME_STEPS - 1) as f32,
            )
        };
        let grid = DEPTHS
            .into_iter()
            .flat_map(|depth| (0..TIME_STEPS).map(move |step| [(depth / 0.05).asinh(), time(step)]));
        let mut starts: Vec<_> =
            grid.map(|term| [&values[..], &term].concat()).map(|start| (cost(&start), start)).collect();
        starts.sort_by(|a, b| a.0.total_cmp(&b.0));
        let polished =
            starts.iter().take(STARTS).map(|(_, start)| minimise(start, 0.15, ROUNDS_PER_TERM * count, cost));
        let Some(best) =
            polished.min_by(|a, b| a.0.total_cmp(&b.0)).filter(|best| best.0 < 1.001 * best_cost)
        else {
            break;
        };
        (best_cost, values) = best;
        glides.push(Glide { terms: lows.terms(&values), start_seconds: start as f32 / RATE });
        progress.report(count as f32 / MAX_TERMS as f32)?;
    }
    Ok(glides)
}
