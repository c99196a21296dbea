//! A preset's reference to a sample.

use std::fs::{self, File};
use std::io::{Cursor, ErrorKind, Read};
use std::ops::Range;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::sample_cache::{EmbeddedFile, FileVersion, Source};
use crate::codecs::{audio, wav};
use crate::dsp::Sample;
use crate::files::disk::{self, Replacement, write_error};
use crate::files::{Error, listing, memory, search};
use crate::kit::Slot;
use crate::panics;

/// Host state holds a copy of a file up to this size.
pub const MAX_EMBEDDED_MEGABYTES: u64 = 16;

#[derive(Clone, Debug)]
pub struct SampleFile {
    pub path: PathBuf,
    /// The file itself, which is used in place of the path.
    pub bytes: Option<EmbeddedFile>,
    /// How a file that could not be embedded stood on disk at that time.
    version: Option<FileVersion>,
}

/// A file that has changed on disk between two loads is another sample.
impl PartialEq for SampleFile {
    fn eq(&self, other: &Self) -> bool {
        let has_changed = self.version.as_ref().zip(other.version.as_ref()).is_some_and(|(a, b)| a != b);
        self.path == other.path && self.bytes == other.bytes && !has_changed
    }
}

impl SampleFile {
    pub fn at(path: impl Into<PathBuf>) -> Self {
        Self::new(path, None)
    }

    pub fn new(path: impl Into<PathBuf>, bytes: Option<EmbeddedFile>) -> Self {
        Self { path: path.into(), bytes, version: None }
    }

    /// Returns the file's name, without its folder.
    pub fn name(&self) -> String {
        listing::name_of(&self.path)
    }

    /// A recording, as an embedded WAV file. It is mono if its channels are alike.
    pub fn recorded(name: &str, frames: &[[f32; 2]], rate: f32) -> Self {
        Self::recorded_with_loop(name, frames, rate, None)
    }

    pub fn recorded_with_loop(
        name: &str,
        frames: &[[f32; 2]],
        rate: f32,
        looped: Option<Range<usize>>,
    ) -> Self {
        let channels = if frames.iter().all(|[left, right]| left == right) { 1 } else { 2 };
        let samples = frames.iter().flat_map(|frame| &frame[..channels]).copied();
        Self::new(name, Some(wav::encode(samples, channels as u16, rate.round() as u32, looped)[..].into()))
    }

    /// Turns the path that a preset's file gives into the place of the sample. The path counts from the preset's
    /// folder. A sample that is not there is looked for in that folder, and among the copies that were saved with the
    /// preset.
    pub fn locate(&mut self, preset_file: &Path) {
        if self.bytes.is_some() {
            return;
        }
        let written = self.path.to_string_lossy();
        let folder = preset_file.parent().unwrap_or(preset_file);
        let exact =
            if search::is_absolute_anywhere(&written) { self.path.clone() } else { folder.join(&self.path) };
        let moved = || search::find_moved(&written, &[folder, &folder.join(copies_folder(preset_file))]);
        self.path = (!exact.exists()).then(moved).flatten().unwrap_or(exact);
    }

    /// Embeds a copy of the file if it is there and small enough, and otherwise records its version.
    pub fn embed(&mut self) {
        self.embed_up_to(MAX_EMBEDDED_MEGABYTES << 20);
    }

    pub(super) fn embed_up_to(&mut self, max_bytes: u64) {
        if self.bytes.is_some() {
            return;
        }
        let version = FileVersion::of(&self.path);
        if version.as_ref().is_some_and(|version| version.bytes <= max_bytes) {
            self.bytes =
                disk::read(&self.path, max_bytes.div_ceil(1 << 20)).ok().map(|bytes| bytes[..].into());
        }
        self.version = self.bytes.is_none().then(|| version.unwrap_or_default());
    }

