//! The grains of one note, and the sums that they are rendered into.

use std::sync::Arc;

use fearless_simd::prelude::*;
use fearless_simd::{Level, dispatch, f32x16};

use super::downsampler::{OVERSAMPLED_FRAMES, add_downsampled};
use super::grain::PlayingGrain;
use super::pool::{GrainList, GrainPool, SharedGrainPool};
use super::{Grain, GrainInputs};
use crate::dsp::Stereo;
use crate::dsp::block::{BLOCK_FRAMES, Block};
use crate::dsp::lanes::LANES;

/// A grain is rendered once in this many blocks.
const TURN_BLOCKS: usize = 16;
/// The downsampler reads a block to either side of the one that is played.
const KEPT_BLOCKS: usize = 1 + TURN_BLOCKS + 1;
const MAX_VECTORS: usize = KEPT_BLOCKS * OVERSAMPLED_FRAMES / LANES;
/// The highest density starts fewer grains than this in one block.
const MAX_STARTING: usize = 128;

/// The last block, the one to be played, and those after it, for the left and the right.
#[repr(align(64))]
struct Sums([[[f32; LANES]; MAX_VECTORS]; 2]);

impl Sums {
    const SILENT: Self = Self([[[0.0; LANES]; MAX_VECTORS]; 2]);

    #[inline(always)]
    fn advance(&mut self, block_frames: usize) {
        let (block, kept) = (block_frames / LANES, KEPT_BLOCKS * block_frames / LANES);
        for side in &mut self.0 {
            side.copy_within(block..kept, 0);
            side[kept - block..kept].fill([0.0; LANES]);
        }
    }
}

pub struct GrainPlayer {
    /// The pool is absent until the note starts, and after it has ended.
    pool: Option<SharedGrainPool>,
    /// The grains that have their turn in this block, and in each of the next. A new grain joins the fewest, so the
    /// work is spread evenly.
    turns: [GrainList; TURN_BLOCKS],
    max_per_turn: usize,
    /// The sums at the output's rate, and the oversampled sums.
    sums: [Sums; 2],
    /// For how many more blocks the oversampled sums hold anything.
    oversampled_blocks: usize,
    /// The grains that start in the next block.
    starting: [Option<Grain>; MAX_STARTING],
    starting_count: usize,
    block: [Block; 2],
    frames_played: usize,
}

impl GrainPlayer {
    pub fn new(max_grains: usize) -> Self {
        Self {
            pool: None,
            turns: Default::default(),
            max_per_turn: max_grains / TURN_BLOCKS,
            sums: [Sums::SILENT; 2],
            oversampled_blocks: 0,
            starting: [None; _],
            starting_count: 0,
            block: [[0.0; BLOCK_FRAMES]; 2],
            frames_played: BLOCK_FRAMES,
        }
    }

    pub fn connect(&mut self, pool: &SharedGrainPool) {
        self.pool = Some(Arc::clone(pool));
    }

    /// Returns all the grains to the pool.
    pub fn disconnect(&mut self) {
        if let Some(pool) = self.pool.take() {
            let mut pool = pool.borrow_mut();
            self.turns.iter_mut().for_each(|turn| pool.clear(turn));
        }
    }

    /// Adds a grain to the next block. If there is no room the grain is skipped, and never cuts another short.
    pub fn start(&mut self, grain: Grain) {
        if let Some(place) = self.starting.get_mut(self.starting_count) {
            *place = Some(grain);
            self.starting_count += 1;
        }
    }

    /// Visits the pitch of each grain that sounds, or has only just ended.
    pub fn for_each_pitch(&self, mut visit: impl FnMut(f32)) {
        if let Some(pool) = self.pool.as_ref().map(|pool| pool.borrow()) {
            self.turns.iter().flat_map(|turn| pool.iter(turn)).for_each(|playing| visit(playing.grain.hz));
        }
    }

    /// Returns whether the last block has been played, so that it is time to start the next one's grains.
    pub fn needs_block(&self) -> bool {
        self.frames_played >= BLOCK_FRAMES
    }

    pub fn render_block(&mut self, inputs: &GrainInputs) {
        if let Some(pool) = self.pool.take() {
            dispatch!(Level::new(), simd => self.render_with(simd, &mut pool.borrow_mut(), inputs));
            self.pool = Some(pool);
        }
        self.frames_played = 0;
    }

    #[inline(always)]
    fn render_with<S: Simd>(&mut self, simd: S, pool: &mut GrainPool, inputs: &GrainInputs) {
        let mut scratch = [[f32x16::splat(simd, 0.0); MAX_VECTORS]; 3];
        self.turns.rotate_left(1);
        let mut next_due = pool.next_sounding(&mut self.turns[TURN_BLOCKS - 1], None);
        let mut starting = self.starting[..std::mem::take(&mut self.starting_count)].iter().flatten();
        loop {
            let (turn, index, first_vector) = match next_due {
                Some(index) => {
                    next_due = pool.next_sounding(&mut self.turns[TURN_BLOCKS - 1], Some(index));
                    (TURN_BLOCKS - 1, index, None)
                }
                None => {
                    let Some(&grain) = starting.next() else { break };
                    let fewest = self.turns.iter_mut().enumerate().rev().min_by_key(|(_, list)| list.count());
                    let Some((turn, list)) = fewest.filter(|(_, list)| list.count() < self.max_per_turn)
                    else {
                        break;
                    };
                    let (playing, vector) = PlayingGrain::new(grain);
                    let Some(index) = pool.push(list, playing) else { break };
                    (turn, index, Some(vector))
                }
            };
            let playing = pool.get_mut(index);
            let is_oversampled = playing.grain.wave.needs_oversampling();
            let block = if is_oversampled { OVERSAMPLED_FRAMES } else { BLOCK_FRAMES } / LANES;
            // The grain is rendered from its onset or the end of this block, to the end of its next turn.
            let vectors = block + first_vector.map_or(block, |vector| vector.min(block))..(turn + 3) * block;
            let [left, right] = &mut self.sums[usize::from(is_oversampled)].0;
            playing.render(simd, inputs, &mut scratch, [&mut left[vectors.clone()], &mut right[vectors]]);
            self.oversampled_blocks = if is_oversampled { KEPT_BLOCKS } else { self.oversampled_blocks };
        }

        let [plain, oversampled] = &mut self.sums;
        for (block, sums) in self.block.iter_mut().zip(&plain.0) {
            block.copy_from_slice(&sums.as_flattened()[BLOCK_FRAMES..][..BLOCK_FRAMES]);
        }
        plain.advance(BLOCK_FRAMES);
        if self.oversampled_blocks > 0 {
            for (block, sums) in self.block.iter_mut().zip(&oversampled.0) {
                add_downsampled(simd, &sums.as_flattened().as_chunks().0[0], block);
            }
            oversampled.advance(OVERSAMPLED_FRAMES);
            self.oversampled_blocks -= 1;
        }
    }

    /// Overwrites `out` with the next frames of the block, which must have that many left.
    pub fn play(&mut self, out: &mut Stereo) {
        let frames = self.frames_played..self.frames_played + out.frames();
        out.left.copy_from_slice(&self.block[0][frames.clone()]);
        out.right.copy_from_slice(&self.block[1][frames.clone()]);
        self.frames_played = frames.end;
    }
}
