//! Drawing the lanes of the chosen track.

use egui::{Align2, Rect, Sense, Ui, vec2};

use crate::editor::state::{EditorState, NEW_LANE_LENGTH};
use crate::editor::theme;
use crate::editor::widgets::{ControlWidget, RectCut, Widgets, control_title, stroked_columns};
use crate::kit::catalog;
use crate::params::{Control, FromValue};
use crate::sequencer::{Lane, MAX_STEPS, Order};

const LENGTH: Control = Control::whole("Length", [1, MAX_STEPS as u32], NEW_LANE_LENGTH as u32)
    .help("How many values the lane has.");
const ORDER: Control = Control::choice("", Order::NAMES, 0).help("How the lane goes through its values.");

pub fn show(ui: &mut Ui, mut rect: Rect, editor: &mut EditorState) {
    ui.panel(rect);
    rect = rect.shrink(6.0);
    let part = editor.part;
    let colour = editor.colour(editor.part);
    let mut bar = rect.cut_top(20.0);
    ui.menu(bar.cut_right(78.0), "Add lane", "Add lane", |ui| {
        for param in editor.family().in_use(&editor.session.sound.patch) {
            if catalog().control(param).lockable && ui.button(catalog().control(param).name).clicked() {
                editor.show_lane(part, param);
            }
        }
    });
    let EditorState { session, pattern, lane: chosen, .. } = editor;
    let lanes = &mut session.sound.song.patterns[*pattern].tracks[part].lanes;
    let Some(last) = lanes.len().checked_sub(1) else {
        ui.caption(bar, Align2::LEFT_CENTER, "LANES", theme::SMALL, colour);
        return ui.caption(
            rect,
            Align2::CENTER_CENTER,
            "Right-click any knob to give it a lane",
            theme::BODY,
            theme::DIM,
        );
    };
    *chosen = last.min(*chosen);
    let name_of = |lane: &Lane| control_title(&session.sound.patch, lane.param);
    let is_removed = ui.push_button(bar.cut_right(60.0), "Remove lane", "Remove").clicked();
    let title = format!("{} ({} of {})", name_of(&lanes[*chosen]), *chosen + 1, lanes.len());
    let [length_place, order_place] = [bar.cut_right(82.0), bar.cut_right(84.0)];
    ui.menu(bar.with_max_x(bar.max.x.min(bar.min.x + 220.0)), "Choose lane", &title, |ui| {
        for (index, lane) in lanes.iter().enumerate() {
            ui.selectable_value(chosen, index, name_of(lane));
        }
    });

    let lane = &mut lanes[*chosen];
    let own = session.sound.patch.get(lane.param);
    let mut order = lane.order as usize as f32;
    let mut length = lane.values.len() as f32;
    ControlWidget::field(&ORDER, "Lane Order", colour).show(ui, order_place, &mut order);
    lane.order = Order::from_value(order);
    if lane.order != Order::Range {
        ControlWidget::field(&LENGTH, "Lane Length", colour).show(ui, length_place, &mut length);
        lane.values.resize(length as usize, None);
    } else if !matches!(lane.values[..], [Some(_), Some(_)]) {
        lane.values = [f32::min, f32::max]
            .map(|pick| Some(lane.values.iter().flatten().copied().fold(own, pick)))
            .into();
    }
    draw(ui, rect, lane, own, colour);
    if is_removed {
        lanes.remove(*chosen);
    }
}

/// `own` is the part's value, which a gap leaves in force.
fn draw(ui: &Ui, rect: Rect, lane: &mut Lane, own: f32, colour: egui::Color32) {
    let control = lane.control;
    let count = lane.values.len();
    let response = ui.labelled(rect, "Lane values", Sense::click_and_drag());
    let is_erasing = ui.input(|input| input.pointer.secondary_down() || input.pointer.secondary_released());
    let min_step = if control.is_stepped() { 1.0 / (control.max - control.min) } else { 0.0 };
    for (step, height) in
        stroked_columns(&response, count, min_step, |step| control.position(lane.values[step].unwrap_or(own)))
    {
        // Values are rounded as they are shown, so that the preset stays readable.
        let value =
            control.parse(&control.display(control.value_at(height))).unwrap_or(control.value_at(height));
        lane.values[step] = (!is_erasing || lane.order == Order::Range).then_some(value);
    }
    let y_of = |value: f32| rect.max.y - control.position(value) * rect.height();
    let base = if control.min == -control.max { rect.center().y } else { rect.max.y };
    for (step, value) in lane.values.iter().enumerate() {
        let column = rect.column(step, count, if count > 64 { 1.0 } else { 2.0 });
        ui.painter().rect_filled(
            column,
            1.0,
            if step / 4 % 2 == 0 { theme::RAISED } else { theme::tint(theme::RAISED, 0.55) },
        );
        if let Some(y) = value.map(y_of) {
            ui.painter().rect_filled(
                column.with_min_y(y.min(base)).with_max_y(y.max(base)),
                0.0,
                theme::tint(colour, 0.5),
            );
            ui.painter().hline(column.x_range(), y, (2.0, colour));
        }
    }
    ui.painter().hline(rect.x_range(), y_of(own), (1.0, theme::DIM.gamma_multiply(0.5)));
    if let Some(pointer) = response.hover_pos() {
        let value = lane
            .values
            .get(((pointer.x - rect.min.x) / rect.width() * count as f32) as usize)
            .copied()
            .flatten();
        let text =
            value.map_or("Drag to draw; right-drag for gaps".to_owned(), |value| control.display(value));
        ui.caption(rect.shrink2(vec2(5.0, 3.0)), Align2::RIGHT_TOP, &text, theme::SMALL, theme::TEXT);
    }
}
