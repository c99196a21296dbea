//! Text fields for the dialogs.

use egui::text::{CCursor, CCursorRange};
use egui::{Key, Response, Role, TextEdit, Ui, WidgetInfo};

fn text_field(ui: &mut Ui, name: &str, text: &mut String) -> Response {
    let response =
        ui.add(TextEdit::singleline(text).hint_text(name).margin(5.0).desired_width(f32::INFINITY));
    response.widget_info(|| WidgetInfo::labeled(Role::TextInput, true, name));
    response
}

fn is_entered(field: &Response) -> bool {
    field.lost_focus() && field.ctx.input(|input| input.key_pressed(Key::Enter))
}

/// Gives a widget the focus if nothing in its dialog has it, and returns whether the focus moved.
pub fn focus_by_default(widget: &Response) -> bool {
    let context = &widget.ctx;
    let is_tabbing = context.input(|input| input.key_pressed(Key::Tab));
    let focused = context.memory(|memory| memory.focused()).and_then(|id| context.read_response(id));
    let is_free = !is_tabbing && focused.is_none_or(|other| other.layer_id != widget.layer_id);
    if is_free {
        widget.request_focus();
        context.request_repaint();
    }
    is_free
}

/// Shows a dialog's first field, which has the focus whenever nothing else has. Returns whether Enter was pressed in
/// it.
pub fn entry_field(ui: &mut Ui, name: &str, text: &mut String) -> bool {
    let field = text_field(ui, name, text);
    let is_entered = is_entered(&field);
    focus_by_default(&field);
    is_entered
}

/// Shows an [`entry_field`] whose text is selected when it gains the focus, so that typing replaces the name.
pub fn name_field(ui: &mut Ui, text: &mut String) -> bool {
    let field = text_field(ui, "Name", text);
    let is_entered = is_entered(&field);
    if focus_by_default(&field) {
        let mut state = TextEdit::load_state(ui.ctx(), field.id).unwrap_or_default();
        state
            .cursor
            .set_char_range(Some(CCursorRange::two(CCursor::new(0), CCursor::new(text.chars().count()))));
        state.store(ui.ctx(), field.id);
    }
    is_entered
}

/// Shows a field that has no focus by default, and returns whether Enter was pressed in it.
pub fn secondary_field(ui: &mut Ui, name: &str, text: &mut String) -> bool {
    is_entered(&text_field(ui, name, text))
}
