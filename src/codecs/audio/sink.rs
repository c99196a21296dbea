//! Where decoded audio goes, and the limits on it.

use std::ops::Range;

use crate::dsp::{Sample, SampleMapping};
use crate::files::{Error, memory};

const MAX_MINUTES: f64 = 20.0;
const RATES: std::ops::RangeInclusive<f64> = 100.0..=1_536_000.0;
/// The frames in twenty minutes at 192 kHz.
const MAX_FRAMES: f64 = 230_400_000.0;
/// A float file may exceed full scale, but beyond this level (+60 dB) it holds no sound.
const MAX_LEVEL: f32 = 1_000.0;

/// Receives a file's audio as it is decoded.
pub trait Sink {
    /// `frames` is the length, if the file declares it.
    fn begin(&mut self, rate: f64, channels: usize, frames: Option<u64>) -> Result<(), Error>;
    fn set_mapping(&mut self, _mapping: SampleMapping) {}
    /// Receives whole frames, interleaved.
    fn write(&mut self, samples: &[f32]) -> Result<(), Error>;
}

/// Gathers the audio as mid and side.
#[derive(Default)]
pub struct SampleBuilder {
    rate: f64,
    channels: usize,
    mid: Vec<f32>,
    side: Vec<f32>,
    mapping: SampleMapping,
}

impl SampleBuilder {
    pub fn finish(mut self) -> Result<Sample, Error> {
        self.mid.shrink_to_fit();
        self.side.shrink_to_fit();
        memory::check(Sample::bytes_to_make(self.channels.min(2), self.mid.len()))?;
        Ok(Sample::new(self.rate, self.mid, Some(self.side)).with_mapping(self.mapping))
    }

    /// Each channel grows by half at a time.
    fn reserve(&mut self, frames: usize) -> Result<(), Error> {
        for channel in [&mut self.mid, &mut self.side].into_iter().take(self.channels) {
            if channel.len() + frames > channel.capacity() {
                let added = frames.max(channel.len() / 2);
                // The allocator may have to copy the channel.
                memory::check((channel.len() + added) * size_of::<f32>())?;
                channel.reserve_exact(added);
            }
        }
        Ok(())
    }
}

/// Returns the mid of each frame, and its side unless it is mono. Channels after the second go to the centre.
fn mid_and_side(samples: &[f32], channels: usize) -> impl Iterator<Item = (f32, Option<f32>)> {
    let clean = |sample: &f32| if sample.is_finite() { sample.clamp(-MAX_LEVEL, MAX_LEVEL) } else { 0.0 };
    let scale = 1.0 / channels as f32;
    samples.chunks_exact(channels).map(move |frame| {
        let side = frame.get(1).map(|right| (clean(&frame[0]) - clean(right)) * scale);
        (frame.iter().map(clean).sum::<f32>() * scale, side)
    })
}

fn check_format(rate: f64, channels: usize) -> Result<(), Error> {
    if !RATES.contains(&rate) || channels == 0 {
        return Err(Error::new(format_args!(
            "the header is damaged: it gives {channels} channels at {rate} Hz"
        )));
    }
    Ok(())
}

pub fn check_length(frames: u64, rate: f64) -> Result<(), Error> {
    let max_frames = (MAX_MINUTES * 60.0 * rate).min(MAX_FRAMES);
    if frames as f64 > max_frames {
        return Err(Error::new(format_args!(
            "it is longer than the limit of {:.0} minutes",
            max_frames / rate / 60.0
        )));
    }
    Ok(())
}

impl Sink for SampleBuilder {
    fn begin(&mut self, rate: f64, channels: usize, frames: Option<u64>) -> Result<(), Error> {
        check_format(rate, channels)?;
        self.rate = rate;
        self.channels = channels;
        check_length(frames.unwrap_or(0), rate)
    }

    fn set_mapping(&mut self, mapping: SampleMapping) {
        self.mapping = mapping;
    }

    fn write(&mut self, samples: &[f32]) -> Result<(), Error> {
        check_length((self.mid.len() + samples.len() / self.channels) as u64, self.rate)?;
        self.reserve(samples.len() / self.channels)?;
        for (mid, side) in mid_and_side(samples, self.channels) {
            self.mid.push(mid);
            self.side.extend(side);
        }
        Ok(())
    }
}

/// Plain stereo audio.
#[derive(Default)]
pub struct Frames {
    pub rate: f64,
    pub frames: Vec<[f32; 2]>,
}

/// Keeps some frames, and ends the decoding with an error once it has them.
pub struct Excerpt {
    audio: Frames,
    wanted: Range<usize>,
    max_seconds: f64,
    channels: usize,
    frames_read: usize,
}

impl Excerpt {
    pub fn new(wanted: Range<usize>, max_seconds: f64) -> Self {
        Self { audio: Frames::default(), wanted, max_seconds, channels: 1, frames_read: 0 }
    }

    fn is_whole(&self) -> bool {
        self.frames_read >= self.wanted.end.max(1)
    }

    pub fn finish(self, decoding: Result<(), Error>) -> Result<Frames, Error> {
        if self.is_whole() { Ok(()) } else { decoding }.map(|()| self.audio)
    }
}

impl Sink for Excerpt {
    fn begin(&mut self, rate: f64, channels: usize, frames: Option<u64>) -> Result<(), Error> {
        check_format(rate, channels)?;
        self.audio.rate = rate;
        self.channels = channels;
        self.wanted.end =
            self.wanted.end.min(self.wanted.start.saturating_add((self.max_seconds * rate) as usize));
        check_length(frames.unwrap_or(0), rate)
    }

    fn write(&mut self, samples: &[f32]) -> Result<(), Error> {
        for (mid, side) in mid_and_side(samples, self.channels) {
            if self.wanted.contains(&self.frames_read) {
                self.audio.frames.push([mid + side.unwrap_or(0.0), mid - side.unwrap_or(0.0)]);
            }
            self.frames_read += 1;
        }
        if self.is_whole() {
            Err(Error::new("it has been read far enough"))
        } else {
            check_length(self.frames_read as u64, self.audio.rate)
        }
    }
}

#[derive(Clone, Copy)]
pub struct Length {
    pub rate: f64,
    pub frames: u64,
}

impl Length {
    pub fn seconds(self) -> f64 {
        self.frames as f64 / self.rate
    }
}

/// Keeps only the length, and ends the decoding with an error as soon as the length is known.
#[derive(Default)]
pub struct FrameCounter {
    rate: f64,
    channels: usize,
    frames: u64,
    is_declared: bool,
}

impl FrameCounter {
    pub fn length(&self, decoding: Result<(), Error>) -> Result<Length, Error> {
        if self.is_declared { Ok(()) } else { decoding }
            .map(|()| Length { rate: self.rate, frames: self.frames })
    }
}

impl Sink for FrameCounter {
    fn begin(&mut self, rate: f64, channels: usize, frames: Option<u64>) -> Result<(), Error> {
        check_format(rate, channels)?;
        *self = Self { rate, channels, frames: frames.unwrap_or(0), is_declared: frames.is_some() };
        if self.is_declared { Err(Error::new("its length is known")) } else { Ok(()) }
    }

    fn write(&mut self, samples: &[f32]) -> Result<(), Error> {
        self.frames += (samples.len() / self.channels) as u64;
        check_length(self.frames, self.rate)
    }
}
