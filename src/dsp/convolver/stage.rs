//! Convolution of one channel with one stretch of an impulse response, by overlap-save in equal partitions.

use std::sync::Arc;

use realfft::num_complex::Complex;
use realfft::{ComplexToReal, RealFftPlanner, RealToComplex};

use crate::dsp::{PagedSamples, fast};

/// The length of the direct part and of the short partitions.
pub const STEP_FRAMES: usize = 64;

/// A stage's stretch starts one partition into the response, which hides the wait for each partition of the input.
pub struct Stage {
    frames: usize,
    forward: Arc<dyn RealToComplex<f32>>,
    inverse: Arc<dyn ComplexToReal<f32>>,
    /// The spectrum of each partition of the response: its real parts, and then its imaginary parts.
    response: PagedSamples,
    /// The spectra of the input's partitions, which wrap round.
    history: PagedSamples,
    /// The spectrum of the next output.
    sum: Box<[f32]>,
    /// The last partition of the input, and the one that is arriving.
    input: Box<[f32]>,
    /// The last inverse transform, whose second half is being played.
    output: Box<[f32]>,
    samples: Box<[f32]>,
    bins: Box<[Complex<f32>]>,
    scratch: Box<[Complex<f32>]>,
    steps: usize,
    /// How many partitions of the response have been transformed.
    transformed: usize,
}

impl Stage {
    /// Makes a stage with partitions of `frames`, up to the frame `end` of the response.
    pub fn new(frames: usize, end: usize, planner: &mut RealFftPlanner<f32>) -> Self {
        let (forward, inverse) = (planner.plan_fft_forward(2 * frames), planner.plan_fft_inverse(2 * frames));
        let (zeros, spectrum) = (|length: usize| Box::from(vec![0.0; length]), 2 * (frames + 1));
        let partitions = end.div_ceil(frames).max(2) - 1;
        Self {
            frames,
            response: PagedSamples::new(partitions * spectrum),
            history: PagedSamples::new(partitions * spectrum),
            sum: zeros(spectrum),
            input: zeros(2 * frames),
            output: zeros(2 * frames),
            samples: zeros(2 * frames),
            bins: forward.make_output_vec().into(),
            scratch: vec![Complex::ZERO; forward.get_scratch_len().max(inverse.get_scratch_len())].into(),
            forward,
            inverse,
            steps: 0,
            transformed: 0,
        }
    }

    pub fn make_resident(&mut self) {
        self.response.make_resident();
        self.history.make_resident();
    }

    pub fn clear(&mut self) {
        [&mut self.sum, &mut self.input, &mut self.output].into_iter().for_each(|buffer| buffer.fill(0.0));
        self.steps = 0;
        self.transformed = 0;
    }

    /// Convolves one step of the input, and adds the next step of the output to `next`. `response` must be filled
    /// in up to two partitions past the time that has passed.
    pub fn step(&mut self, input: &[f32], response: &[f32], next: &mut [f32]) {
        let (steps, size) = (self.frames / STEP_FRAMES, self.sum.len());
        let (arriving, step) = (self.steps / steps, self.steps % steps);
        let (slots, partitions) =
            (self.history.len() / size, response.len().div_ceil(self.frames).saturating_sub(1));
        self.input[self.frames + step * STEP_FRAMES..][..STEP_FRAMES].copy_from_slice(input);
        self.steps += 1;

        // Each step does its share of the products with the earlier input.
        let count = partitions.min(slots).min(arriving + 1);
        for partition in (1 + step..count).step_by(steps) {
            self.add_product(partition, (arriving - partition) % slots, response);
        }
        if step + 1 == steps {
            self.samples.copy_from_slice(&self.input);
            self.input.copy_within(self.frames.., 0);
            self.transform();
            split(&self.bins, &mut self.history[arriving % slots * size..][..size]);
            if count > 0 {
                self.add_product(0, arriving % slots, response);
            }
            self.finish_partition();
        }
        let played = &self.output[self.frames + self.steps % steps * STEP_FRAMES..];
        next.iter_mut().zip(played).for_each(|(next, sample)| *next += sample);
    }

    fn transform(&mut self) {
        // The transform fails only for buffers of the wrong length.
        let _ = self.forward.process_with_scratch(&mut self.samples, &mut self.bins, &mut self.scratch);
    }

    fn add_product(&mut self, partition: usize, slot: usize, response: &[f32]) {
        let size = self.sum.len();
        while self.transformed <= partition {
            let stretch = response.iter().skip((self.transformed + 1) * self.frames).take(self.frames);
            self.samples.fill(0.0);
            self.samples
                .iter_mut()
                .zip(stretch)
                .for_each(|(own, sample)| *own = sample / (2 * self.frames) as f32);
            self.transform();
            split(&self.bins, &mut self.response[self.transformed * size..][..size]);
            self.transformed += 1;
        }
        let [(a, b), (c, d)] = [&self.response[partition * size..], &self.history[slot * size..]]
            .map(|spectra| spectra[..size].split_at(size / 2));
        let (reals, imaginaries) = self.sum.split_at_mut(size / 2);
        fast::vectorized(
            #[inline(always)]
            || {
                let factors = a.iter().zip(b).zip(c.iter().zip(d));
                for ((real, imaginary), ((a, b), (c, d))) in reals.iter_mut().zip(imaginaries).zip(factors) {
                    *real += a * c - b * d;
                    *imaginary += a * d + b * c;
                }
            },
        );
    }

    fn finish_partition(&mut self) {
        let (reals, imaginaries) = self.sum.split_at(self.bins.len());
        for ((bin, &real), &imaginary) in self.bins.iter_mut().zip(reals).zip(imaginaries) {
            *bin = Complex::new(real, imaginary);
        }
        self.sum.fill(0.0);
        // The first and the last bin are real, as the transform requires.
        let _ = self.inverse.process_with_scratch(&mut self.bins, &mut self.output, &mut self.scratch);
    }
}

fn split(bins: &[Complex<f32>], spectrum: &mut [f32]) {
    let (reals, imaginaries) = spectrum.split_at_mut(bins.len());
    for ((real, imaginary), bin) in reals.iter_mut().zip(imaginaries).zip(bins) {
        *real = bin.re;
        *imaginary = bin.im;
    }
}
