//! The sequencer's page: patterns and the chain, the grid, and the chosen track.

mod cell;
mod columns;
mod grid;
mod inspector;
mod lanes;
mod patterns;
mod piano_roll;
mod rows;
mod selection;
mod toolbar;

use egui::{Rect, Ui};

use super::state::EditorState;
use super::widgets::{RectCut, WidgetStyle, Widgets};
use crate::kit::catalog;
use crate::sequencer::Settings;

const MIN_INSPECTOR_HEIGHT: f32 = 118.0;

#[derive(Default)]
pub struct SequencerPage {
    patterns: patterns::PatternBar,
    grid: grid::Grid,
}

impl SequencerPage {
    pub fn show(&mut self, ui: &mut Ui, bar: Rect, mut rect: Rect, editor: &mut EditorState) {
        let (had_hits, was_playing) =
            (editor.session.sound.song.has_hits(), editor.session.sound.patch.sequencer().play);
        self.grid.selection.clear_stale_block(editor.presets_opened, editor.part);
        show_transport(ui, bar, editor);
        self.patterns.show(ui, rect.cut_top(22.0), editor);
        let mut bottom = rect.cut_bottom((0.26 * rect.height()).clamp(MIN_INSPECTOR_HEIGHT, 180.0));
        ui.panel(rect);
        rect = rect.shrink(5.0);
        toolbar::show(ui, rect.cut_top(20.0), &mut self.grid, editor);
        rect.min.y -= 3.0;
        self.grid.show(ui, rect, editor);
        inspector::show(ui, bottom.cut_left(450.0), self.grid.selection.step, editor);
        lanes::show(ui, bottom, editor);

        // Whoever presses Play, or paints the first hit of a song, means to hear it.
        let sound = &mut editor.session.sound;
        if (sound.song.has_hits() && !had_hits) || (sound.patch.sequencer().play && !was_playing) {
            sound.patch.set(catalog().sequencer[Settings::on], 1.0);
        }
    }
}

fn show_transport(ui: &mut Ui, mut bar: Rect, editor: &mut EditorState) {
    for (field, width) in [
        (Settings::midi_out, 64.0),
        (Settings::humanise, 106.0),
        (Settings::swing_unit, 54.0),
        (Settings::swing, 88.0),
        (Settings::fill, 38.0),
        (Settings::song, 46.0),
        (Settings::tempo, 112.0),
        (Settings::play, 46.0),
        (Settings::on, 40.0),
    ] {
        let param = catalog().sequencer[field];
        editor.show_param(
            ui,
            bar.cut_right(width),
            param,
            WidgetStyle::Field,
            Some(catalog().control(param).caption()),
        );
    }
}
