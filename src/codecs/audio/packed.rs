//! Audio that lies in one run of equal blocks, as in WAV, AIFF and CAF.

use std::io::SeekFrom;
use std::ops::Range;

use symphonia::core::audio::Channels;
use symphonia::core::codecs::audio::well_known::*;
use symphonia::core::codecs::audio::{AudioCodecId, AudioCodecParameters, AudioDecoderOptions};
use symphonia::core::io::MediaSource;
use symphonia::core::packet::Packet;
use symphonia::core::units::{Duration, Timestamp};

use super::slice::read_error;
use super::{Sink, apple_adpcm};
use crate::dsp::SampleMapping;
use crate::files::Error;

const PACKET_BYTES: usize = 1 << 16;

type Decoder = dyn FnMut(Vec<u8>) -> Result<Vec<f32>, Error>;

pub struct PackedAudio {
    pub codec: AudioCodecId,
    pub rate: f64,
    pub channels: u16,
    pub block_bytes: usize,
    pub block_frames: usize,
    /// The number of bits in each integer, if the integers lie at the bottom of a wider word.
    pub low_bits: Option<u32>,
    pub bytes: Range<u64>,
    /// The length, where the header gives one that may be shorter than the blocks.
    pub frames: Option<u64>,
    pub mapping: SampleMapping,
}

pub fn unsupported(encoding: impl std::fmt::Display) -> Error {
    Error::new(format_args!("its encoding, {encoding}, is not supported"))
}

pub fn integer_codec(bytes: usize, is_big_endian: bool) -> Result<AudioCodecId, Error> {
    let [little, big] = match bytes {
        1 => [CODEC_ID_PCM_S8; 2],
        2 => [CODEC_ID_PCM_S16LE, CODEC_ID_PCM_S16BE],
        3 => [CODEC_ID_PCM_S24LE, CODEC_ID_PCM_S24BE],
        4 => [CODEC_ID_PCM_S32LE, CODEC_ID_PCM_S32BE],
        _ => return Err(unsupported(format_args!("{}-bit integer PCM", 8 * bytes))),
    };
    Ok(if is_big_endian { big } else { little })
}

pub fn float_codec(bytes: usize, is_big_endian: bool) -> Result<AudioCodecId, Error> {
    let [little, big] = match bytes {
        4 => [CODEC_ID_PCM_F32LE, CODEC_ID_PCM_F32BE],
        8 => [CODEC_ID_PCM_F64LE, CODEC_ID_PCM_F64BE],
        _ => return Err(unsupported(format_args!("{}-bit floating-point PCM", 8 * bytes))),
    };
    Ok(if is_big_endian { big } else { little })
}

impl PackedAudio {
    pub fn decode(&self, source: &mut dyn MediaSource, sink: &mut impl Sink) -> Result<(), Error> {
        let blocks = self
            .bytes
            .end
            .saturating_sub(self.bytes.start)
            .checked_div(self.block_bytes as u64)
            .filter(|_| self.block_frames > 0);
        let blocks = blocks.ok_or_else(|| Error::new("the header is damaged: its blocks are empty"))?;
        let mut frames_left = (blocks * self.block_frames as u64).min(self.frames.unwrap_or(u64::MAX));
        sink.begin(self.rate, self.channels.into(), Some(frames_left))?;
        sink.set_mapping(self.mapping.clone());

        let packet_blocks = PACKET_BYTES.div_ceil(self.block_bytes);
        let channels = usize::from(self.channels);
        let mut decoder = self.decoder(packet_blocks)?;
        source.seek(SeekFrom::Start(self.bytes.start)).map_err(read_error)?;
        while frames_left > 0 {
            let blocks = packet_blocks.min(frames_left.div_ceil(self.block_frames as u64) as usize);
            let mut bytes = vec![0; blocks * self.block_bytes];
            source.read_exact(&mut bytes).map_err(read_error)?;
            let mut samples = decoder(bytes)?;
            let frames = frames_left.min((blocks * self.block_frames) as u64);
            samples.truncate(frames as usize * channels);
            sink.write(&samples)?;
            frames_left -= frames;
        }
        Ok(())
    }

    /// A function from whole blocks to interleaved samples.
    fn decoder(&self, max_blocks: usize) -> Result<Box<Decoder>, Error> {
        if self.codec == CODEC_ID_ADPCM_IMA_QT {
            let mut channels = vec![apple_adpcm::Channel::default(); self.channels.into()];
            return Ok(Box::new(move |bytes| Ok(apple_adpcm::decode(&bytes, &mut channels))));
        }
        let mut parameters = AudioCodecParameters::new();
        parameters
            .for_codec(self.codec)
            .with_sample_rate(self.rate as u32)
            .with_channels(Channels::Discrete(self.channels));
        parameters
            .with_frames_per_block(self.block_frames as u64)
            .with_max_frames_per_packet((max_blocks * self.block_frames) as u64);
        parameters.bits_per_coded_sample = self.low_bits;
        let mut decoder = symphonia::default::get_codecs()
            .make_audio_decoder(&parameters, &AudioDecoderOptions::default())
            .map_err(Error::new)?;
        let Self { block_bytes, block_frames, .. } = *self;
        Ok(Box::new(move |bytes| {
            let frames = bytes.len() / block_bytes * block_frames;
            let mut samples = Vec::new();
            let packet = Packet::new(0, Timestamp::new(0), Duration::new(frames as u64), bytes);
            decoder.decode(&packet).map_err(Error::new)?.copy_to_vec_interleaved(&mut samples);
            Ok(samples)
        }))
    }
}
