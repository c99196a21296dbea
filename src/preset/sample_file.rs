//! A preset's reference to a sample.

use std::fs::{self, File};
use std::io::{Cursor, Read};
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, Weak};

use crate::codecs::{audio, wav};
use crate::dsp::Sample;
use crate::files::Error;
use crate::files::disk::{self, Replacement, write_error};
use crate::panics;
use crate::threads::lock;

/// Host state holds a copy of a file up to this size.
pub const EMBEDDING_LIMIT_MEGABYTES: u64 = 16;

#[derive(Clone, Debug)]
pub struct SampleFile {
    pub path: PathBuf,
    /// The file itself, which is used in place of the path.
    pub bytes: Option<Arc<[u8]>>,
    /// What it or a clone of it was last decoded to.
    decoded: Arc<Mutex<Weak<Sample>>>,
}

/// The editor compares presets all the time, so copies of one file are not read through.
impl PartialEq for SampleFile {
    fn eq(&self, other: &Self) -> bool {
        let is_copy = self.bytes.as_ref().zip(other.bytes.as_ref()).is_some_and(|(a, b)| Arc::ptr_eq(a, b));
        self.path == other.path && (is_copy || self.bytes == other.bytes)
    }
}

impl SampleFile {
    pub fn at(path: impl Into<PathBuf>) -> Self {
        Self::new(path, None)
    }

    pub fn new(path: impl Into<PathBuf>, bytes: Option<Arc<[u8]>>) -> Self {
        Self { path: path.into(), bytes, decoded: Arc::default() }
    }

    /// A recording, as an embedded WAV file. It is mono if its channels are alike.
    pub fn recorded(name: &str, frames: &[[f32; 2]], rate: f32) -> Self {
        let channels = if frames.iter().all(|[left, right]| left == right) { 1 } else { 2 };
        let samples = frames.iter().flat_map(|frame| &frame[..channels]).copied();
        Self::new(name, Some(wav::encode(samples, channels as u16, rate.round() as u32).into()))
    }

    /// Takes a copy of the file if it is there and small enough.
    pub fn embed(&mut self) {
        let is_small = fs::metadata(&self.path)
            .is_ok_and(|file| file.is_file() && file.len() <= EMBEDDING_LIMIT_MEGABYTES << 20);
        if self.bytes.is_none() && is_small {
            self.bytes = disk::read(&self.path, EMBEDDING_LIMIT_MEGABYTES).ok().map(Arc::from);
        }
    }

    fn open(&self) -> std::io::Result<Box<dyn symphonia::core::io::MediaSource>> {
        Ok(match &self.bytes {
            Some(bytes) => Box::new(Cursor::new(Arc::clone(bytes))),
            // Opening a pipe would wait for ever.
            None if !fs::metadata(&self.path)?.is_file() => {
                return Err(std::io::Error::other("it is not a file"));
            }
            None => Box::new(File::open(&self.path)?),
        })
    }

    pub fn decode(&self) -> Result<Sample, Error> {
        self.read(audio::load)
    }

    /// Its length. That takes no decoding if the file declares it.
    pub fn seconds(&self) -> Result<f64, Error> {
        self.read(audio::seconds)
    }

    fn read<T>(
        &self,
        read: fn(Box<dyn symphonia::core::io::MediaSource>) -> Result<T, Error>,
    ) -> Result<T, Error> {
        let source = self
            .open()
            .map_err(|error| Error::in_file(&self.path, format_args!("cannot be read: {error}")))?;
        // A decoder that trips over a damaged file must not take the host down with it.
        panics::catch(|| read(source))
            .unwrap_or_else(|_| Err(Error::new("the audio is damaged")))
            .map_err(|error| error.at(self.path.display()))
    }

    /// Decodes it, unless an earlier result is still in use. So a thread that holds one spares the others that work.
    pub fn sample(&self) -> Result<Arc<Sample>, Error> {
        if let Some(sample) = self.decoded() {
            return Ok(sample);
        }
        let sample = Arc::new(self.decode()?);
        *lock(&self.decoded) = Arc::downgrade(&sample);
        Ok(sample)
    }

    pub fn decoded(&self) -> Option<Arc<Sample>> {
        lock(&self.decoded).upgrade()
    }

    /// The reference for a preset in `folder`. A sample that is elsewhere is copied into
    /// `subfolder` of it; one that is missing keeps its path.
    pub fn keep_beside(&self, folder: &Path, subfolder: &Path) -> Result<Self, Error> {
        if self.open().is_err() {
            return Ok(Self::at(self.path.strip_prefix(folder).unwrap_or(&self.path)));
        }
        if let Some(inside) = self
            .path
            .strip_prefix(folder)
            .ok()
            .filter(|inside| !inside.iter().any(|part| part == "..") && self.is_same_as(&self.path))
        {
            return Ok(Self::at(inside));
        }
        // Only the last part of the path is used, whichever system wrote it.
        let path = self.path.to_string_lossy();
        let name = path
            .rsplit(['/', '\\', ':'])
            .next()
            .filter(|name| !name.trim_matches('.').is_empty())
            .unwrap_or("sample");
        for copy in 1.. {
            let relative = subfolder.join(if copy == 1 { name.to_owned() } else { format!("{copy} {name}") });
            let destination = folder.join(&relative);
            if !destination.exists() {
                self.copy_to(&destination).map_err(|error| write_error(&destination, error))?;
            } else if !self.is_same_as(&destination) {
                continue;
            }
            return Ok(Self::at(relative));
        }
        unreachable!("some name is free")
    }

    fn is_same_as(&self, other: &Path) -> bool {
        let same = || -> std::io::Result<bool> {
            let mut sources = [self.open()?, Self::at(other).open()?];
            loop {
                let mut pieces = [Vec::new(), Vec::new()];
                for (source, piece) in sources.iter_mut().zip(&mut pieces) {
                    source.take(1 << 20).read_to_end(piece)?;
                }
                if pieces[0] != pieces[1] || pieces[0].is_empty() {
                    return Ok(pieces[0] == pieces[1]);
                }
            }
        };
        (self.bytes.is_none() && self.path == other) || same().unwrap_or(false)
    }

    fn copy_to(&self, destination: &Path) -> std::io::Result<()> {
        fs::create_dir_all(destination.parent().unwrap_or(destination))?;
        let (replacement, mut file) = Replacement::create(destination)?;
        std::io::copy(&mut self.open()?, &mut file)?;
        drop(file);
        replacement.commit()
    }
}
