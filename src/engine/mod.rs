//! The instrument at work: events in, audio out. `docs/architecture.md` has a picture of the path.
//!
//! The plugin, the command line and the tests all call [`Engine::process`]. It never allocates,
//! and its output does not depend on how time is cut into blocks: events split a block at their
//! frame, and all slower work is counted in frames from the start of each note.

mod audio_input;
mod budget;
mod bus;
mod bus_compressor;
mod bus_effects;
mod capture;
mod channel_mix;
mod channels;
mod convolution;
mod cycles;
mod drive;
mod duck;
mod event;
mod expression;
mod glide;
mod globals;
mod instrument;
mod key_map;
mod key_names;
mod keyboard;
mod level;
mod master;
mod metronome;
mod mix;
mod modulation;
mod modulator;
mod monitor;
mod note;
mod note_pool;
mod note_start;
mod outputs;
mod part;
mod parts;
mod recording;
mod resolve;
mod score;
mod seeds;
mod sends;
mod sequenced;
mod state;
mod strip;
mod voice_renderer;

pub use capture::PlayedNote;
pub use channel_mix::resting_value;
pub use event::{Action, Event, NoteControl, Notes};
pub use instrument::Engine;
pub use key_map::{KIT_CHANNEL, KeyMap, ROOT_KEY};
pub use key_names::{KeyLayout, KitKey};
pub use modulation::{Lfo, envelope_level};
pub use monitor::Monitor;
pub use outputs::{Outputs, STEM_COUNT};
pub use recording::Recording;
pub use score::{Score, Signature, TempoSection, tempo_of};
pub use voice_renderer::VoiceRenderer;

pub use crate::sequencer::{Position, Transport};
