//! The mixer page: a strip under each pad, and the effects of the master section.

use egui::{Align2, Rect, Ui, vec2};

use super::state::EditorState;
use super::theme;
use super::widgets::{RectCut, WidgetStyle, Widgets};
use crate::kit::{
    BusSettings, PART_COUNT, ParamIndex, PartParams, Routing, Section, SendLevels, StripSettings, catalog,
};
use crate::params::Group;

/// The effects of the master section. Only Squall FX has the last.
const EFFECTS: [Group; 7] =
    [Group::Reverb, Group::Gated, Group::Delay, Group::Duck, Group::Compressor, Group::Output, Group::Input];
/// The length of the compressor's meter.
const METER_DB: f32 = 20.0;

/// What the strips show above their faders.
#[derive(Clone, Copy, Default, PartialEq)]
enum StripView {
    #[default]
    Sends,
    Equaliser,
    Effects,
    Outputs,
    Midi,
}

impl StripView {
    const ALL: [(Self, &str); 5] = [
        (Self::Sends, "Sends"),
        (Self::Equaliser, "EQ"),
        (Self::Effects, "Crush and duck"),
        (Self::Outputs, "Pan and outputs"),
        (Self::Midi, "Keys and voices"),
    ];

    fn knobs(self, part: &PartParams) -> Vec<(ParamIndex, &'static str)> {
        let bus = |field| (part.bus[field], catalog().control(part.bus[field]).caption());
        match self {
            Self::Sends => vec![
                (part.sends[SendLevels::reverb_send], "Reverb"),
                (part.sends[SendLevels::gated_send], "Gated"),
                (part.sends[SendLevels::delay_send], "Delay"),
                (part.sends[SendLevels::cloud_send], "Cloud"),
            ],
            Self::Equaliser => [
                BusSettings::eq_high,
                BusSettings::eq_mid,
                BusSettings::eq_mid_frequency,
                BusSettings::eq_low,
            ]
            .map(bus)
            .into(),
            Self::Effects => {
                [BusSettings::crush, BusSettings::crush_balance, BusSettings::duck].map(bus).into()
            }
            Self::Outputs => {
                vec![(part.strip[StripSettings::pan], "Pan"), (part.routing[Routing::output], "Output")]
            }
            Self::Midi => vec![
                (part.routing[Routing::key], "Key"),
                (part.routing[Routing::channel], "Channel"),
                (part.routing[Routing::polyphony], "Polyphony"),
                (part.routing[Routing::choke], "Choke"),
            ],
        }
    }
}

#[derive(Default)]
pub struct MixerPage {
    view: StripView,
    /// An index into [`EFFECTS`].
    effect: usize,
}

impl MixerPage {
    pub fn show(&mut self, ui: &mut Ui, mut bar: Rect, mut rect: Rect, editor: &mut EditorState) {
        for (view, name) in StripView::ALL.into_iter().rev() {
            if ui
                .toggle(bar.cut_right(112.0), &format!("Show {name}"), name, self.view == view, theme::ACCENT)
                .clicked()
            {
                self.view = view;
            }
        }
        self.show_master(ui, rect.cut_bottom(80.0), editor);
        for part in &catalog().parts {
            self.show_strip(ui, rect.column(part.index, PART_COUNT, 4.0), part, editor);
        }
    }

    fn show_strip(&self, ui: &mut Ui, mut strip: Rect, part: &PartParams, editor: &mut EditorState) {
        ui.panel(strip);
        strip = strip.shrink2(vec2(3.0, 6.0));
        let name = &editor.names[part.index];
        ui.caption(strip.cut_top(12.0), Align2::CENTER_CENTER, name, theme::SMALL, editor.colour(part.index));
        let knob_height = (0.14 * strip.height()).clamp(56.0, 70.0);
        for (param, caption) in self.view.knobs(part) {
            editor.show_param(ui, strip.cut_top(knob_height), param, WidgetStyle::Knob, Some(caption));
            strip.min.y += 0.4 * (knob_height - 60.0);
        }
        ui.meter(
            Rect::from_min_max(strip.right_top() + vec2(-9.0, 0.0), strip.max - vec2(4.0, 16.0)),
            editor.activity.part_peaks[part.index],
            editor.colour(part.index),
        );
        editor.show_param(ui, strip, part.strip[StripSettings::level], WidgetStyle::Fader, None);
    }

    fn show_master(&mut self, ui: &mut Ui, mut card: Rect, editor: &mut EditorState) {
        ui.panel(card);
        card = card.shrink(6.0);
        let count = EFFECTS.len() - usize::from(!editor.session.is_effect());
        let tabs = card.cut_left(82.0 * count.div_ceil(3) as f32);
        for (index, group) in EFFECTS.into_iter().enumerate().take(count) {
            let (place, title) =
                (tabs.column(index / 3, count.div_ceil(3), 4.0).row(index % 3, 3, 4.0), group.title());
            if ui
                .toggle(place, &format!("Show {title}"), title, self.effect == index, theme::ACCENT)
                .clicked()
            {
                self.effect = index;
            }
        }
        reduction_meter(ui, card.cut_right(96.0), editor.activity.reduction_db);
        let is_shown = |&param: &ParamIndex| {
            [Section::MASTER, Section::INPUT].contains(&catalog().params[param].section)
                && catalog().control(param).group == EFFECTS[self.effect]
                && editor.unused.get(param).is_none_or(|unused| !unused.is_for_other_choice)
        };
        let params: Vec<_> = catalog().global_params.iter().copied().filter(is_shown).collect();
        for (index, &param) in params.iter().enumerate() {
            let cell = card.column(index, params.len().max(7), 8.0);
            editor.show_param(ui, cell, param, WidgetStyle::Knob, Some(catalog().control(param).caption()));
        }
    }
}

fn reduction_meter(ui: &mut Ui, mut rect: Rect, reduction_db: f32) {
    ui.caption(rect.cut_top(12.0), Align2::CENTER_CENTER, "Gain reduction", theme::SMALL, theme::DIM);
    let text = format!("{reduction_db:.1} dB");
    ui.caption(rect.cut_bottom(14.0), Align2::CENTER_CENTER, &text, theme::SMALL, theme::TEXT);
    let bar = Rect::from_center_size(rect.center(), vec2(rect.width() - 8.0, 10.0));
    ui.painter().rect_filled(bar, 1.0, theme::BACKGROUND);
    ui.painter().rect_filled(
        bar.with_min_x(bar.max.x - (reduction_db / METER_DB).min(1.0) * bar.width()),
        1.0,
        theme::ACCENT,
    );
    ui.labelled(bar, &format!("Gain reduction {text}"), egui::Sense::hover());
}
