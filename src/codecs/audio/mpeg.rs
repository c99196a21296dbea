//! Finding MPEG audio streams: the first whole frame of one that was cut, and the ends of several that were joined.

use std::ops::Range;

use super::tags::id3v2_length;

/// Chance alone does not give this many headers in a row, each where the last one says.
const FRAMES_IN_A_ROW: usize = 4;

/// The bit rates of layers 2 and 3, in kilobits a second, by the index in the header.
const MPEG_1_LAYER_2: [usize; 14] = [32, 48, 56, 64, 80, 96, 112, 128, 160, 192, 224, 256, 320, 384];
const MPEG_1_LAYER_3: [usize; 14] = [32, 40, 48, 56, 64, 80, 96, 112, 128, 160, 192, 224, 256, 320];
const MPEG_2: [usize; 14] = [8, 16, 24, 32, 40, 48, 56, 64, 80, 96, 112, 128, 144, 160];

/// The length of the frame that starts `bytes`, if one does.
fn frame_length(bytes: &[u8]) -> Option<usize> {
    let &[0xff, second @ 0xe0..=0xff, third, _] = bytes.first_chunk()? else { return None };
    let (version, layer) = (second >> 3 & 3, second >> 1 & 3);
    let (bit_rates, bytes_per_kilobit) = match (version, layer) {
        (3, 2) => (MPEG_1_LAYER_2, 144_000),
        (3, 1) => (MPEG_1_LAYER_3, 144_000),
        (0 | 2, 2) => (MPEG_2, 144_000),
        (0 | 2, 1) => (MPEG_2, 72_000),
        _ => return None,
    };
    let rate =
        [44_100, 48_000, 32_000].get(usize::from(third >> 2 & 3))? / [4, 0, 2, 1][usize::from(version)];
    Some(
        bytes_per_kilobit * bit_rates.get(usize::from(third >> 4).checked_sub(1)?)? / rate
            + usize::from(third >> 1 & 1),
    )
}

fn starts_run(bytes: &[u8]) -> bool {
    let next =
        |at: usize, _| Some(at + frame_length(bytes.get(at..)?).filter(|_| bytes[at + 1] == bytes[1])?);
    (0..FRAMES_IN_A_ROW).try_fold(0, next).is_some()
}

/// Returns the offset of the first whole frame in `bytes`, which are the start of the file.
pub fn first_frame(bytes: &[u8]) -> Option<usize> {
    (0..bytes.len()).find(|&start| starts_run(&bytes[start..]))
}

/// A frame's version and layer, its rate, and whether it is mono.
fn format(frame: &[u8]) -> (u8, u8, bool) {
    (frame[1] & 0x1e, frame[2] & 0x0c, frame[3] >> 6 == 3)
}

/// The fields of the tag that an encoder puts in its first frame, in place of audio.
fn encoder_tag(frame: &[u8]) -> Option<&[u8]> {
    frame_length(frame)?;
    let is_mpeg_1 = frame[1] >> 3 & 3 == 3;
    let is_mono = format(frame).2;
    let side_information = [[17, 9], [32, 17]][usize::from(is_mpeg_1)][usize::from(is_mono)];
    let tag = frame.get(4 + side_information..)?;
    tag.strip_prefix(b"Xing").or_else(|| tag.strip_prefix(b"Info"))
}

/// The length in bytes that a stream's first frame gives it.
pub fn declared_length(frame: &[u8]) -> Option<usize> {
    let fields = encoder_tag(frame)?.as_chunks().0;
    let flags = u32::from_be_bytes(*fields.first()?) as usize;
    // The number of frames comes first, if it is there.
    fields.get(1 + (flags & 1)).filter(|_| flags & 2 != 0).map(|field| u32::from_be_bytes(*field) as usize)
}

/// A stream ends where its tag says, or where another tag or another format begins. Damage does not end it.
pub fn streams(bytes: &[u8]) -> Vec<Range<usize>> {
    let mut streams = Vec::<Range<usize>>::new();
    let mut at = 0;
    let mut is_after_tag = false;
    while let Some(rest @ [_, ..]) = bytes.get(at..) {
        let is_next_frame = streams.last().is_some_and(|stream| stream.end == at);
        let Some(length) = frame_length(rest).filter(|_| is_next_frame || starts_run(rest)) else {
            let tag = id3v2_length(rest);
            is_after_tag |= tag.is_some();
            at += tag.unwrap_or(1);
            continue;
        };
        let continues = |stream: &&mut Range<usize>| {
            let first = &bytes[stream.start..];
            let has_ended = is_after_tag
                || encoder_tag(rest).is_some()
                || format(rest) != format(first)
                || declared_length(first).is_some_and(|length| at - stream.start >= length);
            !(has_ended && starts_run(rest))
        };
        let end = (at + length).min(bytes.len());
        match streams.last_mut().filter(continues) {
            Some(stream) => stream.end = end,
            None => streams.push(at..end),
        }
        at = end;
        is_after_tag = false;
    }
    streams
}
