//! Typing the pitches of a chord.

use egui::Ui;

use super::fields::entry_field;
use crate::editor::state::EditorState;
use crate::editor::theme;
use crate::kit::Slot;
use crate::params::note_name;

pub struct PitchEntry {
    slot: Slot,
    text: String,
}

impl PitchEntry {
    pub fn new(editor: &EditorState, slot: Slot) -> Self {
        let word = |&key: &f32| if key.fract() == 0.0 { note_name(key as u8) } else { key.to_string() };
        Self { slot, text: Vec::from_iter(editor.drawing(slot).iter().map(word)).join(" ") }
    }

    /// Shows the dialog, and returns whether it is done.
    pub fn show(&mut self, ui: &mut Ui, editor: &mut EditorState) -> bool {
        let is_entered = entry_field(ui, "Pitches", &mut self.text);
        let pitches = self.pitches();
        ui.colored_label(
            theme::DIM,
            "Notes, keys or frequencies, such as F#3, 57.5 or 440 Hz. Middle C is C4.",
        );
        if let Err(error) = &pitches {
            ui.colored_label(theme::ALARM, error);
        }
        let is_asked =
            ui.add_enabled(pitches.is_ok(), egui::Button::new("Use this chord")).clicked() || is_entered;
        pitches.ok().filter(|_| is_asked).map(|pitches| editor.set_drawing(self.slot, pitches)).is_some()
    }

    fn pitches(&self) -> Result<Vec<f32>, String> {
        let kind = self.slot.drawing().kind;
        let text = self.text.to_lowercase().replace(" hz", "hz").replace('♯', "#").replace('♭', "b");
        let words = text.split([' ', ',', ';']).filter(|word| !word.is_empty());
        let pitches: Vec<_> = words
            .map(|word| kind.controls()[0].parse(word))
            .collect::<Result<_, _>>()
            .map_err(|error| error.to_string())?;
        let (min_count, max_count) = kind.lengths().into_inner();
        if kind.lengths().contains(&pitches.len()) {
            Ok(pitches)
        } else {
            Err(format!("A chord has {min_count} to {max_count} pitches."))
        }
    }
}
