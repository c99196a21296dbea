//! The layers of a sample: a map of their velocities, and the settings of one.

use egui::{Align2, CursorIcon, Rect, Sense, StrokeKind, Ui, vec2};

use crate::editor::loading::models;
use crate::editor::state::{DialogRequest, DropTarget, EditorState};
use crate::editor::widgets::{ControlWidget, RectCut, Widgets, column_at};
use crate::editor::{audition, theme};
use crate::kit::{PARTS, Stroke};
use crate::params::Controls;
use crate::preset::{Preset, SampleFile, arranged_by_force};
use crate::voices::sampler::Layer;

const VELOCITIES: usize = 127;
const ROW_HEIGHT: f32 = 16.0;
/// The map takes no more than this share of the picture, however many files take turns.
const MAX_MAP_SHARE: f32 = 0.35;
const EDGE_WIDTH: f32 = 8.0;

/// Shows the buttons that fit the sample and add to it, once it has a file.
pub fn show_buttons(ui: &Ui, bar: &mut Rect, editor: &mut EditorState) {
    let part = editor.part;
    if editor.session.sound.played_sample(Preset::layer_slot(part, 0)).is_none() {
        return;
    }
    if ui.push_button(bar.cut_left(84.0), "Turn the sample into its fit", "Turn into a fit").clicked() {
        models::fit_sample(editor, part);
    }
    let place = bar.cut_left(84.0);
    editor.drop_targets.push((place, DropTarget::Layers(part)));
    if ui.push_button(place, "Add layers to the sample", "Add layers…").clicked() {
        editor.dialog = Some(DialogRequest::Layers(part));
    }
    let name = "Spread the layers over the velocities, from the softest file to the hardest";
    if shown_layers(editor).len() > 1
        && ui.push_button(bar.cut_left(104.0), name, "Spread by loudness").clicked()
    {
        spread(part, editor);
    }
}

/// Returns the layers of the stroke on show, each with its index among all the part's.
fn shown_layers(editor: &EditorState) -> Vec<(usize, (SampleFile, Layer))> {
    let sound = &editor.session.sound;
    let stroke = Stroke::of_layer(&sound.layer(editor.shown_slot()));
    let layers = sound.layers_of(editor.part).into_iter().enumerate();
    layers.filter(|(_, (_, layer))| Stroke::of_layer(layer) == stroke).collect()
}

fn spread(part: usize, editor: &mut EditorState) {
    let layers = shown_layers(editor);
    let (sound, assets) = (&mut editor.session.sound, &editor.session.assets);
    let with_sample = |(index, own): &(usize, (SampleFile, Layer))| {
        Some((own.clone(), &**assets.sample(Preset::layer_slot(part, *index))?))
    };
    let Some(files) = layers.iter().map(with_sample).collect::<Option<Vec<_>>>() else { return };
    let arranged = arranged_by_force(files);
    // The hardest file keeps its level, and each keeps all else but its velocities.
    let raised_db = arranged.last().map_or(0.0, |((_, earlier), _)| earlier.level);
    for (&(index, _), ((file, earlier), Layer { softest, hardest, level, .. })) in layers.iter().zip(arranged)
    {
        let (slot, level) =
            (Preset::layer_slot(part, index), Layer::level.control().constrain(level + raised_db));
        sound.samples.insert(slot, file);
        sound.set_layer(slot, Layer { softest, hardest, level, ..earlier });
    }
}

/// Shows the layers of one stroke along the bottom of the picture, unless the part has only one plain file.
pub fn show(ui: &mut Ui, picture: &mut Rect, editor: &mut EditorState) {
    let all = editor.session.sound.layers_of(editor.part);
    if all.len() < 2 && all.iter().all(|(_, layer)| *layer == Layer::defaults()) {
        return;
    }
    let layers = shown_layers(editor);
    let rows = rows_of(&Vec::from_iter(layers.iter().map(|(_, (_, layer))| *layer)));
    let count = rows.iter().max().map_or(1, |last| last + 1);
    let [mut strokes, fields] = [(); 2].map(|()| picture.cut_bottom(20.0));
    let map = picture.cut_bottom((ROW_HEIGHT * count as f32).min(MAX_MAP_SHARE * picture.height()).max(22.0));
    editor.drop_targets.push((map.union(strokes), DropTarget::Layers(editor.part)));
    ui.painter().rect_filled(map, theme::CORNER, theme::BACKGROUND);
    for ((index, (file, _)), row) in layers.iter().zip(rows) {
        show_layer(ui, map.row(row, count, 1.0), *index, file, editor);
    }
    show_stroke_menu(ui, strokes.cut_left(0.3 * strokes.width()), &all, editor);
    show_fields(ui, fields, strokes, editor);
}

