//! The row of macros in the header.

use egui::{Rect, Ui};

use super::state::{DialogRequest, EditorState};
use super::widgets::{RectCut, WidgetStyle};
use crate::kit::{MACROS, Source, catalog};

pub fn show(ui: &mut Ui, rect: Rect, editor: &mut EditorState) {
    for (index, &param) in catalog().macros.params.iter().enumerate() {
        let mut cell = rect.column(index, MACROS, 8.0);
        let source = Source::Macro(index);
        let mut request = None;
        editor.route_editing.arm_button(ui, cell.cut_left(20.0), source, "");
        cell.min.x -= 4.0;
        let name = editor.session.sound.modulation.name_of(source);
        editor.show_param_with_menu(ui, cell, param, WidgetStyle::Field, Some(&name), |ui| {
            ui.separator();
            for (text, wanted) in
                [("Rename…", DialogRequest::Rename(index)), ("Morph to…", DialogRequest::Morph(index))]
            {
                if ui.button(text).clicked() {
                    request = Some(wanted);
                }
            }
        });
        editor.dialog = request.or(editor.dialog);
    }
}
