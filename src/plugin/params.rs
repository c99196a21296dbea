//! The catalog as host parameters.
//!
//! The framework holds only each control's position, from 0 to 1 (or its step), and the control's
//! own scale turns that into a value.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering};

use nice_plug::plugin::ParamValue;
use nice_plug::prelude::{
    AtomicF32, FloatParam, FloatRange, IntParam, IntRange, Param as _, ParamPtr, ParamSetter, PluginState,
    RemoteControlsPage,
};

use crate::engine::{Layout, Param, ParamIndex, Patch, catalog};
use crate::params::Control;

/// Some hosts list every step of a stepped parameter, so one with more is offered as continuous.
const MOST_STEPS: f32 = 1_000.0;

/// What the audio thread reads. Any thread may write it.
struct Mailbox {
    /// The last finite position from the host, with any modulation.
    positions: Box<[AtomicF32]>,
    /// The values last loaded or edited. A position cannot hold 44 Hz exactly, so for as long as a
    /// parameter stays where it was loaded, its value comes from here.
    loaded: Box<[AtomicF32]>,
    /// A bit for each parameter that the engine has yet to hear of.
    changed: Box<[AtomicU64]>,
    /// Set by the editor, until the framework has the value too. That may wait for audio to run.
    unconfirmed: Box<[AtomicBool]>,
    /// Holds changes back while a state is half in.
    loading: AtomicBool,
    /// Whether the keys may have new names.
    keys_moved: AtomicBool,
}

impl Mailbox {
    fn post(&self, param: ParamIndex, position: f32) {
        if position.is_finite() {
            if self.positions[param].swap(position, Ordering::Relaxed) != position
                && Layout::depends_on(param)
            {
                self.keys_moved.store(true, Ordering::Relaxed);
            }
            self.changed[param / 64].fetch_or(1 << (param % 64), Ordering::Release);
        }
    }

    fn confirm(&self, param: ParamIndex, position: f32) {
        self.unconfirmed[param].store(false, Ordering::Relaxed);
        self.post(param, position);
    }

    fn value_at(&self, param: ParamIndex, position: f32) -> f32 {
        let control = &catalog().params[param].control;
        let loaded = self.loaded[param].load(Ordering::Relaxed);
        if control.position(loaded) == position { loaded } else { control.value_at(position) }
    }

    fn value(&self, param: ParamIndex) -> f32 {
        self.value_at(param, self.positions[param].load(Ordering::Relaxed))
    }
}

enum HostParam {
    Continuous(FloatParam),
    Stepped(IntParam),
}

impl HostParam {
    fn new(index: ParamIndex, param: &'static Param, mailbox: &Arc<Mailbox>) -> Self {
        let (control, mailbox) = (&param.control, Arc::clone(mailbox));
        if !control.is_stepped() || control.max - control.min > MOST_STEPS {
            let continuous = FloatParam::new(
                &param.name,
                control.position(control.default),
                FloatRange::Linear { min: 0.0, max: 1.0 },
            )
            .with_value_to_string(Arc::new(|position| control.display(control.value_at(position))))
            .with_string_to_value(Arc::new(|text| Some(control.position(control.parse_typed(text)?))))
            .with_callback(Arc::new(move |position| mailbox.confirm(index, position)));
            return Self::Continuous(continuous);
        }
        let range = IntRange::Linear { min: control.min as i32, max: control.max as i32 };
        let stepped = IntParam::new(&param.name, control.default as i32, range)
            .with_value_to_string(Arc::new(|step| control.display(step as f32)))
            .with_string_to_value(Arc::new(|text| Some(control.parse_typed(text)? as i32)))
            .with_callback(Arc::new(move |step| mailbox.confirm(index, control.position(step as f32))));
        Self::Stepped(if control.automatable { stepped } else { stepped.non_automatable() })
    }

    fn unmodulated_position(&self, control: &Control) -> f32 {
        match self {
            Self::Continuous(param) => param.unmodulated_plain_value(),
            Self::Stepped(param) => control.position(param.unmodulated_plain_value() as f32),
        }
    }

    fn framework_value(&self, control: &Control, value: f32) -> ParamValue {
        match self {
            Self::Continuous(_) => ParamValue::F32(control.position(value)),
            Self::Stepped(_) => ParamValue::I32(value as i32),
        }
    }
}

#[derive(Clone, Copy)]
pub enum Gesture {
    Begin,
    Set(f32),
    End,
}

impl Gesture {
    fn perform<P: nice_plug::prelude::Param>(
        self,
        setter: &ParamSetter,
        param: &P,
        plain: impl Fn(f32) -> P::Plain,
    ) {
        match self {
            Self::Begin => setter.begin_set_parameter(param),
            Self::Set(value) => setter.set_parameter(param, plain(value)),
            Self::End => setter.end_set_parameter(param),
        }
    }
}

