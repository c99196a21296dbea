//! The values that notes and buses play with: the patch, with its locks, glides and modulation.
//!
//! Each source of modulation is a function of the engine's clock and of one note, so none has to be run.

pub mod cycles;
mod envelope;
pub mod glide;
pub mod globals;
mod lfo;
mod note_sources;
pub mod resolve;
pub mod route_sum;
mod shared;
pub mod value_state;

pub use envelope::envelope_level;
pub use lfo::Lfo;
pub use note_sources::NoteSources;
pub use shared::SharedSources;
