//! The plugin's entry points, and a thin layer between the host and nice-plug's wrappers.
//!
//! The adapter forwards every call, except to:
//!
//! - stand scratch buffers in for buses that the host disabled or left out. Without them the
//!   wrappers fall silent, or read past the host's array;
//! - save and load Squall's own state, which is checked whole before any of it is used, and
//!   tell a VST3 host that the values have changed;
//! - tell the host when an edit has changed its project;
//! - offer the window only to CLAP hosts that can take it;
//! - give CLAP hosts the names of the keys;
//! - correct the position in a CLAP transport event that falls inside a block;
//! - give VST3's hidden MIDI parameters names that hosts skip, and resting values that do nothing.
//!
//! All of the plugin's `unsafe` code is in this folder.

mod buses;
mod clap;
mod clap_events;
mod clap_names;
mod clap_streams;
#[cfg(test)]
mod tests;
mod vst3;

use nice_plug::prelude::{ParamPtr, Params};

use super::params::HostParams;
use crate::engine::catalog;

// SAFETY: the pointers lead into a boxed slice that `self` owns and never changes.
unsafe impl Params for HostParams {
    fn param_map(&self) -> Vec<(String, ParamPtr, String)> {
        let params = catalog().params.iter().zip(self.pointers());
        params.map(|(param, pointer)| (param.id.clone(), pointer, param.group.to_owned())).collect()
    }
}
