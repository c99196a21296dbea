//! The file browser for samples.

use std::path::{Path, PathBuf};

use egui::Ui;

use super::fields::{text_field, two_lists};
use crate::editor::state::EditorState;
use crate::editor::theme;
use crate::files::Error;
use crate::kit::Slot;

const EXTENSIONS: [&str; 9] = ["wav", "wave", "aif", "aiff", "aifc", "flac", "ogg", "oga", "mp3"];

pub struct SampleBrowser {
    slot: Slot,
    folder: PathBuf,
    typed: String,
    /// Folders first, each with whether it is a file.
    items: Vec<(bool, PathBuf)>,
}

fn name_of(path: &Path) -> String {
    path.file_name().unwrap_or(path.as_os_str()).to_string_lossy().into_owned()
}

impl SampleBrowser {
    pub fn new(editor: &EditorState, slot: Slot) -> Self {
        let mut browser = Self { slot, folder: PathBuf::new(), typed: String::new(), items: Vec::new() };
        let recent = editor
            .user_files
            .preferences
            .recent_samples
            .iter()
            .filter_map(|path| Some(path.parent()?.to_owned()));
        recent.chain(dirs::audio_dir()).chain(dirs::home_dir()).any(|folder| browser.enter(&folder).is_ok());
        browser
    }

    fn enter(&mut self, folder: &Path) -> Result<(), Error> {
        let items = folder
            .read_dir()
            .map_err(|error| Error::in_file(folder, format_args!("cannot be opened: {error}")))?;
        let is_audio = |path: &Path| {
            path.extension().is_some_and(|own| EXTENSIONS.iter().any(|known| own.eq_ignore_ascii_case(known)))
        };
        let items = items.flatten().map(|item| (!item.path().is_dir(), item.path()));
        self.items = items
            .filter(|(is_file, path)| !name_of(path).starts_with('.') && (!is_file || is_audio(path)))
            .collect();
        self.items.sort_by_cached_key(|(is_file, path)| (*is_file, name_of(path).to_lowercase()));
        (self.folder, self.typed) = (folder.to_owned(), folder.display().to_string());
        Ok(())
    }

    /// Says whether it is done. It stays open after a load, so that samples can be tried in turn.
    pub fn show(&mut self, ui: &mut Ui, editor: &mut EditorState) -> bool {
        let is_entered = text_field(ui, "Folder or file", &mut self.typed).lost_focus()
            && ui.input(|input| input.key_pressed(egui::Key::Enter));
        let mut chosen = is_entered.then(|| PathBuf::from(self.typed.trim()));
        let current = editor.session.sound.samples.get(&self.slot).map(|file| file.path.clone());
        let offer = |ui: &mut Ui, chosen: &mut Option<PathBuf>, text: String, path: &Path| {
            if ui.selectable_label(current.as_deref() == Some(path), text).clicked() {
                *chosen = Some(path.to_owned());
            }
        };
        let side = |ui: &mut Ui, chosen: &mut Option<PathBuf>| {
            dirs::home_dir().inspect(|home| offer(ui, chosen, "Home".to_owned(), home));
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
            let outcome = if path.is_dir() {
                self.enter(&path)
            } else {
                editor.user_files.load_sample(&mut editor.session, self.slot, &path)
            };
            editor.session.notice = None;
            editor.session.check(outcome);
        }
        ui.add_enabled(current.is_some(), egui::Button::new("Remove the sample")).clicked()
            && editor.session.sound.samples.remove(&self.slot).is_some()
    }
}
