//! A fixed pool of grains, and the sums that they are rendered into.

use fearless_simd::prelude::*;
use fearless_simd::{Level, dispatch, f32x16};

use super::downsampler::{self, OVERSAMPLED_FRAMES, add_downsampled};
use super::grain::PlayingGrain;
use super::{Grain, GrainInputs};
use crate::dsp::block::{BLOCK_FRAMES, Block};
use crate::dsp::lanes::LANES;
use crate::dsp::{Stereo, Wavetable};

/// A grain is rendered once in this many blocks.
const TURN_BLOCKS: usize = 16;
/// The downsampler reads a block to either side of the one that is played.
const KEPT_BLOCKS: usize = 1 + TURN_BLOCKS + 1;
const MAX_VECTORS: usize = KEPT_BLOCKS * OVERSAMPLED_FRAMES / LANES;

/// The last block, the one to be played, and those after it, for the left and the right.
#[repr(align(64))]
struct Sums([[[f32; LANES]; MAX_VECTORS]; 2]);

impl Sums {
    const SILENT: Self = Self([[[0.0; LANES]; MAX_VECTORS]; 2]);

    #[inline(always)]
    fn move_on(&mut self, block_frames: usize) {
        let (block, kept) = (block_frames / LANES, KEPT_BLOCKS * block_frames / LANES);
        for side in &mut self.0 {
            side.copy_within(block..kept, 0);
            side[kept - block..kept].fill([0.0; LANES]);
        }
    }
}

pub struct GrainPool {
    /// The grains that have their turn in this block, and in each of the next. A new grain joins the fewest, so the
    /// work is spread evenly.
    turns: [Vec<PlayingGrain>; TURN_BLOCKS],
    /// At the output's rate, and oversampled.
    sums: Box<[Sums; 2]>,
    /// For how many more blocks the oversampled ones hold anything.
    oversampled_blocks: usize,
    /// Those that start in the next block.
    starting: Vec<Grain>,
    block: [Block; 2],
    frames_played: usize,
}

impl GrainPool {
    /// Above the number that the highest density starts in one block.
    const MAX_STARTING: usize = 128;

    pub fn new(capacity: usize) -> Self {
        // Built now, so that the audio thread never has to.
        let _ = (downsampler::prepare(), Wavetable::triangle(), Wavetable::saw(), Wavetable::square());
        Self {
            turns: std::array::from_fn(|_| Vec::with_capacity(capacity / TURN_BLOCKS)),
            sums: Box::new([Sums::SILENT; 2]),
            oversampled_blocks: 0,
            starting: Vec::with_capacity(Self::MAX_STARTING),
            block: [[0.0; BLOCK_FRAMES]; 2],
            frames_played: BLOCK_FRAMES,
        }
    }

    pub fn clear(&mut self) {
        self.turns.iter_mut().for_each(Vec::clear);
        self.starting.clear();
        *self.sums = [Sums::SILENT; 2];
        (self.oversampled_blocks, self.frames_played) = (0, BLOCK_FRAMES);
    }

    /// Adds a grain to the next block. A full pool skips it, and never cuts another short.
    pub fn start(&mut self, grain: Grain) {
        if self.starting.len() < Self::MAX_STARTING {
            self.starting.push(grain);
        }
    }

    /// Of the grains that sound, or have only just ended.
    pub fn pitches(&self) -> impl Iterator<Item = f32> {
        self.turns.iter().flatten().map(|playing| playing.grain.hz)
    }

    /// Whether the last block has been played, so that it is time to start the next one's grains.
    pub fn needs_block(&self) -> bool {
        self.frames_played >= BLOCK_FRAMES
    }

    pub fn render_block(&mut self, inputs: &GrainInputs) {
        dispatch!(Level::new(), simd => self.render_with(simd, inputs));
        self.frames_played = 0;
    }

    #[inline(always)]
    fn render_with<S: Simd>(&mut self, simd: S, inputs: &GrainInputs) {
        let mut scratch = [[f32x16::splat(simd, 0.0); MAX_VECTORS]; 3];
        self.turns[0].retain(|playing| !playing.is_over());
        self.turns.rotate_left(1);
        let due = self.turns[TURN_BLOCKS - 1].len();
        for number in 0..due + self.starting.len() {
            let (turn, index, first_vector) = match number.checked_sub(due) {
                None => (TURN_BLOCKS - 1, number, None),
                Some(new) => {
                    let fewest =
                        self.turns.iter_mut().enumerate().rev().min_by_key(|(_, grains)| grains.len());
                    let Some((turn, grains)) = fewest.filter(|(_, grains)| grains.len() < grains.capacity())
                    else {
                        break;
                    };
                    let (playing, vector) = PlayingGrain::new(self.starting[new]);
                    grains.push(playing);
                    (turn, grains.len() - 1, Some(vector))
                }
            };
            let playing = &mut self.turns[turn][index];
            let is_oversampled = playing.grain.wave.needs_oversampling();
            let block = if is_oversampled { OVERSAMPLED_FRAMES } else { BLOCK_FRAMES } / LANES;
            // From its onset or the end of this block, to the end of the block of its next turn.
            let vectors = block + first_vector.map_or(block, |vector| vector.min(block))..(turn + 3) * block;
            let [left, right] = &mut self.sums[usize::from(is_oversampled)].0;
            playing.render(simd, inputs, &mut scratch, [&mut left[vectors.clone()], &mut right[vectors]]);
            self.oversampled_blocks = if is_oversampled { KEPT_BLOCKS } else { self.oversampled_blocks };
        }
        self.starting.clear();

        let [plain, oversampled] = &mut *self.sums;
        for (block, sums) in self.block.iter_mut().zip(&plain.0) {
            block.copy_from_slice(&sums.as_flattened()[BLOCK_FRAMES..][..BLOCK_FRAMES]);
        }
        plain.move_on(BLOCK_FRAMES);
        if self.oversampled_blocks > 0 {
            for (block, sums) in self.block.iter_mut().zip(&oversampled.0) {
                add_downsampled(simd, &sums.as_flattened().as_chunks().0[0], block);
            }
            oversampled.move_on(OVERSAMPLED_FRAMES);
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
