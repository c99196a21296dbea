//! How the mouse and the keyboard change a number, whatever it looks like.

use egui::accesskit::{Action, ActionData};
use egui::text::{CCursor, CCursorRange};
use egui::{Id, Key, Rect, Response, Role, TextEdit, Ui, WidgetInfo};

use super::{Nudging, Widgets, arrow_presses, dragged_by, wheel_notches};
use crate::editor::theme;
use crate::params::Control;

/// The drag that covers a control's whole range.
const DRAG_POINTS: f32 = 220.0;
const FINE: f32 = 0.1;
/// The share of the range that a notch of the wheel or a press of a key moves.
const NOTCH_SHARE: f32 = 0.02;

pub fn by_pointer(ui: &Ui, response: &Response, control: &Control, value: &mut f32) {
    let fine = if ui.input(|input| input.modifiers.shift) { FINE } else { 1.0 };
    if response.double_clicked() {
        *value = control.default;
    }
    if response.drag_started() {
        ui.data_mut(|data| data.insert_temp(response.id, control.position(*value)));
    }
    let distance = dragged_by(response).dot(egui::vec2(1.0, -1.0));
    if distance != 0.0 {
        // The position is kept apart from the value, so that slow drags reach a next step.
        *value = control.value_at(ui.data_mut(|data| {
            let position = data.get_temp_mut_or(response.id, 0.0_f32);
            *position = (*position + fine * distance / DRAG_POINTS).clamp(0.0, 1.0);
            *position
        }));
    }
    nudge(response, control, wheel_notches(response), value);
}

/// Changes a value as the keys or a screen reader ask.
pub fn by_keys(response: &Response, control: &Control, value: &mut f32) {
    let has_focus = response.has_focus();
    let mut notches = arrow_presses(response, false).y;
    response.ctx.input(|input| {
        let asked = |action| input.num_accesskit_action_requests(response.id, action) as f32;
        notches += asked(Action::Increment) - asked(Action::Decrement);
        for request in input.accesskit_action_requests(response.id, Action::SetValue) {
            *value = match &request.data {
                Some(ActionData::NumericValue(number)) if number.is_finite() => {
                    control.constrain(*number as f32)
                }
                Some(ActionData::Value(text)) => control.parse_typed_over(text, *value).unwrap_or(*value),
                _ => *value,
            };
        }
        for (key, wanted) in
            [(Key::Home, control.min), (Key::End, control.max), (Key::Delete, control.default)]
        {
            if has_focus && input.key_pressed(key) {
                *value = wanted;
            }
        }
    });
    nudge(response, control, notches, value);
}

fn nudge(response: &Response, control: &Control, notches: f32, value: &mut f32) {
    if notches != 0.0 {
        let fine = if response.ctx.input(|input| input.modifiers.shift) { FINE } else { 1.0 };
        *value = match control.is_stepped() {
            true => control.constrain(*value + notches.signum() * notches.abs().ceil()),
            false => control.value_at(control.position(*value) + fine * notches * NOTCH_SHARE),
        };
        Nudging::record(response);
    }
}

pub fn start_typing(ui: &Ui, id: Id, text: String) {
    ui.data_mut(|data| data.insert_temp(id.with("text"), (text, true)));
    let had_focus = ui.memory(|memory| memory.has_focus(id));
    ui.data_mut(|data| data.insert_temp(id.with("had the focus"), had_focus));
    ui.ctx().request_repaint();
}

/// Shows the text field if one is open, and returns whether it is. Text that is not a value turns red.
pub fn by_typing(ui: &mut Ui, id: Id, rect: Rect, name: &str, control: &Control, value: &mut f32) -> bool {
    let Some((mut text, is_new)) = ui.data_mut(|data| data.remove_temp::<(String, bool)>(id.with("text")))
    else {
        return false;
    };
    let colour = if control.parse_typed_over(&text, *value).is_some() { theme::TEXT } else { theme::ALARM };
    let edit = TextEdit::singleline(&mut text)
        .id(id.with("typed"))
        .font(theme::SMALL)
        .text_color(colour)
        .align(egui::Align2::CENTER_CENTER);
    let response = ui.within(rect).put(rect, edit);
    response.widget_info(|| WidgetInfo::labeled(Role::TextInput, true, format!("New {name}")));
    if is_new {
        // All of the old value is selected, so that typing replaces it.
        let mut state = egui::text_edit::TextEditState::default();
        state
            .cursor
            .set_char_range(Some(CCursorRange::two(CCursor::new(0), CCursor::new(text.chars().count()))));
        state.store(ui.ctx(), response.id);
        response.request_focus();
    }
    // The window itself may not have the keyboard yet, and the field must wait for it.
    if ui.memory(|memory| memory.has_focus(response.id)) {
        ui.data_mut(|data| data.insert_temp(id.with("text"), (text, false)));
        return true;
    }
    if text != control.display(*value) && !ui.input(|input| input.key_pressed(Key::Escape)) {
        *value = control.parse_typed_over(&text, *value).unwrap_or(*value);
    }
    if ui.data_mut(|data| data.remove_temp(id.with("had the focus"))) == Some(true) {
        ui.memory_mut(|memory| memory.request_focus(id));
    }
    true
}
