//! A run of wheel notches or key presses on one widget, which is one gesture.

use egui::{Context, Id, Key, Rect, Response};

/// A longer pause ends it.
const PAUSE_SECONDS: f64 = 0.6;

#[derive(Clone, Copy)]
pub struct Nudging {
    widget: Id,
    /// For the wheel, where the pointer must stay.
    area: Option<Rect>,
    time: f64,
}

fn id() -> Id {
    Id::unique("nudging")
}

impl Nudging {
    /// Call this at each notch or press.
    pub fn note(response: &Response) {
        let area = (!response.has_focus() && response.hovered()).then_some(response.rect);
        let nudging = Self { widget: response.id, area, time: response.ctx.input(|input| input.time) };
        response.ctx.data_mut(|data| data.insert_temp(id(), nudging));
    }

    pub fn is_under_way(context: &Context) -> bool {
        let is_under_way = context.data(|data| data.get_temp::<Self>(id())).is_some();
        if is_under_way {
            context.request_repaint();
        }
        is_under_way
    }

    /// Call this before the widgets, so that what the user does next is a gesture of its own.
    pub fn take_if_over(context: &Context) -> bool {
        let Some(nudging) = context.data(|data| data.get_temp::<Self>(id())) else { return false };
        let has_focus = context.memory(|memory| memory.has_focus(nudging.widget));
        let is_over = context.input(|input| {
            let has_left = nudging
                .area
                .map_or(!has_focus, |area| !input.pointer.latest_pos().is_some_and(|at| area.contains(at)));
            has_left
                || input.pointer.any_pressed()
                || input.key_pressed(Key::Enter)
                || input.time - nudging.time > PAUSE_SECONDS
        });
        if is_over {
            context.data_mut(|data| data.remove::<Self>(id()));
        }
        is_over
    }
}
