//! Making routes by hand: arming a source and turning knobs, and learning a controller.

use egui::{Rect, Ui};

use super::notice::Notice;
use super::session::Session;
use super::theme;
use super::widgets::{Icon, RectCut, RouteMarks, Widgets, param_title};
use crate::files::Error;
use crate::kit::{ParamIndex, Route, Source, catalog, macro_offset};
use crate::preset::PartNames;

/// Depths are kept to a thousandth, which reads well in a preset and lets a drag come back to 0.
const DEPTH_STEPS: f32 = 1_000.0;

#[derive(Clone, Copy, Default, PartialEq)]
pub enum RouteEditing {
    #[default]
    Off,
    /// Knobs set their depth for this source, and not their value.
    Armed(Source),
    /// The next controller to move gets a route to this control.
    Learning(ParamIndex),
}

pub fn set_route(session: &mut Session, route: Route) -> bool {
    let depth = (route.depth * DEPTH_STEPS).round() / DEPTH_STEPS;
    let outcome = session.sound.modulation.set(Route { depth, ..route }).map_err(Error::new);
    session.check(outcome).is_some()
}

/// What a knob shows of its routes, if it has any.
pub fn marks(session: &Session, param: ParamIndex) -> Option<RouteMarks> {
    let sound = &session.sound;
    let mut reach = None;
    for route in sound.modulation.routes_to(param) {
        let other_end = if route.source.is_bipolar() { -route.depth } else { 0.0 };
        let [min_offset, max_offset] = reach.unwrap_or([0.0; 2]);
        reach = Some([min_offset + route.depth.min(other_end), max_offset + route.depth.max(other_end)]);
    }
    let now =
        || session.monitor().offset(param) + macro_offset(sound.modulation.routes_to(param), &sound.patch);
    reach.map(|[min_offset, max_offset]| RouteMarks {
        reach: [min_offset, max_offset],
        now: now().clamp(min_offset, max_offset),
    })
}

impl RouteEditing {
    /// The source whose depth a knob sets. A source's own controls keep working while it is armed.
    pub fn source_for(self, param: ParamIndex) -> Option<Source> {
        let Self::Armed(source) = self else { return None };
        (!catalog().control(param).is_stepped() && !catalog().of_source(source).contains(&param))
            .then_some(source)
    }

    /// Shows the button that arms a source. A button without a text shows an arrow.
    pub fn arm_button(&mut self, ui: &Ui, rect: Rect, source: Source, text: &str) {
        let is_armed = *self == Self::Armed(source);
        let response = ui.toggle(rect, &format!("Arm {source}"), text, is_armed, theme::MODULATION);
        if text.is_empty() {
            Icon::Route.paint(
                ui.painter(),
                rect.center(),
                if is_armed { theme::BACKGROUND } else { theme::MODULATION },
            );
        }
        if response
            .on_hover_text(format!("Arm {source}, then turn any knob to set how far it is moved."))
            .clicked()
        {
            *self = if is_armed { Self::Off } else { Self::Armed(source) };
        }
    }

    /// The entries of a knob's menu.
    pub fn menu(&mut self, ui: &mut Ui, session: &mut Session, param: ParamIndex) {
        if !catalog().control(param).is_stepped() && ui.button("Learn a controller").clicked() {
            *self = Self::Learning(param);
        }
        let modulation = &mut session.sound.modulation;
        let mut is_clicked = |route: &&Route| {
            ui.button(format!("Remove the route from {}", modulation.name_of(route.source))).clicked()
        };
        if let Some(route) = modulation.routes_to(param).filter(|route| is_clicked(route)).last().copied() {
            modulation.routes.retain(|own| *own != route);
        }
    }

    /// Routes a controller to the control that is learning one. The control keeps its value, and the controller moves
    /// it from there to its farther end.
    pub fn learn_controller(&mut self, controller: Option<u8>, session: &mut Session, names: &PartNames) {
        let (Self::Learning(target), Some(number)) = (*self, controller) else { return };
        let param = &catalog().params[target];
        let source = Source::Controller(number);
        let position = param.control.position(session.sound.patch.get(target));
        session
            .sound
            .modulation
            .routes
            .retain(|route| route.target != target || !matches!(route.source, Source::Controller(_)));
        if set_route(
            session,
            Route { source, target, depth: if position <= 0.5 { 1.0 - position } else { -position } },
        ) {
            let title = param_title(&session.sound.patch, names, target);
            session.notice = Some(Notice::done(format!("{source} now moves {title}")));
        }
        *self = Self::Off;
    }

    /// Shows in the footer which source is armed or which control is learning, and returns whether there is such a
    /// hint.
    pub fn show_hint(&mut self, ui: &mut Ui, mut rect: Rect, session: &Session, names: &PartNames) -> bool {
        let (name, button, text) = match *self {
            Self::Off => return false,
            Self::Armed(source) => {
                let name = session.sound.modulation.name_of(source);
                (
                    "Disarm",
                    "Done",
                    format!(
                        "{name} is armed: turn any knob to set its depth, or double-click one to remove it."
                    ),
                )
            }
            Self::Learning(param) => (
                "Stop learning",
                "Cancel",
                format!("Move a controller for {}.", param_title(&session.sound.patch, names, param)),
            ),
        };
        if ui.push_button(rect.cut_left(64.0), name, button).clicked() {
            *self = Self::Off;
        }
        ui.text_line(rect, &text, theme::MODULATION);
        true
    }
}
