//! The instrument at work: events in, audio out. `docs/architecture.md` has a picture of the path.
//!
//! The plugin, the command line and the tests all call [`Engine::process`]. It never allocates,
//! and its output does not depend on how time is cut into blocks: events split a block at their
//! frame, and all slower work is counted in frames from the start of each note.

mod built_in_samples;
mod input;
mod instrument;
mod mixer;
mod modulation;
mod monitoring;
mod notes;
mod resources;
mod state;

pub use built_in_samples::render_built_in_sample;
pub use input::channel_mix::resting_value;
pub use input::event::{Action, Event, NoteControl, Notes};
pub use input::key_map::{KIT_CHANNEL, KeyMap};
pub use input::key_names::{KeyLayout, KitKey};
pub use input::score::{Score, TempoSection, tempo_of};
pub use instrument::Engine;
pub use mixer::outputs::{Outputs, STEM_COUNT};
pub use modulation::{Lfo, envelope_level};
pub use monitoring::capture::PlayedNote;
pub use monitoring::monitor::Monitor;
pub use monitoring::recording::Recording;
#[cfg(test)]
pub use notes::note_start::NoteStart;
pub use notes::voice_renderer::VoiceRenderer;
#[cfg(test)]
pub use resources::Resources;
pub use resources::{ResourceSupplier, needs_live_buffer};

pub use crate::sequencer::{Position, Signature, Transport};
