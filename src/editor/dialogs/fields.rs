//! Text fields for the dialogs.

use egui::{Key, Response, Role, TextEdit, Ui, WidgetInfo};

pub fn text_field(ui: &mut Ui, name: &str, text: &mut String) -> Response {
    let response =
        ui.add(TextEdit::singleline(text).hint_text(name).margin(5.0).desired_width(f32::INFINITY));
    response.widget_info(|| WidgetInfo::labeled(Role::TextInput, true, name));
    response
}

/// A dialog's only field, which has the focus whenever nothing else has. Says whether Enter was pressed in it.
pub fn entry_field(ui: &mut Ui, name: &str, text: &mut String) -> bool {
    let field = text_field(ui, name, text);
    let is_entered = field.lost_focus() && ui.input(|input| input.key_pressed(Key::Enter));
    let is_tabbing = ui.input(|input| input.key_pressed(Key::Tab));
    let focused = ui.memory(|memory| memory.focused()).and_then(|id| ui.ctx().read_response(id));
    if !is_tabbing && focused.is_none_or(|other| other.layer_id != field.layer_id) {
        field.request_focus();
        ui.ctx().request_repaint();
    }
    is_entered
}
