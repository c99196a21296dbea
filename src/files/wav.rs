//! Stereo WAV files, written as the audio arrives.

use std::fs::File;
use std::io::BufWriter;
use std::path::{Path, PathBuf};

use hound::{SampleFormat, WavSpec, WavWriter};

use super::Error;
use super::disk::{Replacement, write_error};
use crate::dsp::{Random, Stereo};

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Depth {
    /// With triangular dither.
    Int16,
    Int24,
    Float32,
}

impl Depth {
    fn bits(self) -> u16 {
        match self {
            Self::Int16 => 16,
            Self::Int24 => 24,
            Self::Float32 => 32,
        }
    }

    /// The most frames that fit in the 4 GB that a WAV file can hold.
    pub fn most_frames(self) -> u64 {
        (u64::from(u32::MAX) - 100) / u64::from(self.bits() / 4)
    }
}

/// Holds silence back until sound follows it, so that a file can end just where its sound does.
pub struct WavFile {
    path: PathBuf,
    // Declared first, so that it is closed before its draft is removed.
    writer: WavWriter<BufWriter<File>>,
    replacement: Replacement,
    depth: Depth,
    dither: Random,
    frames_written: u64,
    frames_held_back: u64,
}

/// A whole file that is not yet in its place.
pub struct FinishedWav(PathBuf, Replacement);

impl FinishedWav {
    pub fn commit(self) -> Result<(), Error> {
        self.1.commit().map_err(|error| write_error(&self.0, error))
    }
}

impl WavFile {
    pub fn create(path: &Path, rate: u32, depth: Depth) -> Result<Self, Error> {
        let sample_format = if depth == Depth::Float32 { SampleFormat::Float } else { SampleFormat::Int };
        let spec = WavSpec { channels: 2, sample_rate: rate, bits_per_sample: depth.bits(), sample_format };
        let (replacement, file) = Replacement::create(path).map_err(|error| write_error(path, error))?;
        let writer = WavWriter::new(BufWriter::with_capacity(1 << 16, file), spec)
            .map_err(|error| write_error(path, error))?;
        Ok(Self {
            path: path.to_owned(),
            writer,
            replacement,
            depth,
            dither: Random::new(0),
            frames_written: 0,
            frames_held_back: 0,
        })
    }

    /// The length up to the last frame that is not silent.
    pub fn sounding_frames(&self) -> u64 {
        self.frames_written
    }

    pub fn write(&mut self, audio: &Stereo) -> Result<(), Error> {
        let frames = || audio.left.iter().zip(audio.right.iter()).map(|(&left, &right)| [left, right]);
        let sounding = if audio.is_zero() {
            0
        } else {
            frames().rposition(|frame| frame != [0.0; 2]).map_or(0, |last| last + 1)
        };
        if sounding > 0 {
            let silence = std::mem::take(&mut self.frames_held_back);
            self.write_frames((0..silence).map(|_| [0.0; 2]))?;
            self.write_frames(frames().take(sounding))?;
        }
        self.frames_held_back += (audio.frames() - sounding) as u64;
        Ok(())
    }

    /// Pads the file with silence to a length of `frames`.
    pub fn finish(mut self, frames: u64) -> Result<FinishedWav, Error> {
        self.write_frames((self.frames_written..frames).map(|_| [0.0; 2]))?;
        self.writer.finalize().map_err(|error| write_error(&self.path, error))?;
        Ok(FinishedWav(self.path, self.replacement))
    }

    fn write_frames(&mut self, frames: impl Iterator<Item = [f32; 2]>) -> Result<(), Error> {
        let Self { writer, dither, frames_written, .. } = self;
        let mut samples = frames.inspect(|_| *frames_written += 1).flatten();
        let written = match self.depth {
            Depth::Float32 => samples.try_for_each(|sample| writer.write_sample(sample)),
            Depth::Int24 => samples.try_for_each(|sample| writer.write_sample(quantise(sample, 24, 0.0))),
            Depth::Int16 => samples.try_for_each(|sample| {
                writer.write_sample(if sample == 0.0 {
                    0
                } else {
                    quantise(sample, 16, dither.unit() - dither.unit())
                })
            }),
        };
        written.map_err(|error| write_error(&self.path, error))
    }
}

#[inline]
fn quantise(sample: f32, bits: u32, dither: f32) -> i32 {
    let full_scale = (1 << (bits - 1)) as f32;
    (sample * full_scale + dither).round().clamp(-full_scale, full_scale - 1.0) as i32
}
