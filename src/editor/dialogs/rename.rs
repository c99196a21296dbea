//! Naming a macro.

use egui::Ui;

use super::fields::name_field;
use crate::editor::state::EditorState;

pub struct Renaming {
    index: usize,
    name: String,
}

impl Renaming {
    pub fn new(editor: &EditorState, index: usize) -> Self {
        Self { index, name: editor.session.sound.modulation.macro_names[index].clone() }
    }

    /// Shows the dialog, and returns whether it is done.
    pub fn show(&mut self, ui: &mut Ui, editor: &mut EditorState) -> bool {
        let is_entered = name_field(ui, &mut self.name);
        let is_done = ui.button("Rename").clicked() || is_entered;
        if is_done {
            editor.session.sound.modulation.name_macro(self.index, &self.name);
        }
        is_done
    }
}
