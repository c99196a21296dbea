//! FLAC, Ogg, MP3 and MP4, which symphonia reads whole.

use std::io::{Cursor, Seek};

use symphonia::core::codecs::audio::AudioDecoderOptions;
use symphonia::core::codecs::audio::well_known::{CODEC_ID_MP1, CODEC_ID_MP2, CODEC_ID_MP3};
use symphonia::core::errors::Error as Fault;
use symphonia::core::formats::probe::Hint;
use symphonia::core::formats::{FormatReader, TrackType};
use symphonia::core::io::MediaSourceStream;
use symphonia::core::packet::Packet;

use super::joined::Joined;
use super::packed::unsupported;
use super::sink::{Sink, check_length};
use super::slice::{Slice, read_error};
use super::{mp4, mpeg};
use crate::files::Error;

/// A cut MPEG stream, or one after padding, has its first frame within this many bytes.
const SEARCHED_BYTES: u64 = 1 << 16;
/// No MPEG file within the limit on length is larger.
const MAX_MPEG_BYTES: u64 = 64 << 20;
const MAX_MPEG_PACKET_FRAMES: u64 = 1_152;

/// The file from where its stream starts. symphonia would search anything at all for what looks like one
/// MP3 frame, and might find it.
fn recognised(mut file: Slice) -> Result<Slice, Error> {
    let (head, length) = (file.bytes_at(0, SEARCHED_BYTES)?, file.length());
    let start = match (head.get(..4), head.get(4..8)) {
        (Some(b"fLaC" | b"OggS"), _) | (_, Some(b"ftyp")) => Some(0),
        (Some(b"wvpk"), _) => return Err(unsupported("WavPack")),
        _ => mpeg::first_frame(&head).or(matches!(head[..], [0xff, 0xe0..=0xff, ..]).then_some(0)),
    };
    let start =
        start.ok_or_else(|| Error::new("this is not a WAV, AIFF, CAF, FLAC, Ogg Vorbis, MP3 or M4A file"))?;
    file.narrowed(start as u64..length)
}

/// Splits a file into the MPEG files that were joined to make it, or else returns it whole.
fn split(mut file: Slice) -> Result<Vec<Slice>, Error> {
    let (head, length) = (file.bytes_at(0, 64)?, file.length());
    let is_whole = mpeg::declared_length(&head).is_some_and(|declared| declared as u64 >= length);
    if !matches!(head[..], [0xff, 0xe0..=0xff, ..]) || is_whole || length > MAX_MPEG_BYTES {
        return Ok(vec![file]);
    }
    let bytes = file.bytes_at(0, length)?;
    let streams = mpeg::streams(&bytes);
    if streams.len() < 2 {
        return Ok(vec![file]);
    }
    streams.into_iter().map(|stream| Slice::whole(Box::new(Cursor::new(bytes[stream].to_vec())))).collect()
}

pub fn decode(file: Slice, sink: &mut impl Sink) -> Result<(), Error> {
    let files = split(recognised(file)?)?;
    let mut joined = Joined::new(sink, files.len() == 1);
    files.into_iter().try_for_each(|file| decode_container(file, &mut joined))?;
    joined.finish()
}

fn decode_container(mut file: Slice, sink: &mut impl Sink) -> Result<(), Error> {
    let header = file.bytes_at(0, 8)?;
    let priming_seconds = if header.ends_with(b"ftyp") { mp4::priming_seconds(&mut file)? } else { None };
    file.rewind().map_err(read_error)?;
    let stream = MediaSourceStream::new(Box::new(file), Default::default());
    let mut format = symphonia::default::get_probe()
        .probe(&Hint::new(), stream, Default::default(), Default::default())
        .map_err(damaged)?;
    while decode_link(&mut *format, header.starts_with(b"OggS"), priming_seconds, sink)? {}
    Ok(())
}

