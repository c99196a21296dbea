//! A fitted drum's modes and noise, which can be dragged.

use egui::{CursorIcon, Pos2, Rect, Response, Sense, Ui, Vec2, vec2};

use super::handles::{KEY_POINTS, label};
use super::painting::Stem;
use super::plot::{Axis, Plot};
use crate::dsp::BANDS;
use crate::editor::state::EditorState;
use crate::editor::theme;
use crate::editor::widgets::{Nudging, Widgets, arrow_presses, dragged_by, stroked_columns};
use crate::kit::PARTS;
use crate::voices::fitted::{SILENT_DB, Table, TableMode, bands};

const LEVELS: Axis = Axis::decibels(-84.0, 12.0);
const NOISE_LEVELS: Axis = Axis::decibels(-84.0, 0.0);
/// The greatest distance from which a mode is grabbed.
const MAX_GRAB_POINTS: f32 = 14.0;

/// Rounds to four significant digits, which keeps a preset readable.
fn rounded(value: f32) -> f32 {
    format!("{value:.3e}").parse().unwrap_or(value)
}

/// A mode's height is its decay if the picture `shows_decay`, and else its level.
pub fn show_modes(ui: &Ui, rect: Rect, table: &Table, shows_decay: bool, editor: &mut EditorState) {
    let plot = Plot::new(
        ui,
        rect,
        editor.colour(editor.part),
        [Axis::HERTZ, if shows_decay { Axis::DECAY } else { LEVELS }],
    );
    let values = |mode: &TableMode| [mode.hz, if shows_decay { mode.decay_seconds } else { mode.level_db }];
    let brightness = |mode: &TableMode| {
        0.25 + if shows_decay { LEVELS.share(mode.level_db) } else { Axis::DECAY.share(mode.decay_seconds) }
    };
    plot.stems(table.modes.iter().map(|mode| Stem { values: values(mode), brightness: brightness(mode) }));
    plot.hint(if table.modes.is_empty() { "This drum is all noise" } else { "Drag a mode" });

    let response = ui.labelled(plot.rect, &format!("{} modes", PARTS[editor.part].name), Sense::drag());
    let places: Vec<_> = table.modes.iter().map(|mode| plot.place(values(mode))).collect();
    let keys = arrow_presses(&response, true);
    let Some(index) = choose_mode(&response, &places, keys.x as isize) else { return };
    ui.ctx().set_cursor_icon(CursorIcon::Move);
    plot.painter.circle(places[index], 5.0, plot.colour, (1.5, theme::TEXT));
    let mode = table.modes[index];
    let texts = [Axis::HERTZ.text(mode.hz), LEVELS.text(mode.level_db), Axis::DECAY.text(mode.decay_seconds)];
    label(&plot, places[index], &texts.join(", "));

    if keys.y != 0.0 {
        Nudging::record(&response);
    }
    let moved = dragged_by(&response) - vec2(0.0, KEY_POINTS * keys.y);
    if moved != Vec2::ZERO {
        let mut table = table.clone();
        let [hz, height] = plot.values_at(plot.inner.clamp(places[index] + moved)).map(rounded);
        let mode = &mut table.modes[index];
        mode.hz = if moved.x == 0.0 { mode.hz } else { hz };
        if moved.y != 0.0 {
            *(if shows_decay { &mut mode.decay_seconds } else { &mut mode.level_db }) = height;
        }
        editor.session.sound.replace_table(editor.part, table);
    }
}

/// Returns the mode that is held, or under the pointer, or that the keys have gone to. The keys go `steps` along the
/// frequencies.
fn choose_mode(response: &Response, places: &[Pos2], steps: isize) -> Option<usize> {
    let context = &response.ctx;
    let earlier =
        context.data(|data| data.get_temp::<usize>(response.id)).filter(|&index| index < places.len());
    let nearest = |pointer: Pos2| {
        let distance = |index: &usize| places[*index].distance(pointer);
        (0..places.len())
            .min_by(|a, b| distance(a).total_cmp(&distance(b)))
            .filter(|index| distance(index) < MAX_GRAB_POINTS)
    };
    let chosen = if response.drag_started() {
        context.input(|input| input.pointer.press_origin()).and_then(nearest)
    } else if response.dragged() {
        earlier
    } else if response.has_focus() {
        let mut order = Vec::from_iter(0..places.len());
        order.sort_by(|&a, &b| places[a].x.total_cmp(&places[b].x));
        let rank = order.iter().position(|&index| Some(index) == earlier).unwrap_or(0);
        order.get(rank.saturating_add_signed(steps)).or(order.last()).copied()
    } else {
        response.hover_pos().and_then(nearest)
    };
    context.data_mut(|data| data.insert_temp(response.id, chosen.unwrap_or(usize::MAX)));
    chosen
}

/// A bar is its band's loudest level. Moving it moves that band all through the hit.
pub fn show_noise(ui: &Ui, rect: Rect, table: &Table, editor: &mut EditorState) {
    let plot = Plot::new(ui, rect, editor.colour(editor.part), [Axis::SHARE, NOISE_LEVELS]);
    let peak = |band: usize| table.noise.iter().map(|point| point.levels_db[band]).fold(SILENT_DB, f32::max);
    let loudest =
        (0..BANDS).max_by(|&a, &b| peak(a).total_cmp(&peak(b))).filter(|&band| peak(band) > SILENT_DB);
    let Some(loudest) = loudest else { return plot.hint("This drum has no noise") };
    let height = |band: usize| NOISE_LEVELS.share(peak(band)).clamp(0.0, 1.0);
    plot.bars(&Vec::from_iter((0..BANDS).map(height)), |band| Axis::HERTZ.text(bands::centres_hz()[band]));
    plot.hint("Drag to shape the noise");

    let response = ui.labelled(plot.inner, &format!("{} noise", PARTS[editor.part].name), Sense::drag());
    let stroke = stroked_columns(&response, BANDS, 0.0, height);
    if stroke.is_empty() {
        return;
    }
    let mut changed = table.clone();
    for (band, height) in stroke {
        // A band that has little or no shape of its own gets the shape of the loudest band.
        let shape = if peak(band) <= NOISE_LEVELS.value(0.0) { loudest } else { band };
        let rise = NOISE_LEVELS.value(height) - peak(shape);
        for (point, before) in changed.noise.iter_mut().zip(&table.noise) {
            let level = Some(before.levels_db[shape]).filter(|&level| level > SILENT_DB);
            point.levels_db[band] = level.map_or(SILENT_DB, |level| (level + rise).round().max(SILENT_DB));
        }
    }
    editor.session.sound.replace_table(editor.part, changed);
}
