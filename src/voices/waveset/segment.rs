//! One pass through one group of wavesets, transformed.

use super::settings::{MAX_FACTOR, Substitute};
use crate::dsp::{Peaks, Phase, Sample, Wavetable, Window, lerp, sine, top_hz};

/// Neighbouring wavesets.
#[derive(Clone, Copy, Default)]
pub struct WavesetGroup {
    pub is_in_second_sample: bool,
    pub start: f64,
    pub frames: f64,
    pub seconds: f64,
    pub wavesets: usize,
    pub peaks: Peaks,
}

impl WavesetGroup {
    pub fn peak(&self) -> f32 {
        self.peaks.up.max(self.peaks.down)
    }
}

#[derive(Clone, Copy, Default)]
pub enum Operation {
    #[default]
    Silent,
    Plain,
    Reversed,
    Inverted,
    Distorted {
        power: f32,
    },
    Substituted(Substitute),
    Harmonics {
        level: f32,
    },
    Enveloped(Window),
    /// The mean of this many groups.
    Averaged(usize),
    /// The second group, at the level of the first.
    Transferred,
    /// A morph from the first group to the second, between these two shares.
    Morphed([f32; 2]),
}

#[derive(Clone, Copy, Default)]
pub struct Segment {
    pub seconds: f64,
    pub operation: Operation,
    pub groups: [WavesetGroup; MAX_FACTOR],
    pub gains: [f32; 2],
    /// The most places that the segment may read at once.
    pub max_reads: usize,
}

impl Segment {
    /// The number of places that the segment would read at once, if it had no limit.
    pub fn wanted_reads(&self) -> usize {
        match self.operation {
            Operation::Harmonics { .. } => 3,
            Operation::Averaged(count) => count,
            Operation::Morphed(_) => 2,
            _ => 1,
        }
    }

    /// Returns the stereo frame a share `phase` of the way through. `step` is the share that one frame takes.
    #[inline]
    pub fn at(&self, phase: f64, step: f64, samples: [&Sample; 2], rate: f32) -> [f32; 2] {
        let read = |group: &WavesetGroup, phase: f64, step: f64| {
            // Rounding must not take a whole position off its sample.
            let position = ((group.start + phase * group.frames) * 1e6).round() / 1e6;
            samples[usize::from(group.is_in_second_sample)]
                .at(position, (step * group.frames * 1e6).round() / 1e6)
        };
        let [first, second, ..] = &self.groups;
        let scaled = |frame: [f32; 2], gain: f32| frame.map(|side| side * gain);
        let sum = |frames: &mut dyn Iterator<Item = [f32; 2]>| {
            frames.fold([0.0; 2], |sum, frame| [sum[0] + frame[0], sum[1] + frame[1]])
        };
        let peak = first.peak().max(1e-6);
        let frame = match self.operation {
            Operation::Silent => [0.0; 2],
            Operation::Plain => read(first, phase, step),
            Operation::Reversed => read(first, 1.0 - phase, step),
            Operation::Inverted => read(first, phase, step)
                .map(|side| if side < 0.0 { -first.peaks.down } else { first.peaks.up } - side),
            Operation::Distorted { power } => read(first, phase, step)
                .map(|side| (peak * (side.abs() / peak).min(1.0).powf(power)).copysign(side)),
            Operation::Substituted(wave) => {
                [first.peak()
                    * substitute(wave, phase * first.wavesets as f64, step * first.wavesets as f64, rate);
                    2]
            }
            Operation::Harmonics { level } => {
                let layers = [(1.0, 1.0), (2.0, level), (3.0, level * level)];
                let mut layers = layers
                    .into_iter()
                    .take(self.max_reads)
                    .map(|(speed, gain)| scaled(read(first, (speed * phase).fract(), speed * step), gain));
                scaled(sum(&mut layers), 1.0 / (1.0 + level))
            }
            Operation::Enveloped(window) => scaled(read(first, phase, step), window.at(phase as f32)),
            Operation::Averaged(count) => {
                let reads = count.min(self.max_reads).max(1);
                let mut layers =
                    (0..reads).map(|layer| read(&self.groups[layer * count / reads], phase, step));
                scaled(sum(&mut layers), 1.0 / reads as f32)
            }
            Operation::Transferred => {
                scaled(read(second, phase, step), first.peak() / second.peak().max(1e-3))
            }
            Operation::Morphed([from, to]) => {
                let [a, b] = [first, second].map(|group| read(group, phase, step));
                let share = lerp(from, to, phase as f32);
                [0, 1].map(|side| lerp(a[side], b[side], share))
            }
        };
        [0, 1].map(|side| frame[side] * self.gains[side])
    }
}

fn substitute(wave: Substitute, cycles: f64, step: f64, rate: f32) -> f32 {
    let (phase, hz) = (Phase::from_cycles(cycles.fract() as f32), step as f32 * rate);
    match wave {
        Substitute::Sine => sine(phase) * f32::from(hz < top_hz(rate)),
        Substitute::Saw => Wavetable::saw().cycle(hz, top_hz(rate)).at(phase),
        Substitute::Square => Wavetable::square().cycle(hz, top_hz(rate)).at(phase),
    }
}
