//! The file browser for samples, recordings to fit, kits, presets, MIDI files and tunings.

use std::path::PathBuf;

use egui::Ui;

use super::fields::{entry_field, secondary_field};
use super::folder::Folder;
use super::list::{self, List, Pick, side_list};
use super::shortcuts::{Shortcuts, show_bookmark_button};
use super::{file_row, kit_report};
use crate::codecs::kit_formats::{self, KitFormat};
use crate::codecs::{audio, midi, scala};
use crate::editor::fitting::FitTarget;
use crate::editor::history::EditGroup;
use crate::editor::state::EditorState;
use crate::editor::widgets::Widgets;
use crate::editor::{audition, loading, theme};
use crate::kit::Slot;
use crate::library::{self, Entry};
use crate::preset::SampleFile;

const SEARCH_WIDTH: f32 = 190.0;

/// What a file is being chosen for.
#[derive(Clone, Copy)]
pub enum Purpose {
    Sample(Slot),
    /// Layers to add to a part's sample.
    Layers(usize),
    /// The file of a sample that is missing.
    Locate(Slot),
    Fit(FitTarget),
    Kit,
    Preset,
    MidiImport,
    Tuning,
}

impl Purpose {
    fn is_audio(self) -> bool {
        !matches!(self, Self::Preset | Self::MidiImport | Self::Tuning)
    }

    fn extensions(self) -> Vec<&'static str> {
        match self {
            Self::MidiImport => midi::EXTENSIONS.into(),
            Self::Tuning => scala::EXTENSIONS.into(),
            Self::Preset => library::EXTENSIONS.into(),
            Self::Kit => [kit_formats::EXTENSIONS, audio::EXTENSIONS].concat(),
            _ => audio::EXTENSIONS.into(),
        }
    }
}

pub struct FileBrowser {
    purpose: Purpose,
    shortcuts: Shortcuts,
    folder: Folder,
    typed: String,
    search: String,
    list: List,
    /// The file that was last tried, or the hits of one drum while several are being chosen.
    tried: Vec<SampleFile>,
    is_multi_select: bool,
    /// The group of the browser's edits, so that one undo leads back however many samples are tried.
    group: EditGroup,
}

impl FileBrowser {
    pub fn new(editor: &EditorState, purpose: Purpose) -> Self {
        let recent = &editor.user_files.preferences.recent_samples;
        let mut browser = Self {
            purpose,
            shortcuts: Shortcuts::new(editor, purpose.is_audio()),
            folder: Folder::default(),
            typed: String::new(),
            search: String::new(),
            list: List::default(),
            tried: Vec::new(),
            is_multi_select: matches!(purpose, Purpose::Layers(_) | Purpose::Kit),
            group: EditGroup::unique(),
        };
        if let Purpose::Sample(slot) = purpose {
            browser.tried.extend(editor.session.sound.samples.get(&slot).cloned());
        }
        let own = match purpose {
            Purpose::Sample(slot) | Purpose::Locate(slot) => editor.session.sound.samples.get(&slot),
            Purpose::Layers(_) => editor.session.sound.samples.get(&editor.shown_slot()),
            _ => None,
        };
        let last_kit =
            editor.user_files.preferences.last_kit.as_ref().filter(|_| matches!(purpose, Purpose::Kit));
        let near = own
            .map(|file| &file.path)
            .into_iter()
            .chain(last_kit)
            .chain(recent)
            .filter_map(|path| Some(path.parent()?.to_owned()));
        browser.open(near.chain(dirs::audio_dir()).chain(dirs::home_dir()).collect());
        browser
    }

