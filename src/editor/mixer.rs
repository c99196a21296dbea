//! The mixer page: a strip under each pad, and the reverb.

use egui::{Align2, Rect, Ui, vec2};

use super::widgets::{Area, Cut, Look};
use super::{EditorState, theme};
use crate::kit::{PART_COUNT, PARTS};

const MASTER: [(&str, &str); 8] = [
    ("reverb_level", "Level"),
    ("reverb_decay", "Decay"),
    ("reverb_size", "Size"),
    ("reverb_damping", "Damping"),
    ("reverb_predelay", "Pre-delay"),
    ("reverb_gate", "Gate"),
    ("reverb_gate_time", "Gate Time"),
    ("ceiling", "Ceiling"),
];

pub fn show(ui: &mut Ui, mut rect: Rect, editor: &mut EditorState) {
    let mut master = rect.cut_bottom(80.0);
    for (title, mut card, controls) in
        [("Output", master.cut_right(190.0), &MASTER[7..]), ("Reverb", master, &MASTER[..7])]
    {
        ui.panel(card);
        card = card.shrink2(vec2(12.0, 6.0));
        ui.caption(card.cut_left(70.0), Align2::LEFT_CENTER, title, theme::BODY, theme::ACCENT);
        for (index, (key, caption)) in controls.iter().enumerate() {
            editor.dial_for(
                ui,
                card.column(index, controls.len(), 12.0),
                &format!("master.{key}"),
                Look::Knob,
                Some(caption),
            );
        }
    }
    for (part, spec) in PARTS.iter().enumerate() {
        let id = |key: &str| format!("{}.{key}", spec.id);
        let mut strip = rect.column(part, PART_COUNT, 4.0);
        ui.panel(strip);
        strip = strip.shrink2(vec2(3.0, 6.0));
        let knob_height = (0.15 * strip.height()).clamp(58.0, 70.0);
        for (key, caption) in [("reverb_send", "Reverb"), ("cloud_send", "Cloud"), ("pan", "Pan")] {
            editor.dial_for(ui, strip.cut_top(knob_height), &id(key), Look::Knob, Some(caption));
            strip.min.y += 0.4 * (knob_height - 58.0);
        }
        for (key, caption) in [("output", "Out"), ("choke", "Choke")] {
            editor.dial_for(ui, strip.cut_bottom(19.0), &id(key), Look::Field, Some(caption));
            strip.max.y += 3.0;
        }
        ui.meter(
            Rect::from_min_max(strip.right_top() + vec2(-9.0, 0.0), strip.max - vec2(4.0, 16.0)),
            editor.activity.part_peaks[part],
            theme::colour(part),
        );
        editor.dial_for(ui, strip, &id("level"), Look::Fader, None);
    }
}
