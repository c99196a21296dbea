//! The values that the audio thread reads. Any thread may write them.

use std::sync::atomic::{AtomicBool, AtomicU16, AtomicU64, Ordering};

use nice_plug::prelude::AtomicF32;

use crate::kit::{Globals, ParamIndex, Patch, Routing, catalog};
use crate::threads::RepaintFlag;

/// An optional parameter that any thread can change.
struct Link(AtomicU16);

impl Link {
    fn new(param: Option<ParamIndex>) -> Self {
        Self(param.map_or(u16::MAX, |param| param as u16).into())
    }

    fn get(&self) -> Option<ParamIndex> {
        Some(self.0.load(Ordering::Relaxed)).filter(|&param| param != u16::MAX).map(usize::from)
    }

    fn set(&self, param: Option<ParamIndex>) {
        self.0.store(Self::new(param).0.into_inner(), Ordering::Relaxed);
    }
}

pub struct Mailbox {
    /// The last finite position of each of the host's parameters, with any modulation.
    positions: Box<[AtomicF32]>,
    /// The control that each of the host's parameters turns. That is its own, unless it is the knob of a visiting model.
    targets: Box<[AtomicU16]>,
    /// The inverse of `targets`, for every parameter.
    host_params: Box<[Link]>,
    /// The value of every parameter as it was last loaded or edited. A position cannot hold 44 Hz exactly, so for as
    /// long as the host leaves a parameter there, its value comes from here.
    loaded: Box<[AtomicF32]>,
    /// A bit for each parameter that the engine has yet to hear of.
    changed: Box<[AtomicU64]>,
    /// Whether a preset is being loaded, which holds the changes back until all of them are in.
    pub loading: AtomicBool,
    /// Whether a parameter has moved that the names of the keys or of the outputs depend on.
    pub names_moved: AtomicBool,
    repaint: RepaintFlag,
}

fn changes_names(param: ParamIndex) -> bool {
    let is_routing = |part: usize| {
        [Routing::key, Routing::output].map(|field| catalog().parts[part].routing[field]).contains(&param)
    };
    [Globals::keys, Globals::key_map].into_iter().any(|field| param == catalog().globals[field])
        || catalog().params[param].part.is_some_and(is_routing)
}

impl Mailbox {
    /// Makes a mailbox for a patch whose parts are all at home.
    pub fn new(patch: &Patch, repaint: RepaintFlag) -> Self {
        let (params, of_host) = (0..catalog().params.len(), 0..catalog().host_params().len());
        assert!(params.end < u16::MAX.into());
        Self {
            positions: of_host
                .clone()
                .map(|param| catalog().control(param).position(patch.get(param)).into())
                .collect(),
            targets: of_host.map(|param| (param as u16).into()).collect(),
            host_params: params
                .clone()
                .map(|param| Link::new(catalog().is_host_param(param).then_some(param)))
                .collect(),
            changed: (0..params.len().div_ceil(64)).map(|_| 0.into()).collect(),
            loaded: params.map(|param| patch.get(param).into()).collect(),
            loading: false.into(),
            names_moved: false.into(),
            repaint,
        }
    }

    pub fn target(&self, host_param: ParamIndex) -> ParamIndex {
        self.targets[host_param].load(Ordering::Relaxed).into()
    }

    pub fn host_param(&self, param: ParamIndex) -> Option<ParamIndex> {
        self.host_params[param].get()
    }

    /// Makes a knob turn a control, or only itself. Its earlier control then has the value that was last loaded.
    pub fn connect(&self, knob: ParamIndex, target: ParamIndex) {
        self.host_params[self.target(knob)].set(None);
        self.targets[knob].store(target as u16, Ordering::Relaxed);
        self.host_params[target].set(Some(knob));
    }

    pub fn post(&self, host_param: ParamIndex, position: f32) {
        if position.is_finite() {
            if self.positions[host_param].swap(position, Ordering::Relaxed) != position
                && changes_names(host_param)
            {
                self.names_moved.store(true, Ordering::Relaxed);
            }
            self.mark_changed(self.target(host_param));
            self.repaint.raise();
        }
    }

    /// Stores a parameter's exact value, and returns whether it is new.
    pub fn load(&self, param: ParamIndex, value: f32) -> bool {
        self.loaded[param].swap(value, Ordering::Relaxed) != value
    }

    pub fn mark_changed(&self, param: ParamIndex) {
        self.changed[param / 64].fetch_or(1 << (param % 64), Ordering::Release);
    }

    /// Returns a parameter's value. `position_of` gives the position of the host's parameter for it, if it has one.
    pub fn value_by(&self, param: ParamIndex, position_of: impl Fn(ParamIndex) -> f32) -> f32 {
        let (control, loaded) = (catalog().control(param), self.loaded[param].load(Ordering::Relaxed));
        let moved =
            self.host_param(param).map(position_of).filter(|&position| control.position(loaded) != position);
        moved.map_or(loaded, |position| control.value_at(position))
    }

    /// Returns a parameter's value as it sounds, with any modulation.
    pub fn value(&self, param: ParamIndex) -> f32 {
        self.value_by(param, |host_param| self.positions[host_param].load(Ordering::Relaxed))
    }

    pub fn has_changes(&self) -> bool {
        self.changed.iter().any(|word| word.load(Ordering::Relaxed) != 0)
    }

    /// Removes and returns the changes since the last call.
    pub fn take_changes(&self) -> impl Iterator<Item = (ParamIndex, f32)> {
        let words = if self.loading.load(Ordering::Acquire) { &[] } else { &*self.changed };
        words.iter().enumerate().filter(|(_, word)| word.load(Ordering::Relaxed) != 0).flat_map(
            move |(index, word)| {
                let bits = word.swap(0, Ordering::Acquire);
                let params =
                    (0..64).filter(move |bit| bits & (1 << bit) != 0).map(move |bit| 64 * index + bit);
                params.map(|param| (param, self.value(param)))
            },
        )
    }
}
