//! Writing WAV files.

use std::fs::File;
use std::io::{self, BufWriter, Read, Seek, Write};
use std::ops::Range;
use std::path::{Path, PathBuf};

use crate::dsp::{Random, Stereo};
use crate::files::Error;
use crate::files::disk::{Replacement, write_error};

const INTEGER_TAG: u16 = 1;
const FLOAT_TAG: u16 = 3;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Depth {
    /// 16-bit integers, with triangular dither.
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
    pub fn max_frames(self) -> u64 {
        (u64::from(u32::MAX) - 100) / self.frame_bytes() as u64
    }
}

/// The plain header, which every reader knows. hound writes the extensible one above 16 bits, which Python's `wave` and
/// many hardware samplers refuse.
fn header(depth: Depth, channels: u16, rate: u32, frames: u32, trailer: &[u8]) -> Vec<u8> {
    let is_float = depth == Depth::Float32;
    let frame_bytes = channels * depth.bits() / 8;
    let chunk = |tag: &[u8], length: u32| [tag, &length.to_le_bytes()].concat();
    let mut format = [
        [if is_float { FLOAT_TAG } else { INTEGER_TAG }, channels].map(u16::to_le_bytes).as_flattened(),
        [rate, rate * u32::from(frame_bytes)].map(u32::to_le_bytes).as_flattened(),
        [frame_bytes, depth.bits()].map(u16::to_le_bytes).as_flattened(),
    ]
    .concat();
    // Any encoding but integers must say that it has no extension, and give its length in frames.
    let mut fact = Vec::new();
    if is_float {
        format.extend([0, 0]);
        fact = [chunk(b"fact", 4), frames.to_le_bytes().into()].concat();
    }
    let data_bytes = frames * u32::from(frame_bytes);
    let chunks =
        [b"WAVE".into(), chunk(b"fmt ", format.len() as u32), format, fact, chunk(b"data", data_bytes)]
            .concat();
    [chunk(b"RIFF", (chunks.len() + trailer.len()) as u32 + data_bytes), chunks].concat()
}

/// Returns the `smpl` chunk for a loop, which follows the audio. Its root key of 0 stands for none.
fn loop_chunk(rate: u32, frames: Option<Range<usize>>) -> Vec<u8> {
    let Some(Range { start, end }) = frames else { return Vec::new() };
    let sampler = [0, 0, 1_000_000_000 / rate.max(1), 0, 0, 0, 0, 1, 0];
    let forward_loop = [0, 0, start as u32, end.saturating_sub(1) as u32, 0, 0];
    let body = Vec::from_iter(sampler.into_iter().chain(forward_loop).flat_map(u32::to_le_bytes));
    [&b"smpl"[..], &(body.len() as u32).to_le_bytes(), &body].concat()
}

/// Holds silence back until sound follows it, so that a file can end just where its sound does.
pub struct WavFile {
    path: PathBuf,
    // The writer is declared first, so that it is closed before its draft is removed.
    writer: BufWriter<File>,
    replacement: Replacement,
    depth: Depth,
    dither: Random,
    rate: u32,
    /// The encoded bytes of the block that is being written.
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
        let (replacement, file) = Replacement::create(path).map_err(|error| write_error(path, error))?;
        let mut writer = BufWriter::with_capacity(1 << 16, file);
        writer.write_all(&header(depth, 2, rate, 0, &[])).map_err(|error| write_error(path, error))?;
        Ok(Self {
            path: path.to_owned(),
            writer,
            replacement,
            depth,
            dither: Random::new(0),
            rate,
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
    pub fn finish(self, frames: u64) -> Result<FinishedWav, Error> {
        self.finish_with_loop(frames, None)
    }

    pub fn finish_with_loop(
        mut self,
        frames: u64,
        looped: Option<Range<usize>>,
    ) -> Result<FinishedWav, Error> {
        self.write_silence(frames.saturating_sub(self.frames_written))?;
        let trailer = loop_chunk(self.rate, looped);
        let header = header(self.depth, 2, self.rate, self.frames_written as u32, &trailer);
        let rewound = self.writer.write_all(&trailer).and_then(|()| self.writer.rewind());
        let patched = rewound.and_then(|()| self.writer.write_all(&header));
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

/// Encodes a whole file of 32-bit floats, in memory.
pub fn encode(
    samples: impl IntoIterator<Item = f32>,
    channels: u16,
    rate: u32,
    looped: Option<Range<usize>>,
) -> Vec<u8> {
    let trailer = loop_chunk(rate, looped);
    let data: Vec<_> = samples.into_iter().flat_map(f32::to_le_bytes).collect();
    let frames = data.len() / size_of::<f32>() / usize::from(channels);
    [header(Depth::Float32, channels, rate, frames as u32, &trailer), data, trailer].concat()
}

#[inline]
fn quantise(sample: f32, bits: u32, dither: f32) -> i32 {
    let full_scale = (1 << (bits - 1)) as f32;
    (sample * full_scale + dither).round().clamp(-full_scale, full_scale - 1.0) as i32
}
