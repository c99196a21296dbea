//! One copy of each embedded file and each decoded sample, however many slots, presets and instances use it.
//!
//! The cache owns nothing. It only finds what is still in use somewhere.

use std::fs;
use std::ops::Deref;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, Weak};
use std::time::SystemTime;

use crate::dsp::Sample;
use crate::threads::lock;

static EMBEDDED: Mutex<Vec<Weak<Vec<u8>>>> = Mutex::new(Vec::new());
static DECODED: Mutex<Vec<(Source, Weak<Sample>)>> = Mutex::new(Vec::new());

/// The contents of a file. Equal contents are one allocation, so comparing them reads neither.
#[derive(Clone, Debug)]
pub struct EmbeddedFile(Arc<Vec<u8>>);

impl From<&[u8]> for EmbeddedFile {
    fn from(bytes: &[u8]) -> Self {
        let mut files = lock(&EMBEDDED);
        files.retain(|file| file.strong_count() > 0);
        let known = files.iter().filter_map(Weak::upgrade).find(|file| file.as_slice() == bytes);
        Self(known.unwrap_or_else(|| {
            let file = Arc::new(bytes.to_vec());
            files.push(Arc::downgrade(&file));
            file
        }))
    }
}

impl PartialEq for EmbeddedFile {
    fn eq(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.0, &other.0)
    }
}

impl Deref for EmbeddedFile {
    type Target = [u8];

    fn deref(&self) -> &[u8] {
        &self.0
    }
}

impl AsRef<[u8]> for EmbeddedFile {
    fn as_ref(&self) -> &[u8] {
        self
    }
}

/// The version of a file on disk, which counts as unchanged while its size and its time are. The default stands for a
/// missing file.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct FileVersion {
    canonical_path: PathBuf,
    pub bytes: u64,
    modified: Option<SystemTime>,
}

impl FileVersion {
    pub fn of(path: &Path) -> Option<Self> {
        let (canonical_path, about) = (fs::canonicalize(path).ok()?, fs::metadata(path).ok()?);
        about.is_file().then(|| Self { canonical_path, bytes: about.len(), modified: about.modified().ok() })
    }
}

/// What a sample was decoded from.
pub enum Source {
    Embedded(Weak<Vec<u8>>),
    OnDisk(FileVersion),
}

impl Source {
    pub fn embedded(file: &EmbeddedFile) -> Self {
        Self::Embedded(Arc::downgrade(&file.0))
    }

    fn is(&self, other: &Self) -> bool {
        match (self, other) {
            (Self::Embedded(own), Self::Embedded(other)) => own.ptr_eq(other),
            (Self::OnDisk(own), Self::OnDisk(other)) => own == other,
            _ => false,
        }
    }

    pub fn decoded(&self) -> Option<Arc<Sample>> {
        lock(&DECODED).iter().filter(|(source, _)| source.is(self)).find_map(|(_, sample)| sample.upgrade())
    }

    pub fn remember(self, sample: &Arc<Sample>) {
        let mut samples = lock(&DECODED);
        samples.retain(|(_, sample)| sample.strong_count() > 0);
        samples.push((self, Arc::downgrade(sample)));
    }
}
