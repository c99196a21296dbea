//! How far a fit is from its recording, so that the user can be told of a poor one.

use super::band_energy::BandEnergy;
use super::signal::{RATE, Transforms, frames_holding_energy, power_to_db};
use crate::dsp::BANDS;

const SLICES: usize = 16;
/// Bands are summed in groups of this many, and counted down to this far under the strongest.
const GROUP: usize = 2;
const RANGE_DB: f32 = 45.0;

/// Returns the root mean square of the differences in decibels between two sounds' powers, by band and by slice of
/// time.
pub fn distance_db(recording: &[f32], fit: &[f32], transforms: &Transforms) -> f32 {
    let seconds = (frames_holding_energy(recording, 0.999_9) + 1) as f32 / RATE;
    // The slices are shortest at the start.
    let edge = |slice: usize| seconds * (slice as f32 / SLICES as f32).powf(1.5);
    let [wanted, reached] = [recording, fit].map(|signal| {
        let energies = BandEnergy::new(signal, transforms);
        let level_db = |cell: usize| {
            let (first, [from, to]) = (cell / SLICES * GROUP, [cell % SLICES, cell % SLICES + 1].map(edge));
            power_to_db(
                (first..first + GROUP).map(|band| energies.between(band, from, to)).sum::<f32>()
                    / (to - from),
            )
        };
        Vec::from_iter((0..BANDS / GROUP * SLICES).map(level_db))
    });
    let floor_db = wanted.iter().copied().fold(f32::MIN, f32::max) - RANGE_DB;
    let heard = wanted.iter().zip(&reached).filter(|(wanted, reached)| wanted.max(**reached) > floor_db);
    let squares =
        Vec::from_iter(heard.map(|(wanted, reached)| (wanted.max(floor_db) - reached.max(floor_db)).powi(2)));
    (squares.iter().sum::<f32>() / squares.len() as f32).sqrt()
}
