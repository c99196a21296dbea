//! The catalog as host parameters.
//!
//! The framework holds only each control's position, from 0 to 1 (or its step), and the control's
//! own scale turns that into a value.

use std::sync::Arc;
use std::sync::atomic::Ordering;

use nice_plug::prelude::{
    FloatParam, FloatRange, IntParam, IntRange, Param as _, ParamPtr, RemoteControlsPage,
};

use super::mailbox::Mailbox;
use crate::kit::{PART_COUNT, Param, ParamIndex, Patch, catalog};
use crate::params::{Control, Role};
use crate::threads::RepaintFlag;

/// Some hosts list every step of a stepped parameter, so a parameter with more steps is offered as continuous.
const MAX_STEPS: f32 = 1_000.0;

enum HostParam {
    Continuous(FloatParam),
    Stepped(IntParam),
}

impl HostParam {
    fn new(index: ParamIndex, param: &'static Param, default: f32, mailbox: &Arc<Mailbox>) -> Self {
        let control = &param.control;
        let mailbox = Arc::clone(mailbox);
        if !control.is_stepped() || control.max - control.min > MAX_STEPS {
            // A knob shows and reads the values of the control that it turns.
            let links = Arc::clone(&mailbox);
            let shown = move || catalog().control(links.target(index));
            let read = shown.clone();
            let continuous = FloatParam::new(
                param.host_name(),
                control.position(default),
                FloatRange::Linear { min: 0.0, max: 1.0 },
            )
            .with_value_to_string(Arc::new(move |position| shown().display(shown().value_at(position))))
            .with_string_to_value(Arc::new(move |text| Some(read().position(read().parse_typed(text)?))))
            .with_callback(Arc::new(move |position| mailbox.post(index, position)));
            return Self::Continuous(continuous);
        }
        let range = IntRange::Linear { min: control.min as i32, max: control.max as i32 };
        let stepped = IntParam::new(param.host_name(), default as i32, range)
            .with_value_to_string(Arc::new(|step| control.display(step as f32)))
            .with_string_to_value(Arc::new(|text| Some(control.parse_typed(text)? as i32)))
            .with_callback(Arc::new(move |step| mailbox.post(index, control.position(step as f32))));
        Self::Stepped(if control.automatable { stepped } else { stepped.non_automatable() })
    }

    fn unmodulated_position(&self, control: &Control) -> f32 {
        match self {
            Self::Continuous(param) => param.unmodulated_plain_value(),
            Self::Stepped(param) => control.position(param.unmodulated_plain_value() as f32),
        }
    }

    fn modulated_position(&self, control: &Control) -> f32 {
        match self {
            Self::Continuous(param) => param.modulated_plain_value(),
            Self::Stepped(param) => control.position(param.modulated_plain_value() as f32),
        }
    }
}

pub struct HostParams {
    /// The framework's parameters, in the order of the host table.
    params: Box<[HostParam]>,
    mailbox: Arc<Mailbox>,
}

impl HostParams {
    pub fn new(defaults: &Patch, repaint: RepaintFlag) -> Self {
        let params = catalog().host_params();
        let mailbox = Arc::new(Mailbox::new(defaults, repaint));
        Self {
            params: params
                .iter()
                .enumerate()
                .map(|(index, param)| HostParam::new(index, param, defaults.get(index), &mailbox))
                .collect(),
            mailbox,
        }
    }

    /// The values as they sound, with any modulation.
    pub fn playing_patch(&self) -> Patch {
        Patch::from_fn(|param| self.mailbox.value(param))
    }

    /// Returns one parameter's value as it sounds. The audio thread may call this method.
    pub fn playing_value(&self, param: ParamIndex) -> f32 {
        self.mailbox.value(param)
    }

    /// The values as the user set them.
    pub fn saved_patch(&self) -> Patch {
        let position_of = |own: ParamIndex| self.params[own].unmodulated_position(catalog().control(own));
        Patch::from_fn(|param| self.mailbox.value_by(param, position_of))
    }

    /// Removes and returns the changes since the last call. The audio thread may call this method.
    pub fn take_changes(&self) -> impl Iterator<Item = (ParamIndex, f32)> {
        self.mailbox.take_changes()
    }

