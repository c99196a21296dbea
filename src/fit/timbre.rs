//! A few quick measures of a hit, from which to tell what drum it is and whether two hits are of one drum.

use std::f32::consts::FRAC_PI_2;

use super::features::features;
use super::kind_odds::KindOdds;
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
/// A band's share of the energy counts as no less than this.
const BAND_FLOOR_DB: f32 = -40.0;

thread_local! {
    static TRANSFORMS: Transforms = Transforms::new();
}

#[derive(Clone)]
pub struct Timbre {
    odds: KindOdds,
    peak_share_db: f32,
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
        let hit = from_onset(samples)?;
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
        let share = |band: usize| powers[edge(band)..edge(band + 1)].iter().sum::<f32>() / total;

        let strongest = heard.iter().copied().fold(0.0, f32::max);
        let first_peak_over = |floor: f32| {
            let from = heard.iter().position(|&power| power >= floor).unwrap_or(0);
            let rising = heard[from..].windows(2).take_while(|pair| pair[1] > pair[0]).count();
            (edge(0) + from + rising) as f32 * bin_hz
        };
        let peaks = heard.windows(((PEAK_WIDTH_HZ / bin_hz) as usize).clamp(1, heard.len()));
        Some(Self {
            odds: KindOdds::of(&Self::features_of(hit, rate)?),
            peak_share_db: power_to_db(peaks.map(|run| run.iter().sum()).fold(0.0, f32::max) / total),
            bands_db: std::array::from_fn(|band| power_to_db(share(band)).max(BAND_FLOOR_DB)),
            pitch_hz: first_peak_over(0.25 * strongest),
            level_db: power_to_db(energy(&hit[..hit.len().min((ATTACK_SECONDS * rate) as usize)]) / rate),
            seconds: (frames_holding_energy(hit, 0.99) as f32 / rate).max(0.002),
        })
    }

    /// Returns the numbers from which a hit's kind is guessed, unless it is silent.
    pub fn features_of(samples: &[f32], rate: f32) -> Option<Vec<f32>> {
        let hit = from_onset(samples)?;
        let measured = &hit[..hit.len().min((Self::SECONDS as f32 * rate) as usize)];
        Some(TRANSFORMS.with(|transforms| features(measured, rate, transforms)))
    }

    pub fn likely_kind(&self) -> DrumKind {
        self.odds.likeliest()
    }

    /// Returns how much less likely a kind is than the likeliest of the others, as a natural logarithm. It is negative
    /// for the likeliest of all.
    pub fn doubt(&self, kind: DrumKind) -> f32 {
        self.odds.against(kind)
    }

    /// Returns the root mean square of the differences between two hits' bands, whatever their levels.
    pub fn distance_db(&self, other: &Self) -> f32 {
        let squares = self.bands_db.iter().zip(other.bands_db).map(|(own, other)| (own - other).powi(2));
        (squares.sum::<f32>() / BANDS as f32).sqrt()
    }

    /// Returns the share of the energy that the strongest peak has.
    pub fn peak_share_db(&self) -> f32 {
        self.peak_share_db
    }
}

fn from_onset(samples: &[f32]) -> Option<&[f32]> {
    let loudest = Some(peak(samples)).filter(|&loudest| loudest >= SILENT_PEAK)?;
    Some(&samples[samples.iter().position(|sample| sample.abs() >= ONSET_LEVEL * loudest)?..])
}
