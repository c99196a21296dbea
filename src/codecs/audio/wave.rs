//! The header of a WAV file, in its RIFF, RIFX, RF64 and Wave64 forms.

use std::ops::Range;

use symphonia::core::codecs::audio::well_known::*;

use super::chunks::{self, Style};
use super::packed::{PackedAudio, float_codec, integer_codec, unsupported};
use super::sampler_chunks;
use super::slice::Slice;
use crate::files::Error;

const EXTENSIBLE: u64 = 0xfffe;
/// The value that a writer puts for a length that it does not know, or that does not fit.
const UNKNOWN_LENGTH: u64 = 0xffff_ffff;

pub enum WaveAudio {
    Packed(PackedAudio),
    /// A whole MP3 or Ogg stream lies in these bytes.
    Wrapped(Range<u64>),
}

pub fn read_header(source: &mut Slice, style: Style) -> Result<WaveAudio, Error> {
    let is_big_endian = style == Style::BigEndian;
    let [format, data, sizes, fact, sampler, instrument] =
        chunks::find(source, [b"fmt ", b"data", b"ds64", b"fact", b"smpl", b"inst"], style)?;
    let format = format.ok_or_else(|| Error::new("this WAV file has no format chunk"))?;
    let data = data.ok_or_else(|| Error::new("this WAV file has no data chunk"))?;
    let mut tag = format.number(0, 2)?;
    let channels = format.number(2, 2)? as usize;
    let block_bytes = format.number(12, 2)? as usize;
    let mut bits = format.number(14, 2)?;
    if tag == EXTENSIBLE {
        tag = format.number(24, 4)?;
        bits = format.number(18, 2)?;
    }
    let start = data.bytes.start;
    let end = match sizes {
        Some(sizes) if sizes.number(8, 8)? > 0 => {
            start.saturating_add(sizes.number(8, 8)?).min(data.file_length)
        }
        _ if data.bytes.end - start == UNKNOWN_LENGTH || is_unfinished(source, &data)? => data.file_length,
        _ => data.bytes.end,
    };
    let sample_bytes = block_bytes / channels.max(1);
    let (codec, block_frames) = match tag {
        1 if sample_bytes == 1 => (CODEC_ID_PCM_U8, 1),
        1 => (integer_codec(sample_bytes, is_big_endian)?, 1),
        3 => (float_codec(sample_bytes, is_big_endian)?, 1),
        6 if sample_bytes == 1 => (CODEC_ID_PCM_ALAW, 1),
        7 if sample_bytes == 1 => (CODEC_ID_PCM_MULAW, 1),
        2 if sample_bytes > 7 => (CODEC_ID_ADPCM_MS, 2 * (sample_bytes - 7) + 2),
        0x11 if sample_bytes > 4 && sample_bytes.is_multiple_of(4) && bits == 4 => {
            (CODEC_ID_ADPCM_IMA_WAV, 2 * (sample_bytes - 4) + 1)
        }
        0x31 => return Err(unsupported("GSM 6.10")),
        0x50 | 0x55 | 0x674f..=0x6751 | 0x676f..=0x6771 => return Ok(WaveAudio::Wrapped(start..end)),
        _ => return Err(unsupported(format_args!("WAV format {tag:#06x} with {bits} bits"))),
    };
    if block_bytes != sample_bytes * channels {
        return Err(Error::new(format_args!(
            "the header is damaged: {channels} channels do not fill blocks of {block_bytes} bytes"
        )));
    }

    let is_low_aligned =
        codec == CODEC_ID_PCM_S32LE && bits == 24 && is_low_aligned(source, start, end - start)?;
    Ok(WaveAudio::Packed(PackedAudio {
        mapping: sampler_chunks::from_wave(sampler.as_ref(), instrument.as_ref()),
        codec,
        rate: format.number(4, 4)? as f64,
        channels: channels as u16,
        block_bytes,
        block_frames,
        low_bits: is_low_aligned.then_some(24),
        bytes: start..end,
        frames: fact
            .filter(|_| block_frames > 1)
            .and_then(|fact| fact.number(0, 4).ok())
            .filter(|&frames| frames > 0),
    }))
}

/// A recorder that loses power leaves a length of zero, with sound and not a chunk after it.
fn is_unfinished(source: &mut Slice, data: &chunks::Chunk) -> Result<bool, Error> {
    Ok(data.bytes.is_empty()
        && !source.bytes_at(data.bytes.start, 4)?.iter().all(|byte| byte.is_ascii_graphic() || *byte == b' '))
}

/// The standard puts 24 bits at the top of a 32-bit word, but ALSA puts them at the bottom.
fn is_low_aligned(source: &mut Slice, start: u64, length: u64) -> Result<bool, Error> {
    let bytes = source.bytes_at(start, length.min(1 << 22))?;
    let words = bytes.as_chunks::<4>().0;
    Ok(words.iter().any(|word| word[0] != 0) && words.iter().all(|word| matches!(word[3], 0 | 0xff)))
}