/// Decodes one link, and returns whether another follows, as in a chain of Ogg files.
fn decode_link(
    format: &mut dyn FormatReader,
    is_ogg: bool,
    priming_seconds: Option<f64>,
    sink: &mut impl Sink,
) -> Result<bool, Error> {
    let track = format.default_track(TrackType::Audio).ok_or_else(|| Error::new("the file has no audio"))?;
    let other_codec = || {
        unsupported(if is_ogg {
            "Opus or another Ogg codec that is not Vorbis or FLAC"
        } else {
            "one that is not PCM, FLAC, MP3, AAC-LC or Apple Lossless"
        })
    };
    let parameters =
        track.codec_params.as_ref().and_then(|parameters| parameters.audio()).ok_or_else(other_codec)?;
    // Without an encoder's tag an MP3's length is a guess from its bit rate, and must not trim it.
    let is_mpeg = [CODEC_ID_MP1, CODEC_ID_MP2, CODEC_ID_MP3].contains(&parameters.codec);
    let is_guessed = is_mpeg && track.delay.is_none();
    let options = AudioDecoderOptions::default().gapless(!is_guessed);
    let mut decoder = symphonia::default::get_codecs()
        .make_audio_decoder(parameters, &options)
        .map_err(|_| other_codec())?;
    let id = track.id;
    let frames = track.num_frames.filter(|_| !is_guessed);
    // An MP4 file's own header often has the wrong rate and no channels, so the decoder's values are used.
    let declared_rate = f64::from(parameters.sample_rate.unwrap_or(0));
    if declared_rate > 0.0 {
        check_length(frames.unwrap_or(0), declared_rate)?;
    }

    // Counting packets finds a file that is too long far sooner than decoding them would.
    let mut counted = Vec::new();
    let mut counted_frames = 0;
    let mut has_next_link = false;
    while frames.is_none()
        && let Some(packet) = next_packet(format, id, &mut has_next_link)?
    {
        counted_frames += packet.block_dur().get();
        check_length(counted_frames, declared_rate.max(1.0))?;
        counted.push(packet);
    }
    let rest =
        std::iter::from_fn(|| frames.and_then(|_| next_packet(format, id, &mut has_next_link).transpose()));
    let mut samples = Vec::new();
    let mut channels = None;
    let mut to_skip = 0;
    for packet in counted.into_iter().map(Ok).chain(rest) {
        let packet = packet?;
        let audio = match decoder.decode(&packet) {
            Ok(audio) => audio,
            // A frame may depend on one that was cut off. Silence in its place keeps the rest in time.
            Err(Fault::DecodeError(_)) if is_mpeg => {
                if let Some(channels) = channels {
                    sink.write(&vec![0.0; packet.dur.get().min(MAX_MPEG_PACKET_FRAMES) as usize * channels])?;
                }
                continue;
            }
            Err(fault) => return Err(damaged(fault)),
        };
        let rate = f64::from(audio.spec().rate());
        let count = audio.spec().channels().count();
        if channels.is_none() {
            sink.begin(rate, count, frames)?;
            to_skip = (priming_seconds.unwrap_or(0.0) * rate).round() as usize;
        }
        if *channels.get_or_insert(count) != count {
            return Err(Error::new("the number of channels changes in the middle"));
        }
        audio.copy_to_vec_interleaved(&mut samples);
        let skipped = to_skip.min(audio.frames());
        to_skip -= skipped;
        sink.write(&samples[skipped * count..])?;
    }
    Ok(has_next_link)
}

pub fn damaged(fault: Fault) -> Error {
    Error::new(format_args!("the audio is damaged: {fault}"))
}

fn next_packet(
    format: &mut dyn FormatReader,
    track: u32,
    has_next_link: &mut bool,
) -> Result<Option<Packet>, Error> {
    loop {
        match format.next_packet() {
            Ok(Some(packet)) if packet.track_id != track => {}
            Ok(packet) => return Ok(packet),
            // A file that was cut off plays as far as it goes.
            Err(Fault::IoError(error)) if error.kind() == std::io::ErrorKind::UnexpectedEof => {
                return Ok(None);
            }
            Err(Fault::ResetRequired) => {
                *has_next_link = true;
                return Ok(None);
            }
            Err(fault) => return Err(damaged(fault)),
        }
    }
}
