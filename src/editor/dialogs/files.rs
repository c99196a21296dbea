//! The file browser for samples, recordings to fit, MIDI files and tunings.

use std::path::{Path, PathBuf};

use egui::Ui;

use super::fields::{text_field, two_lists};
use crate::codecs::{audio, midi, scala};
use crate::editor::fitting::FitTarget;
use crate::editor::state::EditorState;
use crate::editor::theme;
use crate::files::Error;
use crate::kit::Slot;

/// What a file is being chosen for.
#[derive(Clone, Copy)]
pub enum Purpose {
    Sample(Slot),
    Fit(FitTarget),
    MidiImport,
    Tuning,
}

pub struct FileBrowser {
    purpose: Purpose,
    folder: PathBuf,
    typed: String,
    /// Folders first, each with whether it is a file.
    items: Vec<(bool, PathBuf)>,
    /// While several hits of one drum are being chosen, those so far.
    hits: Option<Vec<PathBuf>>,
}

fn name_of(path: &Path) -> String {
    path.file_name().unwrap_or(path.as_os_str()).to_string_lossy().into_owned()
}

impl FileBrowser {
    pub fn new(editor: &EditorState, purpose: Purpose) -> Self {
        let mut browser =
            Self { purpose, folder: PathBuf::new(), typed: String::new(), items: Vec::new(), hits: None };
        let recent = editor
            .user_files
            .preferences
            .recent_samples
            .iter()
            .filter_map(|path| Some(path.parent()?.to_owned()));
        recent.chain(dirs::audio_dir()).chain(dirs::home_dir()).any(|folder| browser.enter(&folder).is_ok());
        browser
    }

    pub fn title(&self) -> &'static str {
        match self.purpose {
            Purpose::Sample(_) => "Samples",
            Purpose::Fit(_) => "Fit a recording",
            Purpose::MidiImport => "Import a MIDI file",
            Purpose::Tuning => "Load a Scala scale or keyboard mapping",
        }
    }

    fn enter(&mut self, folder: &Path) -> Result<(), Error> {
        let items = folder
            .read_dir()
            .map_err(|error| Error::in_file(folder, format_args!("cannot be opened: {error}")))?;
        let extensions = match self.purpose {
            Purpose::MidiImport => midi::EXTENSIONS,
            Purpose::Tuning => scala::EXTENSIONS,
            Purpose::Sample(_) | Purpose::Fit(_) => audio::EXTENSIONS,
        };
        let is_wanted = |path: &Path| {
            path.extension().is_some_and(|own| extensions.iter().any(|known| own.eq_ignore_ascii_case(known)))
        };
        let items = items.flatten().map(|item| (!item.path().is_dir(), item.path()));
        self.items = items
            .filter(|(is_file, path)| !name_of(path).starts_with('.') && (!is_file || is_wanted(path)))
            .collect();
        self.items.sort_by_cached_key(|(is_file, path)| (*is_file, name_of(path).to_lowercase()));
        (self.folder, self.typed) = (folder.to_owned(), folder.display().to_string());
        Ok(())
    }

    /// Says whether it is done. It stays open after a sample or a tuning, so that several can be tried in turn.
    pub fn show(&mut self, ui: &mut Ui, editor: &mut EditorState) -> bool {
        let is_entered = text_field(ui, "Folder or file", &mut self.typed).lost_focus()
            && ui.input(|input| input.key_pressed(egui::Key::Enter));
        let mut chosen = is_entered.then(|| PathBuf::from(self.typed.trim()));
        let slot = if let Purpose::Sample(slot) = self.purpose { Some(slot) } else { None };
        let current =
            slot.and_then(|slot| editor.session.sound.samples.get(&slot)).map(|file| file.path.clone());
        let offer = |ui: &mut Ui, chosen: &mut Option<PathBuf>, text: String, path: &Path| {
            if ui
                .selectable_label(
                    current.iter().chain(self.hits.iter().flatten()).any(|own| own == path),
                    text,
                )
                .clicked()
            {
                *chosen = Some(path.to_owned());
            }
        };
        let side = |ui: &mut Ui, chosen: &mut Option<PathBuf>| {
            dirs::home_dir().inspect(|home| offer(ui, chosen, "Home".to_owned(), home));
            if let Purpose::MidiImport | Purpose::Tuning = self.purpose {
                return;
            }
            ui.separator();
            ui.colored_label(theme::DIM, "Recent");
            editor
                .user_files
                .preferences
                .recent_samples
                .iter()
                .for_each(|path| offer(ui, chosen, name_of(path), path));
        };
        two_lists(ui, &mut chosen, side, |ui, chosen| {
            self.folder.parent().inspect(|parent| offer(ui, chosen, "Up one folder".to_owned(), parent));
            for (is_file, path) in &self.items {
                offer(ui, chosen, name_of(path) + if *is_file { "" } else { "/" }, path);
            }
        });
        if let Some(path) = chosen {
            editor.session.notice = None;
            let outcome = self.choose(path, editor);
            if editor.session.check(outcome) == Some(true) {
                return true;
            }
        }
        match self.purpose {
            Purpose::Sample(slot) => {
                ui.add_enabled(current.is_some(), egui::Button::new("Remove the sample")).clicked()
                    && editor.session.sound.samples.remove(&slot).is_some()
            }
            Purpose::Fit(target) => ui.horizontal(|ui| self.several_hits(ui, target, editor)).inner,
            Purpose::Tuning => {
                editor
                    .session
                    .sound
                    .tuning
                    .as_ref()
                    .map(|tuning| ui.label(format!("Now in use: {}", tuning.name)));
                false
            }
            Purpose::MidiImport => false,
        }
    }

    /// Says whether that is the last thing to do.
    fn choose(&mut self, path: PathBuf, editor: &mut EditorState) -> Result<bool, Error> {
        match (self.purpose, &mut self.hits) {
            _ if path.is_dir() => self.enter(&path)?,
            (Purpose::Sample(slot), _) => editor.user_files.load_sample(&mut editor.session, slot, &path)?,
            (Purpose::Fit(_), Some(hits)) if hits.contains(&path) => hits.retain(|hit| *hit != path),
            (Purpose::Fit(_), Some(hits)) => hits.push(path),
            (Purpose::Fit(target), None) => {
                start_fit(target, vec![path], editor);
                return Ok(true);
            }
            (Purpose::Tuning, _) => editor.session.sound.load_tuning(&path)?,
            (Purpose::MidiImport, _) => {
                return editor
                    .user_files
                    .import_midi(&mut editor.session, editor.pattern, &path)
                    .map(|()| true);
            }
        }
        Ok(false)
    }

    /// Says whether a fit has started.
    fn several_hits(&mut self, ui: &mut Ui, target: FitTarget, editor: &mut EditorState) -> bool {
        let mut is_several = self.hits.is_some();
        ui.checkbox(&mut is_several, "Choose several hits, from soft to hard");
        self.hits = is_several.then(|| self.hits.take().unwrap_or_default());
        let Some(hits) = self.hits.as_ref().filter(|hits| !hits.is_empty()) else { return false };
        let is_asked = ui.button(format!("Fit these {}", hits.len())).clicked();
        if is_asked {
            start_fit(target, hits.clone(), editor);
        }
        is_asked
    }
}

fn start_fit(target: FitTarget, paths: Vec<PathBuf>, editor: &mut EditorState) {
    if let Some(path) = paths.last().filter(|path| path.is_file()) {
        editor
            .user_files
            .update_preferences(&mut editor.session, |preferences| preferences.remember_sample(path));
    }
    editor.fitting.start(target, paths);
}
