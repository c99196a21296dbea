//! A band-pass filter for each grain.

use std::f32::consts::{PI, TAU};

use crate::dsp::block::{BLOCK_FRAMES, Block};
use crate::dsp::lanes::LANES;

/// A complex one-pole resonator with unity gain at its centre.
#[derive(Clone, Copy)]
pub struct GrainFilter {
    pole: [f32; 2],
    input_gain: f32,
    state: [f32; 2],
}

impl GrainFilter {
    /// `cycles` is the centre frequency over the sample rate.
    pub fn new(cycles: f32, q: f32) -> Self {
        let (radius, (sine, cosine)) = ((-PI * cycles / q).exp(), (TAU * cycles).sin_cos());
        Self { pole: [radius * cosine, radius * sine], input_gain: 2.0 * (1.0 - radius), state: [0.0; 2] }
    }

    /// How long such a filter takes to fall 60 dB. At a constant Q, low ones ring longest.
    pub fn ring_seconds(hz: f32, q: f32) -> f32 {
        1_000f32.ln() * q / (PI * hz)
    }
}

/// Runs the filters of several grains side by side. A filter needs each result for the next, so SIMD runs
/// across grains and not across time.
pub struct FilterBatch<'a> {
    filters: [Option<&'a mut GrainFilter>; LANES],
    count: usize,
    inputs: [[f32; LANES]; BLOCK_FRAMES],
    gains: [[f32; LANES]; 2],
    sums: [[[f32; LANES]; BLOCK_FRAMES]; 2],
}

impl<'a> FilterBatch<'a> {
    pub fn new() -> Self {
        let zeros = [[0.0; LANES]; BLOCK_FRAMES];
        Self {
            filters: Default::default(),
            count: 0,
            inputs: zeros,
            gains: [[0.0; LANES]; 2],
            sums: [zeros; 2],
        }
    }

    #[inline(always)]
    pub fn add(&mut self, filter: &'a mut GrainFilter, input: &Block, gains: [f32; 2]) {
        let lane = self.count % LANES;
        for (lanes, sample) in self.inputs.iter_mut().zip(input) {
            lanes[lane] = sample * filter.input_gain + crate::dsp::DENORMAL_GUARD;
        }
        [self.gains[0][lane], self.gains[1][lane]] = gains;
        self.filters[lane] = Some(filter);
        self.count += 1;
        if lane + 1 == LANES {
            self.run();
        }
    }

    #[inline(always)]
    fn run(&mut self) {
        let [mut cosine, mut sine, mut real, mut imaginary] = [[0.0; LANES]; 4];
        for (lane, filter) in self.filters.iter().enumerate() {
            if let Some(filter) = filter {
                ([cosine[lane], sine[lane]], [real[lane], imaginary[lane]]) = (filter.pole, filter.state);
            }
        }
        for (frame, input) in self.inputs.iter().enumerate() {
            for lane in 0..LANES {
                (real[lane], imaginary[lane]) = (
                    cosine[lane] * real[lane] - sine[lane] * imaginary[lane] + input[lane],
                    sine[lane] * real[lane] + cosine[lane] * imaginary[lane],
                );
                self.sums[0][frame][lane] += real[lane] * self.gains[0][lane];
                self.sums[1][frame][lane] += real[lane] * self.gains[1][lane];
            }
        }
        for (lane, filter) in self.filters.iter_mut().enumerate() {
            if let Some(filter) = filter.take() {
                filter.state = [real[lane], imaginary[lane]];
            }
        }
        self.gains = [[0.0; LANES]; 2];
    }

    /// Runs what is left, and adds the output of every filter to `sums`.
    #[inline(always)]
    pub fn finish(&mut self, sums: &mut [Block; 2]) {
        self.run();
        for (sum, lanes) in sums.as_flattened_mut().iter_mut().zip(self.sums.as_flattened()) {
            *sum += lanes.iter().sum::<f32>();
        }
    }
}
