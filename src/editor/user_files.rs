//! The user's presets, samples and preferences, as the window uses them.

use std::path::{Path, PathBuf};

use super::session::{Notice, Session};
use crate::codecs::midi;
use crate::files::{Error, create_folder};
use crate::kit::{PARTS, Slot, catalog};
use crate::library::{self, Entry, Preferences};
use crate::params::Role;
use crate::preset::{Import, Preset, SampleFile};
use crate::voices::sampler::CUT_SECONDS;

pub struct UserFiles {
    pub folder: PathBuf,
    pub preferences: Preferences,
    /// The preset that the sound is named after, as the library has it.
    original: Preset,
}

/// Those that the user chose.
fn chosen_samples(preset: &Preset) -> impl Iterator<Item = (&Slot, &SampleFile)> {
    preset.samples.iter().filter(|(slot, _)| **slot != catalog().frozen_slot)
}

impl UserFiles {
    pub fn new(folder: PathBuf) -> Self {
        Self { preferences: Preferences::load(&folder), folder, original: Preset::default() }
    }

    pub fn entries(&self) -> Vec<Entry> {
        library::entries_with(&self.folder)
    }

    pub fn update_preferences(&mut self, session: &mut Session, change: impl FnOnce(&mut Preferences)) {
        if let Some(preferences) = session.check(Preferences::update(&self.folder, change)) {
            self.preferences = preferences;
        }
    }

    /// Call this when the host has loaded a state.
    pub fn follow(&mut self, session: &mut Session) {
        self.find_original(&session.sound.name);
        let is_lost = |file: &&SampleFile| file.bytes.is_none() && !file.path.is_file();
        if let Some(file) = session.sound.samples.values().find(is_lost) {
            session.notice = Some(Notice::Failed(Error::in_file(&file.path, "this sample is missing")));
        }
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
        (&sound.patch, &sound.song, &sound.drawings, &sound.tables, names(sound))
            != (&original.patch, &original.song, &original.drawings, &original.tables, names(original))
            || (&sound.modulation, &sound.tuning) != (&original.modulation, &original.tuning)
    }

    pub fn load(&mut self, session: &mut Session, entry: &Entry) -> bool {
        let Some(mut preset) = session.check(entry.load()) else { return false };
        preset.name.clone_from(&entry.name);
        preset.embed_samples();
        self.remember_samples(session);
        (self.original, session.sound, session.notice) = (preset.clone(), preset, None);
        true
    }

    /// Gives `part` the sound of the preset's part `source_part`.
    pub fn load_part(
        &mut self,
        session: &mut Session,
        entry: &Entry,
        source_part: usize,
        part: usize,
    ) -> bool {
        let Some(mut preset) = session.check(entry.load()) else { return false };
        preset.embed_samples();
        self.remember_samples(session);
        session.sound.take_part(part, &preset, source_part);
        session.notice =
            Some(Notice::Done(format!("{} now has its sound from {}", PARTS[part].name, entry.name)));
        true
    }

    /// So that the samples that a load replaces can be chosen again.
    fn remember_samples(&mut self, session: &mut Session) {
        let paths: Vec<_> = chosen_samples(&session.sound).map(|(_, file)| file.path.clone()).collect();
        if !paths.is_empty() {
            self.update_preferences(session, |preferences| {
                paths.iter().for_each(|path| preferences.remember_sample(path))
            });
        }
    }

    /// Loads the next or the previous preset that can be read.
    pub fn step(&mut self, session: &mut Session, is_back: bool) {
        let mut entries = self.entries();
        if is_back {
            entries.reverse();
        }
        let name = if session.sound.name.is_empty() { "init" } else { &session.sound.name };
        let next = entries.iter().position(|entry| entry.name == name).map_or(0, |index| index + 1);
        entries.rotate_left(next);
        entries.iter().any(|entry| self.load(session, entry));
    }

    pub fn save(&mut self, session: &mut Session, name: &str, path: &Path) -> Result<(), Error> {
        if self.entries().iter().any(|entry| entry.is_factory() && entry.name.eq_ignore_ascii_case(name)) {
            return Err(Error::new(format_args!("`{name}` is a factory preset; give yours another name")));
        }
        create_folder(path.parent().unwrap_or(path))?;
        session.whole_sound().save(path)?;
        name.clone_into(&mut session.sound.name);
        (self.original, session.notice) =
            (session.sound.clone(), Some(Notice::Done(format!("Saved {name}"))));
        Ok(())
    }

    pub fn import_midi(&self, session: &mut Session, pattern: usize, path: &Path) -> Result<(), Error> {
        let file = midi::load(path)?;
        let losses = Import { preset: &mut session.sound, pattern }
            .run(&file.score)
            .map_err(|error| error.at(path.display()))?;
        let remarks: Vec<_> =
            file.warning.into_iter().chain(losses).map(|remark| remark.to_string()).collect();
        let text =
            if remarks.is_empty() { format!("Imported {}", path.display()) } else { remarks.join("; ") };
        session.notice = Some(Notice::Done(text));
        Ok(())
    }

    pub fn load_sample(&mut self, session: &mut Session, slot: Slot, path: &Path) -> Result<(), Error> {
        let mut file = SampleFile::at(path);
        file.embed();
        let sample = file.decode()?;
        // Encoders and editors leave silence before a sound, which would make every hit late. The fade at
        // the marker ends on the onset.
        if let Some(start) = catalog().with_role(slot.part, Role::SampleStart).filter(|_| slot.index == 0) {
            let silent_frames = (sample.onset() as f64 - f64::from(CUT_SECONDS) * sample.rate()).max(0.0);
            session.sound.patch.set(start, (silent_frames / sample.frames().max(1) as f64) as f32);
        }
        session.sound.samples.insert(slot, file);
        self.update_preferences(session, |preferences| preferences.remember_sample(path));
        Ok(())
    }
}
