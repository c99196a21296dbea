//! The sound models. Each is a file or a folder, with its controls declared beside it.
//!
//! A family's `mod.rs` lists its models. Its `shared.rs` declares the controls that they share, so that
//! `kick.decay` is one parameter whichever model the kick plays.

pub mod bass;
pub mod clap;
pub mod cloud;
mod common;
pub mod cymbal;
pub mod deep_note;
mod drawing;
pub mod drum;
pub mod fitted;
mod handle;
mod hit;
mod inputs;
mod key_pitches;
pub mod metal;
mod model;
mod noise_source;
mod percussion;
mod plot;
pub mod pulsar;
pub mod sampler;
pub mod snare;
mod voice;
pub mod waveset;

pub use common::{ATTACK, NATURAL_SECONDS};
pub use drawing::{Drawing, DrawingKind};
pub use handle::{Axes, Coordinate, Handle};
pub use hit::{
    Articulation, Hit, KeyboardState, Morph, MusicalTime, force_for_gain, force_for_velocity, gain_for_force,
};
pub use inputs::{BuiltIn, SamplePurpose, SampleSpec, VoiceAssets, VoiceInputs};
pub use key_pitches::{KeyPitches, OWN_PITCH_KEY};
pub use model::{AnyVoice, ListSize, Model, VoiceList};
pub use noise_source::NoiseSource;
pub use percussion::Percussion;
pub use plot::{PlotItem, PlotKind};
pub use voice::{TICK_FRAMES, Voice};
