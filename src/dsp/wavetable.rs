//! Band-limited waveforms, read from tables.

use std::f32::consts::PI;
use std::sync::LazyLock;

use fearless_simd::prelude::*;
use fearless_simd::{f32x16, i32x16};
use realfft::RealFftPlanner;
use realfft::num_complex::Complex;

use super::Phase;
use super::lanes::{LANES, load};

/// One waveform, tabulated with ever more harmonics, so that each pitch can have all the
/// harmonics that fit below the top of hearing and none that would alias.
pub struct Wavetable {
    /// The cycles, ordered by number of harmonics from none up.
    cycles: Vec<Cycle>,
}

impl Wavetable {
    /// Sums sines whose levels are `amplitude(1)` to `amplitude(harmonics)`. This function allocates.
    fn new(harmonics: usize, amplitude: impl Fn(usize) -> f32) -> Self {
        let bin =
            |harmonic: usize| Complex::new(0.0, if harmonic == 0 { 0.0 } else { -0.5 * amplitude(harmonic) });
        Self::of_spectrum(&(0..=harmonics).map(bin).collect::<Vec<_>>())
    }

    /// Tabulates a loop of points that are joined by straight lines. This function allocates.
    pub fn of_drawing(points: &[f32]) -> Self {
        let mut transform: Vec<_> =
            points.iter().map(|point| Complex::from(point / points.len() as f32)).collect();
        rustfft::FftPlanner::new().plan_fft_forward(points.len()).process(&mut transform);
        // The spectrum of the points repeats, and the lines between them filter it.
        let bin = |harmonic: usize| {
            let angle = (PI * harmonic as f32 / points.len() as f32).max(1e-6);
            transform
                .get(harmonic % points.len().max(1))
                .map_or(Complex::ZERO, |bin| bin * (angle.sin() / angle).powi(2))
        };
        Self::of_spectrum(&(0..=511).map(bin).collect::<Vec<_>>())
    }

    fn of_spectrum(bins: &[Complex<f32>]) -> Self {
        let harmonics = bins.len() - 1;
        let mut planner = RealFftPlanner::new();
        // Steps of an eighth lose no more than the top two semitones of the spectrum.
        let counts = std::iter::successors(Some(0), |&count: &usize| {
            (count < harmonics).then(|| (count + 1 + count / 8).min(harmonics))
        });
        Self { cycles: counts.map(|count| Cycle::new(&bins[..=count], &mut planner)).collect() }
    }

    /// A square wave that swings between -1 and 1. The first call allocates.
    pub fn square() -> &'static Self {
        static SQUARE: LazyLock<Wavetable> =
            LazyLock::new(|| Wavetable::new(511, |n| (n % 2) as f32 * 4.0 / (PI * n as f32)));
        &SQUARE
    }

    /// A triangle wave that rises from 0, and swings between -1 and 1. The first call allocates.
    pub fn triangle() -> &'static Self {
        static TRIANGLE: LazyLock<Wavetable> =
            LazyLock::new(|| Wavetable::new(255, |n| [0.0, 8.0, 0.0, -8.0][n % 4] / (PI * n as f32).powi(2)));
        &TRIANGLE
    }

    /// A saw wave that falls from 1 to -1. The first call allocates.
    pub fn saw() -> &'static Self {
        static SAW: LazyLock<Wavetable> = LazyLock::new(|| Wavetable::new(640, |n| 2.0 / (PI * n as f32)));
        &SAW
    }

    /// The fullest cycle that has nothing above `top_hz` when played at `hz`.
    pub fn cycle(&self, hz: f32, top_hz: f32) -> &Cycle {
        self.with_harmonics(top_hz / hz.abs())
    }

    /// The cycle with the most harmonics up to `fitting`.
    #[inline]
    pub fn with_harmonics(&self, fitting: f32) -> &Cycle {
        let fitting = fitting as usize;
        let last = &self.cycles[self.cycles.len() - 1];
        if fitting >= last.harmonics {
            last
        } else {
            &self.cycles[self.cycles.partition_point(|cycle| cycle.harmonics <= fitting) - 1]
        }
    }
}

pub struct Cycle {
    harmonics: usize,
    index_bits: u32,
    /// Each sample, with the step to the next one.
    points: Box<[[f32; 2]]>,
}

impl Cycle {
    fn new(bins: &[Complex<f32>], planner: &mut RealFftPlanner<f32>) -> Self {
        let harmonics = bins.len() - 1;
        // The table is long enough that straight lines between the points add nothing audible.
        let length = (32 * harmonics).next_power_of_two().clamp(512, 4096);
        let transform = planner.plan_fft_inverse(length);
        let mut spectrum = transform.make_input_vec();
        spectrum[..bins.len()].copy_from_slice(bins);
        spectrum[0].im = 0.0;
        let mut samples = transform.make_output_vec();
        transform.process(&mut spectrum, &mut samples).expect("the buffers came from the transform");
        let points = (0..length).map(|i| [samples[i], samples[(i + 1) % length] - samples[i]]);
        Self { harmonics, index_bits: length.ilog2(), points: points.collect() }
    }

    #[inline]
    pub fn at(&self, phase: Phase) -> f32 {
        let [sample, step] = self.points[(phase.bits() >> (32 - self.index_bits)) as usize];
        let fraction = ((phase.bits() << self.index_bits) >> 8) as i32 as f32 / (1 << 24) as f32;
        sample + step * fraction
    }

    #[inline(always)]
    pub(super) fn at_each<S: Simd>(&self, simd: S, cycles: f32x16<S>) -> f32x16<S> {
        let positions = cycles * self.points.len() as i32 as f32;
        let whole = positions.floor();
        let last = self.points.len().saturating_sub(1);
        let mut pairs = [[0.0; 2]; LANES];
        for (pair, index) in pairs.iter_mut().zip(whole.to_int::<i32x16<S>>().to_array()) {
            *pair = self.points[index as usize & last];
        }
        let (samples, steps) =
            load(simd, pairs.as_flattened(), 0).deinterleave(load(simd, pairs.as_flattened(), LANES));
        steps.mul_add(positions - whole, samples)
    }
}
