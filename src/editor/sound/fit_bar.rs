//! The row above a drum's picture: fitting it, picking one of its tables, and comparing that table with its recording.

use std::sync::Arc;

use egui::{Button, Rect, Ui};

use crate::dsp::Sample;
use crate::editor::fitting::FitTarget;
use crate::editor::loading::models;
use crate::editor::state::{DialogRequest, EditorState};
use crate::editor::theme;
use crate::editor::widgets::{RectCut, Widgets};
use crate::engine::{Action, Recording};
use crate::kit::{KeyMapChoice, ModelChoice, PART_COUNT, PARTS, Stroke};
use crate::preset::Preset;
use crate::voices::Articulation;
use crate::voices::fitted::FittedDrum;

#[derive(Default)]
pub struct FitBar {
    /// The stroke that each part shows.
    strokes: [Stroke; PART_COUNT],
    /// Whether the recording was heard last, rather than the fit.
    pub is_on_recording: bool,
}

/// Returns the strokes of a part that any key map plays, and those that the part has tables for.
fn strokes_of(part: usize, tables: &[Arc<FittedDrum>]) -> Vec<Stroke> {
    let fixed =
        [KeyMapChoice::GeneralMidi, KeyMapChoice::Roland].into_iter().flat_map(KeyMapChoice::fixed_keys);
    let mut strokes: Vec<_> = [Stroke::PLAIN]
        .into_iter()
        .chain(PARTS[part].other_keys.iter().map(|(_, stroke)| *stroke))
        .chain(fixed.filter(|fixed| fixed.part == part).map(|fixed| fixed.stroke))
        .chain(tables.iter().map(|drum| Stroke::of_table(&drum.table)))
        .collect();
    strokes.sort_by_key(|stroke| stroke.rank());
    strokes.dedup();
    strokes
}

pub fn is_fitted(editor: &EditorState) -> bool {
    editor.model().model.plays_tables
}

impl FitBar {
    /// Returns the stroke that the picture shows.
    pub fn stroke(&self, editor: &EditorState) -> Stroke {
        if is_fitted(editor) { self.strokes[editor.part] } else { Stroke::PLAIN }
    }

    /// The recording of the table on show, if the window still has it.
    pub fn recording(&self, editor: &EditorState) -> Option<Arc<Sample>> {
        let tables = editor.session.sound.tables.get(&editor.part).filter(|_| is_fitted(editor))?;
        let drum = tables.iter().find(|drum| Stroke::of_table(&drum.table) == self.stroke(editor))?;
        editor.fitting.recording_of(drum).cloned()
    }

    pub fn show(&mut self, ui: &mut Ui, bar: &mut Rect, editor: &mut EditorState) {
        let part = editor.part;
        let colour = editor.colour(editor.part);
        let target = FitTarget::new(part, self.stroke(editor));
        if ui
            .push_button(
                bar.cut_left(96.0),
                &format!("Fit {} to a recording", target.name(&editor.names)),
                "Fit a recording…",
            )
            .clicked()
        {
            self.strokes[part] = target.stroke;
            editor.dialog = Some(DialogRequest::Fit(target));
        }
        if is_fitted(editor) && editor.session.sound.is_fit_of_its_sample(part) {
            if ui
                .push_button(bar.cut_left(86.0), "Turn the fit back into its sample", "Back to sample")
                .clicked()
            {
                return models::choose(editor, part, ModelChoice::SAMPLE);
            }
        } else if ui.push_button(bar.cut_left(86.0), "Play a sample as it is", "Play a sample…").clicked() {
            editor.dialog = Some(DialogRequest::Samples(Preset::layer_slot(part, 0)));
        }
        if !is_fitted(editor) {
            return;
        }
        let tables = editor.session.sound.tables.get(&part).cloned().unwrap_or_default();
        let table_of = |stroke: Stroke| {
            tables.iter().map(|drum| &drum.table).find(|table| Stroke::of_table(table) == stroke)
        };
        ui.menu(bar.cut_left(108.0), "Stroke", &target.name(&editor.names), |ui| {
            for stroke in strokes_of(part, &tables) {
                let text = FitTarget::new(part, stroke).name(&editor.names)
                    + if table_of(stroke).is_some() { " (fitted)" } else { "" };
                ui.selectable_value(&mut self.strokes[part], stroke, text);
            }
        });
        let play = Action::Play { part, stroke: target.stroke };
        if let Some(sample) = self.recording(editor) {
            if ui.toggle(bar.cut_right(44.0), "Hear the fit", "Fit", !self.is_on_recording, colour).clicked()
            {
                self.is_on_recording = false;
                editor.held_note.hold(part, play);
            }
            if ui
                .toggle(
                    bar.cut_right(70.0),
                    "Hear the recording",
                    "Recording",
                    self.is_on_recording,
                    theme::TEXT,
                )
                .clicked()
            {
                self.is_on_recording = true;
                editor.session.monitor().recording.send(Recording { part: Some(part), sample });
            }
        } else if ui.push_button(bar.cut_right(44.0), "Hear the fit", "Play").clicked() {
            editor.held_note.hold(part, play);
        }
        let table = table_of(target.stroke);
        if table.is_some() && ui.push_button(bar.cut_right(56.0), "Remove the table", "Remove").clicked() {
            editor.session.sound.remove_table(part, target.stroke);
        }
        show_morph(ui, bar.cut_right(62.0), target, editor);
        let near = [Articulation::Plain, target.stroke.articulation];
        let has_near = tables.iter().any(|drum| near.contains(&drum.table.articulation));
        let other = if has_near { "Made from the nearest table" } else { "Built in" };
        let source = table.map_or(other, |table| &table.source);
        let mut morphs = editor.session.sound.morph_tables.get(&part).cloned().unwrap_or_default();
        morphs.retain(|drum| drum.table.instrument == target.stroke.percussion);
        let morph = Stroke { percussion: None, ..target.stroke }
            .on_tables(&morphs)
            .0
            .map(|index| &morphs[index].table.source);
        let text = morph
            .filter(|&name| name != source)
            .map_or(source.to_owned(), |name| format!("{source}, morphs to {name}"));
        ui.text_line(*bar, &text, theme::DIM);
    }
}

fn show_morph(ui: &mut Ui, rect: Rect, FitTarget { part, stroke, .. }: FitTarget, editor: &mut EditorState) {
    ui.menu(rect, "Morph the drum", "Morph", |ui| {
        if ui.button("To a recording…").clicked() {
            editor.dialog = Some(DialogRequest::Fit(FitTarget::morph(part, stroke)));
        }
        let has_morph = editor.session.sound.morph_tables.contains_key(&part);
        if ui.add_enabled(has_morph, Button::new("Remove the morph")).clicked() {
            editor.session.sound.remove_morph(part);
        }
    });
}
