//! The side list of the file browser: bookmarks, places, drives and recent samples.

use std::path::{Path, PathBuf};

use egui::Ui;

use crate::editor::state::EditorState;
use crate::editor::theme;
use crate::files::listing::{self, name_of};

/// Headings, each with its names and paths.
pub struct Shortcuts(Vec<(&'static str, Vec<(String, PathBuf)>)>);

fn named(paths: &[PathBuf]) -> Vec<(String, PathBuf)> {
    paths.iter().map(|path| (name_of(path), path.clone())).collect()
}

impl Shortcuts {
    pub fn new(editor: &EditorState, has_recent: bool) -> Self {
        let mut places = listing::places();
        let exports = Some(editor.user_files.exports()).filter(|path| path.is_dir());
        places.extend(exports.map(|path| ("Squall's exports".to_owned(), path)));
        let recent =
            if has_recent { named(&editor.user_files.preferences.recent_samples) } else { Vec::new() };
        Self(vec![("Places", places), ("Drives", listing::drives()), ("Recent", recent)])
    }

    /// Shows the list, and returns the path that was clicked.
    pub fn show(&self, ui: &mut Ui, bookmarks: &[PathBuf], folder: &Path) -> Option<PathBuf> {
        let mut picked = None;
        let bookmarks = ("Bookmarks", named(bookmarks));
        for (heading, shortcuts) in
            [&bookmarks].into_iter().chain(&self.0).filter(|(_, list)| !list.is_empty())
        {
            ui.colored_label(theme::DIM, *heading);
            for (name, path) in shortcuts {
                if ui
                    .selectable_label(path == folder, name)
                    .on_hover_text(path.display().to_string())
                    .clicked()
                {
                    picked = Some(path.clone());
                }
            }
            ui.add_space(6.0);
        }
        picked
    }
}

/// Shows the button that bookmarks a folder, or removes its bookmark.
pub fn show_bookmark_button(ui: &mut Ui, folder: &Path, editor: &mut EditorState) {
    let is_bookmarked = editor.user_files.preferences.bookmarks.iter().any(|own| own == folder);
    if ui.button(if is_bookmarked { "Remove bookmark" } else { "Bookmark" }).clicked() && folder.is_dir() {
        editor.user_files.update_preferences(&mut editor.session, |preferences| {
            // The bookmark of a folder that is gone from its disk could not be removed otherwise.
            let is_gone = |own: &PathBuf| !own.exists() && own.parent().is_some_and(Path::is_dir);
            preferences.bookmarks.retain(|own| own != folder && !is_gone(own));
            preferences.bookmarks.extend((!is_bookmarked).then(|| folder.to_owned()));
        });
    }
}
