//! Transforms and sums that the stages of a fit share.

use std::cell::RefCell;

use realfft::RealFftPlanner;
pub use realfft::num_complex::Complex32;
use rustfft::FftPlanner;

use crate::dsp::{LANES, fast};

/// Every recording is brought to this rate.
pub const RATE: f32 = 48_000.0;

pub fn frames_in(seconds: f32) -> usize {
    (seconds * RATE).round() as usize
}

/// Plans each size of transform once. No transform is scaled.
pub struct Transforms {
    real: RefCell<RealFftPlanner<f32>>,
    complex: RefCell<FftPlanner<f32>>,
}

impl Transforms {
    pub fn new() -> Self {
        Self { real: RealFftPlanner::new().into(), complex: FftPlanner::new().into() }
    }

    /// The signal is padded to `size`, which must be even.
    pub fn forward(&self, mut signal: Vec<f32>, size: usize) -> Vec<Complex32> {
        signal.resize(size, 0.0);
        let plan = self.real.borrow_mut().plan_fft_forward(size);
        let mut bins = plan.make_output_vec();
        plan.process(&mut signal, &mut bins).expect("the lengths are the plan's");
        bins
    }

    pub fn inverse(&self, mut bins: Vec<Complex32>) -> Vec<f32> {
        let last = bins.len() - 1;
        bins[0].im = 0.0;
        bins[last].im = 0.0;
        let plan = self.real.borrow_mut().plan_fft_inverse(2 * last);
        let mut signal = plan.make_output_vec();
        plan.process(&mut bins, &mut signal).expect("the lengths are the plan's, and the ends are real");
        signal
    }

    pub fn inverse_complex(&self, bins: &mut [Complex32]) {
        self.complex.borrow_mut().plan_fft_inverse(bins.len()).process(bins);
    }

    /// A filter with no delay, from its gain at each frequency.
    pub fn filter(&self, signal: &[f32], gain: impl Fn(f32) -> f32) -> Vec<f32> {
        let size = padded_size(signal.len());
        let mut bins = self.forward(signal.to_vec(), size);
        for (index, bin) in bins.iter_mut().enumerate() {
            *bin *= gain(index as f32 * RATE / size as f32) / size as f32;
        }
        let mut filtered = self.inverse(bins);
        filtered.truncate(signal.len());
        filtered
    }
}

/// A size of transform with room for a narrow filter to ring on either side.
pub fn padded_size(frames: usize) -> usize {
    (frames + frames_in(0.15)).next_power_of_two()
}

/// Sums that give the total of any stretch of values at once.
pub struct RunningSum(Vec<f64>);

impl RunningSum {
    pub fn new(values: impl IntoIterator<Item = f32>) -> Self {
        let sums = values.into_iter().scan(0.0, |sum, value| {
            *sum += f64::from(value);
            Some(*sum)
        });
        Self([0.0].into_iter().chain(sums).collect())
    }

    /// The sum of the values before a position, which need not be whole or in range.
    pub fn before(&self, position: f32) -> f64 {
        let position = position.clamp(0.0, (self.0.len() - 1) as f32);
        let index = position as usize;
        let next = self.0.get(index + 1).unwrap_or(&self.0[index]);
        self.0[index] + f64::from(position.fract()) * (next - self.0[index])
    }

    pub fn between(&self, from: f32, to: f32) -> f32 {
        (self.before(to) - self.before(from)) as f32
    }

    /// The mean of the values within `reach` of an index, as far as there are any.
    pub fn mean_around(&self, index: usize, reach: usize) -> f32 {
        let (from, to) = (index.saturating_sub(reach), (index + reach + 1).min(self.0.len() - 1));
        ((self.0[to] - self.0[from]) / (to - from) as f64) as f32
    }
}

pub fn dot(a: &[f32], b: &[f32]) -> f32 {
    let length = a.len().min(b.len());
    let ((a, a_rest), (b, b_rest)) = (a[..length].as_chunks::<LANES>(), b[..length].as_chunks::<LANES>());
    let sums = fast::vectorized(
        #[inline(always)]
        || {
            let mut sums = [0.0; LANES];
            for (a, b) in a.iter().zip(b) {
                for lane in 0..LANES {
                    sums[lane] += a[lane] * b[lane];
                }
            }
            sums
        },
    );
    sums.iter().sum::<f32>() + a_rest.iter().zip(b_rest).map(|(a, b)| a * b).sum::<f32>()
}

pub fn energy(signal: &[f32]) -> f32 {
    dot(signal, signal)
}

/// How many frames hold a share of the energy.
pub fn frames_holding_energy(signal: &[f32], share: f32) -> usize {
    let sums = RunningSum::new(signal.iter().map(|sample| sample * sample)).0;
    sums.partition_point(|&sum| sum < f64::from(share) * sums[signal.len()])
}

pub fn peak(signal: &[f32]) -> f32 {
    signal.iter().fold(0.0, |peak, sample| sample.abs().max(peak))
}

pub fn difference(a: &[f32], b: &[f32]) -> Vec<f32> {
    a.iter().zip(b).map(|(a, b)| a - b).collect()
}

pub fn power_to_db(power: f32) -> f32 {
    10.0 * power.max(1e-30).log10()
}

/// Rounds so that the preset stays readable.
pub fn rounded(value: f32, decimals: i32) -> f32 {
    let scale = 10_f64.powi(decimals);
    ((f64::from(value) * scale).round() / scale) as f32 + 0.0
}

/// Rounds to a number of significant digits.
pub fn significant(value: f32, digits: i32) -> f32 {
    rounded(value, digits - 1 - value.abs().max(1e-9).log10().floor() as i32)
}
