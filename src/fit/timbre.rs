//! A few quick measures of a hit, from which to tell what drum it is and whether two hits are of one drum.
//!
//! The guess is a naive Bayes classifier with a normal distribution for each measure.

use std::f32::consts::FRAC_PI_2;
use std::ops::Range;

use super::signal::{Transforms, energy, frames_holding_energy, peak, power_to_db};
use crate::kit::DrumKind;

/// The bands are half an octave wide, from this frequency up to 15 kHz.
const LOWEST_HZ: f32 = 30.0;
const BANDS: usize = 18;
const SPECTRUM_SECONDS: f32 = 0.3;
const ATTACK_SECONDS: f32 = 0.1;
/// A hit starts where it first comes within 40 dB of its peak, and one that peaks under -80 dBFS is silent.
const ONSET_LEVEL: f32 = 0.01;
const SILENT_PEAK: f32 = 1e-4;
const PEAK_WIDTH_HZ: f32 = 40.0;
/// A share of the energy counts as no less than this.
const FLOOR_DB: f32 = -30.0;
const BAND_FLOOR_DB: f32 = -40.0;

/// The centre and the spread of the spectrum, and its strongest peak, in octaves above the lowest band; the shares in
/// decibels below 120 Hz, up to 480 Hz, up to 3.8 kHz, above that, and in the strongest peak; and two binary
/// logarithms: of the share of its length in which the hit spends half of its energy, and of that length in seconds.
type Measures = [f32; 10];

/// The means and the standard deviations of the drums in the factory's kits and 115 public one-shots, which
/// `docs/fitting.md` credits. Crashes and rides share their spectrum, so only their decays tell them apart.
#[rustfmt::skip]
const KINDS: [(DrumKind, Measures, Measures); 9] = [
    (DrumKind::Kick, [1.7, 1.5, 0.8, -0.7, -10.3, -23.8, -27.1, -1.7, -2.5, -2.4], [0.5, 0.4, 0.8, 3.3, 4.6, 5.5, 4.1, 1.6, 0.9, 1.1]),
    (DrumKind::Snare, [4.5, 2.0, 2.9, -22.2, -2.5, -7.2, -10.6, -5.4, -2.8, -3.2], [0.7, 0.3, 0.8, 5.6, 3.9, 3.9, 5.8, 2.5, 0.8, 0.8]),
    (DrumKind::Clap, [5.6, 1.5, 5.5, -28.6, -19.9, -1.2, -9.3, -12.2, -2.9, -3.1], [0.6, 0.3, 1.2, 5.4, 5.7, 3.3, 3.9, 1.9, 1.2, 0.8]),
    (DrumKind::ClosedHat, [6.7, 1.6, 6.8, -26.5, -19.8, -12.7, -1.2, -13.7, -2.5, -3.8], [0.9, 0.6, 2.0, 5.8, 8.0, 6.5, 3.1, 2.3, 0.7, 0.9]),
    (DrumKind::Tom, [3.0, 1.6, 2.1, -12.4, -3.1, -13.7, -24.3, -2.3, -3.4, -1.6], [0.6, 0.3, 0.8, 9.6, 4.7, 5.7, 4.2, 1.9, 0.9, 1.2]),
    (DrumKind::OpenHat, [6.6, 1.4, 6.1, -27.0, -19.7, -9.9, -2.1, -10.3, -2.7, -1.2], [0.9, 0.6, 1.8, 5.9, 7.9, 7.7, 3.1, 2.8, 0.7, 1.0]),
    (DrumKind::Crash, [6.3, 1.6, 6.7, -26.4, -17.8, -8.0, -2.7, -11.0, -3.1, -0.2], [0.8, 0.5, 1.5, 5.2, 8.0, 6.0, 3.6, 3.3, 0.9, 0.7]),
    (DrumKind::Ride, [6.3, 1.6, 6.7, -26.4, -17.8, -8.0, -2.7, -11.0, -4.1, 0.4], [0.8, 0.5, 1.5, 5.2, 8.0, 6.0, 3.6, 3.3, 0.9, 1.3]),
    (DrumKind::Other, [5.4, 1.1, 5.1, -25.4, -18.8, -9.6, -14.1, -5.7, -2.8, -2.9], [1.8, 0.4, 2.3, 8.1, 12.6, 9.5, 12.1, 4.6, 1.1, 1.4]),
];

#[derive(Clone)]
pub struct Timbre {
    measures: Measures,
    /// Each band's share of the energy.
    bands_db: [f32; BANDS],
    /// The lowest of the strong peaks in the spectrum.
    pub pitch_hz: f32,
    /// The level of the attack.
    pub level_db: f32,
    /// The time in which all but a hundredth of the energy is spent.
    pub seconds: f32,
}

impl Timbre {
    /// The length of sound that is enough to measure.
    pub const SECONDS: f64 = 4.0;

