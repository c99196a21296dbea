//! The row over the grid: its length and folding, recording, the selection, and dragging the pattern out.

use egui::{CursorIcon, Rect, Sense, Ui};

use super::grid::Grid;
use crate::editor::state::{DialogRequest, EditorState};
use crate::editor::widgets::{RectCut, Widgets};
use crate::editor::{drag_out, theme};
use crate::render::Excerpt;

pub fn show(ui: &Ui, mut bar: Rect, grid: &mut Grid, editor: &mut EditorState) {
    let fold =
        ui.toggle(bar.cut_left(96.0), "Fold empty tracks", "Fold empty", grid.rows.is_folded, theme::DIM);
    if fold.on_hover_text("Hides the tracks that have no hits. Click a pad to show its track.").clicked() {
        grid.rows.is_folded ^= true;
    }
    show_length(ui, bar.cut_left(84.0), editor);
    bar.cut_left(14.0);
    show_recording(ui, &mut bar, editor);
    bar.cut_left(14.0);
    let (rows, beats) = (grid.list(editor), editor.pattern_beats());
    let EditorState { selection, session, pattern, .. } = editor;
    let pattern = &mut session.sound.song.patterns[*pattern];
    let help = "Hold Shift and drag over the steps to select them.";
    if ui.push_button(bar.cut_left(46.0), "Copy the steps", "Copy").on_hover_text(help).clicked() {
        selection.copy(pattern);
    }
    if ui.button_if(selection.can_paste(), bar.cut_left(46.0), "Paste the steps", "Paste") {
        selection.paste(pattern, beats, &rows, &session.sound.patch);
    }
    if ui.push_button(bar.cut_left(46.0), "Erase the steps", "Erase").on_hover_text(help).clicked() {
        selection.erase(pattern, beats);
    }
    for (text, extension) in [("Drag as audio", "wav"), ("Drag as MIDI", "mid")] {
        let excerpt = Excerpt::Pattern { pattern: editor.pattern, is_loop: extension == "wav" };
        show_drag_source(ui, bar.cut_right(88.0), text, excerpt, extension, editor);
    }
}

fn show_length(ui: &Ui, rect: Rect, editor: &mut EditorState) {
    let (part, bar_beats) = (editor.part, editor.session.metre().beats());
    let title =
        |bars: f64| format!("{} bar{}", (100.0 * bars).round() / 100.0, if bars == 1.0 { "" } else { "s" });
    ui.menu(rect, "Pattern length", &title(editor.pattern_beats() / bar_beats), |ui| {
        for bars in [1.0, 2.0, 3.0, 4.0, 8.0].into_iter().filter(|&bars| ui.button(title(bars)).clicked()) {
            let tracks = editor.pattern_mut().tracks.iter_mut().enumerate();
            for (_, track) in tracks.filter(|(own, track)| *own == part || !track.steps.is_empty()) {
                track.set_length(track.steps_in(bars * bar_beats));
            }
        }
    });
}

fn show_recording(ui: &Ui, bar: &mut Rect, editor: &mut EditorState) {
    let EditorState { recorder, session, .. } = editor;
    let is_recording = recorder.is_recording();
    let record = ui.toggle(bar.cut_left(62.0), "Record", "Record", is_recording, theme::ALARM);
    if record
        .on_hover_text("Plays the pattern, and writes into it what you play on the pads or over MIDI.")
        .clicked()
    {
        if is_recording { recorder.stop(session) } else { recorder.start(session) }
    }
    for (name, help, is_on) in [
        (
            "Overdub",
            "Adds to a track. Without it, a take replaces each track that it plays on.",
            &mut recorder.is_overdub,
        ),
        (
            "Quantise",
            "Puts each note on its step. Without it, a note keeps its timing as a nudge.",
            &mut recorder.is_quantised,
        ),
    ] {
        *is_on ^= ui.toggle(bar.cut_left(62.0), name, name, *is_on, theme::DIM).on_hover_text(help).clicked();
    }
}

/// Shows a place to drag an excerpt from. A click offers the same file as an export.
pub fn show_drag_source(
    ui: &Ui,
    rect: Rect,
    text: &str,
    excerpt: Excerpt,
    extension: &'static str,
    editor: &mut EditorState,
) {
    let response = ui.labelled(rect, text, Sense::click_and_drag()).on_hover_cursor(CursorIcon::Grab);
    let is_dragged = drag_out::handle_drag(&response, rect, editor, excerpt, extension);
    let edge = if is_dragged || response.hovered() { theme::TEXT } else { theme::LINE };
    ui.painter().rect_stroke(rect, theme::CORNER, (1.0, edge), egui::StrokeKind::Inside);
    ui.caption(rect, egui::Align2::CENTER_CENTER, text, theme::SMALL, theme::ACCENT);
    let what = if matches!(excerpt, Excerpt::Song) { "the whole chain" } else { "this pattern" };
    if response.on_hover_text(format!("Drag {what} to a track in your DAW, or click to export it.")).clicked()
    {
        editor.dialog = Some(DialogRequest::Export { excerpt, extension });
    }
}