/// Shows the menu of the strokes that the part has files for.
fn show_stroke_menu(ui: &Ui, rect: Rect, layers: &[(SampleFile, Layer)], editor: &mut EditorState) {
    let (part, shown) = (editor.part, Stroke::of_layer(&editor.session.sound.layer(editor.shown_slot())));
    let name_of = |stroke: Stroke, editor: &EditorState| format!("{}{}", editor.names[part], stroke.suffix());
    ui.menu(rect, "Stroke", &name_of(shown, editor), |ui| {
        for stroke in editor.session.sound.layered_strokes(part) {
            if ui.selectable_label(stroke == shown, name_of(stroke, editor)).clicked() {
                editor.layer =
                    layers.iter().rposition(|(_, layer)| Stroke::of_layer(layer) == stroke).unwrap_or(0);
                audition::play_file(editor, layers[editor.layer].0.clone());
            }
        }
    });
}

/// Gives each layer the first row in which no earlier layer has any of its velocities.
fn rows_of(layers: &[Layer]) -> Vec<usize> {
    let mut rows = Vec::new();
    for layer in layers {
        let overlaps = |other: &Layer| other.softest <= layer.hardest && layer.softest <= other.hardest;
        let is_free =
            |row: &usize| !layers.iter().zip(&rows).any(|(other, own)| own == row && overlaps(other));
        rows.push((0..).find(is_free).unwrap_or_default());
    }
    rows
}

fn show_layer(ui: &Ui, row: Rect, index: usize, file: &SampleFile, editor: &mut EditorState) {
    let slot = Preset::layer_slot(editor.part, index);
    let mut layer = editor.session.sound.layer(slot);
    let [first, last] =
        [layer.softest, layer.hardest].map(|velocity| row.column(usize::from(velocity) - 1, VELOCITIES, 0.0));
    let place = first.union(last).shrink2(vec2(0.5, 0.0));
    let summary = format!("{}, velocities {} to {}", file.name(), layer.softest, layer.hardest);
    let response = ui.labelled(place, &format!("Layer {}", index + 1), Sense::click());
    ui.ctx().accesskit_node_builder(response.id, |node| node.set_description(summary.clone()));
    if response.on_hover_text(summary).clicked() {
        editor.layer = index;
        audition::play_file(editor, file.clone());
    }
    let (colour, is_shown) = (editor.colour(editor.part), editor.shown_slot() == slot);
    let edge = (1.0, if is_shown { theme::TEXT } else { theme::tint(colour, 0.6) });
    ui.painter().rect(
        place,
        2.0,
        theme::tint(colour, if is_shown { 0.55 } else { 0.22 }),
        edge,
        StrokeKind::Inside,
    );
    if place.height() > 10.0 {
        ui.caption(
            place.shrink2(vec2(4.0, 0.0)),
            Align2::CENTER_CENTER,
            &file.name(),
            theme::SMALL,
            theme::TEXT,
        );
    }
    let width = EDGE_WIDTH.min(place.width() / 3.0);
    for (is_top, grip) in
        [(false, place.with_max_x(place.min.x + width)), (true, place.with_min_x(place.max.x - width))]
    {
        // The fields under the map do the same from the keyboard.
        let response = ui.interact(grip, ui.scope_id().with(("layer edge", index, is_top)), Sense::DRAG);
        if let Some(pointer) = response.on_hover_cursor(CursorIcon::ResizeHorizontal).interact_pointer_pos() {
            let velocity = 1 + column_at(row, pointer.x, VELOCITIES) as u8;
            editor.layer = index;
            if is_top {
                layer.hardest = velocity.max(layer.softest)
            } else {
                layer.softest = velocity.min(layer.hardest)
            }
        }
    }
    editor.session.sound.set_layer(slot, layer);
}

/// Shows the settings of the layer on show. Those that say which stroke it is for have a row of their own.
fn show_fields(ui: &mut Ui, rect: Rect, mut strokes: Rect, editor: &mut EditorState) {
    let (slot, colour) = (editor.shown_slot(), editor.colour(editor.part));
    let is_removed = ui.push_button(strokes.cut_right(56.0), "Remove the layer", "Remove").clicked();
    let sound = &mut editor.session.sound;
    let before = sound.layer(slot);
    let mut values = before.values();
    let first_of_stroke = Layer::semitones.index;
    let count = Layer::instrument.index + usize::from(PARTS[slot.part].plays_percussion);
    for (index, (control, value)) in Layer::LIST.iter().zip(&mut values).enumerate().take(count) {
        let place = match index.checked_sub(first_of_stroke) {
            None => rect.column(index, first_of_stroke, 4.0),
            Some(column) => strokes.column(column, count - first_of_stroke, 4.0),
        };
        ControlWidget::field(control, &format!("Layer {}", control.name), colour).show(ui, place, value);
    }
    // The end that is moved pushes the other along.
    let mut layer = Layer::read(values);
    if layer.softest != before.softest {
        layer.hardest = layer.hardest.max(layer.softest);
    }
    sound.set_layer(slot, Layer { softest: layer.softest.min(layer.hardest), ..layer });
    if is_removed {
        sound.remove_sample(slot);
        editor.layer = slot.index.saturating_sub(1);
    }
}
