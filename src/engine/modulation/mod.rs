//! The sources of modulation. Each is a function of the engine's clock and of one note, so none has to be run.

mod envelope;
mod lfo;
mod note_sources;
mod shared;

pub use envelope::envelope_level;
pub use lfo::Lfo;
pub use note_sources::NoteSources;
pub use shared::SharedSources;
