//! What the cloud has frozen, as a file that can be saved and loaded.
//!
//! While there is an engine, its live buffer is the one owner of that sound, and the file is only what was last read
//! from the buffer or loaded into it.

use std::sync::Arc;

use crate::dsp::{LiveBuffer, LiveRing, RingVersion};
use crate::files::Error;
use crate::preset::SampleFile;

#[derive(Default)]
pub struct FrozenCloud {
    /// The frozen sound, or `None` for silence.
    file: Option<SampleFile>,
    /// The ring of the engine's newest buffer, and the version of it that the file stands for.
    ring: Option<(Arc<LiveRing>, RingVersion)>,
    /// Whether the newest buffer was made resident.
    is_resident: bool,
}

impl FrozenCloud {
    /// Returns what the cloud plays while Freeze is on.
    pub fn file(&mut self) -> Option<SampleFile> {
        if let Some((ring, version)) = self.ring.as_mut().filter(|(ring, version)| ring.version() != *version)
        {
            let frames;
            (*version, frames) = ring.newest(LiveBuffer::READ_SECONDS);
            self.file =
                (!frames.is_empty()).then(|| SampleFile::recorded("frozen.wav", &frames, ring.rate()));
        }
        self.file.clone()
    }

    /// Replaces the frozen sound. Returns a buffer that holds the new sound, if there is an engine to use it.
    pub fn load(
        &mut self,
        file: Option<SampleFile>,
        is_needed: bool,
        errors: &mut Vec<Error>,
    ) -> Option<LiveBuffer> {
        self.file = file;
        let rate = self.ring.as_ref().map(|(ring, _)| ring.rate());
        // The file is decoded even without an engine, so that a fault in it is reported with its load.
        let sample =
            self.file.as_ref().and_then(|file| file.sample().map_err(|error| errors.push(error)).ok());
        let buffer = rate.map(|rate| self.buffer_at(rate, is_needed));
        drop(sample);
        buffer
    }

    /// Returns a new buffer for the engine if its present buffer has memory that is not needed, or lacks memory that
    /// is. A buffer that has recorded is replaced only if the sound `is_new`.
    pub fn renew(&mut self, is_needed: bool, is_new: bool) -> Option<LiveBuffer> {
        let (ring, _) = self.ring.as_ref()?;
        let uses_memory = self.is_resident || ring.has_recorded();
        let is_outdated = if is_needed { !uses_memory } else { uses_memory && is_new };
        is_outdated.then(|| self.load(None, is_needed, &mut Vec::new())).flatten()
    }

    /// Returns a buffer that holds the file, for an engine at a rate. A buffer that `is_needed` is made resident.
    pub fn buffer_at(&mut self, rate: f32, is_needed: bool) -> LiveBuffer {
        let sample = self.file.as_ref().and_then(|file| file.sample().ok());
        let mut buffer =
            sample.map_or_else(|| LiveBuffer::new(rate), |sample| LiveBuffer::holding(&sample, rate));
        if is_needed {
            buffer.make_resident();
        }
        self.is_resident = is_needed;
        self.ring = Some((Arc::clone(buffer.ring()), buffer.ring().version()));
        buffer
    }

    /// Releases the buffer of an engine that has stopped for good. The buffer's sound is kept only if it was frozen.
    pub fn leave_engine(&mut self, is_frozen: bool) {
        *self = Self { file: is_frozen.then(|| self.file()).flatten(), ..Self::default() };
    }
}
