//! The tagged chunks that WAV, Wave64, AIFF and CAF files are made of.

use std::ops::Range;

use super::slice::Slice;
use crate::files::Error;

/// No header field that matters lies further into a chunk than this many bytes.
const HEAD_BYTES: u64 = 2_048;
/// The limit is far more chunks than any real file has before its format and its sound.
const MAX_CHUNKS: usize = 10_000;

pub struct Chunk {
    pub tag: [u8; 4],
    /// The range of the chunk's contents, cut to the end of the file.
    pub bytes: Range<u64>,
    pub file_length: u64,
    head: Vec<u8>,
    is_big_endian: bool,
}

impl Chunk {
    pub fn bytes_at(&self, offset: usize, count: usize) -> Result<&[u8], Error> {
        let cut_short = || Error::new(format_args!("the `{}` chunk is cut short", self.tag.escape_ascii()));
        self.head.get(offset..offset + count).ok_or_else(cut_short)
    }

    /// An unsigned number of `size` bytes.
    pub fn number(&self, offset: usize, size: usize) -> Result<u64, Error> {
        Ok(number(self.bytes_at(offset, size)?, self.is_big_endian))
    }
}

fn number(bytes: &[u8], is_big_endian: bool) -> u64 {
    let shift_in = |number: u64, byte: &u8| number << 8 | u64::from(*byte);
    if is_big_endian { bytes.iter().fold(0, shift_in) } else { bytes.iter().rev().fold(0, shift_in) }
}

#[derive(Clone, Copy, PartialEq)]
pub enum Style {
    LittleEndian,
    BigEndian,
    /// Each tag begins a GUID, and a length has eight bytes and counts the chunk's header.
    Wave64,
    /// The numbers are big-endian, with lengths of eight bytes and no padding. A length that is not known is -1.
    Caf,
}

/// Finds the first chunk with each of the `tags`. The length in the file's own header is not trusted: recorders that
/// are interrupted, and programs that write to a pipe, leave it wrong.
pub fn find<const N: usize>(
    file: &mut Slice,
    tags: [&[u8; 4]; N],
    style: Style,
) -> Result<[Option<Chunk>; N], Error> {
    let file_length = file.length();
    let is_big_endian = matches!(style, Style::BigEndian | Style::Caf);
    let (mut position, size_field, alignment) = match style {
        Style::LittleEndian | Style::BigEndian => (12, 4..8, 2),
        Style::Wave64 => (40, 16..24, 8),
        Style::Caf => (8, 4..12, 1),
    };
    let header_bytes = size_field.end as u64;
    let mut found = [const { None }; N];
    for _ in 0..MAX_CHUNKS {
        let head = file.bytes_at(position, header_bytes + HEAD_BYTES)?;
        let Some((&tag, size)) = head.first_chunk().zip(head.get(size_field.clone())) else { break };
        let start = position + header_bytes;
        let mut size = number(size, is_big_endian);
        if style == Style::Wave64 {
            size = size.saturating_sub(header_bytes);
        }
        size = size.min(file_length);
        if let Some(index) = tags.iter().position(|wanted| **wanted == tag) {
            let head = head[size_field.end..].iter().take(size as usize).copied().collect();
            let bytes = start..(start + size).min(file_length);
            found[index].get_or_insert(Chunk { tag, bytes, file_length, head, is_big_endian });
        }
        position = start + size.next_multiple_of(alignment);
    }
    Ok(found)
}
