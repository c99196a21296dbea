//! A recording, prepared for grains to read at any speed.
//!
//! The buffer is a mipmap. Each level has an octave less treble than the level before, and twice the rate that its
//! treble needs.

use std::f64::consts::TAU;
use std::sync::LazyLock;

use fearless_simd::prelude::*;
use fearless_simd::{Level, dispatch, f32x16};

use super::interpolation::{MARGIN, response};
use crate::dsp::PagedSamples;
use crate::dsp::fir::{correlate, kaiser, low_pass};
use crate::dsp::lanes::LANES;

/// A level filters this many of its input samples at a time, so the way in which they arrive changes nothing.
const RUN: usize = 64;
/// How many samples of the lower rate each filter reaches to either side.
const REACH: usize = 32;
const HISTORY: usize = 4 * REACH;
/// Both filters are flat to 0.43 of the lower rate, and 70 dB down at half of it.
const CUTOFF: f64 = 0.466;
const KAISER_BETA: f64 = 6.8;
/// A circular level repeats its start after its end for this long, so that one read need not wrap.
const OVERLAP: usize = 6_144;
/// This many levels reduce the longest sample to a few thousand frames.
const MAX_LEVELS: u32 = 17;
/// The limit is twenty minutes at 48 kHz. A longer sound has a higher rate, and does without its highest octaves.
const MAX_FRAMES: usize = 57_600_000;

/// Each filter's even and odd phase, from the oldest sample to the newest.
struct Filters {
    doubling: [[f32; 2 * REACH]; 2],
    halving: [[f32; 2 * REACH]; 2],
}

static FILTERS: LazyLock<Filters> = LazyLock::new(|| {
    const POINTS: u32 = 1_024;
    let frequencies = (0..POINTS).map(|point| (f64::from(point) + 0.5) / f64::from(POINTS) * CUTOFF);
    let gains: Vec<_> = frequencies.map(|frequency| (frequency, 1.0 / response(0.5 * frequency))).collect();
    let emphasised = |time: f64| {
        let sum: f64 = gains.iter().map(|(frequency, gain)| gain * (TAU * frequency * time).cos()).sum();
        2.0 * CUTOFF * sum / f64::from(POINTS)
    };
    let phases = |shifts: [f64; 2], filter: &dyn Fn(f64) -> f64| {
        shifts.map(|shift| {
            std::array::from_fn(|tap| {
                let time = tap as f64 + 1.0 - REACH as f64 - shift;
                (filter(time) * kaiser(time / REACH as f64, KAISER_BETA)) as f32
            })
        })
    };
    Filters {
        doubling: phases([0.0, 0.5], &emphasised),
        halving: phases([0.0, 0.5], &|time| 0.5 * low_pass(time, CUTOFF)),
    }
});

/// One level of one channel.
struct MipLevel {
    /// The samples that have been filtered, and then `waiting` samples that have not.
    input: [f32; HISTORY + RUN],
    waiting: usize,
    runs: u64,
    samples: PagedSamples,
    /// The length without the overlap, if the level is circular.
    period: usize,
}

impl MipLevel {
    fn new(length: usize, period: usize) -> Self {
        Self { input: [0.0; _], waiting: 0, runs: 0, samples: PagedSamples::new(length), period }
    }

    /// Stores a run at twice its rate, and returns it at half its rate.
    #[inline(always)]
    fn filter_run<S: Simd>(&mut self, simd: S) -> [f32; RUN / 2] {
        let filters = &*FILTERS;
        let zero = f32x16::splat(simd, 0.0);
        let mut phases = [[zero; RUN / LANES]; 2];
        let mut doubled = [0.0; 2 * RUN];
        for (sums, taps) in phases.iter_mut().zip(&filters.doubling) {
            correlate(simd, &self.input[HISTORY + 1 - taps.len()..], taps, sums);
        }
        for (vector, pair) in doubled.as_chunks_mut::<{ 2 * LANES }>().0.iter_mut().enumerate() {
            let (early, late) = phases[0][vector].interleave(phases[1][vector]);
            early.store_slice(&mut pair[..LANES]);
            late.store_slice(&mut pair[LANES..]);
        }
        let start = (self.runs * doubled.len() as u64 % self.period as u64) as usize;
        for start in [start, start.saturating_add(self.period)] {
            if let Some(place) = self.samples.get_mut(start..).and_then(<[f32]>::first_chunk_mut) {
                *place = doubled;
            }
        }

        let mut sums = [zero; RUN / 2 / LANES];
        let mut halved = [0.0; RUN / 2];
        for (first, taps) in [2, 1].into_iter().zip(&filters.halving) {
            let mut every_other = [0.0; (HISTORY + RUN) / 2 - 1];
            for (index, sample) in every_other.iter_mut().enumerate() {
                *sample = self.input[first + 2 * index];
            }
            correlate(simd, &every_other, taps, &mut sums);
        }
        for (sum, place) in sums.iter().zip(halved.as_chunks_mut::<LANES>().0) {
            sum.store_slice(place);
        }
        self.input.copy_within(RUN.., 0);
        self.waiting = 0;
        self.runs += 1;
        halved
    }
}

fn push(levels: &mut [MipLevel], mut samples: &[f32]) {
    let Some((level, lower)) = levels.split_first_mut() else { return };
    while !samples.is_empty() {
        let (now, later) = samples.split_at(samples.len().min(RUN - level.waiting));
        level.input[HISTORY + level.waiting..][..now.len()].copy_from_slice(now);
        level.waiting += now.len();
        samples = later;
        if level.waiting == RUN {
            push(lower, &dispatch!(Level::new(), simd => level.filter_run(simd)));
        }
    }
}