    /// Gives the engine the pattern again. Nothing passes on a value that has not changed, but a key may have picked
    /// another pattern since. The audio thread may call this method.
    pub fn repeat_pattern(&self) {
        self.mailbox.mark_changed(pattern_param());
    }

    pub fn has_changes(&self) -> bool {
        self.mailbox.has_changes()
    }

    /// Sets plain values, which the audio thread gets together. Only one thread at a time may set them. Returns the
    /// controls that a knob has begun to turn, with their values.
    pub fn set_all(&self, values: &[(ParamIndex, f32)]) -> Vec<(ParamIndex, f32)> {
        self.mailbox.loading.store(true, Ordering::Release);
        let picks_model = |&(param, _): &(ParamIndex, f32)| {
            matches!(catalog().control(param).role, Role::Family | Role::Model)
        };
        let connected = if values.iter().any(picks_model) { self.connect_knobs(values) } else { Vec::new() };
        for &(param, value) in connected.iter().chain(values) {
            let is_new = self.mailbox.load(param, value);
            if let Some((own, normalized)) = self.normalized(param, value) {
                self.set_normalized(own, normalized);
                // The value may be new even where the position is not.
                self.mailbox.post(own, self.params[own].modulated_position(catalog().control(own)));
            } else if is_new {
                self.mailbox.mark_changed(param);
            }
        }
        self.mailbox.loading.store(false, Ordering::Release);
        connected
    }

    /// Connects the knobs to the models that the parts will play with some new values.
    fn connect_knobs(&self, values: &[(ParamIndex, f32)]) -> Vec<(ParamIndex, f32)> {
        let mut patch = self.saved_patch();
        values.iter().for_each(|&(param, value)| _ = patch.set(param, value));
        let knobs = (0..PART_COUNT).flat_map(|part| catalog().parts[part].knobs.params.iter().copied());
        let wanted = knobs.map(|knob| (knob, patch.knob_target(knob).unwrap_or(knob)));
        let moved = Vec::from_iter(wanted.filter(|&(knob, target)| self.mailbox.target(knob) != target));
        // One knob may take over the control of another, so all let go first.
        for &(knob, _) in &moved {
            let earlier = self.mailbox.target(knob);
            self.mailbox.load(earlier, patch.get(earlier));
            self.mailbox.connect(knob, knob);
            self.mailbox.mark_changed(earlier);
        }
        moved.iter().for_each(|&(knob, target)| self.mailbox.connect(knob, target));
        moved.into_iter().map(|(_, target)| (target, patch.get(target))).collect()
    }

    /// Returns the host's parameter for a control, if it has one, and a plain value as hosts have it, from 0 to 1.
    pub fn normalized(&self, param: ParamIndex, value: f32) -> Option<(ParamIndex, f32)> {
        let own = self.mailbox.host_param(param)?;
        Some(match &self.params[own] {
            HostParam::Continuous(_) => (own, catalog().control(param).position(value)),
            HostParam::Stepped(stepped) => (own, stepped.preview_normalized(value as i32)),
        })
    }

    /// CLAP hosts have a stepped parameter as the number of its step.
    pub fn clap_value(&self, index: ParamIndex, normalized: f32) -> f64 {
        match &self.params[index] {
            HostParam::Continuous(_) => normalized.into(),
            HostParam::Stepped(param) => {
                (f64::from(normalized) * param.step_count().unwrap_or(1) as f64).round()
            }
        }
    }

    /// Returns whether the keys or the outputs may have new names since the last call. The audio thread may call this method.
    pub fn take_names_moved(&self) -> bool {
        self.mailbox.names_moved.swap(false, Ordering::Relaxed)
    }

    pub fn add_to_page(&self, index: ParamIndex, page: &mut impl RemoteControlsPage) {
        match &self.params[index] {
            HostParam::Continuous(param) => page.add_param(param),
            HostParam::Stepped(param) => page.add_param(param),
        }
    }

    pub fn pointer(&self, index: ParamIndex) -> ParamPtr {
        match &self.params[index] {
            HostParam::Continuous(param) => param.as_ptr(),
            HostParam::Stepped(param) => param.as_ptr(),
        }
    }
}

pub fn pattern_param() -> ParamIndex {
    catalog().sequencer[crate::sequencer::Settings::pattern]
}
