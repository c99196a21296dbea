//! A card for each LFO and each envelope, with a picture of it.

use egui::{Align2, Rect, Sense, Shape, Ui, vec2};

use crate::dsp::drawing_at;
use crate::editor::state::EditorState;
use crate::editor::theme::{self, GAP};
use crate::editor::widgets::{RectCut, WidgetStyle, Widgets, redrawn};
use crate::engine::{Lfo, envelope_level};
use crate::kit::{LfoSettings, LfoShape, ParamIndex, Source, catalog};

const KNOB_WIDTH: f32 = 52.0;
/// A picture shows this many cycles of a random shape.
const RANDOM_CYCLES: f64 = 12.0;

/// Draws the panel and its title. Returns the rest of the title's row, and what is below it.
fn card(ui: &Ui, mut rect: Rect, source: Source, editor: &mut EditorState) -> (Rect, Rect) {
    ui.panel(rect);
    rect = rect.shrink(GAP);
    let mut title = rect.cut_top(21.0);
    editor.route_editing.arm_button(ui, title.cut_left(24.0), source, "");
    let width = if matches!(source, Source::Lfo(_)) { 38.0 } else { 80.0 };
    ui.caption(title.cut_left(width), Align2::LEFT_CENTER, &source.to_string(), theme::BODY, theme::TEXT);
    (title, rect)
}

fn knobs(ui: &mut Ui, body: &mut Rect, params: &[ParamIndex], editor: &mut EditorState) {
    let row = body.cut_right(KNOB_WIDTH * params.len() as f32);
    let row = Rect::from_center_size(row.center(), vec2(row.width(), row.height().min(76.0)));
    for (index, &param) in params.iter().enumerate() {
        editor.show_param(ui, row.column(index, params.len(), 2.0), param, WidgetStyle::Knob, None);
    }
}

/// Paints a curve. `height` maps a share of the width to a share of the height.
fn picture(ui: &Ui, rect: Rect, height: impl Fn(f32) -> f32) {
    ui.painter().rect_filled(rect, theme::CORNER, theme::BACKGROUND);
    let inner = rect.shrink(4.0);
    let count = rect.width() as usize;
    let shares = (0..count).map(|point| point as f32 / count as f32);
    let points = shares.map(|share| inner.lerp_inside(vec2(share, 1.0 - height(share))));
    ui.painter().add(Shape::line(points.collect(), (1.5, theme::MODULATION)));
}

pub fn lfo(ui: &mut Ui, rect: Rect, index: usize, editor: &mut EditorState) {
    let (params, source) = (&catalog().lfos[index], Source::Lfo(index));
    let (mut title, mut body) = card(ui, rect, source, editor);
    editor.show_param(ui, title.cut_right(52.0), params[LfoSettings::restart], WidgetStyle::Field, None);
    editor.show_param(ui, title.cut_right(80.0), params[LfoSettings::sync], WidgetStyle::Field, None);
    editor.show_param(ui, title, params[LfoSettings::shape], WidgetStyle::Field, Some(""));
    let shown = [params[LfoSettings::rate], params[LfoSettings::phase]];
    let is_synced = editor.unused.get(shown[0]).is_some_and(|unused| unused.is_for_other_choice);
    knobs(ui, &mut body, &shown[usize::from(is_synced)..], editor);

    let sound = &mut editor.session.sound;
    let response = ui
        .labelled(body, &format!("Draw {source}"), Sense::click_and_drag())
        .on_hover_text("Drag to draw a shape.");
    // The picture is moved by the phase, and what is drawn must land under the pointer.
    let phase = params.read(&sound.patch).phase;
    if let Some(points) =
        redrawn(&response, phase, |share| drawing_at(sound.modulation.drawing(index), share))
    {
        sound.modulation.drawings[index] = points;
        sound.patch.set(params[LfoSettings::shape], f32::from(LfoShape::Drawn as u8));
    }
    let lfo = Lfo::new(params.read(&sound.patch));
    let cycles = if matches!(lfo.settings.shape, LfoShape::SteppedRandom | LfoShape::RandomWalk) {
        RANDOM_CYCLES
    } else {
        1.0
    };
    picture(ui, body, |share| {
        0.5 + 0.5 * lfo.value(cycles * f64::from(share), index as u64, sound.modulation.drawing(index))
    });
}

pub fn envelope(ui: &mut Ui, rect: Rect, index: usize, editor: &mut EditorState) {
    let params = &catalog().envelopes[index];
    let (_, mut body) = card(ui, rect, Source::Envelope(index), editor);
    knobs(ui, &mut body, &params.params, editor);
    let c = params.read(&editor.session.sound.patch);
    let held = 1.25 * (c.attack + c.decay);
    let seconds = held + if c.sustain > 0.0 { c.release } else { 0.0 };
    picture(
        ui,
        body,
        |share| if share == 0.0 { 0.0 } else { envelope_level(&c, share * seconds, Some(held)) },
    );
}
