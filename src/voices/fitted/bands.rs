//! Where a table's noise bands lie. Saved presets rely on these frequencies.
//!
//! The bands are evenly spaced from 40 Hz to 18.5 kHz on the ERB scale of Glasberg and Moore, which follows the ear.

use crate::dsp::{BANDS, PerBand, fast};

const ERB_CORNER_HZ: f32 = 228.8;
const LOWEST_HZ: f32 = 40.0;
const HIGHEST_HZ: f32 = 18_500.0;
/// Each of a band's filters is this many times as wide as the step to the next band.
const OVERLAP: f32 = 1.2;

/// The natural logarithm of the ratio from one band to the next, with the corner added to both.
fn step() -> f32 {
    ((HIGHEST_HZ + ERB_CORNER_HZ) / (LOWEST_HZ + ERB_CORNER_HZ)).ln() / (BANDS - 1) as f32
}

pub fn centres_hz() -> PerBand {
    std::array::from_fn(|band| hz_at(band as f32))
}

/// The width of each band's filters.
pub fn widths_hz() -> PerBand {
    centres_hz().map(|hz| OVERLAP * step() * (hz + ERB_CORNER_HZ))
}

/// The frequency at a band's number, which need not be whole.
pub fn hz_at(position: f32) -> f32 {
    (LOWEST_HZ + ERB_CORNER_HZ) * (position * step()).exp() - ERB_CORNER_HZ
}

/// The inverse of [`hz_at`].
pub fn position_of(hz: f32) -> f32 {
    ((hz + ERB_CORNER_HZ) / (LOWEST_HZ + ERB_CORNER_HZ)).ln() / step()
}

/// Returns the positions of evenly spaced frequencies from 0 up, much faster than [`position_of`] would.
pub fn positions_of(count: usize, step_hz: f32) -> Vec<f32> {
    let bands_per_octave = std::f32::consts::LN_2 / step();
    let ratio = |index: i32| (index as f32 * step_hz + ERB_CORNER_HZ) / (LOWEST_HZ + ERB_CORNER_HZ);
    (0..count as i32).map(|index| bands_per_octave * fast::log2(ratio(index))).collect()
}

/// Reads between the values of two bands.
pub fn value_at(values: &PerBand, position: f32) -> f32 {
    let position = position.clamp(0.0, (BANDS - 1) as f32);
    let below = (position as usize).min(BANDS - 2);
    crate::dsp::lerp(values[below], values[below + 1], position - below as f32)
}
