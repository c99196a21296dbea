//! Decoding audio files, which are recognised by their content.
//!
//! symphonia decodes every encoding but Apple's ADPCM, and reads the FLAC, Ogg and MP3 containers.
//! WAV and AIFF headers are read here, since its readers refuse RF64, RIFX and compressed AIFF, and round the
//! sample rate.

mod aiff;
mod apple_adpcm;
mod chunks;
mod packed;
mod streamed;
mod wave;

use std::io::SeekFrom;

use symphonia::core::io::MediaSource;

use crate::dsp::Sample;
use crate::files::Error;

const LONGEST_MINUTES: f64 = 20.0;
const RATES: std::ops::RangeInclusive<f64> = 100.0..=1_536_000.0;
/// Twenty minutes at 192 kHz.
const MOST_FRAMES: f64 = 230_400_000.0;
/// A float file may exceed full scale, but beyond this (+60 dB) it holds no sound.
const LOUDEST: f32 = 1_000.0;

/// Takes a file's audio as it is decoded.
pub trait Sink {
    /// `frames` is the length, if the file declares it.
    fn begin(&mut self, rate: f64, channels: usize, frames: Option<u64>) -> Result<(), Error>;
    /// Whole frames, interleaved.
    fn write(&mut self, samples: &[f32]) -> Result<(), Error>;
}

pub fn decode(mut source: Box<dyn MediaSource>, sink: &mut impl Sink) -> Result<(), Error> {
    let mut header = Vec::new();
    std::io::Read::read_to_end(&mut std::io::Read::take(&mut source, 12), &mut header)
        .map_err(chunks::read_error)?;
    let layout = match (header.get(..4), header.get(8..)) {
        (None, _) => return Err(Error::new("the file is empty, or too short to be audio")),
        (Some(tag @ (b"RIFF" | b"RIFX" | b"RF64" | b"BW64")), Some(b"WAVE")) => {
            wave::read_header(&mut *source, tag == b"RIFX")?
        }
        (Some(b"FORM"), Some(kind @ (b"AIFF" | b"AIFC"))) => {
            aiff::read_header(&mut *source, kind == b"AIFC")?
        }
        _ => {
            source.seek(SeekFrom::Start(0)).map_err(chunks::read_error)?;
            return streamed::decode(source, &header, sink);
        }
    };
    layout.decode(&mut *source, sink)
}

/// Gathers the audio as mid and side.
#[derive(Default)]
struct Gatherer {
    rate: f64,
    channels: usize,
    mid: Vec<f32>,
    side: Vec<f32>,
}

fn check_length(frames: u64, rate: f64) -> Result<(), Error> {
    let most_frames = (LONGEST_MINUTES * 60.0 * rate).min(MOST_FRAMES);
    if frames as f64 > most_frames {
        return Err(Error::new(format_args!(
            "it is longer than the limit of {:.0} minutes",
            most_frames / rate / 60.0
        )));
    }
    Ok(())
}

impl Sink for Gatherer {
    fn begin(&mut self, rate: f64, channels: usize, frames: Option<u64>) -> Result<(), Error> {
        if !RATES.contains(&rate) || channels == 0 {
            return Err(Error::new(format_args!(
                "the header is damaged: it gives {channels} channels at {rate} Hz"
            )));
        }
        (self.rate, self.channels) = (rate, channels);
        check_length(frames.unwrap_or(0), rate)
    }

    /// Channels after the second go to the centre.
    fn write(&mut self, samples: &[f32]) -> Result<(), Error> {
        check_length((self.mid.len() + samples.len() / self.channels) as u64, self.rate)?;
        let clean = |sample: &f32| if sample.is_finite() { sample.clamp(-LOUDEST, LOUDEST) } else { 0.0 };
        let scale = 1.0 / self.channels as f32;
        for frame in samples.chunks_exact(self.channels) {
            self.mid.push(frame.iter().map(clean).sum::<f32>() * scale);
            if let [left, right, ..] = frame {
                self.side.push((clean(left) - clean(right)) * scale);
            }
        }
        Ok(())
    }
}

pub fn load(source: Box<dyn MediaSource>) -> Result<Sample, Error> {
    let mut gatherer = Gatherer::default();
    decode(source, &mut gatherer)?;
    Ok(Sample::new(gatherer.rate, gatherer.mid, Some(gatherer.side)))
}
