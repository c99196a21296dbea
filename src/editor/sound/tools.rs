//! The buttons that copy, randomise and reset a part. None touches the part's key or routing.

use egui::{Rect, Ui};

use crate::editor::audition;
use crate::editor::loading::presets;
use crate::editor::state::EditorState;
use crate::editor::widgets::{RectCut, Widgets, fresh_random};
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
        let copied = self
            .copied
            .as_ref()
            .filter(|(sound, other)| sound.patch.family(*other).family == editor.family().family);
        if ui.button_if(copied.is_some(), bar.cut_right(56.0), "Paste the part", "Paste")
            && let Some((sound, other)) = copied.cloned()
        {
            presets::with_samples_of(editor, sound, move |editor, sound| {
                editor.session.sound.copy_part(part, &sound, other);
                editor.cancel_work_for_parts(|other| other == part);
            });
        }
        if ui.push_button(bar.cut_right(56.0), "Copy the part", "Copy").clicked() {
            self.copied = Some((editor.session.sound.clone(), part));
        }
        bar.cut_right(12.0);
        let new_kit = ui.push_button(bar.cut_right(72.0), "New kit", "New kit");
        if new_kit.on_hover_text("Draws a fresh sound for each pad that is not locked.").clicked() {
            presets::new_kit(editor);
        }
    }
}
