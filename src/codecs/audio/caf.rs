//! Apple's Core Audio Format.

use symphonia::core::audio::Channels;
use symphonia::core::codecs::audio::well_known::*;
use symphonia::core::codecs::audio::{AudioCodecId, AudioCodecParameters, AudioDecoderOptions};
use symphonia::core::packet::Packet;
use symphonia::core::units::{Duration, Timestamp};

use super::chunks::{self, Chunk, Style};
use super::packed::{PackedAudio, float_codec, integer_codec, unsupported};
use super::slice::Slice;
use super::streamed::damaged;
use super::{Sink, apple_adpcm};
use crate::files::Error;

const IS_FLOAT: u64 = 1;
const IS_LITTLE_ENDIAN: u64 = 2;
/// The sound follows a count of edits.
const DATA_HEADER_BYTES: u64 = 4;
const TABLE_HEADER_BYTES: u64 = 24;
/// The table of a file that is within the limit on length is far smaller.
const MAX_TABLE_BYTES: u64 = 16 << 20;
const ALAC_CONFIG_BYTES: usize = 24;

pub fn decode(file: &mut Slice, sink: &mut impl Sink) -> Result<(), Error> {
    let [description, data, cookie, table] =
        chunks::find(file, [b"desc", b"data", b"kuki", b"pakt"], Style::Caf)?;
    let need = |chunk: Option<Chunk>, what: &str| {
        chunk.ok_or_else(|| Error::new(format_args!("this CAF file has no {what}")))
    };
    let (description, data) = (need(description, "description")?, need(data, "data chunk")?);
    let rate = f64::from_bits(description.number(0, 8)?);
    let flags = description.number(12, 4)?;
    let block_bytes = description.number(16, 4)? as usize;
    let channels = description.number(24, 4)? as u16;
    let width = block_bytes / usize::from(channels.max(1));
    let is_big_endian = flags & IS_LITTLE_ENDIAN == 0;
    let bytes = data.bytes.start + DATA_HEADER_BYTES..data.bytes.end;
    let (codec, width, block_frames) = match description.bytes_at(8, 4)? {
        b"lpcm" if flags & IS_FLOAT != 0 => (float_codec(width, is_big_endian)?, width, 1),
        b"lpcm" => (integer_codec(width, is_big_endian)?, width, 1),
        b"ulaw" => (CODEC_ID_PCM_MULAW, 1, 1),
        b"alaw" => (CODEC_ID_PCM_ALAW, 1, 1),
        b"ima4" => (CODEC_ID_ADPCM_IMA_QT, apple_adpcm::BLOCK_BYTES, apple_adpcm::BLOCK_FRAMES),
        kind @ (b"alac" | b"aac ") => {
            let (codec, config) = match kind {
                b"alac" => (CODEC_ID_ALAC, Some(alac_config(&need(cookie, "magic cookie")?)?)),
                _ => (CODEC_ID_AAC, None),
            };
            let packets = Packets {
                codec,
                config,
                rate,
                channels,
                table: need(table, "packet table")?,
                start: bytes.start,
            };
            return packets.decode(file, sink);
        }
        kind => return Err(unsupported(format_args!("CAF `{}`", kind.escape_ascii()))),
    };
    let block_bytes = width * usize::from(channels);
    let mapping = Default::default();
    PackedAudio {
        codec,
        rate,
        channels,
        block_bytes,
        block_frames,
        low_bits: None,
        bytes,
        frames: None,
        mapping,
    }
    .decode(file, sink)
}

/// Returns the ALAC configuration in a cookie. Older writers put two boxes' headers before the configuration.
fn alac_config(cookie: &Chunk) -> Result<Box<[u8]>, Error> {
    let start = if cookie.bytes_at(4, 4)? == b"frma" { 24 } else { 0 };
    Ok(cookie.bytes_at(start, ALAC_CONFIG_BYTES)?.into())
}

/// Compressed audio, whose packets have their sizes in a table.
struct Packets {
    codec: AudioCodecId,
    config: Option<Box<[u8]>>,
    rate: f64,
    channels: u16,
    table: Chunk,
    start: u64,
}

impl Packets {
    fn decode(self, file: &mut Slice, sink: &mut impl Sink) -> Result<(), Error> {
        let Self { codec, config, rate, channels, table, mut start } = self;
        let frames = Some(table.number(8, 8)?).filter(|&frames| frames > 0);
        let mut to_skip = table.number(16, 4)?;
        sink.begin(rate, channels.into(), frames)?;
        let mut parameters = AudioCodecParameters::new();
        parameters.for_codec(codec).with_sample_rate(rate as u32).with_channels(Channels::Discrete(channels));
        parameters.extra_data = config;
        let mut decoder = symphonia::default::get_codecs()
            .make_audio_decoder(&parameters, &AudioDecoderOptions::default())
            .map_err(damaged)?;

        let table_bytes =
            table.bytes.end.saturating_sub(table.bytes.start + TABLE_HEADER_BYTES).min(MAX_TABLE_BYTES);
        let sizes = file.bytes_at(table.bytes.start + TABLE_HEADER_BYTES, table_bytes)?;
        let mut samples = Vec::new();
        let mut frames_left = frames.unwrap_or(u64::MAX);
        // Each size has seven bits a byte, and its last byte has the top bit clear.
        for digits in sizes.split_inclusive(|byte| byte & 0x80 == 0).take(table.number(0, 8)? as usize) {
            let size = digits.iter().fold(0, |size, digit| size << 7 | u64::from(digit & 0x7f));
            let bytes = file.bytes_at(start, size)?;
            // A file that was cut off plays as far as it goes.
            if (bytes.len() as u64) < size {
                break;
            }
            start += size;
            let audio = decoder
                .decode(&Packet::new(0, Timestamp::new(0), Duration::new(0), bytes))
                .map_err(damaged)?;
            let count = audio.spec().channels().count();
            if count != usize::from(channels) {
                return Err(Error::new("the header is damaged: its numbers of channels differ"));
            }
            let skipped = to_skip.min(audio.frames() as u64);
            let kept = frames_left.min(audio.frames() as u64 - skipped);
            to_skip -= skipped;
            frames_left -= kept;
            audio.copy_to_vec_interleaved(&mut samples);
            sink.write(&samples[skipped as usize * count..][..kept as usize * count])?;
        }
        Ok(())
    }
}
