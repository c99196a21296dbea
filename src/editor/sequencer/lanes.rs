//! The strip under the steps, which shows the chosen track's velocities or one of its lanes.

use egui::{Color32, Rect, Response, Sense, Ui};

use super::timeline::{NAME_WIDTH, Timeline};
use super::velocities;
use crate::editor::state::EditorState;
use crate::editor::theme;
use crate::editor::widgets::{ControlWidget, RectCut, Widgets, control_title, stroked_columns};
use crate::kit::catalog;
use crate::params::{Control, FromValue};
use crate::sequencer::{Lane, MAX_STEPS, Order, Rate};

const LENGTH: Control =
    Control::whole("Length", [1, MAX_STEPS as u32], 16).help("How many values the lane has.");
const ORDER: Control = Control::choice("", Order::NAMES, 0).help("How the lane goes through its values.");
const HELP: &str =
    "Drag in the lane to draw, or with the right button to leave gaps. Double-click there to type a value.";
const TAB_WIDTH: f32 = 96.0;

/// Returns the place of the lane on show among its track's.
fn shown_lane(editor: &EditorState) -> Option<usize> {
    editor.shown_pattern().tracks[editor.part].lanes.iter().position(|lane| Some(lane.param) == editor.lane)
}

/// Returns the length of the lane on show, or 0.
pub fn beats(editor: &EditorState) -> f64 {
    let track = &editor.shown_pattern().tracks[editor.part];
    shown_lane(editor).map_or(0.0, |lane| track.lanes[lane].values.len() as f64 * track.values.rate.beats())
}

pub fn show(ui: &mut Ui, mut rect: Rect, timeline: Timeline, editor: &mut EditorState) {
    let mut bar = rect.cut_top(18.0);
    rect.min.y -= 3.0;
    let side = rect.cut_left(NAME_WIDTH);
    ui.menu(bar.cut_left(NAME_WIDTH), "Add lane", "Add lane", |ui| {
        for param in editor.family().in_use(&editor.session.sound.patch) {
            if catalog().control(param).lockable && ui.button(catalog().control(param).name).clicked() {
                editor.show_lane(editor.part, param);
            }
        }
    });
    let tools = bar.cut_right(240.0);
    show_tabs(ui, bar, editor);
    match shown_lane(editor) {
        Some(index) => show_lane(ui, [tools, side, rect], index, timeline, editor),
        None => velocities::show(ui, rect, timeline, editor),
    }
    timeline.paint_bar_lines(ui, rect);
}

fn show_tabs(ui: &Ui, bar: Rect, editor: &mut EditorState) {
    let lanes = editor.shown_pattern().tracks[editor.part].lanes.iter();
    let lanes = lanes.map(|lane| (Some(lane.param), control_title(&editor.session.sound.patch, lane.param)));
    let tabs = Vec::from_iter([(None, "Velocity".to_owned())].into_iter().chain(lanes));
    let bar = bar.with_max_x(bar.max.x.min(bar.min.x + TAB_WIDTH * tabs.len() as f32));
    let shown = shown_lane(editor).map_or(0, |lane| lane + 1);
    for (index, (param, title)) in tabs.iter().enumerate() {
        let place = bar.column(index, tabs.len(), 2.0);
        let tab =
            ui.toggle(place, &format!("{title} lane"), title, index == shown, editor.colour(editor.part));
        if tab.on_hover_text(title).clicked() {
            editor.lane = *param;
        }
    }
}

