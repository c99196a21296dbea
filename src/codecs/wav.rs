//! Writing WAV files.

use std::fs::File;
use std::io::{self, BufWriter, Read, Seek, SeekFrom, Write};
use std::path::{Path, PathBuf};

use hound::{SampleFormat, WavSpec};

use crate::dsp::{Random, Stereo};
use crate::files::Error;
use crate::files::disk::{Replacement, write_error};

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

    fn frame_bytes(self) -> usize {
        usize::from(self.bits() / 4)
    }

    /// The most frames that fit in the 4 GB that a WAV file can hold.
    pub fn most_frames(self) -> u64 {
        (u64::from(u32::MAX) - 100) / self.frame_bytes() as u64
    }
}

/// Holds silence back until sound follows it, so that a file can end just where its sound does.
pub struct WavFile {
    path: PathBuf,
    // Declared first, so that it is closed before its draft is removed.
    writer: BufWriter<File>,
    replacement: Replacement,
    depth: Depth,
    dither: Random,
    header_bytes: u64,
    /// The block on its way out. hound writes only the header, since it takes one sample at a time.
    bytes: Vec<u8>,
    frames_written: u64,
    frames_held_back: u64,
}

/// A whole file that is not yet in its place.
pub struct FinishedWav(PathBuf, Replacement);

impl FinishedWav {
    pub fn path(&self) -> &Path {
        &self.0
    }

    pub fn commit(self) -> Result<(), Error> {
        self.1.commit().map_err(|error| write_error(&self.0, error))
    }
}

impl WavFile {
    pub fn create(path: &Path, rate: u32, depth: Depth) -> Result<Self, Error> {
        let sample_format = if depth == Depth::Float32 { SampleFormat::Float } else { SampleFormat::Int };
        let spec = WavSpec { channels: 2, sample_rate: rate, bits_per_sample: depth.bits(), sample_format };
        let (replacement, file) = Replacement::create(path).map_err(|error| write_error(path, error))?;
        let (mut writer, header) =
            (BufWriter::with_capacity(1 << 16, file), spec.into_header_for_infinite_file());
        writer.write_all(&header).map_err(|error| write_error(path, error))?;
        Ok(Self {
            path: path.to_owned(),
            writer,
            replacement,
            depth,
            dither: Random::new(0),
            header_bytes: header.len() as u64,
            bytes: Vec::new(),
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
            if silence > 0 {
                self.write_silence(silence)?;
            }
            self.write_sound(&audio.left[..sounding], &audio.right[..sounding])?;
        }
        self.frames_held_back += (audio.frames() - sounding) as u64;
        Ok(())
    }

    /// Pads the file with silence to a length of `frames`.
    pub fn finish(mut self, frames: u64) -> Result<FinishedWav, Error> {
        self.write_silence(frames.saturating_sub(self.frames_written))?;
        let data_bytes = self.frames_written * self.depth.frame_bytes() as u64;
        // The lengths of the file and of its sound each follow a four-letter tag.
        let lengths = [(4, self.header_bytes + data_bytes - 8), (self.header_bytes - 4, data_bytes)];
        let patched = lengths.into_iter().try_for_each(|(offset, length)| {
            self.writer.seek(SeekFrom::Start(offset))?;
            self.writer.write_all(&(length as u32).to_le_bytes())
        });
        patched.and_then(|()| self.writer.flush()).map_err(|error| write_error(&self.path, error))?;
        Ok(FinishedWav(self.path, self.replacement))
    }

    fn write_silence(&mut self, frames: u64) -> Result<(), Error> {
        self.frames_written += frames;
        let mut zeros = io::repeat(0).take(frames * self.depth.frame_bytes() as u64);
        io::copy(&mut zeros, &mut self.writer).map(drop).map_err(|error| write_error(&self.path, error))
    }

    fn write_sound(&mut self, left: &[f32], right: &[f32]) -> Result<(), Error> {
        fn encode<const N: usize>(
            bytes: &mut [u8],
            sides: [&[f32]; 2],
            mut code: impl FnMut(f32) -> [u8; N],
        ) {
            let frames = bytes.as_chunks_mut().0.as_chunks_mut().0.iter_mut();
            for (frame, (&left, &right)) in frames.zip(sides[0].iter().zip(sides[1])) {
                *frame = [code(left), code(right)];
            }
        }
        let Self { bytes, dither, .. } = self;
        bytes.resize(left.len() * self.depth.frame_bytes(), 0);
        match self.depth {
            Depth::Float32 => encode(bytes, [left, right], f32::to_le_bytes),
            Depth::Int24 => encode(bytes, [left, right], |sample| {
                let [low, middle, high, _] = quantise(sample, 24, 0.0).to_le_bytes();
                [low, middle, high]
            }),
            Depth::Int16 => encode(bytes, [left, right], |sample| {
                let noise = if sample == 0.0 { 0.0 } else { dither.unit() - dither.unit() };
                (quantise(sample, 16, noise) as i16).to_le_bytes()
            }),
        }
        self.frames_written += left.len() as u64;
        self.writer.write_all(bytes).map_err(|error| write_error(&self.path, error))
    }
}

/// A whole file of 32-bit floats, in memory.
pub fn encode(samples: impl IntoIterator<Item = f32>, channels: u16, rate: u32) -> Vec<u8> {
    let spec =
        WavSpec { channels, sample_rate: rate, bits_per_sample: 32, sample_format: SampleFormat::Float };
    let mut bytes = io::Cursor::new(Vec::new());
    let written = hound::WavWriter::new(&mut bytes, spec).and_then(|mut writer| {
        samples.into_iter().try_for_each(|sample| writer.write_sample(sample))?;
        writer.finalize()
    });
    written.expect("writing to memory cannot fail");
    bytes.into_inner()
}

#[inline]
fn quantise(sample: f32, bits: u32, dither: f32) -> i32 {
    let full_scale = (1 << (bits - 1)) as f32;
    (sample * full_scale + dither).round().clamp(-full_scale, full_scale - 1.0) as i32
}
