//! How the softer hits of a drum differ from its hardest.

use super::band_energy::BandEnergy;
use super::recorded_hit::RecordedHit;
use super::signal::{Transforms, frames_holding_energy, power_to_db, rounded};
use crate::dsp::{BANDS, PerBand};
use crate::voices::fitted::SofterHit;
use crate::voices::force_for_gain;

const MAX_HITS: usize = 8;
/// Hits whose peaks are all within 2 dB have been normalised, and only their brightness tells them apart.
const NORMALISED_RANGE: f32 = 1.26;
const MIN_NORMALISED_FORCE: f32 = 0.35;
/// The decay is timed from where a tenth of the energy is left to where a hundredth is.
const DECAY_SHARES: [f32; 2] = [0.9, 0.99];
/// A soft hit can seem longer than it is, since it stands closer to the noise of the room.
const LENGTHS: [f32; 2] = [0.4, 1.25];
const MAX_CHANGE_DB: f32 = 30.0;

struct Measures {
    /// Each band's share of the energy.
    shares: PerBand,
    /// The energy at the hit's level in the file.
    energy: f32,
    /// How long the hit takes to decay, once the attack is over.
    frames: f32,
    peak: f32,
}

impl Measures {
    fn of(hit: &RecordedHit, transforms: &Transforms) -> Self {
        let totals = BandEnergy::new(&hit.samples, transforms).totals();
        let total = totals.iter().sum::<f32>().max(f32::MIN_POSITIVE);
        let [from, to] = DECAY_SHARES.map(|share| frames_holding_energy(&hit.samples, share));
        Self {
            shares: totals.map(|energy| energy / total + 1e-9),
            energy: total * hit.peak.powi(2),
            frames: (to - from + 1) as f32,
            peak: hit.peak,
        }
    }

    fn brightness(&self) -> f32 {
        self.shares.iter().zip(0..).map(|(share, band)| share.powf(0.3) * band as f32).sum::<f32>()
            / self.shares.iter().map(|share| share.powf(0.3)).sum::<f32>()
    }
}

/// Returns the index of the hardest hit, and the other hits from the softest up.
pub fn fit(hits: &[RecordedHit], transforms: &Transforms) -> (usize, Vec<SofterHit>) {
    if hits.len() < 2 {
        return (0, Vec::new());
    }
    let mut measures: Vec<_> = hits.iter().map(|hit| Measures::of(hit, transforms)).enumerate().collect();
    let peaks = || measures.iter().map(|(_, hit)| hit.peak);
    let is_normalised = peaks().fold(0.0, f32::max) < NORMALISED_RANGE * peaks().fold(f32::MAX, f32::min);
    let hardness = |hit: &Measures| if is_normalised { hit.brightness() } else { hit.energy };
    measures.sort_by(|(_, a), (_, b)| hardness(a).total_cmp(&hardness(b)));
    let (others, (hardest_index, hardest)) = (&measures[..hits.len() - 1], &measures[hits.len() - 1]);

    let mut softer = Vec::<SofterHit>::new();
    for (rank, (_, hit)) in others.iter().enumerate().step_by(others.len().div_ceil(MAX_HITS)) {
        let length = (hit.frames / hardest.frames).clamp(LENGTHS[0], LENGTHS[1]);
        let force = if is_normalised {
            crate::dsp::lerp(MIN_NORMALISED_FORCE, 1.0, rank as f32 / others.len() as f32)
        } else {
            force_for_gain((hit.energy / (hardest.energy * length)).sqrt())
        };
        let change_db = |band: usize| {
            power_to_db(hit.shares[band] / hardest.shares[band]).clamp(-MAX_CHANGE_DB, 0.5 * MAX_CHANGE_DB)
        };
        let smoothed = |band: usize| {
            0.25 * (change_db(band.saturating_sub(1))
                + 2.0 * change_db(band)
                + change_db((band + 1).min(BANDS - 1)))
        };
        let force = rounded(force.clamp(0.0, 0.95), 2);
        if softer.last().is_none_or(|last| force > last.force) {
            softer.push(SofterHit {
                force,
                length: rounded(length, 2),
                levels_db: std::array::from_fn(|band| rounded(smoothed(band), 0)),
            });
        }
    }
    (*hardest_index, softer)
}
