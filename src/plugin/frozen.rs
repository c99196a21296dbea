//! What the cloud has frozen, kept where it outlives an engine and can be saved.

use std::sync::Arc;

use crate::engine::FrozenCopy;
use crate::preset::SampleFile;

#[derive(Default)]
pub struct FrozenCloud {
    /// What was last frozen or loaded.
    file: Option<SampleFile>,
    /// The present engine's copy, and the version of it that `file` is up to date with.
    copy: Option<Arc<FrozenCopy>>,
    version: u64,
}

impl FrozenCloud {
    pub fn file(&mut self) -> Option<SampleFile> {
        if let Some(copy) = self.copy.as_ref().filter(|copy| copy.version() != self.version) {
            let (version, frames) = copy.read();
            self.version = version;
            self.file = (!frames.is_empty()).then(|| SampleFile::recorded("frozen.wav", &frames, copy.rate));
        }
        self.file.clone()
    }

    /// A preset's takes the place of anything that was frozen before it.
    pub fn load(&mut self, file: SampleFile) {
        (self.file, self.version) = (Some(file), self.copy.as_ref().map_or(0, |copy| copy.version()));
    }

    pub fn follow_engine(&mut self, copy: Arc<FrozenCopy>) {
        (self.copy, self.version) = (Some(copy), 0);
    }
}
