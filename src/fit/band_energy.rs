//! A signal's energy by noise band and by time.

use super::signal::{Complex32, RATE, RunningSum, Transforms, padded_size};
use crate::dsp::{BANDS, PerBand, fast, smoothstep};
use crate::voices::fitted::bands;

/// The share of the power at a frequency that counts for a band. The shares of all the bands add up to 1.
///
/// The gust of air from a cymbal or a kick lies at the foot of hearing, and counts for none.
pub fn band_share(band: usize, hz: f32) -> f32 {
    band_gain(band, hz, bands::position_of(hz)).powi(2)
}

/// The square root of a [share](band_share). `position` is that of the frequency among the bands.
#[inline(always)]
fn band_gain(band: usize, hz: f32, position: f32) -> f32 {
    let distance = (position.clamp(0.0, (BANDS - 1) as f32) - band as f32).abs();
    smoothstep((hz - 24.0) / 16.0).sqrt() * fast::sine(0.25 * (1.0 - distance.min(1.0)))
}

struct Band {
    energies: RunningSum,
    rate: f32,
    /// How many of the energies lie before time zero, where a narrow band smears the attack to.
    lead: f32,
}

/// Energies are powers times seconds.
pub struct BandEnergy(Vec<Band>);

impl BandEnergy {
    pub fn new(signal: &[f32], transforms: &Transforms) -> Self {
        let size = padded_size(signal.len());
        let spectrum = transforms.forward(signal.to_vec(), size);
        let bin_hz = RATE / size as f32;
        let positions = bands::positions_of(size / 2, bin_hz);
        let band = |band: usize| {
            let first = if band == 0 { 0 } else { (bands::hz_at(band as f32 - 1.0) / bin_hz) as usize };
            let end = ((bands::hz_at(band as f32 + 1.0) / bin_hz) as usize).min(size / 2);
            let mut bins: Vec<_> = (first..end)
                .map(|bin| spectrum[bin] * band_gain(band, bin as f32 * bin_hz, positions[bin]))
                .collect();
            bins.resize((bins.len() * 3 / 2).next_power_of_two(), Complex32::ZERO);
            transforms.inverse_complex(&mut bins);
            let rate = bins.len() as f32 * bin_hz;
            let lead = (0.07 * rate) as usize;
            bins.rotate_right(lead);
            let scale = 2.0 / (rate * (size as f32).powi(2));
            Band {
                energies: RunningSum::new(bins.iter().map(|bin| scale * bin.norm_sqr())),
                rate,
                lead: lead as f32 + 0.5,
            }
        };
        Self((0..BANDS).map(band).collect())
    }

    /// A stretch that starts at zero has all that lies before, too.
    pub fn between(&self, band: usize, from_seconds: f32, to_seconds: f32) -> f32 {
        let Band { energies, rate, lead } = &self.0[band];
        energies.between(
            if from_seconds > 0.0 { lead + from_seconds * rate } else { 0.0 },
            lead + to_seconds * rate,
        )
    }

    pub fn totals(&self) -> PerBand {
        std::array::from_fn(|band| self.between(band, 0.0, f32::MAX))
    }
}
