//! Saving a preset or exporting a pattern or the song. Each comes with a free name, so neither needs typing.

use std::path::{Path, PathBuf};

use egui::Ui;

use super::fields::{focus_by_default, name_field, secondary_field};
use crate::editor::job::Job;
use crate::editor::notice::Notice;
use crate::editor::state::EditorState;
use crate::editor::theme;
use crate::files::{Error, create_folder};
use crate::library;
use crate::preset::{Preset, vstpreset};
use crate::render::Excerpt;

const ONE_FILE: &str = "vstpreset";

pub struct Saving {
    folder: PathBuf,
    extension: &'static str,
    /// What is exported, unless a preset is saved.
    excerpt: Option<Excerpt>,
    name: String,
    category: String,
    description: String,
    tags: String,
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
            if !saving.folder.join(format!("{name}.toml")).exists() {
                saving.extension = ONE_FILE;
                saving.name = name.trim_end_matches(".vstpreset").to_owned();
            }
        }
        saving
    }

    pub fn export(editor: &EditorState, excerpt: Excerpt, extension: &'static str) -> Self {
        let suffix = match excerpt {
            Excerpt::Pattern { pattern, is_loop } => {
                format!(" pattern {}{}", pattern + 1, if is_loop { " loop" } else { "" })
            }
            _ => " song".to_owned(),
        };
        Self { excerpt: Some(excerpt), ..Self::new(editor, editor.user_files.exports(), extension, &suffix) }
    }

    fn new(editor: &EditorState, folder: PathBuf, extension: &'static str, suffix: &str) -> Self {
        let sound = &editor.session.sound;
        let name = library::free_name(&folder, &format!("{}{suffix}", sound.file_stem()), extension);
        Self {
            folder,
            extension,
            excerpt: None,
            name,
            category: sound.category.clone(),
            description: sound.description.clone(),
            tags: sound.tags.join(", "),
            existing: None,
            export: Job::default(),
        }
    }

    fn is_preset(&self) -> bool {
        self.excerpt.is_none()
    }

    pub fn title(&self) -> &'static str {
        match self.excerpt {
            None => "Save a preset",
            Some(Excerpt::Song) => "Export the song",
            Some(_) => "Export a pattern",
        }
    }

    /// Shows the dialog, and returns whether it is done.
    pub fn show(&mut self, ui: &mut Ui, editor: &mut EditorState) -> bool {
        if let Some(path) =
            self.export.take_result().and_then(|outcome| editor.session.check(outcome.flatten()))
        {
            editor.session.notice = Some(Notice::done(format!(
                "{} {}",
                if self.is_preset() { "Saved" } else { "Exported" },
                path.display()
            )));
            return true;
        }
        if self.export.is_running() {
            ui.label(if self.is_preset() { "Saving" } else { "Exporting" });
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
        let fields = [
            ("Category", &mut self.category),
            ("Description", &mut self.description),
            ("Tags", &mut self.tags),
        ];
        for (name, text) in fields.into_iter().filter(|_| is_preset) {
            ui.colored_label(theme::DIM, format!("{name}:"));
            is_entered |= secondary_field(ui, name, text);
        }
        let mut is_one_file = self.extension == ONE_FILE;
        if is_preset && ui.checkbox(&mut is_one_file, "As one file, with its samples inside").changed() {
            self.extension = if is_one_file { ONE_FILE } else { "toml" };
        }
        ui.colored_label(theme::DIM, format!("In {}", self.folder.display()));
        ui.add_space(6.0);
        if !ui.button(if is_preset { "Save" } else { "Export" }).clicked() && !is_entered {
            return false;
        }
        editor.session.notice = None;
        let is_free = if is_preset { editor.user_files.check_name(self.name.trim()) } else { Ok(()) };
        let path = is_free.and_then(|()| library::path_for(&self.folder, self.name.trim(), self.extension));
        let path = path.and_then(|path| editor.session.sound.check_outputs([path.as_path()]).map(|()| path));
        match editor.session.check(path) {
            Some(path) if !path.exists() => return self.write(editor, &path),
            existing => self.existing = existing,
        }
        false
    }

    fn write(&mut self, editor: &mut EditorState, path: &Path) -> bool {
        let session = &mut editor.session;
        let Some(excerpt) = self.excerpt else {
            session.sound.category = self.category.clone();
            session.sound.description = self.description.clone();
            session.sound.set_tags(&self.tags);
            if self.extension == ONE_FILE {
                self.name.trim().clone_into(&mut session.sound.name);
                self.export = pack(session.sound.clone(), session.is_effect(), path.to_owned());
                return false;
            }
            let outcome = editor.user_files.save(session, self.name.trim(), path);
            return session.check(outcome).is_some();
        };
        let bounce = session.bounce(excerpt);
        let path = path.to_owned();
        self.export = Job::start(move |is_cancelled| {
            create_folder(path.parent().unwrap_or(&path))?;
            bounce.write(&path, is_cancelled).map(|()| path)
        });
        false
    }
}

/// Starts to write a preset as one file. Nothing is written if a sample that it plays would be left out.
fn pack(mut sound: Preset, is_effect: bool, path: PathBuf) -> Job<Result<PathBuf, Error>> {
    Job::start(move |_| {
        let missing = sound.missing_samples().into_iter().filter(|&slot| sound.plays(slot));
        let mut faults = Vec::from_iter(
            missing.map(|slot| Error::in_file(&sound.samples[&slot].path, "the file is missing")),
        );
        faults.extend(sound.embed_all_samples());
        Error::join(&faults).map_or(Ok(()), |error| Err(error.at("nothing was saved")))?;
        create_folder(path.parent().unwrap_or(&path))?;
        vstpreset::save(&sound, is_effect, &path).map(|()| path)
    })
}
