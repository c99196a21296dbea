//! The modulation page: the sources on the left, and the list of routes on the right.

mod cards;
mod routes;

use egui::{Rect, Ui};

use super::state::{DialogRequest, EditorState};
use super::theme::{self, GAP};
use super::widgets::{ControlWidget, RectCut, WidgetStyle, Widgets};
use crate::kit::{CONTROLLERS, ENVELOPES, Globals, LFOS, Source, catalog};
use crate::params::Control;

const CONTROLLER: Control = Control::whole("CC", [0, CONTROLLERS as u32 - 1], 2)
    .help("The controller that the button beside it arms.");

pub struct ModulationPage {
    controller: f32,
}

impl Default for ModulationPage {
    fn default() -> Self {
        Self { controller: CONTROLLER.default }
    }
}

impl ModulationPage {
    pub fn show(&mut self, ui: &mut Ui, bar: Rect, mut rect: Rect, editor: &mut EditorState) {
        show_playing(ui, bar, editor);
        routes::show(ui, rect.cut_right((0.3 * rect.width()).max(310.0)), editor);
        self.show_other_sources(ui, rect.cut_bottom(36.0), editor);
        let cell = |index: usize| rect.row(index / 2, (LFOS + ENVELOPES) / 2, GAP).column(index % 2, 2, GAP);
        (0..LFOS).for_each(|index| cards::lfo(ui, cell(index), index, editor));
        (0..ENVELOPES).for_each(|index| cards::envelope(ui, cell(LFOS + index), index, editor));
    }

    fn show_other_sources(&mut self, ui: &mut Ui, mut rect: Rect, editor: &mut EditorState) {
        ui.panel(rect);
        rect = rect.shrink(GAP);
        let mut last = rect.cut_right(100.0);
        editor.route_editing.arm_button(
            ui,
            last.cut_left(24.0),
            Source::Controller(self.controller as u8),
            "",
        );
        ControlWidget::field(&CONTROLLER, "Controller Number", theme::MODULATION).show(
            ui,
            last,
            &mut self.controller,
        );
        let sources = Source::OF_NOTE.into_iter().chain([Source::MOD_WHEEL]);
        for (index, source) in sources.clone().enumerate() {
            let place = rect.column(index, sources.clone().count(), GAP);
            // The mod wheel is CC 1 too, so its two buttons need ids of their own.
            let ui = &ui.new_child(egui::UiBuilder::new().id_salt(index).max_rect(place));
            editor.route_editing.arm_button(ui, place, source, &source.to_string());
        }
    }
}

/// The switch for MPE, and the tuning.
fn show_playing(ui: &mut Ui, mut bar: Rect, editor: &mut EditorState) {
    let tuning = &mut editor.session.sound.tuning;
    let name = tuning
        .as_ref()
        .map_or("Equal temperament", |own| if own.name.is_empty() { "Unnamed" } else { &own.name });
    let text = format!("Tuning: {name}");
    ui.menu(bar.cut_right(310.0), "Tuning", &text, |ui| {
        if ui.button("Load a Scala file…").clicked() {
            editor.dialog = Some(DialogRequest::Tuning);
        }
        if ui.button("Equal temperament").clicked() {
            *tuning = None;
        }
    });
    editor.show_param(ui, bar.cut_right(56.0), catalog().globals[Globals::mpe], WidgetStyle::Field, None);
}
