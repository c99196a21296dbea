//! The file browser for samples, recordings to fit, presets, MIDI files and tunings.

use std::path::PathBuf;

use egui::{Align2, Rect, Response, Ui};

use super::fields::entry_field;
use super::folder::Folder;
use super::list::{self, List, Pick, side_list};
use crate::codecs::{audio, midi, scala};
use crate::editor::fitting::FitTarget;
use crate::editor::history::EditGroup;
use crate::editor::state::EditorState;
use crate::editor::widgets::{Icon, RectCut, Widgets};
use crate::editor::{audition, loading, theme};
use crate::files::listing::{self, Item, name_of};
use crate::kit::Slot;
use crate::library::{self, Entry};
use crate::preset::SampleFile;

/// What a file is being chosen for.
#[derive(Clone, Copy)]
pub enum Purpose {
    Sample(Slot),
    /// Layers to add to a part's sample.
    Layers(usize),
    /// The file of a sample that is missing.
    Locate(Slot),
    Fit(FitTarget),
    Preset,
    MidiImport,
    Tuning,
}

pub struct FileBrowser {
    purpose: Purpose,
    /// Headings, each with its names and paths.
    shortcuts: Vec<(&'static str, Vec<(String, PathBuf)>)>,
    folder: Folder,
    typed: String,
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
        let mut places = listing::places();
        places.extend(
            Some(editor.user_files.exports())
                .filter(|path| path.is_dir())
                .map(|path| ("Squall's exports".to_owned(), path)),
        );
        let mut browser = Self {
            purpose,
            shortcuts: vec![("Places", places), ("Drives", listing::drives())],
            folder: Folder::default(),
            typed: String::new(),
            list: List::default(),
            tried: Vec::new(),
            is_multi_select: matches!(purpose, Purpose::Layers(_)),
            group: EditGroup::unique(),
        };
        if browser.is_audio() && !recent.is_empty() {
            browser
                .shortcuts
                .push(("Recent", recent.iter().map(|path| (name_of(path), path.clone())).collect()));
        }
        if let Purpose::Sample(slot) = purpose {
            browser.tried.extend(editor.session.sound.samples.get(&slot).cloned());
        }
        let own = match purpose {
            Purpose::Sample(slot) | Purpose::Locate(slot) => editor.session.sound.samples.get(&slot),
            Purpose::Layers(_) => editor.session.sound.samples.get(&editor.shown_slot()),
            _ => None,
        };
        let near = own
            .map(|file| &file.path)
            .into_iter()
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
            Purpose::Fit(_) => "Fit a recording",
            Purpose::Preset => "Open a preset",
            Purpose::MidiImport => "Import a MIDI file",
            Purpose::Tuning => "Load a Scala scale or keyboard mapping",
        }
    }

    fn is_audio(&self) -> bool {
        !matches!(self.purpose, Purpose::Preset | Purpose::MidiImport | Purpose::Tuning)
    }

    fn open(&mut self, paths: Vec<PathBuf>) {
        let extensions = match self.purpose {
            Purpose::MidiImport => midi::EXTENSIONS,
            Purpose::Tuning => scala::EXTENSIONS,
            Purpose::Preset => library::EXTENSIONS,
            _ => audio::EXTENSIONS,
        };
        self.folder.open(paths, extensions, self.is_audio());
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
        let mut picked = ui.horizontal(|ui| self.show_path(ui)).inner;
        let rect = side_list(ui, list::HEIGHT, |ui| picked = self.show_shortcuts(ui).or(picked.take()));
        let Folder { items, seconds, .. } = &self.folder;
        let hits = if self.is_multi_select { &self.tried[..] } else { &[] };
        let in_list = self.list.show(ui, rect, items.len(), |ui, place, index, is_chosen| {
            let is_hit = hits.iter().any(|hit| hit.path == items[index].path);
            show_row(ui, place, &items[index], seconds[index], is_chosen || is_hit)
        });
        if items.is_empty() && !self.folder.is_reading() {
            ui.within(rect.shrink(10.0)).colored_label(theme::DIM, "This folder has no files of the kind.");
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

    fn show_path(&mut self, ui: &mut Ui) -> Option<(PathBuf, Pick)> {
        let parent = self.folder.path.parent().map(ToOwned::to_owned);
        let is_up = ui.add_enabled(parent.is_some(), egui::Button::new("Up one folder")).clicked();
        if !entry_field(ui, "Folder or file", &mut self.typed) {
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

    fn show_shortcuts(&self, ui: &mut Ui) -> Option<(PathBuf, Pick)> {
        let mut picked = None;
        for (heading, shortcuts) in &self.shortcuts {
            ui.colored_label(theme::DIM, *heading);
            for (name, path) in shortcuts {
                if ui.selectable_label(*path == self.folder.path, name).clicked() {
                    picked = Some((path.clone(), Pick::Try));
                }
            }
            ui.add_space(6.0);
        }
        picked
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
        self.tried.retain(|_| self.is_multi_select);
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
            (Purpose::Preset, Pick::Confirm) => {
                let entry = Entry::of_file(&path, &editor.user_files.folder);
                loading::presets::load(editor, entry, editor.user_files.preferences.load_mode, None)
            }
            (Purpose::Fit(_) | Purpose::Layers(_) | Purpose::Locate(_), Pick::Try) => {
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
        let is_audio = self.is_audio();
        self.list.show_buttons(ui, is_audio, editor);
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

fn show_row(ui: &mut Ui, rect: Rect, item: &Item, seconds: Option<f64>, is_chosen: bool) -> Response {
    let name = name_of(&item.path);
    let (response, mut text) = list::row(ui, rect, &name, is_chosen);
    match item.bytes {
        None => Icon::Right.paint(ui.painter(), text.cut_right(12.0).center(), theme::DIM),
        Some(bytes) => {
            let details = [size_text(bytes), seconds.map(length_text).unwrap_or_default()];
            details.iter().for_each(|detail| {
                ui.caption(text.cut_right(64.0), Align2::RIGHT_CENTER, detail, theme::SMALL, theme::DIM)
            });
            ui.ctx().accesskit_node_builder(response.id, |node| node.set_description(details.join(" ")));
        }
    }
    ui.caption(
        text,
        Align2::LEFT_CENTER,
        &name,
        theme::BODY,
        if item.bytes.is_some() { theme::TEXT } else { theme::ACCENT },
    );
    response
}

fn size_text(bytes: u64) -> String {
    if bytes < 999_500 {
        format!("{} kB", bytes.div_ceil(1_000))
    } else {
        format!("{:.1} MB", bytes as f64 / 1e6)
    }
}

fn length_text(seconds: f64) -> String {
    let whole = seconds.round() as u64;
    if whole < 60 { format!("{seconds:.2} s") } else { format!("{}:{:02}", whole / 60, whole % 60) }
}
