//! Recorded sound, prepared for playing at any speed.

mod looped;
mod mapping;
mod polyphase;
mod positions;
mod sinc;
mod wavesets;

use std::sync::OnceLock;

use super::{BLOCK_FRAMES, GrainBuffer, Stereo};
pub use looped::SampleLoop;
pub use mapping::{LoopPoints, SampleMapping};
pub use positions::Positions;
use sinc::MARGIN;
pub use wavesets::{Peaks, Waveset};

/// The number of levels that reduces the longest sample to a few thousand frames.
const MAX_LEVELS: usize = 17;
/// The frames on each side of a loop's join. Half of them is more than the interpolation reaches at any usual speed.
const JOIN_FRAMES: usize = 4_096;
/// A sound starts where it first comes within 40 dB of its peak.
const ONSET_LEVEL: f32 = 0.01;

/// The sound at one rate, as mid and side, so that a mono sound needs only the mid.
struct MipLevel {
    mid: Box<[f32]>,
    side: Option<Box<[f32]>>,
}

/// A mipmap: it holds the sound at its own rate, at half that, at a quarter and so on. Fast
/// playback reads a lower rate, so it neither aliases nor costs more. Positions are in frames of the original.
pub struct Sample {
    rate: f64,
    frames: usize,
    levels: Vec<MipLevel>,
    rms: f32,
    wavesets: Box<[Waveset]>,
    mapping: SampleMapping,
    /// The end of the loop and then its start, for reading across the join.
    loop_join: Option<Box<Sample>>,
    /// Whether the channels mostly cancel, so that the side stands for the sound better than the mid.
    is_out_of_phase: bool,
    /// The buffer is large, so it is made only for a sample that grains read.
    grain_buffer: OnceLock<GrainBuffer>,
}

fn energy(samples: &[f32]) -> f64 {
    samples.iter().map(|&sample| f64::from(sample).powi(2)).sum()
}

fn with_margins(mut samples: Vec<f32>) -> Box<[f32]> {
    samples.reserve_exact(2 * MARGIN);
    samples.resize(samples.len() + 2 * MARGIN, 0.0);
    samples.rotate_right(MARGIN);
    samples.into()
}

impl Sample {
    /// The samples must be finite. This function allocates, and takes time in proportion to the length.
    pub fn new(rate: f64, mid: Vec<f32>, side: Option<Vec<f32>>) -> Self {
        polyphase::prepare();
        let frames = mid.len();
        let side = side.filter(|side| side.len() == frames && side.iter().any(|&sample| sample != 0.0));
        let (mid_energy, side_energy) = (energy(&mid), side.as_deref().map_or(0.0, energy));
        let is_out_of_phase = side_energy > 4.0 * mid_energy;
        let wavesets = wavesets::find(side.as_ref().filter(|_| is_out_of_phase).unwrap_or(&mid), rate);
        let mut levels = vec![MipLevel { mid: with_margins(mid), side: side.map(with_margins) }];
        while levels.len() < MAX_LEVELS && frames >> levels.len() > 0 {
            let MipLevel { mid, side } = &levels[levels.len() - 1];
            levels.push(MipLevel {
                mid: with_margins(sinc::halve(mid)),
                side: side.as_deref().map(sinc::halve).map(with_margins),
            });
        }
        Self {
            rate,
            frames,
            levels,
            rms: ((mid_energy + side_energy) / frames.max(1) as f64).sqrt() as f32,
            wavesets,
            mapping: SampleMapping::default(),
            loop_join: None,
            is_out_of_phase,
            grain_buffer: OnceLock::new(),
        }
    }

    /// The most memory that [`new`](Self::new) takes besides the channels that it is given: the lower levels, and a
    /// growing list of the shortest wavesets.
    pub fn bytes_to_make(channels: usize, frames: usize) -> usize {
        frames * (channels * size_of::<f32>() + size_of::<Waveset>() / 3)
    }

    /// Sets the mapping, without any loop that does not lie in the sound. This function allocates.
    pub fn with_mapping(mut self, mut mapping: SampleMapping) -> Self {
        if let Some(points) = &mut mapping.loop_points {
            points.frames.end = points.frames.end.min(self.frames);
        }
        mapping.loop_points.take_if(|points| points.frames.len() < 2);
        self.loop_join = mapping.loop_points.as_ref().map(|LoopPoints { frames, .. }| {
            let repeated = |channel: &[f32]| {
                let before = frames.len() - JOIN_FRAMES % frames.len();
                channel[MARGIN..][frames.clone()]
                    .iter()
                    .copied()
                    .cycle()
                    .skip(before)
                    .take(2 * JOIN_FRAMES)
                    .collect()
            };
            let MipLevel { mid, side } = &self.levels[0];
            Box::new(Self::new(self.rate, repeated(mid), side.as_deref().map(repeated)))
        });
        Self { mapping, ..self }
    }

    pub fn mapping(&self) -> &SampleMapping {
        &self.mapping
    }

