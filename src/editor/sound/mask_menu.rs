//! Storing the cloud's masks.

use egui::{Rect, Ui};

use crate::editor::notice::Notice;
use crate::editor::state::EditorState;
use crate::editor::widgets::Widgets;
use crate::voices::DrawingKind;
use crate::voices::cloud::masks_to_store;

pub fn show(ui: &Ui, rect: Rect, editor: &mut EditorState) {
    let family = editor.family();
    let slots: Vec<_> =
        family.drawing_slots().filter(|slot| matches!(slot.drawing().kind, DrawingKind::Values(_))).collect();
    ui.menu(rect, "Store a mask", "Store mask", |ui| {
        for (which, name) in ["start", "end"].into_iter().enumerate() {
            for (number, &slot) in (1..).zip(&slots) {
                if ui.button(format!("The {name} mask as mask {number}")).clicked() {
                    let values = editor.model().values(&editor.session.sound.patch);
                    let mask = masks_to_store(values, editor.session.assets.of(family))[which].clone();
                    editor.set_drawing(slot, mask);
                    editor.session.notice = Some(Notice::done(format!(
                        "Stored. Set Start Mask or End Mask to {number} to use it."
                    )));
                }
            }
            if which == 0 {
                ui.separator();
            }
        }
    });
}
