//! Saving a preset or exporting a pattern. Each comes with a free name, so neither needs typing.

use std::path::{Path, PathBuf};

use egui::Ui;

use super::fields::{focus_by_default, name_field, secondary_field};
use crate::editor::job::Job;
use crate::editor::notice::Notice;
use crate::editor::state::EditorState;
use crate::editor::theme;
use crate::files::{Error, create_folder};
use crate::library;
use crate::render::{Bounce, Excerpt};

pub struct Saving {
    folder: PathBuf,
    extension: &'static str,
    is_loop: bool,
    name: String,
    category: String,
    description: String,
    /// The file that the user is being asked about.
    existing: Option<PathBuf>,
    export: Job<Result<PathBuf, Error>>,
}

impl Saving {
    pub fn preset(editor: &EditorState) -> Self {
        let name = &editor.session.sound.name;
        let mut saving = Self::new(editor, editor.user_files.folder.clone(), "toml", "");
        if editor.user_files.entries().iter().any(|entry| !entry.is_factory() && entry.name == *name) {
            saving.name.clone_from(name);
        }
        saving
    }

    pub fn pattern(editor: &EditorState, extension: &'static str, is_loop: bool) -> Self {
        let saving = Self::new(
            editor,
            editor.user_files.exports(),
            extension,
            &format!(" pattern {}{}", editor.pattern + 1, if is_loop { " loop" } else { "" }),
        );
        Self { is_loop, ..saving }
    }

    fn new(editor: &EditorState, folder: PathBuf, extension: &'static str, suffix: &str) -> Self {
        let sound = &editor.session.sound;
        let name = library::free_name(&folder, &format!("{}{suffix}", sound.file_stem()), extension);
        Self {
            folder,
            extension,
            is_loop: false,
            name,
            category: sound.category.clone(),
            description: sound.description.clone(),
            existing: None,
            export: Job::default(),
        }
    }

    fn is_preset(&self) -> bool {
        self.extension == "toml"
    }

    pub fn title(&self) -> &'static str {
        if self.is_preset() { "Save a preset" } else { "Export a pattern" }
    }

    /// Shows the dialog, and returns whether it is done.
    pub fn show(&mut self, ui: &mut Ui, editor: &mut EditorState) -> bool {
        if let Some(path) =
            self.export.take_result().and_then(|outcome| editor.session.check(outcome.flatten()))
        {
            editor.session.notice = Some(Notice::done(format!("Exported {}", path.display())));
            return true;
        }
        if self.export.is_running() {
            ui.label("Exporting");
            ui.ctx().request_repaint();
            return false;
        }
        if let Some(path) = self.existing.clone() {
            ui.label(format!("\"{}\" already exists.", self.name));
            let (replace, keep) = ui.horizontal(|ui| (ui.button("Replace it"), ui.button("Keep it"))).inner;
            focus_by_default(&keep);
            let (replace, keep) = (replace.clicked(), keep.clicked());
            self.existing.take_if(|_| replace || keep);
            return replace && self.write(editor, &path);
        }
        let is_preset = self.is_preset();
        ui.colored_label(theme::DIM, "Name:");
        let mut is_entered = name_field(ui, &mut self.name);
        let fields = [("Category", &mut self.category), ("Description", &mut self.description)];
        for (name, text) in fields.into_iter().filter(|_| is_preset) {
            ui.colored_label(theme::DIM, format!("{name}:"));
            is_entered |= secondary_field(ui, name, text);
        }
        ui.colored_label(theme::DIM, format!("In {}", self.folder.display()));
        ui.add_space(6.0);
        if !ui.button(if is_preset { "Save" } else { "Export" }).clicked() && !is_entered {
            return false;
        }
        editor.session.notice = None;
        let path = library::path_for(&self.folder, self.name.trim(), self.extension);
        let path = path.and_then(|path| editor.session.sound.check_outputs([path.as_path()]).map(|()| path));
        match editor.session.check(path) {
            Some(path) if !path.exists() => return self.write(editor, &path),
            existing => self.existing = existing,
        }
        false
    }

    fn write(&mut self, editor: &mut EditorState, path: &Path) -> bool {
        let session = &mut editor.session;
        if self.is_preset() {
            session.sound.category = self.category.clone();
            session.sound.description = self.description.clone();
            let outcome = editor.user_files.save(session, self.name.trim(), path);
            return session.check(outcome).is_some();
        }
        let excerpt = Excerpt::Pattern { pattern: editor.pattern, is_loop: self.is_loop };
        let bounce = Bounce {
            patch: session.sound.patch.clone(),
            assets: session.assets_with_frozen_sound(),
            excerpt,
        };
        let path = path.to_owned();
        self.export = Job::start(move |is_cancelled| {
            create_folder(path.parent().unwrap_or(&path))?;
            bounce.write(&path, is_cancelled).map(|()| path)
        });
        false
    }
}
