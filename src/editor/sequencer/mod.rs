//! The sequencer's page: the patterns and the chain, the grid with a lane under it, and the chosen track and steps.

mod chain;
mod gestures;
mod grid;
mod hits;
mod lanes;
mod locks;
mod patterns;
mod piano_roll;
mod rows;
mod step_settings;
mod timeline;
mod toolbar;
mod track_settings;
mod velocities;

use egui::{Align2, Popup, Rect, Ui};

use super::state::EditorState;
use super::theme;
use super::widgets::{RectCut, WidgetStyle, Widgets};
use crate::kit::catalog;
use crate::render::Excerpt;
use crate::sequencer::Settings;

#[derive(Default)]
pub struct SequencerPage {
    patterns: patterns::PatternBar,
    chain: chain::ChainBar,
    grid: grid::Grid,
    /// Whether the grid turns to the pattern and the bars that are playing.
    follows_song: bool,
}

impl SequencerPage {
    pub fn show(&mut self, ui: &mut Ui, bar: Rect, mut rect: Rect, editor: &mut EditorState) {
        let (had_hits, was_playing) =
            (editor.session.sound.song.has_hits(), editor.session.sound.patch.sequencer().play);
        let is_following = self.follow(ui, editor);
        show_transport(ui, bar, editor);
        let mut top = rect.cut_top(22.0);
        self.show_song_tools(ui, &mut top, editor);
        self.patterns.show(ui, top, editor);
        self.chain.show(ui, rect.cut_top(22.0), is_following, editor);

        let bottom = rect.cut_bottom((0.14 * rect.height()).clamp(68.0, 84.0));
        ui.panel(rect);
        rect = rect.shrink(5.0);
        toolbar::show(ui, rect.cut_top(20.0), &mut self.grid, editor);
        rect.min.y -= 3.0;
        let timeline = self.grid.timeline(rect.width(), lanes::beats(editor), is_following, editor);
        let strip = rect.cut_bottom((0.2 * rect.height()).clamp(54.0, 130.0));
        self.grid.show(ui, rect.with_max_y(rect.max.y + 3.0), timeline, editor);
        // A click in the grid may have chosen another part.
        editor.selection.update(editor.presets_opened, editor.pattern, editor.part);
        lanes::show(ui, strip, timeline, editor);
        show_settings(ui, bottom, editor);

        // Whoever presses Play, or paints the first hit of a song, means to hear it.
        let sound = &mut editor.session.sound;
        if (sound.song.has_hits() && !had_hits) || (sound.patch.sequencer().play && !was_playing) {
            sound.patch.set(catalog().sequencer[Settings::on], 1.0);
        }
    }

    /// Turns to the pattern that is playing, unless that would change it under the user's hands. Returns whether the
    /// grid follows the song now.
    fn follow(&self, ui: &Ui, editor: &mut EditorState) -> bool {
        let is_editing = ui.input(|input| input.pointer.any_down() || input.pointer.any_released())
            || Popup::is_any_open(ui.ctx())
            || ui.ctx().text_edit_focused()
            || editor.selection.is_chosen;
        let playheads = editor.activity.playheads.filter(|_| self.follows_song && !is_editing);
        if let Some(playheads) = playheads.filter(|playheads| playheads.link.is_some()) {
            editor.pattern = playheads.pattern;
        }
        playheads.is_some()
    }

    fn show_song_tools(&mut self, ui: &Ui, bar: &mut Rect, editor: &mut EditorState) {
        for (text, extension) in [("Song as audio", "wav"), ("Song as MIDI", "mid")] {
            let place = bar.cut_right(88.0);
            if editor.session.sound.song.chain.is_empty() {
                ui.button_if(false, place, text, text);
            } else {
                toolbar::show_drag_source(ui, place, text, Excerpt::Song, extension, editor);
            }
        }
        let button =
            ui.toggle(bar.cut_right(56.0), "Follow the song", "Follow", self.follows_song, theme::ACCENT);
        if button
            .on_hover_text("Turns the grid to what is playing. It waits while steps are chosen.")
            .clicked()
        {
            self.follows_song ^= true;
            editor.selection.is_chosen &= !self.follows_song;
        }
    }
}

/// Shows a line each for the chosen track, its selected steps and their locks.
fn show_settings(ui: &mut Ui, rect: Rect, editor: &mut EditorState) {
    ui.panel(rect);
    let has_notes = !editor.notes_to_lock(editor.part).is_empty();
    let titles = [
        editor.names[editor.part].clone(),
        editor.selection.title(),
        if has_notes { "Locks" } else { "" }.to_owned(),
    ];
    let lines = [track_settings::show, step_settings::show, locks::show];
    for (index, (title, show)) in titles.iter().zip(lines).enumerate() {
        let mut line = rect.shrink(5.0).row(index, lines.len(), 3.0);
        let place = line.cut_left(timeline::NAME_WIDTH).shrink2(egui::vec2(5.0, 0.0));
        ui.caption(
            place,
            Align2::LEFT_CENTER,
            &title.to_uppercase(),
            theme::SMALL,
            editor.colour(editor.part),
        );
        show(ui, line, editor);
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
