//! A loop of tape that records as it runs.

use super::{Track, smoothstep};

const SECONDS: f32 = 10.0;
/// The start is repeated after the end for this long, so that a short read need not wrap.
const OVERLAP_FRAMES: usize = 4_096;
const SPLICE_FRAMES: u64 = 96;
/// What is recorded is held under this, since the tape may be fed its own playback.
const LIMIT: f32 = 2.0;

/// Holds the last ten seconds of a signal. Positions count the frames recorded since the start.
pub struct Tape {
    samples: Box<[f32]>,
    length: usize,
    head: u64,
    /// The position by which the last sound will have been recorded over.
    blank_at: u64,
    /// Where recording last resumed.
    splice: Option<u64>,
    is_frozen: bool,
}

impl Tape {
    /// The newest frames that are not ready to be read: a splice may yet change them.
    pub const UNSETTLED_FRAMES: usize = SPLICE_FRAMES as usize;
    /// The fastest that a reader may run, in frames a frame, for 32 frames.
    pub const FASTEST_STEP: f64 = 60.0;

    pub fn new(rate: f32) -> Self {
        let length = (SECONDS * rate) as usize + OVERLAP_FRAMES;
        Self {
            samples: vec![0.0; length + OVERLAP_FRAMES].into(),
            length,
            head: 0,
            blank_at: 0,
            splice: None,
            is_frozen: false,
        }
    }

    pub fn clear(&mut self) {
        if self.head < self.blank_at {
            self.samples.fill(0.0);
        }
        (self.head, self.blank_at, self.splice) = (0, 0, None);
    }

    /// Whether recording silence would change nothing.
    pub fn is_at_rest(&self) -> bool {
        self.is_frozen || self.head >= self.blank_at
    }

    /// The position of the head, `frames` from now.
    pub fn head_after(&self, frames: usize) -> u64 {
        self.head + if self.is_frozen { 0 } else { frames as u64 }
    }

    /// Stops or resumes recording. The two sides of the join are faded, so that it does not click.
    pub fn freeze(&mut self, is_frozen: bool) {
        if std::mem::replace(&mut self.is_frozen, is_frozen) && !is_frozen {
            for back in 1..=SPLICE_FRAMES.min(self.head) {
                let index = ((self.head - back) % self.length as u64) as usize;
                self.put(index, self.samples[index] * smoothstep(back as f32 / SPLICE_FRAMES as f32));
            }
            self.splice = Some(self.head);
        }
    }

    /// Records `frames` frames: those of `input`, or silence.
    pub fn record(&mut self, input: Option<&[f32]>, frames: usize) {
        if self.is_frozen {
            return;
        }
        if input.is_some_and(|input| input.iter().any(|&sample| sample != 0.0)) {
            self.blank_at = self.head + (frames + self.length) as u64;
        }
        if self.head < self.blank_at {
            let mut index = (self.head % self.length as u64) as usize;
            for frame in 0..frames {
                let since_splice = self
                    .splice
                    .map_or(SPLICE_FRAMES, |splice| (self.head + frame as u64 - splice).min(SPLICE_FRAMES));
                let sample = input.map_or(0.0, |input| input[frame].clamp(-LIMIT, LIMIT));
                self.put(index, sample * smoothstep(since_splice as f32 / SPLICE_FRAMES as f32));
                index = if index + 1 == self.length { 0 } else { index + 1 };
            }
        }
        self.head += frames as u64;
    }

    fn put(&mut self, index: usize, sample: f32) {
        self.samples[index] = sample;
        if index < OVERLAP_FRAMES {
            self.samples[self.length + index] = sample;
        }
    }

    /// The tape, for reading up to 32 frames in either direction from `position`.
    #[inline]
    pub fn track(&self, position: f64) -> Track<'_> {
        let laps = ((position - (OVERLAP_FRAMES / 2) as f64) / self.length as f64).floor();
        Track { samples: &self.samples, scale: 1.0, offset: -laps * self.length as f64 }
    }
}
