//! What both formats' tests of expression play, and how they measure it.

use crate::built::{peak, state_of};

/// The frames that are played. The second half is measured.
pub const FRAMES: usize = 12_000;

/// A bass whose level rises 8.4 dB with the timbre, and falls as much with the pressure.
pub fn bass() -> Vec<u8> {
    state_of(concat!(env!("CARGO_MANIFEST_DIR"), "/tests/fixtures/modulated.toml"))
}

pub fn gain_db(left: &[f32], plain: &[f32]) -> f32 {
    20.0 * (peak(&left[FRAMES / 2..]) / peak(&plain[FRAMES / 2..])).log10()
}

/// The fundamental from 86 to 180 Hz, by the lag at which the sound is most like itself.
pub fn pitch_hz(left: &[f32]) -> f32 {
    let late = &left[FRAMES / 2..];
    let unlikeness =
        |lag: usize| late.iter().zip(&late[lag..]).take(4_000).map(|(a, b)| (a - b).powi(2)).sum::<f32>();
    let lags = (267..560).map(|lag| (unlikeness(lag), lag));
    48_000.0 / lags.min_by(|a, b| a.0.total_cmp(&b.0)).unwrap().1 as f32
}
