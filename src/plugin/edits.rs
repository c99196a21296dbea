//! The window's edits that the host has yet to be told of.
//!
//! The window may have a thread of its own, while VST3 receives edits on its UI thread and CLAP on its audio thread. So
//! the edits wait here, without locks. Each parameter has one place, which holds its newest value: nothing overflows,
//! however long the host takes.

use std::sync::atomic::{AtomicBool, AtomicU8, Ordering};

use nice_plug::prelude::AtomicF32;

use crate::kit::{ParamIndex, catalog};

/// The user is holding the parameter.
const HELD: u8 = 1;
/// A gesture has given the parameter a value that the host has not had.
const MOVED: u8 = 2;
/// A batch has given the parameter a value that the host has not had.
const BATCHED: u8 = 4;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Gesture {
    Begin,
    /// A new value, from 0 to 1.
    Set(f32),
    End,
}

#[derive(Default)]
struct Pending {
    flags: AtomicU8,
    normalized: AtomicF32,
    /// Whether the host has had a `Begin` and no `End`.
    is_begun: AtomicBool,
}

impl Pending {
    fn post(&self, normalized: f32, flags: u8) {
        self.normalized.store(normalized, Ordering::Relaxed);
        self.flags.fetch_or(flags, Ordering::Release);
    }

    /// Clears `flags`, and returns all the flags that were set before.
    fn clear_flags(&self, flags: u8) -> u8 {
        self.flags.fetch_and(!flags, Ordering::AcqRel)
    }
}

pub struct Edits {
    /// The pending edit of each parameter, in the catalog's order.
    params: Box<[Pending]>,
    has_gestures: AtomicBool,
    has_batch: AtomicBool,
    is_dirty: AtomicBool,
}

impl Default for Edits {
    fn default() -> Self {
        Self {
            params: catalog().host_params().iter().map(|_| Pending::default()).collect(),
            has_gestures: false.into(),
            has_batch: false.into(),
            is_dirty: false.into(),
        }
    }
}

impl Edits {
    /// Begins a gesture, or continues the parameter's open gesture.
    pub fn post_gesture(&self, param: ParamIndex, normalized: f32) {
        self.params[param].post(normalized, HELD | MOVED);
        self.has_gestures.store(true, Ordering::Release);
    }

    pub fn end_gestures(&self) {
        self.params.iter().for_each(|pending| _ = pending.clear_flags(HELD));
        self.has_gestures.store(true, Ordering::Release);
    }

    pub fn post_batch(&self, values: impl Iterator<Item = (ParamIndex, f32)>) {
        values.for_each(|(param, normalized)| self.params[param].post(normalized, BATCHED));
        self.has_batch.store(true, Ordering::Release);
    }

    /// Records that the project has changed in a way that no gesture shows.
    pub fn mark_dirty(&self) {
        self.is_dirty.store(true, Ordering::Relaxed);
    }

    /// Discards the pending values, which the host would write back over a state that it has just loaded.
    pub fn discard_values(&self) {
        self.params.iter().for_each(|pending| _ = pending.clear_flags(MOVED | BATCHED));
    }

    pub fn has_gestures(&self) -> bool {
        self.has_gestures.load(Ordering::Relaxed)
    }

    /// Removes the pending gestures and passes each to `tell`. Any one thread at a time may do so, even the audio
    /// thread.
    pub fn take_gestures(&self, mut tell: impl FnMut(ParamIndex, Gesture)) {
        if !self.has_gestures() || !self.has_gestures.swap(false, Ordering::Acquire) {
            return;
        }
        for (param, pending) in self.params.iter().enumerate() {
            let flags = pending.clear_flags(MOVED);
            if flags & MOVED != 0 {
                if !pending.is_begun.swap(true, Ordering::Relaxed) {
                    tell(param, Gesture::Begin);
                }
                tell(param, Gesture::Set(pending.normalized.load(Ordering::Relaxed)));
            }
            if flags & HELD == 0 && pending.is_begun.swap(false, Ordering::Relaxed) {
                tell(param, Gesture::End);
            }
        }
    }

    /// Removes and returns the parameters that were set all at once, with their values from 0 to 1.
    pub fn take_batch(&self) -> Vec<(ParamIndex, f32)> {
        if !self.has_batch.swap(false, Ordering::Acquire) {
            return Vec::new();
        }
        let batched =
            self.params.iter().enumerate().filter(|(_, pending)| pending.clear_flags(BATCHED) & BATCHED != 0);
        batched.map(|(param, pending)| (param, pending.normalized.load(Ordering::Relaxed))).collect()
    }

    /// Returns the gesture that tells the host of one of a batch's values. The value joins a gesture that is under way.
    pub fn as_gesture(&self, param: ParamIndex, normalized: f32) -> impl Iterator<Item = Gesture> {
        let is_begun = self.params[param].is_begun.load(Ordering::Relaxed);
        let whole = [Gesture::Begin, Gesture::Set(normalized), Gesture::End];
        whole.into_iter().filter(move |gesture| !is_begun || matches!(gesture, Gesture::Set(_)))
    }

    pub fn take_dirty(&self) -> bool {
        self.is_dirty.swap(false, Ordering::Relaxed)
    }
}
