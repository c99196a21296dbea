//! A click on each beat, to record to while the host is stopped.

use std::f32::consts::TAU;

use crate::dsp::Stereo;

const SECONDS: f32 = 0.03;
const GAIN: f32 = 0.2;
const BEAT_HZ: f32 = 1_000.0;
const BAR_HZ: f32 = 1_500.0;

/// Adds the clicks of a block that ends on `last_beat`.
pub fn add_clicks(out: &mut Stereo, last_beat: f64, beats_per_bar: f64, beats_per_second: f64, rate: f32) {
    let step = beats_per_second / f64::from(rate);
    let mut beat = last_beat - step * out.frames() as f64;
    out.map(|frame| {
        let in_bar = beat.rem_euclid(beats_per_bar);
        let seconds = (in_bar.fract() / beats_per_second) as f32;
        beat += step;
        if seconds >= SECONDS {
            return frame;
        }
        let hz = if in_bar < 1.0 { BAR_HZ } else { BEAT_HZ };
        let click = GAIN * (TAU * hz * seconds).sin() * (1.0 - seconds / SECONDS).powi(3);
        frame.map(|sample| sample + click)
    });
}
