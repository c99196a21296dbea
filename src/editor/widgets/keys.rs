//! What the arrow keys and the wheel have asked of a widget in this frame.

use egui::{Event, EventFilter, Key, MouseWheelUnit, Response, Vec2, vec2};

/// Returns the presses to the right and upwards, less those the other way. Unless the widget `uses_sideways`, Left and
/// Right move the focus.
pub fn arrow_presses(response: &Response, uses_sideways: bool) -> Vec2 {
    if !response.has_focus() {
        return Vec2::ZERO;
    }
    let filter =
        EventFilter { vertical_arrows: true, horizontal_arrows: uses_sideways, ..EventFilter::default() };
    response.ctx.memory_mut(|memory| memory.set_focus_lock_filter(response.id, filter));
    response.ctx.input(|input| {
        let balance = |more: Key, less: Key| input.num_presses(more) as f32 - input.num_presses(less) as f32;
        let across = if uses_sideways { balance(Key::ArrowRight, Key::ArrowLeft) } else { 0.0 };
        vec2(across, balance(Key::ArrowUp, Key::ArrowDown) + 5.0 * balance(Key::PageUp, Key::PageDown))
    })
}

/// Returns the wheel's notches over a widget, and keeps them from whatever would scroll behind it.
pub fn wheel_notches(response: &Response) -> f32 {
    if !response.hovered() {
        return 0.0;
    }
    response.ctx.input_mut(|input| {
        input.smooth_scroll_delta = Vec2::ZERO;
        let notches = |event: &Event| match event {
            Event::MouseWheel { unit: MouseWheelUnit::Point, delta, .. } => (delta.x + delta.y) / 20.0,
            Event::MouseWheel { delta, .. } => delta.x + delta.y,
            _ => 0.0,
        };
        input.events.iter().map(notches).sum()
    })
}
