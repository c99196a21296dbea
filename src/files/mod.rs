//! Everything that Squall reads and writes. None of it runs on the audio thread.

pub mod audio;
mod bounce;
mod disk;
mod error;
pub mod library;
pub mod midi;
pub mod midi_export;
mod pack;
mod parts;
mod pattern_text;
mod preferences;
mod preset;
mod preset_text;
mod recital;
mod sample_file;
mod score;
pub mod state;
mod text;
mod toml_text;
pub mod vstpreset;
pub mod wav;

pub use bounce::Bounce;
pub use disk::{create_folder, write_atomically};
pub use error::Error;
pub use pack::Pack;
pub use pattern_text::condition_text;
pub use preferences::Preferences;
pub use preset::Preset;
pub use recital::{Recital, frame_at};
pub use sample_file::SampleFile;
pub use score::{Score, tempo_of};
