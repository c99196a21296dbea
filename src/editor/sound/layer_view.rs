//! The layers of a sample: a map of their velocities, and the settings of one.

use egui::{Align2, CursorIcon, Rect, Sense, StrokeKind, Ui, vec2};

use crate::editor::loading::models;
use crate::editor::state::{DialogRequest, DropTarget, EditorState};
use crate::editor::widgets::{ControlWidget, RectCut, Widgets, column_at};
use crate::editor::{audition, theme};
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
    let count = editor.session.sound.layers_of(part).len();
    if count == 0 {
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
    if count > 1 && ui.push_button(bar.cut_left(104.0), name, "Spread by loudness").clicked() {
        spread(part, editor);
    }
}

fn spread(part: usize, editor: &mut EditorState) {
    let (sound, assets) = (&mut editor.session.sound, &editor.session.assets);
    let layers = sound.layers_of(part);
    let with_sample = |(index, (file, _)): (usize, &(SampleFile, Layer))| {
        Some((file.clone(), &**assets.sample(Preset::layer_slot(part, index))?))
    };
    let Some(files) = layers.iter().enumerate().map(with_sample).collect::<Option<Vec<_>>>() else { return };
    let mut arranged = arranged_by_force(files);
    // The hardest file keeps its level, and each keeps its pitch and its offset.
    let earlier = |file: &SampleFile| {
        layers.iter().find(|(own, _)| own == file).map_or(Layer::defaults(), |(_, layer)| *layer)
    };
    let raised_db = arranged.last().map_or(0.0, |(file, _)| earlier(file).level);
    for (file, layer) in &mut arranged {
        let level = Layer::level.control().constrain(layer.level + raised_db);
        *layer = Layer { softest: layer.softest, hardest: layer.hardest, level, ..earlier(file) };
    }
    let outcome = sound.set_layers(part, arranged);
    editor.session.check(outcome);
}

/// Shows the layers along the bottom of the picture, unless there is only one plain file.
pub fn show(ui: &mut Ui, picture: &mut Rect, editor: &mut EditorState) {
    let layers = editor.session.sound.layers_of(editor.part);
    if layers.len() < 2 && layers.iter().all(|(_, layer)| *layer == Layer::defaults()) {
        return;
    }
    let rows = rows_of(&layers);
    let count = rows.iter().max().map_or(1, |last| last + 1);
    let fields = picture.cut_bottom(20.0);
    let map = picture.cut_bottom((ROW_HEIGHT * count as f32).min(MAX_MAP_SHARE * picture.height()).max(22.0));
    editor.drop_targets.push((map.union(fields), DropTarget::Layers(editor.part)));
    ui.painter().rect_filled(map, theme::CORNER, theme::BACKGROUND);
    for (index, ((file, _), row)) in layers.iter().zip(rows).enumerate() {
        show_layer(ui, map.row(row, count, 1.0), index, file, editor);
    }
    show_fields(ui, fields, editor);
}

/// Gives each layer the first row in which no earlier layer has any of its velocities.
fn rows_of(layers: &[(SampleFile, Layer)]) -> Vec<usize> {
    let mut rows = Vec::new();
    for (_, layer) in layers {
        let overlaps = |other: &Layer| other.softest <= layer.hardest && layer.softest <= other.hardest;
        let is_free =
            |row: &usize| !layers.iter().zip(&rows).any(|((_, other), own)| own == row && overlaps(other));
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

fn show_fields(ui: &mut Ui, mut rect: Rect, editor: &mut EditorState) {
    let (slot, colour) = (editor.shown_slot(), editor.colour(editor.part));
    let is_removed = ui.push_button(rect.cut_right(56.0), "Remove the layer", "Remove").clicked();
    let sound = &mut editor.session.sound;
    let before = sound.layer(slot);
    let mut values = before.values();
    for (index, (control, value)) in Layer::LIST.iter().zip(&mut values).enumerate() {
        let place = rect.column(index, Layer::LIST.len(), 4.0);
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
