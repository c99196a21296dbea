//! Band-limited waveforms, read from tables.

use std::f32::consts::PI;
use std::sync::LazyLock;

use realfft::RealFftPlanner;

use super::Phase;

/// One waveform, tabulated with ever more harmonics, so that each pitch can have all the
/// harmonics that fit below the top of hearing and none that would alias.
pub struct Wavetable {
    /// Ordered by number of harmonics, from none up.
    cycles: Vec<Cycle>,
}

impl Wavetable {
    /// Sums sines whose levels are `amplitude(1)` to `amplitude(harmonics)`. This allocates.
    fn new(harmonics: usize, amplitude: impl Fn(usize) -> f32) -> Self {
        let mut planner = RealFftPlanner::new();
        // Steps of an eighth lose no more than the top two semitones of the spectrum.
        let counts = std::iter::successors(Some(0), |&count: &usize| {
            (count < harmonics).then(|| (count + 1 + count / 8).min(harmonics))
        });
        Self { cycles: counts.map(|count| Cycle::new(count, &amplitude, &mut planner)).collect() }
    }

    /// Swings between -1 and 1. The first call allocates.
    pub fn square() -> &'static Self {
        static SQUARE: LazyLock<Wavetable> =
            LazyLock::new(|| Wavetable::new(511, |n| (n % 2) as f32 * 4.0 / (PI * n as f32)));
        &SQUARE
    }

    /// Falls from 1 to -1. The first call allocates.
    pub fn saw() -> &'static Self {
        static SAW: LazyLock<Wavetable> = LazyLock::new(|| Wavetable::new(640, |n| 2.0 / (PI * n as f32)));
        &SAW
    }

    /// The fullest cycle that has nothing above `top_hz` when played at `hz`.
    pub fn cycle(&self, hz: f32, top_hz: f32) -> &Cycle {
        &self.cycles[self.fullest(top_hz / hz.abs())]
    }

    /// The index of the cycle with the most harmonics up to `fitting`.
    #[inline]
    fn fullest(&self, fitting: f32) -> usize {
        let (fitting, last) = (fitting as usize, self.cycles.len() - 1);
        if fitting >= self.cycles[last].harmonics {
            last
        } else {
            self.cycles.partition_point(|cycle| cycle.harmonics <= fitting) - 1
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
    fn new(harmonics: usize, amplitude: impl Fn(usize) -> f32, planner: &mut RealFftPlanner<f32>) -> Self {
        // Long enough that straight lines between the points add nothing audible.
        let length = (32 * harmonics).next_power_of_two().clamp(512, 4096);
        let transform = planner.plan_fft_inverse(length);
        let mut spectrum = transform.make_input_vec();
        for (harmonic, bin) in spectrum.iter_mut().enumerate().skip(1).take(harmonics) {
            bin.im = -0.5 * amplitude(harmonic);
        }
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
}
