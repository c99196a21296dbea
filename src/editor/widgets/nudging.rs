//! A run of wheel notches or key presses on one widget, which is one gesture.

use egui::{Context, Id, Key, Rect, Response};

/// A longer pause ends the gesture.
const PAUSE_SECONDS: f64 = 0.6;

#[derive(Clone, Copy)]
pub struct Nudging {
    widget: Id,
    /// The area that the pointer must stay in, if the gesture is the wheel's.
    area: Option<Rect>,
    time: f64,
}

fn id() -> Id {
    Id::unique("nudging")
}

impl Nudging {
    /// Records a notch or a press, which begins or prolongs the gesture.
    pub fn record(response: &Response) {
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

    /// Ends the gesture if it is over, and returns whether it has just ended. That must be known before the widgets
    /// run, so that what the user does next is a gesture of its own.
    pub fn end_if_over(context: &Context) -> bool {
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
