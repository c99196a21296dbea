//! Finding the header and the tracks of a MIDI file, whatever their lengths claim.

use super::repairs::{Repair, Repairs};
use crate::files::Error;

const HEADER_TAG: &[u8] = b"MThd";
const TRACK_TAG: &[u8] = b"MTrk";
pub const END_OF_TRACK: &[u8] = b"\xff\x2f\0";
/// The header is searched for in this many bytes, which leaves room for a RIFF or a MacBinary wrapper.
const HEADER_SEARCH_BYTES: usize = 1_024;

#[derive(Clone, Copy)]
pub enum Timing {
    TicksPerBeat(f64),
    TicksPerSecond(f64),
}

pub struct Chunks<'a> {
    /// Whether the tracks play one after another, as in a file of type 2.
    pub is_sequential: bool,
    pub timing: Timing,
    pub tracks: Vec<&'a [u8]>,
}

fn find(bytes: &[u8], tag: &[u8]) -> Option<usize> {
    bytes.windows(tag.len()).position(|window| window == tag)
}

/// The length that the chunk at the start of `bytes` claims, and all that follows its header.
fn claimed(bytes: &[u8]) -> Option<(usize, &[u8])> {
    let (length, rest) = bytes.get(4..)?.split_first_chunk()?;
    Some((u32::from_be_bytes(*length) as usize, rest))
}

pub fn split<'a>(file: &'a [u8], repairs: &mut Repairs) -> Result<Chunks<'a>, Error> {
    let start = find(&file[..file.len().min(HEADER_SEARCH_BYTES)], HEADER_TAG);
    let header = start
        .and_then(|start| claimed(&file[start..]))
        .and_then(|(length, rest)| Some((length, rest.split_first_chunk::<6>()?)));
    let Some((length, (fields, mut rest))) = header else {
        return Err(Error::new("this is not a Standard MIDI File"));
    };
    let [format, count, division] = [0, 2, 4].map(|at| u16::from_be_bytes([fields[at], fields[at + 1]]));
    if format > 2 || (length != 6 && rest.starts_with(TRACK_TAG)) {
        repairs.add(Repair::Header);
    }
    let timing = match division.to_be_bytes() {
        [0, 0] | [0x80..=0xff, 0] => return Err(Error::new("the time division in the header is zero")),
        [0xe3, ticks] => Timing::TicksPerSecond(30.0 / 1.001 * f64::from(ticks)),
        [frames @ 0x80..=0xff, ticks] => Timing::TicksPerSecond(-f64::from(frames as i8) * f64::from(ticks)),
        _ => Timing::TicksPerBeat(division.into()),
    };

    // Whatever lies between the tracks is passed over. A second file after the first is no part of it.
    let mut tracks = Vec::new();
    while let Some(start) = find(rest, TRACK_TAG).filter(|&start| find(&rest[..start], HEADER_TAG).is_none())
        && let Some((length, after)) = claimed(&rest[start..])
    {
        let (track, later) = after.split_at(track_length(length, after, repairs));
        tracks.push(track);
        rest = later;
    }
    if tracks.len() != usize::from(count) {
        repairs.add(Repair::TrackCount);
    }
    Ok(Chunks { is_sequential: format == 2, timing, tracks })
}

/// The claimed length counts if the track ends there. If not, the track runs to the next one or the file's end.
fn track_length(claimed: usize, bytes: &[u8], repairs: &mut Repairs) -> usize {
    let next = find(bytes, TRACK_TAG).unwrap_or(bytes.len());
    let ends_there = bytes.split_at_checked(claimed).is_some_and(|(track, rest)| {
        track.ends_with(END_OF_TRACK) || rest.is_empty() || rest.starts_with(TRACK_TAG)
    });
    // The tag may also stand in a track's text, but not straight after its end.
    let has_swallowed_next = next < claimed && bytes[..next].ends_with(END_OF_TRACK);
    if ends_there && !has_swallowed_next {
        return claimed;
    }
    repairs.add(if claimed > bytes.len() && find(bytes, END_OF_TRACK).is_none() {
        Repair::CutShort
    } else {
        Repair::TrackLength
    });
    next
}
