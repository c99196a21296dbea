//! VST3's streams as Rust's.

use std::io::{self, Read, Write};

use nice_plug::wrapper::vst3::vst3::ComRef;
use nice_plug::wrapper::vst3::vst3::Steinberg::*;

pub struct HostStream<'a>(pub ComRef<'a, IBStream>);

/// Hosts disagree on what to return from a short read or write, so only the count is trusted.
fn transfer(length: usize, call: impl FnOnce(int32, &mut int32) -> tresult) -> io::Result<usize> {
    let mut count = 0;
    call(int32::try_from(length).unwrap_or(int32::MAX), &mut count);
    usize::try_from(count).ok().filter(|&count| count <= length).ok_or_else(|| io::ErrorKind::Other.into())
}

impl Read for HostStream<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        // SAFETY: the buffer is at least as long as the host is told.
        transfer(buffer.len(), |length, count| unsafe {
            self.0.read(buffer.as_mut_ptr().cast(), length, count)
        })
    }
}

impl Write for HostStream<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        // SAFETY: the buffer is at least as long as the host is told, and the host only reads it.
        transfer(bytes.len(), |length, count| unsafe {
            self.0.write(bytes.as_ptr().cast_mut().cast(), length, count)
        })
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}
