//! Decoding audio files, which are recognised by their content.
//!
//! symphonia decodes every encoding but Apple's ADPCM, and reads the FLAC, Ogg and MP3 containers.
//! WAV and AIFF headers are read here, since its readers refuse RF64, RIFX and compressed AIFF, and round the
//! sample rate.

mod aiff;
mod apple_adpcm;
mod chunks;
mod packed;
mod sink;
mod streamed;
mod wave;

use std::io::SeekFrom;

use symphonia::core::io::MediaSource;

pub use sink::Sink;

use crate::dsp::Sample;
use crate::files::Error;
use sink::SampleBuilder;

pub fn decode(mut source: Box<dyn MediaSource>, sink: &mut impl Sink) -> Result<(), Error> {
    let mut header = Vec::new();
    std::io::Read::read_to_end(&mut std::io::Read::take(&mut source, 12), &mut header)
        .map_err(chunks::read_error)?;
    let packed = match (header.get(..4), header.get(8..)) {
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
    packed.decode(&mut *source, sink)
}

pub fn load(source: Box<dyn MediaSource>) -> Result<Sample, Error> {
    let mut builder = SampleBuilder::default();
    decode(source, &mut builder)?;
    Ok(builder.finish())
}