/// Positions are in frames of the recording, and steps in those frames for each frame of the output.
pub struct GrainBuffer {
    /// The levels of one channel, or of the left and the right.
    channels: Vec<Vec<MipLevel>>,
    /// The first level that is stored.
    top: usize,
}

/// Where to read in a level.
pub struct BufferView<'a> {
    pub left: &'a [f32],
    pub right: Option<&'a [f32]>,
    pub index: f64,
    /// The level's samples for each frame of the recording.
    pub scale: f64,
}

impl GrainBuffer {
    /// Returns the size of a buffer, which is four times that of its recording unless that is very long.
    pub fn bytes_of_recording(channels: usize, frames: usize) -> usize {
        4 * channels * (frames >> top_level(frames)) * size_of::<f32>()
    }

    /// Prepares a recording. `sample` takes a channel and a frame.
    pub fn of_recording(channels: usize, frames: usize, sample: impl Fn(usize, usize) -> f32) -> Self {
        let top = top_level(frames);
        let channel = |channel: usize| {
            let length =
                |level: usize| if level < top { 0 } else { 2 * (frames >> level) + 6 * HISTORY + MARGIN };
            let count = (frames.max(1).ilog2() + 1).min(MAX_LEVELS) as usize;
            let mut levels: Vec<_> =
                (0..count).map(|level| MipLevel::new(length(level), usize::MAX)).collect();
            for start in (0..frames).step_by(RUN) {
                let at = |frame: usize| if frame < frames { sample(channel, frame) } else { 0.0 };
                push(&mut levels, &std::array::from_fn::<_, RUN, _>(|frame| at(start + frame)));
            }
            (0..count).for_each(|level| push(&mut levels[level..], &[0.0; HISTORY + RUN]));
            levels
        };
        Self { channels: (0..channels).map(channel).collect(), top }
    }

    /// Makes a stereo buffer that keeps the last `frames` that are pushed, for steps up to `max_step`.
    pub fn circular(frames: usize, max_step: f64) -> Self {
        LazyLock::force(&FILTERS);
        let level = |level: usize| {
            let period = ((2 * frames) >> level).max(OVERLAP).next_multiple_of(2 * RUN);
            MipLevel::new(period + OVERLAP, period)
        };
        let channel = |_| (0..=level_for(max_step)).map(level).collect();
        Self { channels: (0..2).map(channel).collect(), top: 0 }
    }

    pub fn make_resident(&mut self) {
        self.channels.iter_mut().flatten().for_each(|level| level.samples.make_resident());
    }

    pub fn is_stereo(&self) -> bool {
        self.channels.len() > 1
    }

    pub fn bytes(&self) -> usize {
        self.channels.iter().flatten().map(|level| size_of_val(&*level.samples)).sum()
    }

    pub fn push(&mut self, channels: [&[f32]; 2]) {
        self.channels.iter_mut().zip(channels).for_each(|(levels, samples)| push(levels, samples));
    }

    /// Returns how much silence must be pushed before a circular buffer holds nothing else.
    pub fn frames_to_empty(&self) -> usize {
        let levels = self.channels[0].iter().enumerate();
        levels.map(|(index, level)| (level.period / 2 + 2 * (HISTORY + RUN)) << index).max().unwrap_or(0)
    }

    /// Makes an empty buffer as if `frames` of silence had been pushed since it was new.
    pub fn skip_to(&mut self, frames: u64) {
        for levels in &mut self.channels {
            let mut received = frames;
            for level in levels {
                level.runs = received / RUN as u64;
                level.waiting = (received % RUN as u64) as usize;
                received = level.runs * (RUN / 2) as u64;
            }
        }
    }

    /// Empties a circular buffer. Only the samples just before the start are erased: a [view](Self::view) from further
    /// back is refused, and the rest is written before it is read. The buffer must not [skip](Self::skip_to) until it
    /// has been [pushed empty](Self::frames_to_empty).
    pub fn clear(&mut self) {
        for level in self.channels.iter_mut().flatten() {
            level.samples[level.period - OVERLAP..].fill(0.0);
            level.input.fill(0.0);
        }
        self.skip_to(0);
    }

    /// Returns how far behind the newest frame a reader must stay, for the filters to have finished there.
    pub fn lag(step: f64) -> f64 {
        (((RUN + 3 * REACH + 2) << level_for(step)) - 2 * REACH) as f64
    }

    /// Returns where to read, or `None` if the step is so long that nothing of the sound would be left
    /// or all is silent there.
    #[inline]
    pub fn view(&self, position: f64, step: f64) -> Option<BufferView<'_>> {
        let number = level_for(step).max(self.top);
        let level = self.channels.first()?.get(number)?;
        let scale = 2.0 / (1u32 << number) as f64;
        let left = &*level.samples;
        // Each filter on the way has delayed the level.
        let mut index = (position - (2 * REACH) as f64) * scale + (6 * REACH) as f64;
        if level.period < left.len() {
            if index < -((OVERLAP / 2) as f64) {
                return None;
            }
            let period = level.period as f64;
            index -= ((index - (OVERLAP / 2) as f64) / period).floor() * period;
        }
        let right = self.channels.get(1).map(|levels| &*levels[number].samples);
        Some(BufferView { left, right, index, scale })
    }
}

/// Returns the first level that is stored of a recording.
fn top_level(frames: usize) -> usize {
    frames.div_ceil(MAX_FRAMES).next_power_of_two().ilog2() as usize
}

/// Returns the first level that has nothing which would come out above the output's rate.
fn level_for(step: f64) -> usize {
    (step.abs().ceil() as u32).saturating_sub(1).max(1).ilog2() as usize
}
