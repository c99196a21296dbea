//! The user's presets, samples and preferences, as the window uses them.

use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::atomic::Ordering;

use egui::Context;

use super::job::Job;
use super::notice::Notice;
use super::session::Session;
use crate::files::{Error, create_folder};
use crate::kit::{Slot, catalog};
use crate::library::{self, Entry, Preferences, Summary};
use crate::preset::{Preset, SampleFile};

pub struct UserFiles {
    pub folder: PathBuf,
    pub preferences: Preferences,
    /// The preset that the sound is named after, as the library has it.
    original: Preset,
    /// The library as it was last read, and the work of reading it again.
    summaries: Arc<[Summary]>,
    reading: Job<Vec<Summary>>,
}

/// Returns the samples that the user chose.
fn chosen_samples(preset: &Preset) -> impl Iterator<Item = (&Slot, &SampleFile)> {
    preset.samples.iter().filter(|(slot, _)| **slot != catalog().frozen_slot)
}

impl UserFiles {
    pub fn new(folder: PathBuf) -> Self {
        Self {
            preferences: Preferences::load(&folder),
            folder,
            original: Preset::default(),
            summaries: Arc::default(),
            reading: Job::default(),
        }
    }

    pub fn entries(&self) -> Vec<Entry> {
        library::entries_with(&self.folder)
    }

    /// Starts to read the library again.
    pub fn read_summaries(&mut self) {
        let folder = self.folder.clone();
        if !self.reading.is_running() {
            self.reading = Job::start(move |is_cancelled| {
                let entries = library::entries_with(&folder).into_iter();
                entries.take_while(|_| !is_cancelled.load(Ordering::Relaxed)).map(Summary::of).collect()
            });
        }
    }

    pub fn stop_reading(&mut self) {
        self.reading = Job::default();
    }

    pub fn is_reading(&self) -> bool {
        self.reading.is_running()
    }

    /// Returns the library as far as it has been read, and asks for another frame until it has.
    pub fn summaries(&mut self, context: &Context) -> Arc<[Summary]> {
        if let Some(Ok(summaries)) = self.reading.take_result() {
            self.summaries = summaries.into();
        } else if self.summaries.is_empty() {
            self.read_summaries();
        }
        if self.is_reading() {
            context.request_repaint();
        }
        Arc::clone(&self.summaries)
    }

    pub fn update_preferences(&mut self, session: &mut Session, change: impl FnOnce(&mut Preferences)) {
        if let Some(preferences) = session.check(Preferences::update(&self.folder, change)) {
            self.preferences = preferences;
        }
    }

    /// Looks up the original of the sound that the host has loaded.
    pub fn handle_host_load(&mut self, session: &Session) {
        self.find_original(&session.sound.name);
    }

    fn find_original(&mut self, name: &str) {
        let preset =
            self.entries().iter().find(|entry| entry.name == name).and_then(|entry| entry.load().ok());
        self.original = Preset { name: name.to_owned(), ..preset.unwrap_or_default() };
    }

    pub fn is_changed(&mut self, sound: &Preset) -> bool {
        if self.original.name != sound.name {
            self.find_original(&sound.name);
        }
        // Saving moves samples beside the preset, so only their names are compared.
        let names = |preset: &Preset| {
            chosen_samples(preset)
                .map(|(slot, file)| (*slot, file.path.file_name().map(ToOwned::to_owned)))
                .collect::<Vec<_>>()
        };
        let original = &self.original;
        (&sound.patch, &sound.song, &sound.drawings, &sound.tables, &sound.morph_tables, names(sound))
            != (
                &original.patch,
                &original.song,
                &original.drawings,
                &original.tables,
                &original.morph_tables,
                names(original),
            )
            || (&sound.modulation, &sound.tuning, &sound.labels, &sound.layers)
                != (&original.modulation, &original.tuning, &original.labels, &original.layers)
    }

    /// Replaces the sound with a preset, which was made from the library's `original`.
    pub fn open(&mut self, session: &mut Session, preset: Preset, original: Preset) {
        self.remember_samples(session);
        self.original = original;
        session.sound = preset;
        session.notice = None;
    }

    /// Adds the sound's samples to the recent ones, so that they can be chosen again after a load replaces them.
    pub fn remember_samples(&mut self, session: &mut Session) {
        let paths: Vec<_> = chosen_samples(&session.sound).map(|(_, file)| file.path.clone()).collect();
        if !paths.is_empty() {
            self.update_preferences(session, |preferences| {
                paths.iter().for_each(|path| preferences.remember_sample(path))
            });
        }
    }

    pub fn check_name(&self, name: &str) -> Result<(), Error> {
        if self.entries().iter().any(|entry| entry.is_factory() && entry.name.eq_ignore_ascii_case(name)) {
            return Err(Error::new(format_args!("`{name}` is a factory preset; give yours another name")));
        }
        Ok(())
    }

    pub fn save(&mut self, session: &mut Session, name: &str, path: &Path) -> Result<(), Error> {
        create_folder(path.parent().unwrap_or(path))?;
        session.sound.save(path)?;
        name.clone_into(&mut session.sound.name);
        self.original = session.sound.clone();
        session.notice = Some(Notice::done(format!("Saved {name}")));
        Ok(())
    }

    /// The folder for exports, and for the files that are dragged out.
    pub fn exports(&self) -> PathBuf {
        self.folder.join("Exports")
    }
}