    pub fn title(&self) -> &'static str {
        match self.purpose {
            Purpose::Sample(_) => "Samples",
            Purpose::Layers(_) => "Add layers",
            Purpose::Locate(_) => "Locate a missing sample",
            Purpose::Fit(FitTarget { is_morph: true, .. }) => "Morph to a recording",
            Purpose::Fit(_) => "Fit a recording",
            Purpose::Kit => "Open a kit",
            Purpose::Preset => "Open a preset",
            Purpose::MidiImport => "Import a MIDI file",
            Purpose::Tuning => "Load a Scala scale or keyboard mapping",
        }
    }

    /// Opens the first of some folders that can be listed, and ends the search.
    fn open(&mut self, paths: Vec<PathBuf>) {
        self.search.clear();
        self.list_folder(paths);
    }

    fn list_folder(&mut self, paths: Vec<PathBuf>) {
        self.folder.open(paths, self.purpose.extensions(), self.search.clone());
    }

    /// Shows the browser, and returns whether it is done.
    pub fn show(&mut self, ui: &mut Ui, editor: &mut EditorState) -> bool {
        let outcome = self.folder.update();
        if editor.session.check(outcome) == Some(true) {
            self.typed = self.folder.path.display().to_string();
            self.list.choose(
                self.folder
                    .items
                    .iter()
                    .position(|item| self.tried.iter().any(|file| file.path == item.path)),
            );
        }
        if let Purpose::Locate(slot) = self.purpose
            && let Some(file) = editor.session.sound.samples.get(&slot)
        {
            ui.colored_label(theme::DIM, format!("{} had {}", editor.names[slot.part], file.path.display()));
        }
        let mut picked = ui.horizontal(|ui| self.show_path(ui, editor)).inner;
        let bookmarks = &editor.user_files.preferences.bookmarks;
        let rect = side_list(ui, list::HEIGHT, |ui| {
            picked = self
                .shortcuts
                .show(ui, bookmarks, &self.folder.path)
                .map(|path| (path, Pick::Try))
                .or(picked.take())
        });
        let Folder { path, items, seconds, is_cut_short, is_outdated, .. } = &self.folder;
        let hits = if self.is_multi_select { &self.tried[..] } else { &[] };
        let in_list = self.list.show(ui, rect, items.len(), |ui, place, index, is_chosen| {
            let is_hit = hits.iter().any(|hit| hit.path == items[index].path);
            file_row::show(ui, place, path, &items[index], seconds[index], is_chosen || is_hit)
        });
        if items.is_empty() && !self.folder.is_reading() {
            let text = if self.search.trim().is_empty() {
                "This folder has no files of the kind."
            } else {
                "Nothing here or below matches."
            };
            ui.within(rect.shrink(10.0)).colored_label(theme::DIM, text);
        }
        if *is_outdated && !self.search.trim().is_empty() {
            ui.colored_label(theme::DIM, "Searching…");
        } else if *is_cut_short {
            ui.colored_label(theme::DIM, "There may be more. Add a word, or search in a smaller folder.");
        }
        // A click opens a folder, but the arrow keys only pass over it.
        let is_click = ui.input(|input| input.pointer.any_click());
        let in_list = in_list.filter(|&(index, _)| is_click || items[index].bytes.is_some());
        let picked = picked.or(in_list.map(|(index, pick)| (items[index].path.clone(), pick)));
        let is_done = picked.is_some_and(|(path, pick)| self.pick(path, pick, editor));
        if self.folder.is_reading() {
            ui.ctx().request_repaint();
        }
        ui.horizontal(|ui| self.show_buttons(ui, editor)).inner || is_done
    }

    fn show_path(&mut self, ui: &mut Ui, editor: &mut EditorState) -> Option<(PathBuf, Pick)> {
        let parent = self.folder.path.parent().map(ToOwned::to_owned);
        let is_up = ui.add_enabled(parent.is_some(), egui::Button::new("Up one folder")).clicked();
        show_bookmark_button(ui, &self.folder.path, editor);
        let size = egui::vec2(ui.available_width() - SEARCH_WIDTH, ui.available_height());
        let is_entered = ui.allocate_ui(size, |ui| entry_field(ui, "Folder or file", &mut self.typed)).inner;
        let searched = self.search.clone();
        let is_search_entered = secondary_field(ui, "Search here and below", &mut self.search);
        if self.search != searched {
            self.list_folder(vec![self.folder.path.clone()]);
        }
        if is_search_entered && let Some(item) = self.folder.items.get(self.list.chosen.unwrap_or(0)) {
            return Some((
                item.path.clone(),
                if self.list.chosen.is_some() { Pick::Confirm } else { Pick::Try },
            ));
        }
        if !is_entered {
            return parent.filter(|_| is_up).map(|parent| (parent, Pick::Try));
        }
        let typed = PathBuf::from(self.typed.trim().trim_matches('"'));
        let chosen = self
            .list
            .chosen
            .filter(|_| typed == self.folder.path)
            .map(|index| self.folder.items[index].path.clone());
        // The browser stays open after a typed sample or tuning, in case the file is the wrong one.
        let is_last = chosen.is_some() || !matches!(self.purpose, Purpose::Sample(_) | Purpose::Tuning);
        Some((chosen.unwrap_or(typed), if is_last { Pick::Confirm } else { Pick::Try }))
    }

    /// Opens a folder or acts on a file, and returns whether the browser is done.
    fn pick(&mut self, path: PathBuf, pick: Pick, editor: &mut EditorState) -> bool {
        editor.session.notice = None;
        if path.is_dir() {
            self.open(vec![path]);
            return false;
        }
        let known =
            self.tried.iter().position(|file| file.path == path).map(|index| self.tried.remove(index));
        let was_tried = known.is_some();
        let file = known.unwrap_or_else(|| SampleFile::at(&path));
        if self.is_multi_select && was_tried && pick == Pick::Try {
            return false;
        }
        // A kit's own file is opened alone.
        let is_sound = |path: &PathBuf| KitFormat::of(path).is_none();
        self.tried.retain(|other| self.is_multi_select && is_sound(&other.path) && is_sound(&path));
        self.tried.push(file.clone());
        match (self.purpose, pick) {
            (Purpose::Sample(_), Pick::Confirm) if was_tried => {}
            (Purpose::Sample(slot), _) => loading::samples::load(editor, slot, path, Some(self.group)),
            (Purpose::Fit(target), Pick::Confirm) => {
                loading::samples::fit(editor, target, self.tried.clone())
            }
            (Purpose::Layers(part), Pick::Confirm) => loading::samples::add_layers(
                editor,
                part,
                self.tried.iter().map(|file| file.path.clone()).collect(),
            ),
            (Purpose::Locate(slot), Pick::Confirm) => loading::samples::relocate(editor, slot, path),
            (Purpose::Kit, Pick::Confirm) => {
                open_kit(editor, self.tried.iter().map(|file| file.path.clone()).collect())
            }
            (Purpose::Kit, Pick::Try) if !is_sound(&path) => {}
            (Purpose::Preset, Pick::Confirm) => {
                let entry = Entry::of_file(&path, &editor.user_files.folder);
                loading::presets::load(editor, entry, editor.user_files.preferences.load_mode, None)
            }
            (Purpose::Fit(_) | Purpose::Layers(_) | Purpose::Locate(_) | Purpose::Kit, Pick::Try) => {
                audition::play_file(editor, file)
            }
            (Purpose::Tuning, _) => {
                let outcome = editor.session.sound.load_tuning(&path);
                editor.session.check(outcome);
            }
            (Purpose::MidiImport | Purpose::Preset, Pick::Try) => {}
            // An import or a search that succeeds closes the dialog.
            (Purpose::MidiImport, Pick::Confirm) => loading::midi::import(editor, editor.pattern, path),
        }
        pick == Pick::Confirm && !matches!(self.purpose, Purpose::MidiImport | Purpose::Locate(_))
    }

    fn show_buttons(&mut self, ui: &mut Ui, editor: &mut EditorState) -> bool {
        self.list.show_buttons(ui, self.purpose.is_audio(), editor);
        ui.separator();
        let confirm_text = match self.purpose {
            Purpose::Sample(slot) => {
                let has_file = editor.session.sound.played_sample(slot).is_some();
                let is_removed = ui.add_enabled(has_file, egui::Button::new("Remove the sample")).clicked();
                if is_removed {
                    editor.session.sound.remove_sample(slot);
                }
                return is_removed;
            }
            Purpose::Tuning => {
                editor
                    .session
                    .sound
                    .tuning
                    .as_ref()
                    .map(|tuning| ui.label(format!("Now in use: {}", tuning.name)));
                return false;
            }
            Purpose::Layers(_) if self.tried.len() > 1 => format!("Add these {}", self.tried.len()),
            Purpose::Layers(_) => "Add it".to_owned(),
            Purpose::Locate(slot) => {
                if ui.button("Look in this folder").clicked() {
                    loading::samples::relocate(editor, slot, self.folder.path.clone());
                }
                "Use this file".to_owned()
            }
            Purpose::Kit => {
                kit_report::show_fit_switch(ui, editor.user_files.preferences.fits_kits, editor);
                if ui.button("Open this folder").clicked() {
                    open_kit(editor, vec![self.folder.path.clone()]);
                    return true;
                }
                if self.tried.len() > 1 {
                    format!("Open these {}", self.tried.len())
                } else {
                    "Open it".to_owned()
                }
            }
            Purpose::Preset => "Open it".to_owned(),
            Purpose::MidiImport => "Import it".to_owned(),
            Purpose::Fit(_) => {
                if ui.checkbox(&mut self.is_multi_select, "Choose several hits, from soft to hard").changed()
                {
                    self.tried.truncate(1);
                }
                if self.tried.len() > 1 {
                    format!("Fit these {}", self.tried.len())
                } else {
                    "Fit it".to_owned()
                }
            }
        };
        let last = self.tried.last().map(|file| file.path.clone());
        let is_asked = ui.add_enabled(last.is_some(), egui::Button::new(confirm_text)).clicked();
        last.filter(|_| is_asked).is_some_and(|path| self.pick(path, Pick::Confirm, editor))
    }
}

fn open_kit(editor: &mut EditorState, paths: Vec<PathBuf>) {
    loading::kits::open(editor, paths, editor.user_files.preferences.fits_kits);
}