pub struct HostParams {
    /// In the catalog's order.
    params: Box<[HostParam]>,
    mailbox: Arc<Mailbox>,
}

impl Default for HostParams {
    fn default() -> Self {
        let params = &catalog().params;
        let controls = params.iter().map(|param| &param.control);
        let mailbox = Arc::new(Mailbox {
            positions: controls.clone().map(|control| control.position(control.default).into()).collect(),
            loaded: controls.map(|control| control.default.into()).collect(),
            changed: (0..params.len().div_ceil(64)).map(|_| 0.into()).collect(),
            unconfirmed: params.iter().map(|_| false.into()).collect(),
            loading: false.into(),
            keys_moved: false.into(),
        });
        Self {
            params: params
                .iter()
                .enumerate()
                .map(|(index, param)| HostParam::new(index, param, &mailbox))
                .collect(),
            mailbox,
        }
    }
}

impl HostParams {
    /// The values as they sound, with any modulation.
    pub fn playing_patch(&self) -> Patch {
        let mut patch = Patch::default();
        for param in 0..self.params.len() {
            patch.set(param, self.mailbox.value(param));
        }
        patch
    }

    /// The values as the user set them.
    pub fn saved_patch(&self) -> Patch {
        let mut patch = self.playing_patch();
        for (index, (host_param, param)) in self.params.iter().zip(&catalog().params).enumerate() {
            if !self.mailbox.unconfirmed[index].load(Ordering::Relaxed) {
                patch.set(
                    index,
                    self.mailbox.value_at(index, host_param.unmodulated_position(&param.control)),
                );
            }
        }
        patch
    }

    /// The parameters that have changed since the last call. Safe on the audio thread.
    pub fn take_changes(&self) -> impl Iterator<Item = (ParamIndex, f32)> {
        let mailbox = &*self.mailbox;
        let words = if mailbox.loading.load(Ordering::Acquire) { &[] } else { &*mailbox.changed };
        words.iter().enumerate().filter(|(_, word)| word.load(Ordering::Relaxed) != 0).flat_map(
            move |(index, word)| {
                let bits = word.swap(0, Ordering::Acquire);
                (0..64)
                    .filter(move |bit| bits & (1 << bit) != 0)
                    .map(move |bit| 64 * index + bit)
                    .map(|param| (param, mailbox.value(param)))
            },
        )
    }

    /// Replaces every value. `tell_framework` must apply the state that it is given.
    pub fn load(&self, patch: &Patch, tell_framework: impl FnOnce(PluginState) -> bool) -> bool {
        let mailbox = &self.mailbox;
        mailbox.loading.store(true, Ordering::Release);
        let mut state =
            PluginState { version: String::new(), params: Default::default(), fields: Default::default() };
        for (index, (host_param, param)) in self.params.iter().zip(&catalog().params).enumerate() {
            mailbox.loaded[index].store(patch.get(index), Ordering::Relaxed);
            // The value may be new even where the position is not.
            mailbox.confirm(index, param.control.position(patch.get(index)));
            state
                .params
                .insert(param.id.clone(), host_param.framework_value(&param.control, patch.get(index)));
        }
        let is_loaded = tell_framework(state);
        mailbox.loading.store(false, Ordering::Release);
        is_loaded
    }

    /// Tells the host of an edit. The value is heard and saved at once, whenever the host answers.
    pub fn perform(&self, setter: &ParamSetter, index: ParamIndex, gesture: Gesture) {
        let control = &catalog().params[index].control;
        if let Gesture::Set(value) = gesture {
            self.mailbox.loaded[index].store(value, Ordering::Relaxed);
            self.mailbox.post(index, control.position(value));
            self.mailbox.unconfirmed[index].store(true, Ordering::Relaxed);
        }
        match &self.params[index] {
            HostParam::Continuous(param) => gesture.perform(setter, param, |value| control.position(value)),
            HostParam::Stepped(param) => gesture.perform(setter, param, |value| value as i32),
        }
    }

    /// Whether the keys' names may have changed since the last call. Safe on the audio thread.
    pub fn take_keys_moved(&self) -> bool {
        self.mailbox.keys_moved.swap(false, Ordering::Relaxed)
    }

    pub fn add_to_page(&self, index: ParamIndex, page: &mut impl RemoteControlsPage) {
        match &self.params[index] {
            HostParam::Continuous(param) => page.add_param(param),
            HostParam::Stepped(param) => page.add_param(param),
        }
    }

    pub fn pointers(&self) -> impl Iterator<Item = ParamPtr> {
        self.params.iter().map(|param| match param {
            HostParam::Continuous(param) => param.as_ptr(),
            HostParam::Stepped(param) => param.as_ptr(),
        })
    }
}
