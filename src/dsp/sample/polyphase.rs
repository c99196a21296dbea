//! The filter of `sinc.rs` as a table, for reading a run of frames at one speed. That is several times cheaper.
//!
//! At the sample's own speed or slower, each frame is a weighted sum of the samples round it. At a faster one the filter
//! must cut at the output's rate, so it is transposed: each sample adds a row of the table to the frames round it.

use std::sync::LazyLock;

use fearless_simd::prelude::*;
use fearless_simd::{Level, dispatch, f32x8, f32x16};

use super::Positions;
use super::sinc::{KAISER_BETA, REACH};
use crate::dsp::block::Block;
use crate::dsp::fir::{kaiser, low_pass};
use crate::dsp::lanes::{LANES, load, sum_four};
use crate::dsp::{BLOCK_FRAMES, Stereo};

const TAPS: usize = 2 * REACH;
/// The table has the filter at this many places between two samples. A straight line between two of them is right to
/// -100 dB. From 44.1 kHz to 48 or 96 kHz, and back, every frame of an untuned sample falls on one of them.
const PHASES: usize = 320;
/// Each row starts with a vector of zeros, so that a load may reach past either end of its taps.
const ROW: usize = LANES + TAPS;
const FRACTION_BITS: u32 = 22;
const ONE: u32 = 1 << FRACTION_BITS;
/// Adding this number to a position leaves it in the low bits of the sum, in fixed point.
const TO_FIXED: f64 = (3_u64 << (51 - FRACTION_BITS)) as f64;

/// Every read starts below this index. As a power of two, it shows the compiler that none needs a check.
const MAX_START: usize = ((PHASES + 2) * ROW).next_power_of_two();

/// A row for each phase and for the next whole position, and then zeros.
#[repr(align(64))]
struct Table([f32; MAX_START + 2 * ROW]);

static TABLE: LazyLock<Box<Table>> = LazyLock::new(|| {
    let mut table = Box::new(Table([0.0; _]));
    for (phase, row) in table.0.chunks_mut(ROW).take(PHASES + 1).enumerate() {
        for (index, tap) in row[LANES..].iter_mut().enumerate() {
            let x = index as f64 + 1.0 - REACH as f64 - phase as f64 / PHASES as f64;
            // A whole position gives exactly the sample that is there.
            *tap = if x.fract() == 0.0 {
                f32::from(x == 0.0)
            } else {
                (kaiser(x / REACH as f64, KAISER_BETA) * low_pass(x, 0.5)) as f32
            };
        }
    }
    table
});

/// Builds the table, so that the audio thread never has to.
pub fn prepare() {
    LazyLock::force(&TABLE);
}

/// A block of positions, as the table is read by them. If they are `ON_PHASE`, each needs one row and not two.
struct Places<const ON_PHASE: bool> {
    /// The whole part of each position, which wraps round if it is negative.
    wholes: [u32; BLOCK_FRAMES],
    /// The index in the table of the first tap that each one reads.
    starts: [u16; BLOCK_FRAMES],
    /// How far each position is from its phase to the next.
    shares: Block,
}

impl<const ON_PHASE: bool> Places<ON_PHASE> {
    /// `column` says where in its row a position starts to read, from its whole part.
    #[inline(always)]
    fn of(position: impl Fn(usize) -> f64, column: impl Fn(u32) -> u32) -> Self {
        let mut places = Self { wholes: [0; _], starts: [0; _], shares: [0.0; _] };
        for index in 0..BLOCK_FRAMES {
            let fixed = (position(index) + TO_FIXED).to_bits().wrapping_sub(TO_FIXED.to_bits());
            let phases = fixed as u32 % ONE * PHASES as u32 + if ON_PHASE { ONE / 2 } else { 0 };
            places.wholes[index] = (fixed >> FRACTION_BITS) as u32;
            places.starts[index] = (phases / ONE * ROW as u32 + column(places.wholes[index])) as u16;
            places.shares[index] = (phases % ONE) as f32 / ONE as f32;
        }
        places
    }

    /// Returns a vector of the taps for one of the positions, `skipped` taps after its start.
    #[inline(always)]
    fn taps<S: Simd>(&self, simd: S, table: &Table, index: usize, skipped: usize) -> f32x16<S> {
        let start = usize::from(self.starts[index]) % MAX_START + skipped;
        let taps = load(simd, &table.0, start);
        if ON_PHASE {
            taps
        } else {
            (load(simd, &table.0, start + ROW) - taps).mul_add(self.shares[index], taps)
        }
    }
}

/// Returns whether every position from an origin falls on a phase, but for rounding.
#[inline(always)]
fn is_on_phases(origin: f64, step: f64) -> bool {
    let distance = |phases: f64| (phases - phases.round_ties_even()).abs();
    distance(origin * PHASES as f64) < 1e-4 && distance(step * PHASES as f64) < 1e-12
}

