//! A circular buffer that records a live signal for grains to read.

use super::feedback_limiter::{Feedback, FeedbackLimiter};
use super::{GrainBuffer, Stereo, smoothstep};

/// The longest grain may still read, at its end, from as far back as any may start.
const SECONDS: f32 = 10.0;
const JOIN_FRAMES: u64 = 96;
/// What is recorded is held under this (+6 dB).
const LIMIT: f32 = 2.0;
/// Anything quieter is recorded as silence, or feedback would make it denormal.
const FLOOR: f32 = 1e-12;

/// Holds the last ten seconds of a stereo signal. Positions count the frames recorded since the start.
pub struct LiveBuffer {
    rate: f32,
    /// As it was recorded, for freezing.
    channels: [Box<[f32]>; 2],
    /// All but the unsettled frames.
    grain_buffer: GrainBuffer,
    limiter: FeedbackLimiter,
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
    /// No reader starts further back than this.
    pub const READ_SECONDS: f32 = 7.6;
    /// The fastest that a reader may run, in frames a frame.
    pub const FASTEST_STEP: f64 = 60.0;

    pub fn new(rate: f32) -> Self {
        let frames = (SECONDS * rate) as usize;
        Self {
            rate,
            channels: [(); 2].map(|()| vec![0.0; frames].into()),
            grain_buffer: GrainBuffer::circular(frames, Self::FASTEST_STEP),
            limiter: FeedbackLimiter::new(rate),
            write_position: 0,
            blank_at: 0,
            resumed_at: None,
            is_frozen: false,
        }
    }

    pub fn clear(&mut self) {
        if self.write_position < self.blank_at {
            let written = self.write_position.min(self.length()) as usize;
            self.channels.iter_mut().for_each(|channel| channel[..written].fill(0.0));
            self.grain_buffer.clear();
        }
        self.grain_buffer.skip_to(0);
        self.limiter = FeedbackLimiter::new(self.rate);
        (self.write_position, self.blank_at, self.resumed_at) = (0, 0, None);
    }

    pub fn grain_buffer(&self) -> &GrainBuffer {
        &self.grain_buffer
    }

    fn length(&self) -> u64 {
        self.channels[0].len() as u64
    }

    /// The last `frames` of each channel, or fewer, in two runs. They are empty if all is silent.
    pub fn newest(&self, frames: usize) -> [[&[f32]; 2]; 2] {
        let frames = if self.write_position < self.blank_at { frames as u64 } else { 0 };
        let positions = [self.write_position.saturating_sub(frames.min(self.length())), self.write_position];
        self.channels.each_ref().map(|channel| runs(channel, positions))
    }

    /// Replaces all that it holds with `frames`, as if they had just been recorded.
    pub fn restore(&mut self, frames: usize, mut next: impl FnMut() -> [f32; 2]) {
        self.clear();
        let [mut left, mut right] = [[0.0; 128]; 2];
        for start in (0..frames).step_by(left.len()) {
            let mut audio = Stereo::new(&mut left[..(frames - start).min(128)], &mut right);
            audio.fill(&mut next);
            self.limiter.add(Feedback::NONE, &mut audio, self.write_position);
            self.write(Some(&audio), audio.frames());
        }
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
                let index = ((self.write_position - back) % self.length()) as usize;
                let gain = smoothstep(back as f32 / JOIN_FRAMES as f32);
                self.channels.iter_mut().for_each(|channel| channel[index] *= gain);
            }
            self.resumed_at = Some(self.write_position);
        }
    }

    /// Adds what has been played from the buffer to `input`, and records the sum.
    pub fn record(&mut self, input: &mut Stereo, feedback: Feedback) {
        if !self.is_frozen {
            self.limiter.add(feedback, input, self.write_position);
            self.write(Some(input), input.frames());
        }
    }

    /// Records silence while it [is at rest](Self::is_at_rest).
    pub fn skip(&mut self, frames: usize) {
        if !self.is_frozen {
            self.write(None, frames);
        }
    }

    fn write(&mut self, input: Option<&Stereo>, frames: usize) {
        let (start, end) = (self.write_position, self.write_position + frames as u64);
        let settled = [start, end].map(|position| position.saturating_sub(JOIN_FRAMES));
        self.write_position = end;
        if input.is_some_and(|input| !input.is_within(FLOOR)) {
            self.blank_at = end + JOIN_FRAMES + self.grain_buffer.frames_to_empty() as u64;
        }
        if start >= self.blank_at {
            return self.grain_buffer.skip_to(settled[1]);
        }
        let inputs = input.map_or([&[][..]; 2], |input| [input.left, input.right]);
        for (channel, input) in self.channels.iter_mut().zip(inputs) {
            let mut index = (start % channel.len() as u64) as usize;
            for frame in 0..frames {
                let sample = input.get(frame).map_or(0.0, |sample| sample.clamp(-LIMIT, LIMIT));
                channel[index] = match self.resumed_at.map(|resumed_at| start + frame as u64 - resumed_at) {
                    _ if sample.abs() < FLOOR => 0.0,
                    Some(since @ ..JOIN_FRAMES) => sample * smoothstep(since as f32 / JOIN_FRAMES as f32),
                    _ => sample,
                };
                index = if index + 1 == channel.len() { 0 } else { index + 1 };
            }
        }
        let [left, right] = self.channels.each_ref().map(|channel| runs(channel, settled));
        left.into_iter().zip(right).for_each(|(left, right)| self.grain_buffer.push([left, right]));
    }
}

/// The frames between two positions, before and after the place where the channel wraps.
fn runs(channel: &[f32], [start, end]: [u64; 2]) -> [&[f32]; 2] {
    let (newer, older) = channel.split_at((start % channel.len() as u64) as usize);
    let (frames, first) = ((end - start) as usize, older.len().min((end - start) as usize));
    [&older[..first], &newer[..frames - first]]
}
