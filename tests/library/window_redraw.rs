//! When the window draws its next frame.

use std::time::{Duration, Instant};

use egui::{Context, RawInput};

use crate::plugin::window::redraw::NextFrame;

const HOUR: Duration = Duration::from_secs(3_600);

/// Draws frames for as long as one is due at once, as the window does, and counts them.
fn draw(egui: &Context, next: &NextFrame, mut show: impl FnMut(&Context)) -> usize {
    let is_last = |_: &usize| {
        egui.run_ui(RawInput::default(), |ui| show(ui.ctx())).textures_delta.clear();
        !next.take_if_due(Instant::now())
    };
    (1..100).find(is_last).expect("the window never rests")
}

fn at_rest() -> (Context, NextFrame) {
    let egui = Context::default();
    let next = NextFrame::new(&egui);
    draw(&egui, &next, |_| ());
    (egui, next)
}

#[test]
fn a_frame_that_is_asked_for_during_a_frame_follows_it() {
    let (egui, next) = at_rest();
    let mut requests = 0..5;
    assert_eq!(draw(&egui, &next, |_| ()), 1);
    let frames = draw(&egui, &next, |egui| requests.next().into_iter().for_each(|_| egui.request_repaint()));
    assert!(frames > 5, "{frames}");
}

#[test]
fn the_window_rests_until_a_later_frame_is_due() {
    let (egui, next) = at_rest();
    let show =
        |egui: &Context| [3 * HOUR, HOUR].into_iter().for_each(|delay| egui.request_repaint_after(delay));
    assert_eq!(draw(&egui, &next, show), 1);
    assert!(!next.take_if_due(Instant::now() + HOUR / 2));
    assert!(next.take_if_due(Instant::now() + 2 * HOUR));
    assert!(!next.take_if_due(Instant::now() + 2 * HOUR));
}
