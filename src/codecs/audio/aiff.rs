//! The header of an AIFF or AIFF-C file.

use symphonia::core::codecs::audio::well_known::*;

use super::chunks::{self, Style};
use super::packed::{PackedAudio, float_codec, integer_codec, unsupported};
use super::slice::Slice;
use super::{apple_adpcm, sampler_chunks};
use crate::files::Error;

pub fn read_header(source: &mut Slice, is_compressed: bool) -> Result<PackedAudio, Error> {
    let [common, sound, instrument, markers] =
        chunks::find(source, [b"COMM", b"SSND", b"INST", b"MARK"], Style::BigEndian)?;
    let common = common.ok_or_else(|| Error::new("this AIFF file has no COMM chunk"))?;
    let channels = common.number(0, 2)?;
    let frames = common.number(2, 4)?;
    let width = common.number(6, 2)?.div_ceil(8) as usize;
    let kind = if is_compressed { common.bytes_at(18, 4)? } else { b"NONE" };
    let (codec, sample_bytes) = match kind.to_ascii_lowercase().as_slice() {
        b"none" | b"twos" => (integer_codec(width, true)?, width),
        b"sowt" => (integer_codec(width, false)?, width),
        b"in24" => (integer_codec(3, true)?, 3),
        b"in32" => (integer_codec(4, true)?, 4),
        b"42ni" => (integer_codec(3, false)?, 3),
        b"23ni" => (integer_codec(4, false)?, 4),
        b"fl32" => (float_codec(4, true)?, 4),
        b"fl64" => (float_codec(8, true)?, 8),
        b"raw " => (CODEC_ID_PCM_U8, 1),
        b"alaw" => (CODEC_ID_PCM_ALAW, 1),
        b"ulaw" => (CODEC_ID_PCM_MULAW, 1),
        b"ima4" => (CODEC_ID_ADPCM_IMA_QT, apple_adpcm::BLOCK_BYTES),
        _ => return Err(unsupported(format_args!("AIFF-C `{}`", kind.escape_ascii()))),
    };
    let bytes = match sound {
        // A writer on a pipe cannot go back to fill in the length.
        Some(sound) if sound.bytes.is_empty() => sound.bytes.start + 8..sound.file_length,
        Some(sound) => sound.bytes.start + 8 + sound.number(0, 4).unwrap_or(0)..sound.bytes.end,
        None if frames == 0 => 0..0,
        None => return Err(Error::new("this AIFF file has no SSND chunk")),
    };
    let is_adpcm = codec == CODEC_ID_ADPCM_IMA_QT;
    Ok(PackedAudio {
        codec,
        // An 80-bit float: an exponent, and a mantissa whose point follows its first bit.
        rate: common.number(10, 8)? as f64 * (common.number(8, 2)? as f64 - 16_383.0 - 63.0).exp2(),
        channels: channels as u16,
        block_bytes: sample_bytes * channels as usize,
        block_frames: if is_adpcm { apple_adpcm::BLOCK_FRAMES } else { 1 },
        low_bits: None,
        mapping: sampler_chunks::from_aiff(instrument.as_ref(), markers.as_ref()),
        bytes,
        // Writers get the frame count in COMM wrong, so the sound's own length is used, as in Apple's reader.
        frames: None,
    })
}
