//! The points in a picture that can be dragged.

use std::ops::RangeInclusive;

use egui::{Align2, CursorIcon, Pos2, Rect, Response, Sense, Ui, Vec2, vec2};

use super::plot::Plot;
use crate::dsp::semitones_to_ratio;
use crate::editor::state::EditorState;
use crate::editor::theme;
use crate::editor::widgets::{Nudging, Widgets, arrow_presses};
use crate::kit::{PARTS, ParamIndex, catalog};
use crate::voices::{Axes, Handle};

/// The width of what can be grabbed. It shrinks beside another handle, so that the nearer handle is grabbed.
const SIZE: RangeInclusive<f32> = 6.0..=18.0;
/// How far a press of an arrow key moves a handle.
pub const KEY_POINTS: f32 = 5.0;

/// A handle as it was when it was grabbed. A drag counts from here, so that it can reach the next step of a control.
#[derive(Clone, Copy)]
struct Grab {
    handle: Handle,
    place: Pos2,
    settings: [f32; 2],
}

/// The handles of the chosen part that stand on one pair of axes.
pub struct Handles {
    pub list: Vec<Handle>,
    params: &'static [ParamIndex],
    /// What the part's `tune` multiplies each axis by.
    pub scales: [f32; 2],
}

impl Handles {
    pub fn new(axes: Axes, editor: &EditorState) -> Self {
        let (part, patch) = (&catalog().parts[editor.part], &*editor.shown_patch());
        let model = editor.model();
        let tune = semitones_to_ratio(part.strip.read(patch).tune);
        let mut list = (model.model.handles)(&model.values(patch), editor.session.assets.of(editor.family()));
        list.retain(|handle| handle.axes == axes);
        let scales = match axes {
            Axes::SecondsAndHertz => [1.0, tune],
            Axes::HertzAndDecibels | Axes::HertzAndSeconds => [tune, 1.0],
            Axes::Sample => [1.0; 2],
        };
        Self { list, params: &model.params, scales }
    }

    pub fn values(&self, handle: &Handle) -> [f32; 2] {
        [0, 1].map(|axis| handle.place[axis].value * self.scales[axis])
    }

    pub fn show(&self, ui: &Ui, plot: &Plot, editor: &mut EditorState) {
        for pair in self.list.windows(2).filter(|pair| pair[1].is_joined) {
            let ends = [&pair[0], &pair[1]].map(|handle| plot.place(self.values(handle)));
            plot.painter.line_segment(ends, (1.5, theme::TEXT.gamma_multiply(0.7)));
        }
        for handle in &self.list {
            let place = plot.place(self.values(handle));
            let name = format!("{} {} handle", PARTS[editor.part].name, handle.name);
            let cursor = match handle.place.map(|coordinate| coordinate.control().is_some()) {
                [true, true] => CursorIcon::Move,
                [true, false] => CursorIcon::ResizeHorizontal,
                [false, _] => CursorIcon::ResizeVertical,
            };
            let others = self.list.iter().filter(|other| other.name != handle.name);
            let gaps = others.map(|other| (plot.place(self.values(other)) - place).abs().max_elem());
            let size = gaps.fold(*SIZE.end(), f32::min).max(*SIZE.start());
            let response = ui
                .labelled(Rect::from_center_size(place, Vec2::splat(size)), &name, Sense::drag())
                .on_hover_cursor(cursor);
            self.handle_input(&response, handle, plot, editor);
            let is_hot = response.hovered() || response.dragged() || response.has_focus();
            let fill = if handle.switch.is_some() { theme::BACKGROUND } else { plot.colour };
            plot.painter.circle(place, if is_hot { 6.5 } else { 5.0 }, fill, (1.5, theme::TEXT));
            if is_hot {
                label(plot, place, &self.describe(handle, editor));
            }
        }
    }

    fn params_of(&self, handle: &Handle) -> [Option<ParamIndex>; 2] {
        handle.place.map(|coordinate| coordinate.control().map(|index| self.params[index]))
    }

    fn describe(&self, handle: &Handle, editor: &EditorState) -> String {
        if let Some((switch, _)) = handle.switch {
            return format!(
                "{}: drag it to switch on the {}",
                handle.name,
                catalog().control(self.params[switch]).name
            );
        }
        let text = |param: ParamIndex| {
            let control = catalog().control(param);
            format!("{} {}", control.name, control.display(editor.shown_patch().get(param)))
        };
        Vec::from_iter(self.params_of(handle).into_iter().flatten().map(text)).join(", ")
    }

    fn handle_input(&self, response: &Response, handle: &Handle, plot: &Plot, editor: &mut EditorState) {
        let patch = editor.shown_patch();
        let settings = self.params_of(handle).map(|param| param.map_or(0.0, |param| patch.get(param)));
        let now = Grab { handle: *handle, place: plot.place_unclamped(self.values(handle)), settings };
        let context = &response.ctx;
        let keys = arrow_presses(response, true);
        let pointer =
            response.interact_pointer_pos().zip(context.input(|input| input.pointer.press_origin()));
        let (grab, moved) = match pointer {
            Some((pointer, origin)) => {
                (context.data_mut(|data| *data.get_temp_mut_or(response.id, now)), pointer - origin)
            }
            None => {
                context.data_mut(|data| data.remove::<Grab>(response.id));
                (now, KEY_POINTS * vec2(keys.x, -keys.y))
            }
        };
        if keys != Vec2::ZERO {
            Nudging::record(response);
        }
        let values = plot.values_at(grab.place + moved);
        for (axis, param) in self.params_of(&grab.handle).into_iter().enumerate() {
            let setting =
                grab.handle.place[axis].setting_for(values[axis] / self.scales[axis], grab.settings[axis]);
            // An axis that has not been moved along keeps its value exactly.
            let setting = if moved[axis] == 0.0 { grab.settings[axis] } else { setting };
            if let Some(param) = param.filter(|_| settings[axis] != setting) {
                editor.turn(param, setting);
            }
        }
        if let Some((switch, value)) = handle.switch.filter(|_| moved != Vec2::ZERO) {
            editor.turn(self.params[switch], value);
        }
    }
}

/// Paints text beside a point, on a background of its own.
pub fn label(plot: &Plot, place: Pos2, text: &str) {
    let galley = plot.painter.layout_no_wrap(text.to_owned(), theme::SMALL, theme::TEXT);
    let (size, room) = (galley.size() + vec2(10.0, 4.0), plot.rect.shrink(2.0));
    let above = Align2::CENTER_BOTTOM.anchor_size(place - vec2(0.0, 11.0), size).min;
    let corner = if above.y < room.min.y { above + vec2(0.0, size.y + 22.0) } else { above };
    let rect = Rect::from_min_size(corner.min(room.max - size).max(room.min), size);
    plot.painter.rect_filled(rect, theme::CORNER, theme::RAISED);
    plot.painter.galley(rect.min + vec2(5.0, 2.0), galley, theme::TEXT);
}
