//! A circular buffer that records a live signal for grains to read.

use std::sync::{Arc, LazyLock};

use super::feedback_limiter::{Feedback, FeedbackLimiter};
use super::{GrainBuffer, LiveRing, Sample, Stereo, smoothstep};

/// The longest grain may still read, at its end, from as far back as any may start.
const SECONDS: f32 = 10.0;
const JOIN_FRAMES: u64 = 96;
/// What is recorded is held under this (+6 dB).
const MAX_LEVEL: f32 = 2.0;
/// Anything quieter is recorded as silence, or feedback would make it denormal.
const FLOOR: f32 = 1e-12;
/// Frames are copied through the stack this many at a time.
const RUN_FRAMES: usize = 128;

/// Holds the last ten seconds of a stereo signal. Positions count the frames recorded since the last clearing.
pub struct LiveBuffer {
    ring: Arc<LiveRing>,
    /// The grains' copy of all but the unsettled frames.
    grain_buffer: GrainBuffer,
    limiter: FeedbackLimiter,
    /// The position by which the last sound will have been recorded over.
    blank_at: u64,
    /// The position by which all that the buffer held before it was cleared will have been recorded over.
    stale_until: u64,
    /// Where recording last resumed.
    resumed_at: Option<u64>,
    is_paused: bool,
}

impl LiveBuffer {
    /// The newest frames that are not ready to be read: a crossfade at the next join may yet change them.
    pub const UNSETTLED_FRAMES: usize = JOIN_FRAMES as usize;
    /// No reader starts further back than this.
    pub const READ_SECONDS: f32 = 7.6;
    /// The fastest that a reader may run, in frames a frame.
    pub const MAX_STEP: f64 = 60.0;

    /// Makes an empty buffer, which takes memory only as it records.
    pub fn new(rate: f32) -> Self {
        let frames = (SECONDS * rate) as usize;
        Self {
            ring: Arc::new(LiveRing::new(rate, frames)),
            grain_buffer: GrainBuffer::circular(frames, Self::MAX_STEP),
            limiter: FeedbackLimiter::new(rate),
            blank_at: 0,
            stale_until: 0,
            resumed_at: None,
            is_paused: false,
        }
    }

    /// Returns a buffer that never records.
    pub fn silent() -> &'static Self {
        static SILENT: LazyLock<LiveBuffer> = LazyLock::new(|| LiveBuffer::new(1_000.0));
        &SILENT
    }

    /// Brings the whole buffer into memory, so that recording causes no page faults. This takes milliseconds.
    pub fn make_resident(&mut self) {
        self.ring.make_resident();
        self.grain_buffer.make_resident();
    }

    /// Makes a buffer that has just recorded the end of a sample. This takes tens of milliseconds.
    pub fn holding(sample: &Sample, rate: f32) -> Self {
        let mut buffer = Self::new(rate);
        let step = sample.rate() / f64::from(rate);
        let frames = ((sample.frames() as f64 / step) as usize).min((Self::READ_SECONDS * rate) as usize);
        let mut position = sample.frames() as f64 - (frames + 1) as f64 * step;
        let [mut left, mut right] = [[0.0; RUN_FRAMES]; 2];
        for start in (0..frames).step_by(RUN_FRAMES) {
            let mut audio = Stereo::new(&mut left[..(frames - start).min(RUN_FRAMES)], &mut right);
            audio.fill(|| {
                position += step;
                sample.at(position, step)
            });
            buffer.record(&mut audio, Feedback::NONE);
        }
        buffer
    }

    /// Empties the buffer, in the same short time however much it holds.
    pub fn clear(&mut self) {
        if self.ring.end() < self.blank_at.max(self.stale_until) {
            self.stale_until = self.frames_to_empty();
            self.grain_buffer.clear();
        } else {
            self.stale_until = 0;
            self.grain_buffer.skip_to(0);
        }
        self.ring.clear();
        self.limiter = FeedbackLimiter::new(self.ring.rate());
        self.blank_at = 0;
        self.resumed_at = None;
        self.is_paused = false;
    }

    fn frames_to_empty(&self) -> u64 {
        JOIN_FRAMES + self.grain_buffer.frames_to_empty() as u64
    }

    pub fn ring(&self) -> &Arc<LiveRing> {
        &self.ring
    }

    pub fn grain_buffer(&self) -> &GrainBuffer {
        &self.grain_buffer
    }

    /// Returns whether recording silence would change nothing.
    pub fn is_at_rest(&self) -> bool {
        self.is_paused || self.ring.end() >= self.blank_at
    }

    /// Returns the write position, `frames` from now.
    pub fn write_position_after(&self, frames: usize) -> u64 {
        self.ring.end() + if self.is_paused { 0 } else { frames as u64 }
    }

    /// Stops or resumes recording. The two sides of the join are faded, so that it does not click.
    pub fn pause(&mut self, is_paused: bool) {
        if std::mem::replace(&mut self.is_paused, is_paused) && !is_paused {
            let end = self.ring.end();
            let start = end.saturating_sub(JOIN_FRAMES);
            let faded = (start..end).zip(self.ring.read(start)).map(|(position, frame)| {
                frame.map(|sample| sample * smoothstep((end - position) as f32 / JOIN_FRAMES as f32))
            });
            self.ring.write(start, faded);
            self.resumed_at = Some(end);
        }
    }

    /// Adds what has been played from the buffer to `input`, and records the sum.
    pub fn record(&mut self, input: &mut Stereo, feedback: Feedback) {
        if self.is_paused {
            return;
        }
        self.limiter.add(feedback, input, self.ring.end());
        if !input.is_within(FLOOR) {
            self.ring.mark_recorded();
            self.blank_at = self.ring.end() + input.frames() as u64 + self.frames_to_empty();
        }
        let frames = input.left.iter().zip(&*input.right).map(|(&left, &right)| [left, right]);
        self.write(frames);
    }

    /// Records silence while the buffer [is at rest](Self::is_at_rest).
    pub fn skip(&mut self, frames: usize) {
        if !self.is_paused {
            self.write(std::iter::repeat_n([0.0; 2], frames));
        }
    }

    fn write(&mut self, frames: impl ExactSizeIterator<Item = [f32; 2]>) {
        let (start, end) = (self.ring.end(), self.write_position_after(frames.len()));
        let settled = start.saturating_sub(JOIN_FRAMES)..end.saturating_sub(JOIN_FRAMES);
        if start >= self.blank_at.max(self.stale_until) {
            self.ring.set_end(end);
            return self.grain_buffer.skip_to(settled.end);
        }
        let shaped = (start..end).zip(frames).map(|(position, frame)| {
            let gain = match self.resumed_at.map(|resumed_at| position - resumed_at) {
                Some(since @ ..JOIN_FRAMES) => smoothstep(since as f32 / JOIN_FRAMES as f32),
                _ => 1.0,
            };
            frame.map(
                |sample| if sample.abs() < FLOOR { 0.0 } else { gain * sample.clamp(-MAX_LEVEL, MAX_LEVEL) },
            )
        });
        self.ring.write(start, shaped);
        self.ring.set_end(end);

        let [mut left, mut right] = [[0.0; RUN_FRAMES]; 2];
        for first in settled.clone().step_by(RUN_FRAMES) {
            let mut run =
                Stereo::new(&mut left[..RUN_FRAMES.min((settled.end - first) as usize)], &mut right);
            let mut frames = self.ring.read(first);
            run.fill(|| frames.next().unwrap_or_default());
            self.grain_buffer.push([run.left, run.right]);
        }
    }
}
