//! Widgets that the dialogs share.

use egui::{Response, Role, TextEdit, Ui, WidgetInfo};

pub fn text_field(ui: &mut Ui, name: &str, text: &mut String) -> Response {
    let response =
        ui.add(TextEdit::singleline(text).hint_text(name).margin(5.0).desired_width(f32::INFINITY));
    response.widget_info(|| WidgetInfo::labeled(Role::TextInput, true, name));
    if response.clicked() {
        ui.ctx().send_viewport_cmd(egui::ViewportCommand::Focus);
    }
    response
}

/// A narrow list beside a wide one.
pub fn two_lists<T>(
    ui: &mut Ui,
    state: &mut T,
    side: impl FnOnce(&mut Ui, &mut T),
    main: impl FnOnce(&mut Ui, &mut T),
) {
    fn list(ui: &mut Ui, name: &str, width: f32, items: impl FnOnce(&mut Ui)) {
        ui.allocate_ui_with_layout(
            egui::vec2(width, 380.0),
            egui::Layout::top_down_justified(egui::Align::Min),
            |ui| {
                ui.style_mut().wrap_mode = Some(egui::TextWrapMode::Truncate);
                egui::ScrollArea::vertical().id_salt(name).auto_shrink(false).show(ui, items);
            },
        );
    }
    ui.add_space(4.0);
    ui.horizontal_top(|ui| {
        list(ui, "side", 180.0, |ui| side(ui, state));
        list(ui, "main", ui.available_width(), |ui| main(ui, state));
    });
}
