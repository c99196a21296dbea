//! VST3 streams and Rust's, each as the other.

use std::cell::RefCell;
use std::ffi::c_void;
use std::io::{self, Cursor, Read, Seek, SeekFrom, Write};

use nice_plug::wrapper::vst3::vst3::Steinberg::IBStream_::IStreamSeekMode_::{kIBSeekCur, kIBSeekEnd};
use nice_plug::wrapper::vst3::vst3::Steinberg::*;
use nice_plug::wrapper::vst3::vst3::{Class, ComRef};

use super::result;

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

/// Bytes for the wrapper to read, since it takes state only from a stream.
pub struct MemoryStream(RefCell<Cursor<Vec<u8>>>);

impl MemoryStream {
    pub fn new(bytes: Vec<u8>) -> Self {
        Self(RefCell::new(Cursor::new(bytes)))
    }
}

impl Class for MemoryStream {
    type Interfaces = (IBStream,);
}

impl IBStreamTrait for MemoryStream {
    unsafe fn read(&self, buffer: *mut c_void, length: int32, count: *mut int32) -> tresult {
        let mut bytes = vec![0; length.max(0) as usize];
        let read = self.0.borrow_mut().read(&mut bytes).unwrap_or(0);
        // SAFETY: the caller's buffer holds `length` bytes, and `count` is null or valid.
        unsafe {
            buffer.cast::<u8>().copy_from_nonoverlapping(bytes.as_ptr(), read);
            if let Some(count) = count.as_mut() {
                *count = read as int32;
            }
        }
        kResultOk
    }

    unsafe fn write(&self, _: *mut c_void, _: int32, _: *mut int32) -> tresult {
        kNotImplemented
    }

    unsafe fn seek(&self, offset: int64, mode: int32, position: *mut int64) -> tresult {
        let from = match mode {
            _ if mode == kIBSeekEnd as int32 => SeekFrom::End(offset),
            _ if mode == kIBSeekCur as int32 => SeekFrom::Current(offset),
            _ => SeekFrom::Start(offset.max(0) as u64),
        };
        let reached = self.0.borrow_mut().seek(from);
        // SAFETY: `position` is null or valid.
        if let (Ok(reached), Some(position)) = (&reached, unsafe { position.as_mut() }) {
            *position = *reached as int64;
        }
        result(reached.is_ok())
    }

    unsafe fn tell(&self, position: *mut int64) -> tresult {
        // SAFETY: `position` is null or valid.
        unsafe { self.seek(0, kIBSeekCur as int32, position) }
    }
}
