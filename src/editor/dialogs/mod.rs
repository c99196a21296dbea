//! The panels that cover the window.

mod presets;
mod samples;
mod saving;

use egui::{Context, Id, Modal, Response, Role, TextEdit, Ui, WidgetInfo};

use super::session::Notice;
use super::{EditorState, theme};
use crate::kit::Place;

pub enum Dialog {
    Presets(presets::Browser),
    Samples(samples::Browser),
    Saving(saving::Saving),
}

impl Dialog {
    pub(super) fn presets(editor: &EditorState) -> Self {
        Self::Presets(presets::Browser::new(editor))
    }

    pub(super) fn samples(editor: &EditorState, place: Place) -> Self {
        Self::Samples(samples::Browser::new(editor, place))
    }

    pub(super) fn save(editor: &EditorState) -> Self {
        Self::Saving(saving::Saving::preset(editor))
    }

    pub(super) fn export(editor: &EditorState, extension: &'static str) -> Self {
        Self::Saving(saving::Saving::pattern(editor, extension))
    }
}

pub(super) fn show(context: &Context, editor: &mut EditorState) {
    let Some(mut dialog) = editor.dialog.take() else { return };
    let frame = egui::Frame::popup(&context.global_style()).inner_margin(16.0);
    let (title, width) = match &dialog {
        Dialog::Presets(_) => ("Presets", 920.0),
        Dialog::Samples(_) => ("Samples", 820.0),
        Dialog::Saving(saving) => (saving.title(), 440.0),
    };
    let modal = Modal::new(Id::unique(title)).frame(frame).show(context, |ui| {
        ui.set_width(width);
        let (_, close) = egui::Sides::new().show(ui, |ui| ui.heading(title), |ui| ui.button("Close"));
        ui.add_space(8.0);
        let is_done = match &mut dialog {
            Dialog::Presets(browser) => browser.show(ui, editor),
            Dialog::Samples(browser) => browser.show(ui, editor),
            Dialog::Saving(saving) => saving.show(ui, editor),
        };
        if let Some(Notice::Failed(error)) = &editor.session.notice {
            ui.colored_label(theme::ALARM, error.to_string());
        }
        is_done || close.clicked()
    });
    if modal.inner || modal.should_close() {
        context.request_repaint();
    } else {
        editor.dialog = Some(dialog);
    }
}

fn text_field(ui: &mut Ui, name: &str, text: &mut String) -> Response {
    let response =
        ui.add(TextEdit::singleline(text).hint_text(name).margin(5.0).desired_width(f32::INFINITY));
    response.widget_info(|| WidgetInfo::labeled(Role::TextInput, true, name));
    if response.clicked() {
        ui.ctx().send_viewport_cmd(egui::ViewportCommand::Focus);
    }
    response
}

/// A narrow list beside a wide one.
fn two_lists<T>(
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