    fn open(&self) -> std::io::Result<Box<dyn symphonia::core::io::MediaSource>> {
        Ok(match &self.bytes {
            Some(bytes) => Box::new(Cursor::new(bytes.clone())),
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

    /// Returns the sample's length, without decoding if the file declares it.
    pub fn length(&self) -> Result<audio::Length, Error> {
        self.read(audio::length)
    }

    /// Decodes some of the file's frames, up to a length.
    pub fn frames(&self, wanted: Range<usize>, max_seconds: f64) -> Result<audio::Frames, Error> {
        self.read(|source| audio::frames(source, wanted, max_seconds))
    }

    /// Returns the file's size in bytes, which is 0 if it is missing.
    pub fn size(&self) -> u64 {
        self.bytes
            .as_ref()
            .map_or_else(|| fs::metadata(&self.path).map_or(0, |file| file.len()), |bytes| bytes.len() as u64)
    }

    fn read<T>(
        &self,
        read: impl FnOnce(Box<dyn symphonia::core::io::MediaSource>) -> Result<T, Error>,
    ) -> Result<T, Error> {
        let source = self.open().map_err(|error| match error.kind() {
            ErrorKind::NotFound => Error::in_file(&self.path, "cannot be read: the file is missing"),
            _ => Error::in_file(&self.path, format_args!("cannot be read: {error}")),
        })?;
        // A decoder that panics on a damaged file must not crash the host.
        panics::catch(|| read(source))
            .unwrap_or_else(|_| Err(Error::new("the audio is damaged")))
            .map_err(|error| error.at(self.path.display()))
    }

    fn source(&self) -> Option<Source> {
        self.bytes.as_ref().map(Source::embedded).or_else(|| FileVersion::of(&self.path).map(Source::OnDisk))
    }

    /// Decodes the file, unless an earlier result is still in use. So a thread that holds a sample spares the others
    /// the decoding.
    pub fn sample(&self) -> Result<Arc<Sample>, Error> {
        let source = self.source();
        if let Some(sample) = source.as_ref().and_then(Source::decoded) {
            return Ok(sample);
        }
        let sample = Arc::new(self.decode()?);
        source.into_iter().for_each(|source| source.remember(&sample));
        Ok(sample)
    }

    /// Returns the [`sample`](Self::sample), prepared for what a slot does with it.
    pub fn sample_for(&self, slot: Slot) -> Result<Arc<Sample>, Error> {
        let sample = self.sample()?;
        memory::check(slot.bytes_to_prepare(&sample)).map_err(|error| error.at(self.path.display()))?;
        slot.prepare(&sample);
        Ok(sample)
    }

    pub fn decoded(&self) -> Option<Arc<Sample>> {
        self.source()?.decoded()
    }

    /// The reference for a preset's file. A sample that is not in its folder is copied to one beside it; one that is
    /// missing keeps its path.
    pub fn keep_beside(&self, preset_file: &Path) -> Result<Self, Error> {
        let (folder, subfolder) = (preset_file.parent().unwrap_or(preset_file), copies_folder(preset_file));
        if self.open().is_err() {
            return Ok(self.seen_from(preset_file));
        }
        if let Some(inside) = self
            .path
            .strip_prefix(folder)
            .ok()
            .filter(|inside| !inside.iter().any(|part| part == "..") && self.is_same_as(&self.path))
        {
            return Ok(Self::at(inside));
        }
        let name = self.name_for_copy();
        for copy in 1.. {
            let relative = subfolder.join(if copy == 1 { name.clone() } else { format!("{copy} {name}") });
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

    /// Returns a reference to the file where it lies, as a preset's file gives it.
    pub fn seen_from(&self, preset_file: &Path) -> Self {
        Self::at(self.path.strip_prefix(preset_file.parent().unwrap_or(preset_file)).unwrap_or(&self.path))
    }

    /// The last part of the path, whichever system wrote it, as this system can store it.
    fn name_for_copy(&self) -> String {
        let path = self.path.to_string_lossy();
        let is_local = self.path.is_file();
        let is_separator = |letter: char| std::path::is_separator(letter) || (letter == '\\' && !is_local);
        let name = path.rsplit(is_separator).next().filter(|name| !name.trim_matches('.').is_empty());
        name.unwrap_or("sample").replace(|letter| cfg!(windows) && r#":*?"<>|"#.contains(letter), "_")
    }

    /// Whether a file has the same contents.
    pub(super) fn is_same_as(&self, other: &Path) -> bool {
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

/// The name of the folder beside a preset that its samples are copied to.
fn copies_folder(preset_file: &Path) -> PathBuf {
    Path::new(preset_file.file_name().unwrap_or_default()).with_extension("samples")
}
