//! Storing the cloud's masks.

use egui::{Rect, Ui};

use crate::editor::notice::Notice;
use crate::editor::state::EditorState;
use crate::editor::widgets::Widgets;
use crate::kit::{Slot, catalog};
use crate::voices::DrawingKind;
use crate::voices::cloud::masks_to_store;

pub fn show(ui: &Ui, rect: Rect, editor: &mut EditorState) {
    let cloud = catalog().cloud();
    let slots = Slot::drawings().map(|(_, slot)| slot);
    let slots: Vec<_> = slots
        .filter(|slot| slot.part == cloud.index && matches!(slot.drawing().kind, DrawingKind::Values(_)))
        .collect();
    ui.menu(rect, "Store a mask", "Store mask", |ui| {
        for (which, name) in ["start", "end"].into_iter().enumerate() {
            for (number, &slot) in (1..).zip(&slots) {
                if ui.button(format!("The {name} mask as mask {number}")).clicked() {
                    let (patch, assets) = (&editor.session.sound.patch, &editor.session.assets);
                    let values = cloud.model(patch).values(patch);
                    let mask = masks_to_store(values, &assets.parts[cloud.index])[which].clone();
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
