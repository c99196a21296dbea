//! The claims that the primitives make about themselves.

use super::measure::{Sound, assert_near, db};
use crate::dsp::{Phase, PinkNoise, Wavetable, WhiteNoise, sine, top_hz};

fn record(seconds: f32, rate: f32, next: impl FnMut() -> f32) -> Sound {
    Sound::mono(std::iter::repeat_with(next).take((seconds * rate) as usize).collect(), rate)
}

#[test]
fn the_sine_is_right_to_100_db() {
    for step in -1_000..1_000 {
        let cycles = step as f32 / 997.0;
        assert!(
            db((sine(Phase::from_cycles(cycles)) - (cycles * std::f32::consts::TAU).sin()).abs()) < -100.0
        );
    }
}

#[test]
fn noise_has_the_same_spectrum_at_every_rate() {
    for rate in [22_050.0, 44_100.0, 48_000.0, 96_000.0, 192_000.0] {
        let (mut white, mut pink) = (WhiteNoise::new(1, rate), PinkNoise::new(2, rate));
        let (white, pink) =
            (record(10.0, rate, || white.next()).spectrum(), record(10.0, rate, || pink.next()).spectrum());
        for low_hz in [40.0, 150.0, 600.0, 2_500.0, 5_000.0, 9_000.0].into_iter().filter(|hz| 4.0 * hz < rate)
        {
            let octave = low_hz..2.0 * low_hz;
            assert_near(white.band_db(octave.clone()), db((low_hz / 72_000.0).sqrt()), 0.8);
            assert_near(pink.band_db(octave), -26.6, 1.0);
        }
    }
}

#[test]
fn a_square_does_not_alias_at_any_pitch() {
    for hz in [61.3, 443.0, 3_011.0, 9_973.0] {
        let (cycle, mut phase) = (Wavetable::square().cycle(hz, top_hz(44_100.0)), Phase::default());
        let spectrum = record(1.0, 44_100.0, || cycle.at(phase.advance(hz / 44_100.0))).windowed_spectrum();
        assert!(spectrum.off_harmonics_db(hz, 6.0) < -70.0, "{hz} Hz");
    }
}
