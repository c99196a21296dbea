//! The silence that an AAC encoder puts first, which an MP4 file says to skip and symphonia plays.

use super::slice::Slice;
use crate::files::Error;

const MAX_INDEX_BYTES: u64 = 64 << 20;
const MAX_BOXES: usize = 1_000;

fn number(bytes: &[u8], at: usize, size: usize) -> Option<u64> {
    Some(bytes.get(at..at + size)?.iter().fold(0, |number, &byte| number << 8 | u64::from(byte)))
}

/// The contents of each box with this tag.
fn boxes<'a>(mut bytes: &'a [u8], tag: &[u8; 4]) -> impl Iterator<Item = &'a [u8]> {
    let all = std::iter::from_fn(move || {
        bytes.split_off(..number(bytes, 0, 4).filter(|&size| size >= 8)? as usize)
    });
    all.filter(move |whole| whole[4..8] == *tag).map(|whole| &whole[8..])
}

fn inside<'a>(bytes: &'a [u8], path: &[&[u8; 4]]) -> Option<&'a [u8]> {
    path.iter().try_fold(bytes, |bytes, tag| boxes(bytes, tag).next())
}

pub fn priming_seconds(file: &mut Slice) -> Result<Option<f64>, Error> {
    let mut position = 0;
    for _ in 0..MAX_BOXES {
        let head = file.bytes_at(position, 16)?;
        let size =
            number(&head, 0, 4).and_then(|size| if size == 1 { number(&head, 8, 8) } else { Some(size) });
        let Some(size) = size.filter(|&size| size >= 8) else { break };
        if head.get(4..8) == Some(b"moov") {
            return Ok(priming_in(&file.bytes_at(position + 8, (size - 8).min(MAX_INDEX_BYTES))?));
        }
        position = position.saturating_add(size);
    }
    Ok(None)
}

/// Reads the priming time from the sound track's edit list, or else from iTunes's own tag.
fn priming_in(movie: &[u8]) -> Option<f64> {
    let is_sound = |track: &&[u8]| {
        inside(track, &[b"mdia", b"hdlr"]).is_some_and(|handler| handler.get(8..12) == Some(b"soun"))
    };
    let track = boxes(movie, b"trak").find(is_sound)?;
    // Version 1 of a box has times of eight bytes.
    let width = |contents: &[u8]| if contents.first() == Some(&1) { 8 } else { 4 };
    let header = inside(track, &[b"mdia", b"mdhd"])?;
    let units_per_second = number(header, 4 + 2 * width(header), 4).filter(|&units| units > 0)?;
    let edited =
        inside(track, &[b"edts", b"elst"]).and_then(|list| number(list, 8 + width(list), width(list)));
    let tagged = || {
        let text = movie.get(movie.windows(8).position(|window| window == b"iTunSMPB")? + 24..)?;
        u64::from_str_radix(str::from_utf8(text.get(10..18)?).ok()?, 16).ok()
    };
    // An edit that starts at -1 is a gap.
    let units = edited.filter(|&units| units > 0 && units < 1 << 31).or_else(tagged)?;
    Some(units as f64 / units_per_second as f64)
}
