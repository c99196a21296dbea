//! Taking off the ID3, APE and Lyrics3 tags that taggers put around a file of any format.

use super::slice::Slice;
use crate::files::Error;

const APE: &[u8] = b"APETAGEX";
const APE_HEADER_BYTES: usize = 32;
/// An ID3v2 tag at the end need not have a footer, so this many bytes are searched for its header.
const TAIL_BYTES: u64 = 1 << 20;
/// The limit is far more tags than any real file has.
const MAX_TAGS: usize = 16;

pub fn strip(mut file: Slice) -> Result<Slice, Error> {
    for _ in 0..MAX_TAGS {
        let length = file.length();
        let head = file.bytes_at(0, APE_HEADER_BYTES as u64)?;
        let tail = file.bytes_at(length.saturating_sub(TAIL_BYTES), TAIL_BYTES)?;
        let before = id3v2_length(&head).or_else(|| Some(ape_length(&head)? + APE_HEADER_BYTES));
        file = match (before, trailing_length(&tail)) {
            (Some(before), _) => file.narrowed(before as u64..length)?,
            (None, Some(after)) => file.narrowed(0..length.saturating_sub(after as u64))?,
            (None, None) => break,
        };
    }
    Ok(file)
}

/// The length of a whole ID3v2 tag, from its header or its footer.
pub fn id3v2_length(bytes: &[u8]) -> Option<usize> {
    let [b'I', b'D', b'3', 2..=4, _, flags, size @ ..] = bytes.first_chunk::<10>()? else { return None };
    let has_footer = flags & 0x10 != 0;
    let contents =
        size.iter().try_fold(0, |sum, &digit| (digit < 0x80).then_some(sum << 7 | usize::from(digit)))?;
    Some(contents + if has_footer { 20 } else { 10 })
}

/// The length of an APE tag without its header, from its header or its footer.
fn ape_length(bytes: &[u8]) -> Option<usize> {
    Some(u32::from_le_bytes(*bytes.strip_prefix(APE)?.get(4..)?.first_chunk()?) as usize)
}

fn trailing_length(tail: &[u8]) -> Option<usize> {
    let last = |count: usize| tail.len().checked_sub(count).map(|start| &tail[start..]);
    let starts =
        |count: usize, tag: &[u8]| last(count).is_some_and(|bytes| bytes.starts_with(tag)).then_some(count);
    let ape = last(APE_HEADER_BYTES).and_then(|footer| {
        let has_header = footer[23] & 0x80 != 0;
        Some(ape_length(footer)? + if has_header { APE_HEADER_BYTES } else { 0 })
    });
    let lyrics = last(15).and_then(|end| {
        Some(str::from_utf8(end.strip_suffix(b"LYRICS200")?).ok()?.parse::<usize>().ok()? + 15)
    });
    let id3v1 = starts(128, b"TAG").map(|plain| starts(128 + 227, b"TAG+").unwrap_or(plain));
    let id3v2 = || (10..=tail.len()).find(|&count| id3v2_length(&tail[tail.len() - count..]) == Some(count));
    ape.or(lyrics).or(id3v1).or_else(id3v2)
}
