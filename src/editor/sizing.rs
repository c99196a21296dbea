//! The window's size and zoom: changing them, fitting them to the host's frame, and remembering them.

use egui::{Context, Rect, Sense, Ui, Vec2, ViewportCommand, vec2};

use super::state::EditorState;
use super::theme;
use super::widgets::Widgets;
use crate::library::Preferences;

const DEFAULT_SIZE: Vec2 = vec2(1_200.0, 760.0);
pub const MIN_SIZE: Vec2 = vec2(1_000.0, 620.0);
const MAX_SIZE: Vec2 = vec2(3_000.0, 2_000.0);
pub const ZOOMS: [f32; 5] = [0.8, 1.0, 1.25, 1.5, 2.0];
/// A size counts once it has stood this long, by when the host has accepted or changed it.
const SETTLING_SECONDS: f64 = 0.5;

pub fn size_and_zoom(preferences: &Preferences) -> (Vec2, f32) {
    let size = preferences.size.map_or(DEFAULT_SIZE, Vec2::from).clamp(MIN_SIZE, MAX_SIZE);
    (size, preferences.zoom.filter(|zoom| ZOOMS.contains(zoom)).unwrap_or(1.0))
}

/// The largest zoom, up to `wanted`, at which the whole page fits in a frame of this size at a zoom of 1.
pub fn zoom_that_fits(frame: Vec2, wanted: f32) -> f32 {
    let fits = |zoom: &f32| *zoom <= wanted && (frame / *zoom - MIN_SIZE).min_elem() > -2.0;
    ZOOMS.into_iter().rfind(fits).unwrap_or(ZOOMS[0])
}

pub fn zoom_menu(ui: &mut Ui, rect: Rect) {
    let percent = |zoom: f32| format!("{} %", 100.0 * zoom);
    ui.menu(rect, "Zoom", &percent(ui.ctx().zoom_factor()), |ui| {
        for zoom in ZOOMS {
            if ui.button(percent(zoom)).clicked() {
                ui.ctx().set_zoom_factor(zoom);
            }
        }
    });
}

#[derive(Default)]
pub struct WindowSizing {
    /// The size and zoom last seen.
    seen: Option<(Vec2, f32)>,
    /// The time at which the size or the zoom changed, until both have settled.
    changed_at: Option<f64>,
    /// The size that keeps the frame as it is under the zoom that was just asked for.
    kept_size: Option<Vec2>,
    wanted_size: Option<Vec2>,
}

impl WindowSizing {
    pub fn corner(&mut self, ui: &Ui, window: Rect) {
        let corner = Rect::from_min_max(window.max - Vec2::splat(18.0), window.max);
        let grip = ui
            .labelled(corner, "Resize the window", Sense::drag())
            .on_hover_cursor(egui::CursorIcon::ResizeNwSe);
        for reach in [6.0, 10.0, 14.0] {
            ui.painter().line_segment(
                [corner.max - vec2(reach, 3.0), corner.max - vec2(3.0, reach)],
                (1.0, theme::DIM),
            );
        }
        if let Some(pointer) = grip.interact_pointer_pos().filter(|_| grip.drag_delta() != Vec2::ZERO) {
            let size = (pointer.to_vec2() + Vec2::splat(8.0)).clamp(MIN_SIZE, MAX_SIZE);
            self.request_size(ui.ctx(), size);
        }
    }

    fn request_size(&mut self, context: &Context, size: Vec2) {
        context.send_viewport_cmd(ViewportCommand::InnerSize(size));
        self.wanted_size = Some(size.round());
        self.changed_at = Some(context.input(|input| input.time));
    }

    pub fn update(&mut self, context: &Context, size: Vec2, editor: &mut EditorState) {
        let (now, zoom) = (context.input(|input| input.time), context.zoom_factor());
        let (frame, size) = (size * zoom, size.round());
        if let Some((earlier_size, _)) = self.seen.filter(|(_, earlier)| *earlier != zoom) {
            let size = self.kept_size.take().unwrap_or(earlier_size);
            self.request_size(context, size);
        }
        let fitting = zoom_that_fits(frame, zoom);
        if self.seen.replace((size, zoom)).map_or(fitting < zoom, |seen| seen != (size, zoom)) {
            self.changed_at = Some(now);
        }
        if self.changed_at.take_if(|since| now - *since >= SETTLING_SECONDS).is_none() {
            self.changed_at.inspect(|_| context.request_repaint());
        } else if fitting < zoom {
            // The frame has shrunk, or the host or the screen keeps it from growing, so the page would be cut off.
            context.set_zoom_factor(fitting);
            self.kept_size = Some(frame / fitting);
        } else {
            // Ardour keeps a window at least as large as it opened, so the next one opens smaller.
            let size = self.wanted_size.take().map_or(size, |wanted| wanted.min(size));
            editor.user_files.update_preferences(&mut editor.session, |preferences| {
                preferences.size = Some(size.into());
                preferences.zoom = Some(zoom);
            });
        }
    }
}
