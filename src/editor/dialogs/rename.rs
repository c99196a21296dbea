//! Naming a macro.

use egui::{Key, Ui};

use super::fields::text_field;
use crate::editor::state::EditorState;

pub struct Renaming {
    index: usize,
    name: String,
    is_new: bool,
}

impl Renaming {
    pub fn new(editor: &EditorState, index: usize) -> Self {
        Self { index, name: editor.session.sound.modulation.macro_names[index].clone(), is_new: true }
    }

    /// Says whether it is done.
    pub fn show(&mut self, ui: &mut Ui, editor: &mut EditorState) -> bool {
        let field = text_field(ui, "Name", &mut self.name);
        if std::mem::take(&mut self.is_new) {
            field.request_focus();
            ui.ctx().send_viewport_cmd(egui::ViewportCommand::Focus);
        }
        let is_done = ui.button("Rename").clicked()
            || (field.lost_focus() && ui.input(|input| input.key_pressed(Key::Enter)));
        if is_done {
            editor.session.sound.modulation.name_macro(self.index, &self.name);
        }
        is_done
    }
}