/// Overwrites `out` with the sound at some indices of a mid, and of a side if there is one. The channels have their margins,
/// the speed is below 2, and there is no more than a block of frames.
#[inline]
pub fn read<const CHANNELS: usize>(channels: [&[f32]; CHANNELS], positions: Positions, out: &mut Stereo) {
    let (table, frames) = (&**TABLE, out.frames().min(BLOCK_FRAMES));
    dispatch!(Level::new(), simd => {
        let Positions { origin, step, .. } = positions;
        let first = positions.at(0) as usize;
        if step == 1.0 && origin == origin.round_ties_even() && first <= channels[0].len() - frames {
            return store(channels.map(|channel| &channel[first..]), out);
        }
        let blocks = match positions.speed() <= 1.0 {
            true if is_on_phases(origin, step) => interpolate::<_, _, true>(simd, table, channels, positions, frames),
            true => interpolate::<_, _, false>(simd, table, channels, positions, frames),
            _ if is_on_phases(origin / step, 1.0 / step) => decimate::<_, _, true>(simd, table, channels, positions, frames),
            _ => decimate::<_, _, false>(simd, table, channels, positions, frames),
        };
        store(blocks.each_ref().map(|block| &block[..]), out);
    })
}

#[inline(always)]
fn interpolate<S: Simd, const CHANNELS: usize, const ON_PHASE: bool>(
    simd: S,
    table: &Table,
    channels: [&[f32]; CHANNELS],
    positions: Positions,
    frames: usize,
) -> [Block; CHANNELS] {
    let length = channels[0].len();
    let (channels, last_start) = (channels.map(|channel| &channel[..length]), length - TAPS);
    let places = Places::<ON_PHASE>::of(|frame| positions.at(frame), |_| LANES as u32);
    let mut blocks = [[0.0; BLOCK_FRAMES]; CHANNELS];
    for four in 0..frames.div_ceil(4) {
        let mut sums = [[f32x8::splat(simd, 0.0); 4]; CHANNELS];
        for (index, frame) in (4 * four..4 * four + 4).enumerate() {
            let start = (places.wholes[frame].wrapping_sub(REACH as u32 - 1) as usize).min(last_start);
            let taps = [places.taps(simd, table, frame, 0), places.taps(simd, table, frame, LANES)];
            for (sums, channel) in sums.iter_mut().zip(channels) {
                sums[index] = weighted(simd, &channel[start..][..TAPS], taps);
            }
        }
        for (block, sums) in blocks.iter_mut().zip(sums) {
            block.as_chunks_mut().0[four] = sum_four(sums);
        }
    }
    blocks
}

#[inline(always)]
fn decimate<S: Simd, const CHANNELS: usize, const ON_PHASE: bool>(
    simd: S,
    table: &Table,
    channels: [&[f32]; CHANNELS],
    mut positions: Positions,
    frames: usize,
) -> [Block; CHANNELS] {
    let (per_sample, reach) = (1.0 / positions.step, REACH as f64 * positions.speed());
    let mut blocks = [[0.0; BLOCK_FRAMES]; CHANNELS];
    for done in (0..frames).step_by(LANES) {
        let [first, last] = [positions.at(0), positions.at((frames - done).min(LANES) - 1)];
        // Even and odd samples are summed apart, so that neither waits for the other.
        let end = ((first.max(last) + reach) as usize).saturating_add(2).min(channels[0].len()) & !1;
        let start = ((first.min(last) - reach) as usize).min(end) & !1;
        let mut sums = [[f32x16::splat(simd, 0.0); CHANNELS]; 2];
        // This is the column at which a sample that falls on the origin meets the first of these frames.
        let column = (positions.steps_taken as u32).wrapping_add((LANES + REACH - 1) as u32);
        for start in (start..end).step_by(BLOCK_FRAMES) {
            let places = Places::<ON_PHASE>::of(
                |sample| (start as f64 + f64::from(sample as u32) - positions.origin) * per_sample,
                |whole| column.wrapping_sub(whole).min(ROW as u32),
            );
            let count = (end - start).min(BLOCK_FRAMES);
            let channels = channels.map(|channel| &channel[start..][..count]);
            for pair in 0..count / 2 {
                for (sample, sums) in (2 * pair..).zip(&mut sums) {
                    let taps = places.taps(simd, table, sample, 0);
                    for (sum, channel) in sums.iter_mut().zip(channels) {
                        *sum = taps.mul_add(channel[sample], *sum);
                    }
                }
            }
        }
        positions.advance(LANES);
        for (channel, block) in blocks.iter_mut().enumerate() {
            let sum = (sums[0][channel] + sums[1][channel]) * per_sample.abs() as f32;
            sum.store_slice(&mut block[done..][..LANES]);
        }
    }
    blocks
}

#[inline(always)]
fn weighted<S: Simd>(simd: S, samples: &[f32], taps: [f32x16<S>; 2]) -> f32x8<S> {
    let (low, high) = load(simd, samples, 0).mul_add(taps[0], load(simd, samples, LANES) * taps[1]).split();
    low + high
}

/// Overwrites `out` with the left and the right of the first frames of a mid and any side.
#[inline(always)]
fn store<const CHANNELS: usize>(channels: [&[f32]; CHANNELS], out: &mut Stereo) {
    let inputs = channels[0].iter().zip(channels[CHANNELS - 1]);
    for ((left, right), (&mid, side)) in out.left.iter_mut().zip(out.right.iter_mut()).zip(inputs) {
        [*left, *right] = if CHANNELS == 1 { [mid; 2] } else { [mid + side, mid - side] };
    }
}