/// `tools` is the place for the lane's settings, and `side` that for its value at the selected steps.
fn show_lane(
    ui: &mut Ui,
    [mut tools, side, rect]: [Rect; 3],
    index: usize,
    timeline: Timeline,
    editor: &mut EditorState,
) {
    let (part, colour) = (editor.part, editor.colour(editor.part));
    let EditorState { session, pattern, selection, .. } = editor;
    let track = &mut session.sound.song.patterns[*pattern].tracks[part];
    let (rate, lane) = (track.values.rate, &mut track.lanes[index]);
    let own = session.sound.patch.get(lane.param);
    let is_removed = ui.push_button(tools.cut_right(60.0), "Remove lane", "Remove").clicked();
    show_settings(ui, tools, lane, own, colour);

    let response = ui.labelled(rect, "Lane values", Sense::click_and_drag());
    draw(&response, lane, own, rate, timeline);
    if let Some(pointer) = response.interact_pointer_pos() {
        selection.move_to(selection.row, timeline.step_at(rect, rate, pointer.x));
    }
    paint(ui, rect, lane, own, rate, timeline, colour);
    if let Some(at_cursor) = index_of(lane, selection.step) {
        let shown = lane.values[at_cursor].unwrap_or(own);
        let (control, caption, mut value) =
            (Control { default: own, ..*lane.control }, selection.title(), shown);
        let field = ControlWidget {
            caption: &caption,
            remark: HELP,
            ..ControlWidget::field(&control, "Lane Value", colour)
        };
        field.show(ui, side.with_max_y(side.min.y + 20.0), &mut value);
        // The text field must open in the next frame, since this frame's click would take the focus from it.
        if response.double_clicked() && control.choices().is_none() {
            field.start_typing(ui, shown);
        }
        let steps = selection.rows().into_iter().filter(|(row, _)| row.part == part && value != shown);
        for index in
            Vec::from_iter(steps.flat_map(|(_, steps)| steps).filter_map(|step| index_of(lane, step)))
        {
            lane.values[index] = Some(value);
        }
    }
    if is_removed {
        track.lanes.remove(index);
    }
}

fn show_settings(ui: &mut Ui, mut bar: Rect, lane: &mut Lane, own: f32, colour: Color32) {
    let mut order = lane.order as usize as f32;
    let mut length = lane.values.len() as f32;
    ControlWidget::field(&ORDER, "Lane Order", colour).show(ui, bar.cut_left(84.0), &mut order);
    lane.order = Order::from_value(order);
    if lane.order != Order::Range {
        ControlWidget::field(&LENGTH, "Lane Length", colour).show(ui, bar, &mut length);
        lane.values.resize(length as usize, None);
    } else if !matches!(lane.values[..], [Some(_), Some(_)]) {
        lane.values = [f32::min, f32::max]
            .map(|pick| Some(lane.values.iter().flatten().copied().fold(own, pick)))
            .into();
    }
}

/// Returns the value that is drawn under a step. A lane that goes forward is drawn with its repeats.
fn index_of(lane: &Lane, step: usize) -> Option<usize> {
    (step < lane.values.len() || lane.order == Order::Forward).then(|| step % lane.values.len())
}

/// `own` is the part's value, which a gap leaves in force.
fn draw(response: &Response, lane: &mut Lane, own: f32, rate: Rate, timeline: Timeline) {
    let (control, steps) = (lane.control, timeline.steps(rate));
    let is_erasing =
        response.ctx.input(|input| input.pointer.secondary_down() || input.pointer.secondary_released());
    let min_step = if control.is_stepped() { 1.0 / (control.max - control.min) } else { 0.0 };
    let height_of = |column: usize| {
        control.position(
            index_of(lane, steps.start + column).and_then(|index| lane.values[index]).unwrap_or(own),
        )
    };
    for (column, height) in
        stroked_columns(&timeline.over_steps(response, rate), steps.len(), min_step, height_of)
    {
        // Values are rounded as they are shown, so that the preset stays readable.
        let value =
            control.parse(&control.display(control.value_at(height))).unwrap_or(control.value_at(height));
        if let Some(index) = index_of(lane, steps.start + column) {
            lane.values[index] = (!is_erasing || lane.order == Order::Range).then_some(value);
        }
    }
}

fn paint(ui: &Ui, rect: Rect, lane: &Lane, own: f32, rate: Rate, timeline: Timeline, colour: Color32) {
    let (control, painter) = (lane.control, ui.painter_at(rect));
    let y_of = |value: f32| rect.max.y - 1.0 - control.position(value) * (rect.height() - 2.0);
    let base = if control.min == -control.max { rect.center().y } else { rect.max.y };
    timeline.paint_steps(ui, rect, rate, 0.6);
    for step in timeline.steps(rate) {
        let Some(y) = index_of(lane, step).and_then(|index| lane.values[index]).map(y_of) else { continue };
        let (cell, colour) = (
            timeline.cell(rect, rate, step),
            theme::tint(colour, if step < lane.values.len() { 1.0 } else { 0.6 }),
        );
        painter.rect_filled(
            cell.with_min_y(y.min(base)).with_max_y(y.max(base)),
            0.0,
            theme::tint(colour, 0.4),
        );
        painter.hline(cell.x_range(), y, (2.0, colour));
    }
    painter.hline(rect.x_range(), y_of(own), (1.0, theme::DIM.gamma_multiply(0.5)));
}
