//! The level of an ADSR envelope at any time.

use crate::dsp::lerp;
use crate::kit::EnvelopeSettings;

/// Falls from 1 to exactly 0 as `progress` rises to 1, and fastest at first.
fn fall(progress: f32) -> f32 {
    (1.0 - progress).max(0.0).powi(3)
}

/// Returns the level at a note's age of `seconds`. `held_seconds` is the note's age when it was released.
pub fn envelope_level(c: &EnvelopeSettings, seconds: f32, held_seconds: Option<f32>) -> f32 {
    let while_held = |seconds: f32| {
        if seconds < c.attack {
            seconds / c.attack
        } else {
            lerp(c.sustain, 1.0, fall((seconds - c.attack) / c.decay))
        }
    };
    match held_seconds.filter(|&held| held < seconds) {
        Some(held) => while_held(held) * fall((seconds - held) / c.release),
        None => while_held(seconds),
    }
}
