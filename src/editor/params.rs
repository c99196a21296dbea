//! Showing one of the sound's parameters, with its routes, its lane, its locks and its menu.

use egui::{Align2, Rect, Ui, pos2};

use super::state::EditorState;
use super::widgets::{ControlWidget, WidgetStyle, Widgets};
use super::{ardour, route_editing, theme};
use crate::kit::{ParamIndex, Route, catalog};
use crate::params::Control;

impl EditorState {
    /// Shows a parameter, under its control's name unless another `caption` is given.
    pub fn show_param(
        &mut self,
        ui: &mut Ui,
        rect: Rect,
        index: ParamIndex,
        style: WidgetStyle,
        caption: Option<&str>,
    ) {
        self.show_param_with_menu(ui, rect, index, style, caption, |_| {});
    }

    /// Shows a parameter as [`show_param`](Self::show_param) does, with more entries in its menu.
    pub fn show_param_with_menu(
        &mut self,
        ui: &mut Ui,
        rect: Rect,
        index: ParamIndex,
        style: WidgetStyle,
        caption: Option<&str>,
        entries: impl FnOnce(&mut Ui),
    ) {
        let param = &catalog().params[index];
        let sound = &self.session.sound;
        let part = catalog().locking_part(index);
        let track = part.map(|part| &self.shown_pattern().tracks[part]);
        let has_locks = track.is_some_and(|track| track.notes().any(|note| note.lock_on(index).is_some()));
        let (is_locking, lock) = (!self.notes_locked_by(index).is_empty(), self.shown_lock(index));
        let pitch = self.as_sample_pitch(index);
        let as_shown =
            |value: f32| pitch.map_or(value, |pitch| pitch.value_at(param.control.position(value)));
        let own = as_shown(sound.patch.get(index));
        let control = pitch.unwrap_or(Control { default: self.default_of(index), ..param.control });
        let caption = caption.unwrap_or(param.control.name);
        let pitch_caption = pitch.map(|_| caption.replace("Frequency", "Pitch").replace("Rate", "Transpose"));
        let names = if param.control.choices().is_some() { self.names.to_vec() } else { Vec::new() };
        let colour = param.part.map_or(theme::ACCENT, |part| self.colour(part));
        let widget = ControlWidget {
            // A reset takes a locked knob back to the part's own value.
            control: &Control { default: if is_locking { own } else { control.default }, ..control },
            name: &param.name,
            title: &self.title_of(index),
            caption: pitch_caption.as_deref().unwrap_or(caption),
            style,
            colour: if lock.is_some() { theme::LOCK } else { colour },
            has_lane: track.is_some_and(|track| track.lanes.iter().any(|lane| lane.param == index)),
            is_locked: lock.is_some(),
            marks: route_editing::marks(&self.session, index),
            needs: self.unused.get(index).map(|unused| unused.needs),
            remark: &if lock.is_some() {
                "It is locked on the chosen step.".to_owned()
            } else {
                self.remark_on(index)
            },
            part_names: &names,
        };
        let shown = lock.map_or(own, as_shown);
        let mut value = shown;
        let source = self.route_editing.source_for(index);
        let before = source.map(|source| sound.modulation.depth(source, index));
        let mut depth = before;
        let [mut wants_lane, mut clears_lock, mut clears_all_locks] = [false; 3];
        widget.show_modulated(ui, rect, &mut value, depth.as_mut(), |ui| {
            clears_lock = lock.is_some() && ui.button("Clear the lock").clicked();
            clears_all_locks = has_locks && ui.button("Clear its locks in this pattern").clicked();
            wants_lane = part.is_some()
                && ui.button(if widget.has_lane { "Show its lane" } else { "Add a lane" }).clicked();
            self.route_editing.menu(ui, &mut self.session, index);
            entries(ui);
        });
        // A drag may pass through the part's own value, and must not lose its lock there.
        let is_reset = value != shown && value == own && ui.ctx().dragged_id().is_none();
        if clears_lock || (is_reset && is_locking && !widget.has_lane) {
            self.unlock(index);
        } else if value != shown {
            let own_pitch = param.control.own_pitch.filter(|_| pitch.is_some());
            self.turn(index, own_pitch.map_or(value, |own| own * (value / 12.0).exp2()));
        }
        if let Some((source, depth)) = source.zip(depth).filter(|_| depth != before) {
            route_editing::set_route(&mut self.session, Route { source, target: index, depth });
        }
        if let Some(part) = part.filter(|_| clears_all_locks) {
            let notes = self.pattern_mut().tracks[part].steps.iter_mut().flatten();
            notes.for_each(|note| note.unlock(|own| own == index));
        }
        if let Some(part) = part.filter(|_| wants_lane) {
            self.show_lane(part, index);
        }
        if has_locks && style != WidgetStyle::Field {
            let left = rect.min.x.max(rect.center().x - 0.5 * rect.height());
            ui.painter().circle_filled(pos2(left + 6.0, rect.min.y + 19.0), 2.5, theme::LOCK);
        }
        if let Some(number) = self.knob_number(index) {
            // The mark stays by its knob, however wide the knob's place is.
            let right = rect.max.x.min(rect.center().x + 0.5 * rect.height() + 6.0);
            let place = rect.with_min_y(rect.min.y + 14.0).with_max_x(right);
            ui.caption(place, Align2::RIGHT_TOP, &format!("K{number}"), theme::TINY, theme::DIM);
        }
    }

    /// Returns a control in semitones, while it transposes a sample.
    fn as_sample_pitch(&self, index: ParamIndex) -> Option<Control> {
        let (param, patch) = (&catalog().params[index], &self.session.sound.patch);
        let control = param.control.in_semitones()?;
        patch.family(param.part?).sample_pitches(patch).contains(&index).then_some(control)
    }

    /// Returns the value that a reset gives. A visiting family's strip goes back to how it is at home.
    fn default_of(&self, index: ParamIndex) -> f32 {
        let (own, usual) = (self.session.sound.patch.default_of(index), catalog().control(index).default);
        if own == usual { self.session.default_sound.patch.get(index) } else { own }
    }

    /// Returns the number of the knob by which the host turns a visiting control.
    fn knob_number(&self, index: ParamIndex) -> Option<usize> {
        let mut knobs = self.session.sound.patch.knobs(catalog().params[index].part?);
        knobs.position(|(_, target)| target == index).map(|position| position + 1)
    }

    /// Returns what the help should say about automating a control, if anything.
    fn remark_on(&self, index: ParamIndex) -> String {
        let host_param = self.session.sound.patch.host_param(index);
        let how = match host_param {
            Some(own) if own == index => None,
            Some(knob) => Some(format!("The host automates it as {}.", catalog().params[knob].name)),
            None if catalog().control(index).is_stepped() => None,
            None => Some("To automate it, route a macro to it.".to_owned()),
        };
        let in_ardour = host_param.and_then(ardour::remark_on).filter(|_| self.session.is_in_ardour());
        Vec::from_iter(how.as_deref().into_iter().chain(in_ardour)).join("\n")
    }
}
