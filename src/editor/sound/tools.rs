//! The buttons that choose a model, and that copy, randomise and reset a part. None touches the part's key or routing.

use egui::{Rect, Ui};

use crate::editor::loading::{models, presets};
use crate::editor::state::EditorState;
use crate::editor::widgets::{RectCut, Widgets, fresh_random, model_title};
use crate::editor::{audition, pad_menu};
use crate::preset::Preset;

#[derive(Default)]
pub struct Tools {
    /// A sound, and the part of it that was copied.
    copied: Option<(Preset, usize)>,
}

impl Tools {
    pub fn show(&mut self, ui: &Ui, mut bar: Rect, editor: &mut EditorState) {
        let part = editor.part;
        if ui.push_button(bar.cut_right(60.0), "Reset the part", "Reset").clicked() {
            editor.session.sound.reset_part(part, &editor.session.default_sound);
            editor.cancel_work_for_parts(|other| other == part);
        }
        let sound = &mut editor.session.sound;
        let is_mutated = ui.push_button(bar.cut_right(64.0), "Mutate the part", "Mutate").clicked();
        let is_randomised = ui.push_button(bar.cut_right(84.0), "Randomise the part", "Randomise").clicked();
        if is_mutated || is_randomised {
            (if is_mutated { Preset::mutate } else { Preset::randomise })(sound, part, &mut fresh_random());
            audition::play_part(editor, part);
        }
        if ui.button_if(self.copied.is_some(), bar.cut_right(56.0), "Paste the part", "Paste")
            && let Some((sound, other)) = self.copied.clone()
        {
            models::duplicate(editor, part, sound, other);
        }
        if ui.push_button(bar.cut_right(56.0), "Copy the part", "Copy").clicked() {
            self.copied = Some((editor.session.sound.clone(), part));
        }
        bar.cut_right(12.0);
        let new_kit = ui.push_button(bar.cut_right(72.0), "New kit", "New kit");
        if new_kit.on_hover_text("Draws a fresh sound for each pad that is not locked.").clicked() {
            presets::new_kit(editor);
        }
        bar.cut_right(12.0);
        let model = format!("Model: {}", model_title(editor.session.sound.patch.model(part)));
        ui.menu(bar.cut_right(140.0), "Model of the part", &model, |ui| {
            pad_menu::show_models(ui, part, editor)
        });
    }
}
