//! Decoding audio files, which are recognised by their content.
//!
//! symphonia decodes every encoding but Apple's ADPCM, and reads the FLAC, Ogg, MP3 and MP4 containers. WAV,
//! AIFF and CAF headers are read here, since its readers refuse RF64, RIFX, Wave64, compressed AIFF and a CAF
//! file that is padded or cut off, and round the sample rate.

mod aiff;
mod apple_adpcm;
mod caf;
mod chunks;
mod joined;
mod mp4;
mod mpeg;
mod packed;
mod sampler_chunks;
mod sink;
mod slice;
mod streamed;
mod tags;
mod wave;

use std::ops::Range;

use symphonia::core::io::MediaSource;

pub use sink::{Frames, Length, Sink};

use crate::dsp::Sample;
use crate::files::Error;
use chunks::Style;
use sink::{Excerpt, FrameCounter, SampleBuilder};
use slice::Slice;
use wave::WaveAudio;

/// The extensions that the window's browser lists. A file is recognised by its content whatever its name.
pub const EXTENSIONS: &[&str] = &[
    "wav", "wave", "w64", "aif", "aiff", "aifc", "caf", "flac", "ogg", "oga", "mp3", "mp2", "m4a", "mp4",
    "aac",
];

pub fn decode(source: Box<dyn MediaSource>, sink: &mut impl Sink) -> Result<(), Error> {
    let mut file = tags::strip(Slice::whole(source)?)?;
    let header = file.bytes_at(0, 28)?;
    let style = match (header.get(..4), header.get(8..12)) {
        (None, _) => return Err(Error::new("the file is empty, or too short to be audio")),
        (Some(b"RIFF" | b"RF64" | b"BW64"), Some(b"WAVE")) => Style::LittleEndian,
        (Some(b"RIFX"), Some(b"WAVE")) => Style::BigEndian,
        (Some(b"riff"), _) if header.ends_with(b"wave") => Style::Wave64,
        (Some(b"FORM"), Some(kind @ (b"AIFF" | b"AIFC"))) => {
            return aiff::read_header(&mut file, kind == b"AIFC")?.decode(&mut file, sink);
        }
        (Some(b"caff"), _) => return caf::decode(&mut file, sink),
        _ => return streamed::decode(file, sink),
    };
    match wave::read_header(&mut file, style)? {
        WaveAudio::Packed(packed) => packed.decode(&mut file, sink),
        WaveAudio::Wrapped(bytes) => streamed::decode(tags::strip(file.narrowed(bytes)?)?, sink),
    }
}

pub fn load(source: Box<dyn MediaSource>) -> Result<Sample, Error> {
    let mut builder = SampleBuilder::default();
    decode(source, &mut builder)?;
    builder.finish()
}

/// Decodes some frames of a file, up to a length, and nothing after them.
pub fn frames(source: Box<dyn MediaSource>, wanted: Range<usize>, max_seconds: f64) -> Result<Frames, Error> {
    let mut excerpt = Excerpt::new(wanted, max_seconds);
    let outcome = decode(source, &mut excerpt);
    excerpt.finish(outcome)
}

/// The length of a file, which is decoded only if it does not declare its length.
pub fn length(source: Box<dyn MediaSource>) -> Result<Length, Error> {
    let mut counter = FrameCounter::default();
    let outcome = decode(source, &mut counter);
    counter.length(outcome)
}
