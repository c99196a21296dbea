//! Everything that Squall reads and writes. None of it runs on the audio thread.

mod disk;
mod error;
pub mod library;
pub mod midi;
mod preset;
mod score;
pub mod state;
mod text;
pub mod vstpreset;
pub mod wav;

pub use disk::write_atomically;
pub use error::Error;
pub use preset::Preset;
pub use score::Score;
