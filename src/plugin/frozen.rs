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
    /// `None` for silence.
    file: Option<SampleFile>,
    /// The ring of the engine's newest buffer, and the version of it that the file stands for.
    ring: Option<(Arc<LiveRing>, RingVersion)>,
}

impl FrozenCloud {
    /// What the cloud plays while Freeze is on.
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

    /// Takes the place of what is frozen. If there is an engine, it must be given the buffer that this returns.
    pub fn load(&mut self, file: Option<SampleFile>, errors: &mut Vec<Error>) -> Option<LiveBuffer> {
        self.file = file;
        let rate = self.ring.as_ref().map(|(ring, _)| ring.rate());
        // The file is decoded even without an engine, so that a fault in it is reported with its load.
        let sample =
            self.file.as_ref().and_then(|file| file.sample().map_err(|error| errors.push(error)).ok());
        let buffer = rate.map(|rate| self.buffer_at(rate));
        drop(sample);
        buffer
    }

    /// A buffer for an engine at that rate, which holds the file.
    pub fn buffer_at(&mut self, rate: f32) -> LiveBuffer {
        let sample = self.file.as_ref().and_then(|file| file.sample().ok());
        let buffer =
            sample.map_or_else(|| LiveBuffer::new(rate), |sample| LiveBuffer::holding(&sample, rate));
        self.ring = Some((Arc::clone(buffer.ring()), buffer.ring().version()));
        buffer
    }

    /// For when the engine has stopped for good. What it held is kept only if it was frozen.
    pub fn leave_engine(&mut self, is_frozen: bool) {
        *self = Self { file: is_frozen.then(|| self.file()).flatten(), ring: None };
    }
}
