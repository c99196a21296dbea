//! Recorded sound, prepared for playing at any speed.

mod mapping;
mod sinc;
mod wavesets;

pub use mapping::{LoopPoints, SampleMapping};
use sinc::MARGIN;
pub use wavesets::{Peaks, Waveset};

/// Enough to reduce the longest sample to a few thousand frames.
const MOST_LEVELS: usize = 17;
/// On each side of a loop's join. Half of it is more than the interpolation reaches at any usual speed.
const JOIN_FRAMES: usize = 4_096;
/// A sound starts where it first comes within 40 dB of its peak.
const ONSET_LEVEL: f32 = 0.01;

/// The sound at one rate. Mid and side, so that a mono reader needs only the first.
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
}

fn with_margins(mut samples: Vec<f32>) -> Box<[f32]> {
    samples.reserve_exact(2 * MARGIN);
    samples.resize(samples.len() + 2 * MARGIN, 0.0);
    samples.rotate_right(MARGIN);
    samples.into()
}

impl Sample {
    /// Takes finite samples. This allocates, and takes time in proportion to the length.
    pub fn new(rate: f64, mid: Vec<f32>, side: Option<Vec<f32>>) -> Self {
        sinc::prepare();
        let frames = mid.len();
        let power: f64 = mid.iter().map(|&sample| f64::from(sample).powi(2)).sum();
        let wavesets = wavesets::find(&mid, rate);
        let side = side.filter(|side| side.len() == frames && side.iter().any(|&sample| sample != 0.0));
        let mut levels = vec![MipLevel { mid: with_margins(mid), side: side.map(with_margins) }];
        while levels.len() < MOST_LEVELS && frames >> levels.len() > 0 {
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
            rms: (power / frames.max(1) as f64).sqrt() as f32,
            wavesets,
            mapping: SampleMapping::default(),
            loop_join: None,
        }
    }

    /// A loop that does not lie in the sound is left out. This allocates.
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

    /// As [`at`](Self::at), for a position `from_join` frames after the loop's join, or before it if that is
    /// negative. Near the join, it reads across it.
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

    pub fn wavesets(&self) -> &[Waveset] {
        &self.wavesets
    }

    /// The level to read at `step` frames a frame, and how much shorter it is than the original.
    fn level_for(&self, step: f64) -> (&MipLevel, f64) {
        // A float's exponent is its whole octaves, and is quicker to read and write than to compute.
        let index = ((step.abs().to_bits() >> 52) as usize).saturating_sub(1_023).min(self.levels.len() - 1);
        (&self.levels[index], f64::from_bits((1_023 - index as u64) << 52))
    }

    /// Left and right at a position, with nothing that would alias at `step` frames a frame.
    #[inline]
    pub fn at(&self, position: f64, step: f64) -> [f32; 2] {
        let (level, scale) = self.level_for(step);
        let (position, stretch) =
            (position * scale + MARGIN as f64, (step.abs() * scale).clamp(1.0, 2.0) as f32);
        let [mid, side] = sinc::read([Some(&level.mid), level.side.as_deref()], position, stretch);
        [mid + side, mid - side]
    }

    /// The mono sound for reading at `step` by cubic interpolation, which is cheaper and aliases
    /// a little.
    #[inline]
    pub fn mono_view(&self, step: f64) -> MonoView<'_> {
        let (level, scale) = self.level_for(step);
        MonoView { samples: &level.mid, scale, offset: MARGIN as f64 }
    }
}

/// Samples in which position `p` lies at index `p * scale + offset`.
#[derive(Clone, Copy)]
pub struct MonoView<'a> {
    pub samples: &'a [f32],
    pub scale: f64,
    pub offset: f64,
}

impl MonoView<'_> {
    /// The four samples around an index; silence outside the view.
    #[inline(always)]
    pub fn around(&self, index: usize) -> [f32; 4] {
        self.samples.get(index.wrapping_sub(1)..).and_then(<[f32]>::first_chunk).copied().unwrap_or_default()
    }

    #[inline]
    pub fn at(&self, position: f64) -> f32 {
        let index = position * self.scale + self.offset;
        super::cubic(self.around(index.floor() as i64 as usize), (index - index.floor()) as f32)
    }
}

/// Plays a sample round and round, at a set loudness, in place of noise.
#[derive(Clone, Copy, Default)]
pub struct SampleLoop {
    position: f64,
}

impl SampleLoop {
    /// A quiet sample is raised by no more than this.
    const MOST_GAIN: f32 = 30.0;

    /// Two channels half a loop apart, each with a level of `rms`.
    #[inline]
    pub fn next(&mut self, sample: &Sample, rms: f32, rate: f32) -> [f32; 2] {
        let (step, length) = (sample.rate / f64::from(rate), sample.frames.max(1) as f64);
        let (view, gain) = (sample.mono_view(step), (rms / sample.rms).min(Self::MOST_GAIN));
        let frame = [0.0, 0.5].map(|lead| gain * view.at((self.position + lead * length) % length));
        self.position = (self.position + step) % length;
        frame
    }
}
