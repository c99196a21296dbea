//! A circular buffer that records a live signal for grains to read.

use super::{MonoView, smoothstep};

const SECONDS: f32 = 10.0;
/// The start is repeated after the end for this long, so that a short read need not wrap.
const OVERLAP_FRAMES: usize = 4_096;
const JOIN_FRAMES: u64 = 96;
/// What is recorded is held under this, since the buffer may be fed its own playback.
const LIMIT: f32 = 2.0;

/// Holds the last ten seconds of a signal. Positions count the frames recorded since the start.
pub struct LiveBuffer {
    samples: Box<[f32]>,
    length: usize,
    write_position: u64,
    /// The position by which the last sound will have been recorded over.
    blank_at: u64,
    /// Where recording last resumed.
    resumed_at: Option<u64>,
    is_frozen: bool,
}

impl LiveBuffer {
    /// The newest frames that are not ready to be read: a crossfade at the next join may yet change them.
    pub const UNSETTLED_FRAMES: usize = JOIN_FRAMES as usize;
    /// No reader goes further back than this.
    pub const READ_SECONDS: f32 = 7.6;
    /// The fastest that a reader may run, in frames a frame, for 32 frames.
    pub const FASTEST_STEP: f64 = 60.0;

    pub fn new(rate: f32) -> Self {
        let length = (SECONDS * rate) as usize + OVERLAP_FRAMES;
        Self {
            samples: vec![0.0; length + OVERLAP_FRAMES].into(),
            length,
            write_position: 0,
            blank_at: 0,
            resumed_at: None,
            is_frozen: false,
        }
    }

    pub fn clear(&mut self) {
        if self.write_position < self.blank_at {
            self.samples.fill(0.0);
        }
        (self.write_position, self.blank_at, self.resumed_at) = (0, 0, None);
    }

    pub fn is_frozen(&self) -> bool {
        self.is_frozen
    }

    /// The last `frames` that were recorded, or fewer, in two runs. They are empty if all is silent.
    pub fn newest(&self, frames: usize) -> [&[f32]; 2] {
        let frames = if self.write_position < self.blank_at {
            frames.min(self.write_position as usize).min(self.length)
        } else {
            0
        };
        let (newer, older) =
            self.samples[..self.length].split_at((self.write_position % self.length as u64) as usize);
        let from_newer = frames.min(newer.len());
        [&older[older.len() - (frames - from_newer)..], &newer[newer.len() - from_newer..]]
    }

    /// Replaces all that it holds with `frames` samples, as if they had just been recorded.
    pub fn restore(&mut self, frames: usize, sample: impl Fn(usize) -> f32) {
        self.clear();
        let frames = frames.min(self.length - 1);
        (0..frames).for_each(|index| self.put(index, sample(index).clamp(-LIMIT, LIMIT)));
        (self.write_position, self.blank_at) =
            (frames as u64, if frames > 0 { (frames + self.length) as u64 } else { 0 });
    }

    /// Whether recording silence would change nothing.
    pub fn is_at_rest(&self) -> bool {
        self.is_frozen || self.write_position >= self.blank_at
    }

    /// The write position, `frames` from now.
    pub fn write_position_after(&self, frames: usize) -> u64 {
        self.write_position + if self.is_frozen { 0 } else { frames as u64 }
    }

    /// Stops or resumes recording. The two sides of the join are faded, so that it does not click.
    pub fn freeze(&mut self, is_frozen: bool) {
        if std::mem::replace(&mut self.is_frozen, is_frozen) && !is_frozen {
            for back in 1..=JOIN_FRAMES.min(self.write_position) {
                let index = ((self.write_position - back) % self.length as u64) as usize;
                self.put(index, self.samples[index] * smoothstep(back as f32 / JOIN_FRAMES as f32));
            }
            self.resumed_at = Some(self.write_position);
        }
    }

    /// Records `frames` frames: those of `input`, or silence.
    pub fn record(&mut self, input: Option<&[f32]>, frames: usize) {
        if self.is_frozen {
            return;
        }
        if input.is_some_and(|input| input.iter().any(|&sample| sample != 0.0)) {
            self.blank_at = self.write_position + (frames + self.length) as u64;
        }
        if self.write_position < self.blank_at {
            let mut index = (self.write_position % self.length as u64) as usize;
            for frame in 0..frames {
                let since_join = self.resumed_at.map_or(JOIN_FRAMES, |resumed_at| {
                    (self.write_position + frame as u64 - resumed_at).min(JOIN_FRAMES)
                });
                let sample = input.map_or(0.0, |input| input[frame].clamp(-LIMIT, LIMIT));
                self.put(index, sample * smoothstep(since_join as f32 / JOIN_FRAMES as f32));
                index = if index + 1 == self.length { 0 } else { index + 1 };
            }
        }
        self.write_position += frames as u64;
    }

    fn put(&mut self, index: usize, sample: f32) {
        self.samples[index] = sample;
        if index < OVERLAP_FRAMES {
            self.samples[self.length + index] = sample;
        }
    }

    /// The buffer, for reading up to 32 frames in either direction from `position`.
    #[inline]
    pub fn mono_view(&self, position: f64) -> MonoView<'_> {
        let wraps = ((position - (OVERLAP_FRAMES / 2) as f64) / self.length as f64).floor();
        MonoView { samples: &self.samples, scale: 1.0, offset: -wraps * self.length as f64 }
    }
}
