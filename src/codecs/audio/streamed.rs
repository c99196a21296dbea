//! FLAC, Ogg Vorbis and MP3, which symphonia reads whole.

use symphonia::core::codecs::audio::AudioDecoderOptions;
use symphonia::core::codecs::audio::well_known::CODEC_ID_MP3;
use symphonia::core::errors::Error as Fault;
use symphonia::core::formats::probe::Hint;
use symphonia::core::formats::{FormatReader, TrackType};
use symphonia::core::io::{MediaSource, MediaSourceStream};
use symphonia::core::packet::Packet;

use super::packed::unsupported;
use super::sink::{Sink, check_length};
use crate::files::Error;

/// Names a format that is known but not supported.
fn refusal(header: &[u8]) -> Option<Error> {
    let names = [
        (4, &b"ftyp"[..], "MP4 (AAC or Apple Lossless)"),
        (0, b"caff", "Core Audio Format"),
        (0, b"wvpk", "WavPack"),
        (0, b"riff", "Wave64"),
    ];
    names
        .into_iter()
        .find(|(offset, tag, _)| header.get(*offset..).is_some_and(|rest| rest.starts_with(tag)))
        .map(|(.., name)| unsupported(name))
}

pub fn decode(source: Box<dyn MediaSource>, header: &[u8], sink: &mut impl Sink) -> Result<(), Error> {
    // symphonia would search anything else for what looks like an MP3 frame, and might find one.
    if !matches!(
        header,
        [b'f', b'L', b'a', b'C', ..]
            | [b'O', b'g', b'g', b'S', ..]
            | [b'I', b'D', b'3', ..]
            | [0xff, 0xe0..=0xff, ..]
            | [0, 0, 0, 0, ..]
    ) {
        return Err(refusal(header)
            .unwrap_or_else(|| Error::new("this is not a WAV, AIFF, FLAC, Ogg Vorbis or MP3 file")));
    }
    let stream = MediaSourceStream::new(source, Default::default());
    let mut format = symphonia::default::get_probe()
        .probe(&Hint::new(), stream, Default::default(), Default::default())
        .map_err(damaged)?;
    let track = format.default_track(TrackType::Audio).ok_or_else(|| Error::new("the file has no audio"))?;
    let other_codec = || {
        unsupported(if header.starts_with(b"OggS") {
            "Opus or another Ogg codec that is not Vorbis or FLAC"
        } else {
            "MPEG layer 1 or 2"
        })
    };
    let parameters =
        track.codec_params.as_ref().and_then(|parameters| parameters.audio()).ok_or_else(other_codec)?;
    // Without an encoder's tag an MP3's length is a guess from its bit rate, and must not trim it.
    let is_guessed = parameters.codec == CODEC_ID_MP3 && track.delay.is_none();
    let options = AudioDecoderOptions::default().gapless(!is_guessed);
    let mut decoder = symphonia::default::get_codecs()
        .make_audio_decoder(parameters, &options)
        .map_err(|_| other_codec())?;
    let (id, frames) = (track.id, track.num_frames.filter(|_| !is_guessed));
    let (rate, channels) = (
        parameters.sample_rate.unwrap_or(0).into(),
        parameters.channels.as_ref().map_or(0, |channels| channels.count()),
    );
    sink.begin(rate, channels, frames)?;

    // Counting packets finds a file that is too long far sooner than decoding them would.
    let (mut counted, mut counted_frames) = (Vec::new(), 0);
    while frames.is_none()
        && let Some(packet) = next_packet(&mut *format, id)?
    {
        counted_frames += packet.block_dur().get();
        check_length(counted_frames, rate)?;
        counted.push(packet);
    }
    let rest = std::iter::from_fn(|| frames.and_then(|_| next_packet(&mut *format, id).transpose()));
    let mut samples = Vec::new();
    for packet in counted.into_iter().map(Ok).chain(rest) {
        let audio = decoder.decode(&packet?).map_err(damaged)?;
        if audio.spec().channels().count() != channels {
            return Err(Error::new("the number of channels changes in the middle"));
        }
        audio.copy_to_vec_interleaved(&mut samples);
        sink.write(&samples)?;
    }
    Ok(())
}

fn damaged(fault: Fault) -> Error {
    Error::new(format_args!("the audio is damaged: {fault}"))
}

fn next_packet(format: &mut dyn FormatReader, track: u32) -> Result<Option<Packet>, Error> {
    loop {
        match format.next_packet() {
            Ok(Some(packet)) if packet.track_id != track => {}
            Ok(packet) => return Ok(packet),
            // A file that was cut off plays as far as it goes, and a chain as far as its first link.
            Err(Fault::IoError(error)) if error.kind() == std::io::ErrorKind::UnexpectedEof => {
                return Ok(None);
            }
            Err(Fault::ResetRequired) => return Ok(None),
            Err(fault) => return Err(damaged(fault)),
        }
    }
}
