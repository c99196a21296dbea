//! The claims that the primitives make about themselves.

use fearless_simd::{Level, dispatch};

use super::measure::{Sound, assert_near, db};
use crate::dsp::{
    MAX_OSCILLATORS, OscillatorBank, OscillatorValues, Phase, PinkNoise, Wavetable, WhiteNoise, sine, top_hz,
};

pub fn instruction_sets() -> Vec<Level> {
    #[cfg(target_arch = "x86_64")]
    let avx2 = Level::new().as_avx2().map(Level::Avx2);
    #[cfg(not(target_arch = "x86_64"))]
    let avx2 = None;
    [Level::new(), Level::baseline()].into_iter().chain(avx2).collect()
}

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
        let white = record(10.0, rate, || white.next()).spectrum();
        let pink = record(10.0, rate, || pink.next()).spectrum();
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
        let cycle = Wavetable::square().cycle(hz, top_hz(44_100.0));
        let mut phase = Phase::default();
        let spectrum = record(1.0, 44_100.0, || cycle.at(phase.advance(hz / 44_100.0))).windowed_spectrum();
        assert!(spectrum.off_harmonics_db(hz, 6.0) < -70.0, "{hz} Hz");
    }
}

#[test]
fn the_oscillator_bank_is_its_sum_of_sines_on_every_instruction_set_here() {
    let partials = [0.5, 0.3, 0.0, 0.1, 0.05, 0.02];
    let steps = [0.000_7, 0.013, 0.1];
    for level in instruction_sets() {
        let mut bank = OscillatorBank::default();
        let mut targets = OscillatorValues::ZERO;
        let mut samples = Vec::new();
        for (index, step) in [0, 17, 95].into_iter().zip(steps) {
            targets.steps[index] = step;
            targets.gains[0][index] = 1.0;
        }
        for block in 0..20 {
            bank.ramp_to(MAX_OSCILLATORS, if block == 0 { 0 } else { 32 }, &targets, 32);
            samples.extend(dispatch!(level, simd => bank.render(simd, MAX_OSCILLATORS, &partials, 0.45))[0]);
        }
        for (frame, sample) in samples.into_iter().enumerate().skip(32) {
            let sines = steps
                .iter()
                .flat_map(|step| (1..).zip(partials).map(move |(n, level)| (n as f32 * step, level)));
            let expected: f32 = sines
                .filter(|(step, _)| *step < 0.45)
                .map(|(step, level)| {
                    level * (std::f32::consts::TAU * (step * (frame + 1) as f32).fract()).sin()
                })
                .sum();
            assert_near(sample, expected, 2e-4);
        }
    }
}
