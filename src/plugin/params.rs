//! The catalog as host parameters.
//!
//! The framework holds only each control's position, from 0 to 1 (or its step), and the control's
//! own scale turns that into a value.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering};

use nice_plug::prelude::{
    AtomicF32, FloatParam, FloatRange, IntParam, IntRange, Param as _, ParamPtr, RemoteControlsPage,
};

use crate::engine::KeyLayout;
use crate::kit::{Param, ParamIndex, Patch, catalog};
use crate::params::Control;
use crate::threads::RepaintFlag;

/// Some hosts list every step of a stepped parameter, so a parameter with more steps is offered as continuous.
const MAX_STEPS: f32 = 1_000.0;

/// The values that the audio thread reads. Any thread may write them.
struct Mailbox {
    /// The last finite position of each of the host's parameters, with any modulation.
    positions: Box<[AtomicF32]>,
    /// The value of every parameter as it was last loaded or edited. A position cannot hold 44 Hz exactly, so for as
    /// long as the host leaves a parameter there, its value comes from here.
    loaded: Box<[AtomicF32]>,
    /// A bit for each parameter that the engine has yet to hear of.
    changed: Box<[AtomicU64]>,
    /// Whether a preset is being loaded, which holds the changes back until all of them are in.
    loading: AtomicBool,
    /// Whether the keys may have new names.
    keys_moved: AtomicBool,
    repaint: RepaintFlag,
}

impl Mailbox {
    fn post(&self, param: ParamIndex, position: f32) {
        if position.is_finite() {
            if self.positions[param].swap(position, Ordering::Relaxed) != position
                && KeyLayout::depends_on(param)
            {
                self.keys_moved.store(true, Ordering::Relaxed);
            }
            self.mark_changed(param);
            self.repaint.raise();
        }
    }

    fn mark_changed(&self, param: ParamIndex) {
        self.changed[param / 64].fetch_or(1 << (param % 64), Ordering::Release);
    }

    fn value_at(&self, param: ParamIndex, position: f32) -> f32 {
        let control = catalog().control(param);
        let loaded = self.loaded[param].load(Ordering::Relaxed);
        if control.position(loaded) == position { loaded } else { control.value_at(position) }
    }

    fn value(&self, param: ParamIndex) -> f32 {
        match self.positions.get(param) {
            Some(position) => self.value_at(param, position.load(Ordering::Relaxed)),
            None => self.loaded[param].load(Ordering::Relaxed),
        }
    }
}

enum HostParam {
    Continuous(FloatParam),
    Stepped(IntParam),
}

impl HostParam {
    fn new(index: ParamIndex, param: &'static Param, default: f32, mailbox: &Arc<Mailbox>) -> Self {
        let control = &param.control;
        let mailbox = Arc::clone(mailbox);
        if !control.is_stepped() || control.max - control.min > MAX_STEPS {
            let continuous = FloatParam::new(
                &param.name,
                control.position(default),
                FloatRange::Linear { min: 0.0, max: 1.0 },
            )
            .with_value_to_string(Arc::new(|position| control.display(control.value_at(position))))
            .with_string_to_value(Arc::new(|text| Some(control.position(control.parse_typed(text)?))))
            .with_callback(Arc::new(move |position| mailbox.post(index, position)));
            return Self::Continuous(continuous);
        }
        let range = IntRange::Linear { min: control.min as i32, max: control.max as i32 };
        let stepped = IntParam::new(&param.name, default as i32, range)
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
        let values = (0..catalog().params.len()).map(|param| defaults.get(param));
        let mailbox = Arc::new(Mailbox {
            positions: params
                .iter()
                .zip(values.clone())
                .map(|(param, value)| param.control.position(value).into())
                .collect(),
            changed: (0..values.len().div_ceil(64)).map(|_| 0.into()).collect(),
            loaded: values.map(AtomicF32::new).collect(),
            loading: false.into(),
            keys_moved: false.into(),
            repaint,
        });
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
        Patch::from_fn(|param| match self.params.get(param) {
            Some(own) => self.mailbox.value_at(param, own.unmodulated_position(catalog().control(param))),
            None => self.mailbox.value(param),
        })
    }

    /// Removes and returns the changes since the last call. The audio thread may call this method.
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

    /// Gives the engine the pattern again. Nothing passes on a value that has not changed, but a key may have picked
    /// another pattern since. The audio thread may call this method.
    pub fn repeat_pattern(&self) {
        self.mailbox.mark_changed(pattern_param());
    }

    pub fn has_changes(&self) -> bool {
        self.mailbox.changed.iter().any(|word| word.load(Ordering::Relaxed) != 0)
    }

    /// Sets plain values, which the audio thread gets together. Only one thread at a time may set them.
    pub fn set_all(&self, values: impl Iterator<Item = (ParamIndex, f32)>) {
        let mailbox = &self.mailbox;
        mailbox.loading.store(true, Ordering::Release);
        for (param, value) in values {
            let is_new = mailbox.loaded[param].swap(value, Ordering::Relaxed) != value;
            if let Some(normalized) = self.normalized(param, value) {
                self.set_normalized(param, normalized);
                // The value may be new even where the position is not.
                mailbox.post(param, self.params[param].modulated_position(catalog().control(param)));
            } else if is_new {
                mailbox.mark_changed(param);
            }
        }
        mailbox.loading.store(false, Ordering::Release);
    }

    /// Returns a plain value as hosts have it, from 0 to 1, or `None` if hosts do not have the parameter.
    pub fn normalized(&self, index: ParamIndex, value: f32) -> Option<f32> {
        Some(match self.params.get(index)? {
            HostParam::Continuous(_) => catalog().control(index).position(value),
            HostParam::Stepped(param) => param.preview_normalized(value as i32),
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

    /// Returns whether the keys' names may have changed since the last call. The audio thread may call this method.
    pub fn take_keys_moved(&self) -> bool {
        self.mailbox.keys_moved.swap(false, Ordering::Relaxed)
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
