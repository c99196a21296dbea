//! A range of a file, read as if it were a file of its own.

use std::io::{self, Read, Seek, SeekFrom};
use std::ops::Range;

use symphonia::core::io::MediaSource;

use crate::files::Error;

pub fn read_error(error: io::Error) -> Error {
    Error::new(format_args!("cannot be read: {error}"))
}

pub struct Slice {
    source: Box<dyn MediaSource>,
    range: Range<u64>,
    /// The read position, from the start of the range.
    position: u64,
}

impl Slice {
    pub fn whole(mut source: Box<dyn MediaSource>) -> Result<Self, Error> {
        let length = source.seek(SeekFrom::End(0)).map_err(read_error)?;
        Self { source, range: 0..length, position: 0 }.narrowed(0..length)
    }

    /// Narrows the slice to a range within it, to be read from the range's start.
    pub fn narrowed(mut self, range: Range<u64>) -> Result<Self, Error> {
        let [start, end] =
            [range.start, range.end.max(range.start)].map(|at| self.range.start + at.min(self.length()));
        self.range = start..end;
        self.rewind().map_err(read_error)?;
        Ok(self)
    }

    pub fn length(&self) -> u64 {
        self.range.end - self.range.start
    }

    /// Reads `count` bytes from `start`, or fewer at the end of the slice.
    pub fn bytes_at(&mut self, start: u64, count: u64) -> Result<Vec<u8>, Error> {
        let mut bytes = Vec::new();
        self.seek(SeekFrom::Start(start))
            .and_then(|_| self.take(count).read_to_end(&mut bytes))
            .map_err(read_error)?;
        Ok(bytes)
    }
}

impl Read for Slice {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let max_bytes = (buffer.len() as u64).min(self.length().saturating_sub(self.position)) as usize;
        self.source.read(&mut buffer[..max_bytes]).inspect(|&count| self.position += count as u64)
    }
}

impl Seek for Slice {
    fn seek(&mut self, to: SeekFrom) -> io::Result<u64> {
        self.position = match to {
            SeekFrom::Start(position) => position,
            SeekFrom::End(offset) => self.length().saturating_add_signed(offset),
            SeekFrom::Current(offset) => self.position.saturating_add_signed(offset),
        };
        self.source.seek(SeekFrom::Start(self.range.start + self.position.min(self.length())))?;
        Ok(self.position)
    }
}

impl MediaSource for Slice {
    fn is_seekable(&self) -> bool {
        true
    }

    fn byte_len(&self) -> Option<u64> {
        Some(self.length())
    }
}
