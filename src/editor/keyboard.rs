//! Working the window from the keyboard. The keys are the host's until the user asks for them, types in a field
//! or opens a dialog.

use egui::accesskit::Action;
use egui::{Context, Event, Id, Key, LayerId, Order, Popup, Rect, StrokeKind, Ui};

use super::theme;
use super::widgets::Widgets;

const HELP: &str = "Takes the keys from the host. Tab moves between controls, the arrow keys change them, Enter presses or \
    types, F10 opens a menu, and Escape gives the keys back.";

fn flag() -> Id {
    Id::unique("the user has asked for the keys")
}

pub fn has_keys(context: &Context) -> bool {
    context.data(|data| data.get_temp(flag())).unwrap_or(false)
}

fn set_has_keys(context: &Context, has_keys: bool) {
    context.data_mut(|data| data.insert_temp(flag(), has_keys));
    context.request_repaint();
}

fn dialog_flag() -> Id {
    Id::unique("a dialog is open")
}

/// Records whether a dialog is open. A dialog has the keys even while none of its fields has the focus.
pub fn set_dialog_open(context: &Context, is_open: bool) {
    context.data_mut(|data| data.insert_temp(dialog_flag(), is_open));
}

pub fn wants_keys(context: &Context) -> bool {
    let has_dialog = context.data(|data| data.get_temp(dialog_flag())).unwrap_or(false);
    context.text_edit_focused() || has_keys(context) || has_dialog
}

pub fn show_switch(ui: &Ui, rect: Rect) {
    let is_on = has_keys(ui.ctx());
    let response = ui.toggle(rect, "Use the keyboard", "Keyboard", is_on, theme::ACCENT).on_hover_text(HELP);
    if response.clicked() {
        set_has_keys(ui.ctx(), !is_on);
        if is_on { response.surrender_focus() } else { response.request_focus() }
    }
}

/// Claims the keys when a screen reader moves the focus, and gives them back at Escape. Escape first ends typing, a
/// menu or a dialog.
pub fn begin_frame(context: &Context, is_escape_consumed: bool) {
    let is_focus = |event: &Event| matches!(event, Event::AccessKitActionRequest(request) if request.action == Action::Focus);
    if context.input(|input| input.events.iter().any(is_focus)) {
        set_has_keys(context, true);
    } else if context.input(|input| input.key_pressed(Key::Escape))
        && !is_escape_consumed
        && !Popup::is_any_open(context)
    {
        set_has_keys(context, false);
    }
}

/// Gives the focus to the widget that was clicked, and outlines the focused widget.
pub fn end_frame(context: &Context) {
    let focused = context.memory(|memory| memory.focused());
    if let Some(response) = focused.and_then(|id| context.read_response(id)) {
        if !context.text_edit_focused() {
            let painter = context.layer_painter(LayerId::new(Order::Tooltip, flag()));
            painter.rect_stroke(response.rect, theme::CORNER, (2.0, theme::FOCUS), StrokeKind::Outside);
        }
    } else if let Some(id) = context.interaction_snapshot(|last| last.clicked.or(last.drag_stopped))
        && has_keys(context)
    {
        context.memory_mut(|memory| memory.request_focus(id));
    }
}
