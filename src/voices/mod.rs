//! The sound models. Each is one file, with its controls declared beside it.
//!
//! A family's `mod.rs` lists its models. Its `shared.rs` declares the controls that they share, so that
//! `kick.decay` is one parameter whichever model the kick plays.

pub mod bass;
pub mod clap;
pub mod cloud;
mod common;
pub mod cymbal;
pub mod deep_note;
pub mod drum;
pub mod fitted;
mod hit;
mod inputs;
mod key_pitches;
pub mod metal;
mod model;
mod percussion;
mod plot;
pub mod pulsar;
pub mod sampler;
pub mod snare;
mod voice;
pub mod waveset;

pub use hit::{Articulation, Hit, KeyboardState, MusicalTime, TableId, force_for_gain, gain_for_force};
pub use inputs::{BuiltIn, Drawing, DrawingSwitch, PartAssets, SampleSpec, VoiceInputs};
pub use key_pitches::KeyPitches;
pub use model::{AnyVoice, Model};
pub use percussion::Percussion;
pub use plot::{PlotItem, PlotKind};
pub use voice::{TICK_FRAMES, Voice};