    /// Measures a hit, unless it is silent.
    pub fn of(samples: &[f32], rate: f32) -> Option<Self> {
        thread_local! {
            static TRANSFORMS: Transforms = Transforms::new();
        }
        let loudest = Some(peak(samples)).filter(|&loudest| loudest >= SILENT_PEAK)?;
        let hit = &samples[samples.iter().position(|sample| sample.abs() >= ONSET_LEVEL * loudest)?..];
        let frames = (SPECTRUM_SECONDS * rate) as usize;
        let faded = hit
            .iter()
            .zip(0..frames)
            .map(|(sample, frame)| sample * (FRAC_PI_2 * frame as f32 / frames as f32).cos());
        let size = frames.next_power_of_two();
        let bins = TRANSFORMS.with(|transforms| transforms.forward(faded.collect(), size));
        let bin_hz = rate / size as f32;
        let edge =
            |band: usize| ((LOWEST_HZ * (band as f32 / 2.0).exp2() / bin_hz).ceil() as usize).min(bins.len());
        let powers = Vec::from_iter(bins.iter().map(|bin| bin.norm_sqr()));
        let heard = &powers[edge(0)..edge(BANDS)];
        let total = Some(heard.iter().sum::<f32>()).filter(|&total| total > 0.0)?;
        let share =
            |bands: Range<usize>| powers[edge(bands.start)..edge(bands.end)].iter().sum::<f32>() / total;

        let weights: [f32; BANDS] = std::array::from_fn(|band| share(band..band + 1).sqrt());
        let mean = |value: &dyn Fn(f32) -> f32| {
            let weighted = weights.iter().enumerate().map(|(band, weight)| weight * value(band as f32 / 2.0));
            weighted.sum::<f32>() / weights.iter().sum::<f32>()
        };
        let centre = mean(&|octaves| octaves);
        let strongest = heard.iter().copied().fold(0.0, f32::max);
        let first_peak_over = |floor: f32| {
            let from = heard.iter().position(|&power| power >= floor).unwrap_or(0);
            let rising = heard[from..].windows(2).take_while(|pair| pair[1] > pair[0]).count();
            (edge(0) + from + rising) as f32 * bin_hz
        };
        let peaks = heard.windows(((PEAK_WIDTH_HZ / bin_hz) as usize).clamp(1, heard.len()));
        let seconds_to_spend = |share: f32| (frames_holding_energy(hit, share) as f32 / rate).max(0.002);
        let [bass, low, middle, high] =
            [0..4, 4..8, 8..14, 14..BANDS].map(|bands| power_to_db(share(bands)).max(FLOOR_DB));
        Some(Self {
            measures: [
                centre,
                mean(&|octaves| (octaves - centre).powi(2)).sqrt(),
                (first_peak_over(strongest) / LOWEST_HZ).log2(),
                bass,
                low,
                middle,
                high,
                power_to_db(peaks.map(|run| run.iter().sum()).fold(0.0, f32::max) / total),
                (seconds_to_spend(0.5) / seconds_to_spend(0.99)).log2(),
                seconds_to_spend(0.99).log2(),
            ],
            bands_db: weights.map(|weight| power_to_db(weight * weight).max(BAND_FLOOR_DB)),
            pitch_hz: first_peak_over(0.25 * strongest),
            level_db: power_to_db(energy(&hit[..hit.len().min((ATTACK_SECONDS * rate) as usize)]) / rate),
            seconds: seconds_to_spend(0.99),
        })
    }

    /// Returns how unlike a kind of drum the hit is, as a negative log-likelihood.
    pub fn misfit(&self, kind: DrumKind) -> f32 {
        let own = KINDS.iter().filter(|(own, ..)| *own == kind);
        let terms = own.flat_map(|(_, means, deviations)| self.measures.iter().zip(means).zip(deviations));
        terms
            .map(|((value, mean), deviation)| 0.5 * ((value - mean) / deviation).powi(2) + deviation.ln())
            .sum()
    }

    pub fn likely_kind(&self) -> DrumKind {
        let kinds = KINDS.iter().map(|&(kind, ..)| kind);
        kinds.min_by(|&a, &b| self.misfit(a).total_cmp(&self.misfit(b))).unwrap_or(DrumKind::Other)
    }

    /// Returns how much less likely a kind is than the likeliest of the others. It is negative for the likeliest of all.
    pub fn doubt(&self, kind: DrumKind) -> f32 {
        let others = KINDS.iter().filter(|(other, ..)| *other != kind).map(|&(other, ..)| self.misfit(other));
        self.misfit(kind) - others.fold(f32::MAX, f32::min)
    }

    /// Returns the root mean square of the differences between two hits' bands, whatever their levels.
    pub fn distance_db(&self, other: &Self) -> f32 {
        let squares = self.bands_db.iter().zip(other.bands_db).map(|(own, other)| (own - other).powi(2));
        (squares.sum::<f32>() / BANDS as f32).sqrt()
    }

    /// Returns the share of the energy that the strongest peak has.
    pub fn peak_share_db(&self) -> f32 {
        self.measures[7]
    }
}
