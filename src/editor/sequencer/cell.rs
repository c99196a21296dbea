//! Painting one step.

use egui::{Color32, Rect, Ui, vec2};

use super::columns::Columns;
use crate::editor::theme;
use crate::editor::widgets::RectCut;
use crate::preset::condition_text;
use crate::sequencer::{Condition, Note, Order, Track};

/// What a hit has besides its velocity, the least obvious first.
pub fn remarks(Note { values, condition, .. }: &Note) -> Vec<String> {
    let remarks = [
        (*condition != Condition::Always).then(|| condition_text(*condition).replace("not ", "!")),
        (values.probability < 1.0).then(|| format!("{:.0}%", 100.0 * values.probability)),
        (values.pitch != 0.0).then(|| format!("{:+}", values.pitch)),
        (values.ratchets > 1).then(|| format!("×{}", values.ratchets)),
    ];
    remarks.into_iter().flatten().collect()
}

/// A track that is shorter than the pattern shows its repeats faintly.
pub fn paint(
    ui: &Ui,
    cell: Rect,
    track: &Track,
    index: usize,
    columns: Columns,
    colour: Color32,
    is_playing: bool,
) {
    let is_inside = index < track.steps.len() || track.steps.is_empty();
    let background =
        columns.background(index, track.values.rate).gamma_multiply(if is_inside { 1.0 } else { 0.35 });
    ui.painter().rect_filled(
        cell,
        2.0,
        if is_playing { background.lerp_to_gamma(theme::TEXT, 0.35) } else { background },
    );
    let is_known = is_inside || track.values.direction == Order::Forward;
    let Some(step) =
        track.steps.get(index % track.steps.len().max(1)).and_then(|step| step.first()).filter(|_| is_known)
    else {
        return;
    };
    if is_inside {
        paint_hit(ui, cell, step, colour, is_playing);
    } else {
        ui.painter().rect_filled(cell, 2.0, colour.gamma_multiply(0.16));
    }
}

/// Paints a hit as bright as its velocity and as tall as its probability, and cut into its ratchets.
fn paint_hit(ui: &Ui, cell: Rect, step: &Note, colour: Color32, is_playing: bool) {
    let values = &step.values;
    let colour = if is_playing {
        theme::TEXT
    } else {
        theme::tint(colour, 0.3 + 0.7 * f32::from(values.velocity) / 127.0)
    };
    let (hit, ratchets) =
        (cell.translate(vec2(0.5 * values.nudge * cell.width(), 0.0)), usize::from(values.ratchets.min(8)));
    for piece in (0..ratchets).map(|ratchet| hit.column(ratchet, ratchets, 2.0)) {
        ui.painter().rect_filled(piece, 2.0, colour.gamma_multiply(0.3));
        ui.painter().rect_filled(
            piece.with_min_y(piece.max.y - values.probability * piece.height()),
            2.0,
            colour,
        );
    }
    let remarks = remarks(step);
    let font =
        egui::FontId::proportional((cell.height() - 2.0).min(if cell.width() < 36.0 { 9.5 } else { 11.5 }));
    let texts = (1..=remarks.len())
        .rev()
        .map(|count| ui.painter().layout_no_wrap(remarks[..count].join(" "), font.clone(), theme::TEXT));
    if let Some(text) = { texts }.find(|text| text.size().x <= cell.width() - 2.0) {
        let background =
            Rect::from_center_size(hit.center(), (text.size() + vec2(5.0, -1.0)).min(cell.size()));
        ui.painter().rect_filled(background, 3.0, theme::BACKGROUND.gamma_multiply(0.75));
        ui.painter().galley(hit.center() - 0.5 * text.size(), text, theme::TEXT);
    } else if !remarks.is_empty() {
        ui.painter().circle_filled(hit.center(), 2.5, theme::BACKGROUND);
    }
}
