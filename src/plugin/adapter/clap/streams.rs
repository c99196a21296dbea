//! CLAP's streams as Rust's.

use std::io::{self, Read, Write};

use clap_sys::stream::{clap_istream, clap_ostream};

/// One of the host's streams.
pub struct Stream<'a, T>(pub &'a T);

fn byte_count(result: Option<i64>, max_bytes: usize) -> io::Result<usize> {
    result
        .and_then(|count| usize::try_from(count).ok())
        .filter(|&count| count <= max_bytes)
        .ok_or_else(|| io::ErrorKind::Other.into())
}

impl Read for Stream<'_, clap_istream> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        // SAFETY: the host's own function, on its own stream, with a buffer of the length given.
        byte_count(
            self.0.read.map(|read| unsafe { read(self.0, buffer.as_mut_ptr().cast(), buffer.len() as u64) }),
            buffer.len(),
        )
    }
}

impl Write for Stream<'_, clap_ostream> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        // SAFETY: the host's own function, on its own stream, with a buffer of the length given.
        byte_count(
            self.0.write.map(|write| unsafe { write(self.0, bytes.as_ptr().cast(), bytes.len() as u64) }),
            bytes.len(),
        )
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}