    /// The frame at which the sound starts.
    pub fn onset(&self) -> usize {
        let MipLevel { mid, side } = &self.levels[0];
        let size = |frame: usize| {
            mid[MARGIN + frame].abs() + side.as_ref().map_or(0.0, |side| side[MARGIN + frame].abs())
        };
        let peak = (0..self.frames).map(size).fold(0.0, f32::max);
        (0..self.frames).position(|frame| size(frame) >= ONSET_LEVEL * peak).unwrap_or(0)
    }

    /// Reads as [`at`](Self::at) does, at a position `from_join` frames after the loop's join, or before the join if
    /// `from_join` is negative. Near the join, the interpolation reaches across it.
    #[inline]
    pub fn at_in_loop(&self, position: f64, from_join: f64, step: f64) -> [f32; 2] {
        match &self.loop_join {
            Some(join) if from_join.abs() < (JOIN_FRAMES / 2) as f64 => {
                join.at(JOIN_FRAMES as f64 + from_join, step)
            }
            _ => self.at(position, step),
        }
    }

    pub fn silence() -> Self {
        Self::new(48_000.0, Vec::new(), None)
    }

    pub fn rate(&self) -> f64 {
        self.rate
    }

    pub fn frames(&self) -> usize {
        self.frames
    }

    pub fn seconds(&self) -> f64 {
        self.frames as f64 / self.rate
    }

    pub fn wavesets(&self) -> &[Waveset] {
        &self.wavesets
    }

    /// The level to read at `step` frames a frame, and how much shorter it is than the original.
    fn level_for(&self, step: f64) -> (&MipLevel, f64) {
        // A float's exponent is its whole octaves, and is quicker to read and write than to compute.
        let index = ((step.abs().to_bits() >> 52) as usize).saturating_sub(1_023).min(self.levels.len() - 1);
        (&self.levels[index], f64::from_bits((1_023 - index as u64) << 52))
    }

    /// The left and the right sample at a position, with nothing that would alias at `step` frames a frame.
    #[inline]
    pub fn at(&self, position: f64, step: f64) -> [f32; 2] {
        let (level, scale) = self.level_for(step);
        let position = position * scale + MARGIN as f64;
        let stretch = (step.abs() * scale).clamp(1.0, 2.0) as f32;
        let [mid, side] = sinc::read([Some(&level.mid), level.side.as_deref()], position, stretch);
        [mid + side, mid - side]
    }

    /// Overwrites `out` with what [`at`](Self::at) would give at some positions. It is quick for up to a block of them.
    #[inline]
    pub fn read_each(&self, positions: Positions, out: &mut Stereo) {
        let (level, scale) = self.level_for(positions.speed());
        let indices = positions.mapped(scale, MARGIN as f64);
        // A sound of a few frames has too few levels for every speed.
        if indices.speed() >= 2.0 || out.frames() > BLOCK_FRAMES {
            let mut frames = (0..).map(|frame| self.at(positions.at(frame), positions.speed()));
            return out.fill(|| frames.next().unwrap_or_default());
        }
        match &level.side {
            Some(side) => polyphase::read([&level.mid, side], indices, out),
            None => polyphase::read([&level.mid], indices, out),
        }
    }

    /// One channel that stands for the whole, in a picture.
    pub fn mono(&self) -> &[f32] {
        let MipLevel { mid, side } = &self.levels[0];
        &side.as_ref().filter(|_| self.is_out_of_phase).unwrap_or(mid)[MARGIN..][..self.frames]
    }

    /// The mean of both channels' sums of squares, over the first `frames` of the sound.
    pub fn energy(&self, frames: usize) -> f64 {
        let MipLevel { mid, side } = &self.levels[0];
        side.iter().chain([mid]).map(|channel| energy(&channel[MARGIN..][..frames.min(self.frames)])).sum()
    }

    /// The memory that [preparing the sample for grains](Self::prepare_for_grains) would still take.
    pub fn bytes_for_grains(&self) -> usize {
        let channels = 1 + usize::from(self.levels[0].side.is_some());
        self.grain_buffer().map_or_else(|| GrainBuffer::bytes_of_recording(channels, self.frames), |_| 0)
    }

    /// The first call allocates, and takes time in proportion to the length.
    pub fn prepare_for_grains(&self) {
        let MipLevel { mid, side } = &self.levels[0];
        let sample = |channel: usize, frame: usize| {
            mid[MARGIN + frame]
                + side.as_ref().map_or(0.0, |side| [1.0, -1.0][channel] * side[MARGIN + frame])
        };
        self.grain_buffer
            .get_or_init(|| GrainBuffer::of_recording(1 + usize::from(side.is_some()), self.frames, sample));
    }

    /// Returns the buffer that grains read, or `None` until the sample has been [prepared](Self::prepare_for_grains).
    pub fn grain_buffer(&self) -> Option<&GrainBuffer> {
        self.grain_buffer.get()
    }
}
