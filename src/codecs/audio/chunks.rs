//! The tagged chunks that WAV and AIFF files are made of.

use std::io::{self, Read, SeekFrom};
use std::ops::Range;

use symphonia::core::io::MediaSource;

use crate::files::Error;

/// No header field that matters lies further into a chunk than this.
const HEAD_BYTES: u64 = 64;
/// Far more than any real file has before its format and its sound.
const MOST_CHUNKS: usize = 10_000;

pub fn read_error(error: io::Error) -> Error {
    Error::new(format_args!("cannot be read: {error}"))
}

pub struct Chunk {
    pub tag: [u8; 4],
    /// Where its contents are, cut to the end of the file.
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

/// The first chunk with each of these tags. The length in the file's own header is not trusted:
/// recorders that are interrupted, and programs that write to a pipe, leave it wrong.
pub fn find<const N: usize>(
    source: &mut dyn MediaSource,
    tags: [&[u8; 4]; N],
    is_big_endian: bool,
) -> Result<[Option<Chunk>; N], Error> {
    let file_length = source.seek(SeekFrom::End(0)).map_err(read_error)?;
    let (mut found, mut position) = ([const { None }; N], 12);
    for _ in 0..MOST_CHUNKS {
        let mut head = Vec::new();
        source
            .seek(SeekFrom::Start(position))
            .and_then(|_| source.take(8 + HEAD_BYTES).read_to_end(&mut head))
            .map_err(read_error)?;
        let Some((&tag, size)) = head.first_chunk().zip(head.get(4..8)) else { break };
        let (start, size) = (position + 8, number(size, is_big_endian));
        if let Some(index) = tags.iter().position(|wanted| **wanted == tag) {
            let head = head[8..].iter().take(size as usize).copied().collect();
            found[index].get_or_insert(Chunk {
                tag,
                bytes: start..(start + size).min(file_length),
                file_length,
                head,
                is_big_endian,
            });
        }
        position = start + size + size % 2;
    }
    Ok(found)
}
