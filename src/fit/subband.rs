//! One range of frequencies, moved down and thinned to a low sample rate, where modes are cheap to try.

use std::ops::Range;

use super::signal::{Complex32, RATE, RunningSum, Transforms};
use super::time_axis::TimeAxis;
use crate::dsp::smoothstep;

/// At 0.5 the weighted band would be level from start to end, and its attack would count for too little.
const WEIGHT_EXPONENT: f32 = 0.33;
/// The weights stop growing this far under the band's peak: 55 dB.
const WEIGHT_FLOOR: f32 = 3e-6;
/// The weights also ignore any power under -75 dBFS.
const SILENT_POWER: f32 = 3e-8;

/// Which modes a band is searched for.
#[derive(Clone)]
pub struct BandSpec {
    pub hz: Range<f32>,
    pub decimation: usize,
}

/// A band whose signals are weighted to rise as it dies away. Without the weights the loud start alone would settle the
/// decays, and the tail would be left to the noise.
pub struct Subband {
    pub hz: Range<f32>,
    pub rate: f32,
    /// The frequency that has been moved to zero.
    pub shift_hz: f32,
    /// The signal that the modes have yet to explain.
    pub residual: Vec<f32>,
    /// The weights, times the envelope that the modes share.
    pub window: Vec<f32>,
    /// The real time of each sample.
    pub seconds: Vec<f32>,
    /// The recording's weighted energy by frequency, and its bins in a hertz.
    spectrum: (RunningSum, f32),
}

impl Subband {
    /// The spectra are on the `axis`.
    pub fn new(
        spec: &BandSpec,
        recording: &[Complex32],
        residual: &[Complex32],
        axis: &TimeAxis,
        transforms: &Transforms,
    ) -> Self {
        let rate = RATE / spec.decimation as f32;
        let bin_hz = 0.5 * RATE / (recording.len() - 1) as f32;
        let margin_hz = 0.5 * (0.5 * rate - (spec.hz.end - spec.hz.start));
        let first_bin = ((spec.hz.start - margin_hz).max(0.0) / bin_hz) as usize;
        let shift_hz = first_bin as f32 * bin_hz;
        let frames = axis.frames().div_ceil(spec.decimation);
        let extract = |spectrum: &[Complex32]| {
            let (low_margin, high_margin) = (spec.hz.start - shift_hz, shift_hz + 0.5 * rate - spec.hz.end);
            let bin = |index: usize| {
                let hz = index as f32 * bin_hz;
                let rise =
                    if spec.hz.start > 100.0 { smoothstep((hz / low_margin - 0.2) / 0.65) } else { 1.0 };
                let gain = rise * smoothstep((0.5 * rate - hz) / (0.8 * high_margin)) * bin_hz / RATE;
                spectrum.get(first_bin + index).map_or(Complex32::ZERO, |bin| bin * gain)
            };
            let mut signal =
                transforms.inverse((0..=(spectrum.len() - 1) / spec.decimation).map(bin).collect());
            signal.truncate(frames);
            signal
        };
        let (mut recording, mut residual) = (extract(recording), extract(residual));
        let mut window = weights(&recording, rate);
        for (index, weight) in window.iter_mut().enumerate() {
            let (envelope, pace) = axis.envelope_and_pace(index * spec.decimation, spec.decimation);
            *weight *= pace.sqrt();
            recording[index] *= *weight;
            residual[index] *= *weight;
            *weight *= envelope;
        }
        let size = frames.next_power_of_two().max(512);
        let energies =
            transforms.forward(recording, size).into_iter().map(|bin| 2.0 * bin.norm_sqr() / size as f32);
        Self {
            hz: spec.hz.clone(),
            rate,
            shift_hz,
            residual,
            window,
            seconds: (0..frames).map(|index| axis.seconds_at(index * spec.decimation)).collect(),
            spectrum: (RunningSum::new(energies), size as f32 / rate),
        }
    }

    /// The recording's weighted energy within `reach_hz` of a frequency.
    pub fn energy_around(&self, hz: f32, reach_hz: f32) -> f32 {
        let (energies, bins_per_hz) = &self.spectrum;
        let [from, to] =
            [-reach_hz, reach_hz].map(|offset| (hz + offset - self.shift_hz) * bins_per_hz + 0.5);
        energies.between(from, to)
    }

    /// How many samples it takes a mode to fall by `nepers`.
    pub fn frames_to_fall(&self, nepers: f32, loss: f32) -> usize {
        self.seconds.partition_point(|seconds| seconds * loss < nepers)
    }
}

fn weights(signal: &[f32], rate: f32) -> Vec<f32> {
    let powers = RunningSum::new(signal.iter().map(|sample| sample * sample));
    let mut levels: Vec<_> = (0..signal.len())
        .map(|index| powers.mean_around(index, (0.004 * rate) as usize + index / 6))
        .collect();
    levels.iter_mut().rev().fold(0.0, |later, level| {
        *level = level.max(later);
        *level
    });
    let floor = (WEIGHT_FLOOR * levels[0]).max(SILENT_POWER);
    levels.iter().map(|level| ((levels[0] + floor) / (level + floor)).powf(WEIGHT_EXPONENT)).collect()
}
