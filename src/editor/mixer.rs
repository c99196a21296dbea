//! The mixer page: a strip under each pad, and the reverb.

use egui::{Align2, Rect, Ui, vec2};

use super::state::EditorState;
use super::theme;
use super::widgets::{RectCut, WidgetStyle, Widgets};
use crate::kit::{PART_COUNT, Routing, SendLevels, StripSettings, catalog};
use crate::params::Group;

pub fn show(ui: &mut Ui, mut rect: Rect, editor: &mut EditorState) {
    let mut master = rect.cut_bottom(80.0);
    for (group, mut card) in [(Group::Output, master.cut_right(190.0)), (Group::Reverb, master)] {
        ui.panel(card);
        card = card.shrink2(vec2(12.0, 6.0));
        ui.caption(card.cut_left(70.0), Align2::LEFT_CENTER, group.title(), theme::BODY, theme::ACCENT);
        let params =
            catalog().master.params.iter().copied().filter(|&param| catalog().control(param).group == group);
        for (index, param) in params.clone().enumerate() {
            let cell = card.column(index, params.clone().count(), 12.0);
            editor.show_param(ui, cell, param, WidgetStyle::Knob, Some(catalog().control(param).caption()));
        }
    }
    for (part, params) in catalog().parts.iter().enumerate() {
        let mut strip = rect.column(part, PART_COUNT, 4.0);
        ui.panel(strip);
        strip = strip.shrink2(vec2(3.0, 6.0));
        let knob_height = (0.15 * strip.height()).clamp(58.0, 70.0);
        for (param, caption) in [
            (params.sends[SendLevels::reverb_send], "Reverb"),
            (params.sends[SendLevels::cloud_send], "Cloud"),
            (params.strip[StripSettings::pan], "Pan"),
        ] {
            editor.show_param(ui, strip.cut_top(knob_height), param, WidgetStyle::Knob, Some(caption));
            strip.min.y += 0.4 * (knob_height - 58.0);
        }
        for (field, caption) in [(Routing::output, "Out"), (Routing::choke, "Choke")] {
            editor.show_param(
                ui,
                strip.cut_bottom(19.0),
                params.routing[field],
                WidgetStyle::Field,
                Some(caption),
            );
            strip.max.y += 3.0;
        }
        ui.meter(
            Rect::from_min_max(strip.right_top() + vec2(-9.0, 0.0), strip.max - vec2(4.0, 16.0)),
            editor.activity.part_peaks[part],
            theme::colour(part),
        );
        editor.show_param(ui, strip, params.strip[StripSettings::level], WidgetStyle::Fader, None);
    }
}
